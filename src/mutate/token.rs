//! The tokens of a source, and the languages that they can be from.

/// The rules by which a source is read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Syntax {
    /// C and C++.
    C,
    Java,
    Python,
    Rust,
}

impl Syntax {
    /// `None` if a language of this family cannot be mutated.
    pub fn of(family: &str) -> Option<Self> {
        Some(match family {
            "c" | "cpp" => Self::C,
            "java" => Self::Java,
            "python" => Self::Python,
            "rust" => Self::Rust,
            _ => return None,
        })
    }

    /// Whether the condition of an `if` or a loop stands in parentheses.
    pub(super) fn has_c_statements(self) -> bool {
        matches!(self, Self::C | Self::Java)
    }

    /// Whether the word is part of the grammar, and so cannot be an operand.
    pub(super) fn is_keyword(self, word: &str) -> bool {
        let own = match self {
            Self::C => {
                "do case default switch goto const constexpr static operator throw catch and or not typedef using"
            }
            Self::Java => "do case default switch final static throw catch instanceof import",
            Self::Python => {
                "elif in is and or not def class lambda yield del raise with as import from global nonlocal except try finally pass assert"
            }
            Self::Rust => "in let mut loop match const static fn use as impl where move",
        };
        let mut all = "if else for while return break continue".split(' ').chain(own.split(' '));
        all.any(|keyword| keyword == word)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Word,
    Number,
    /// A string or a character.
    Text,
    Sign,
    Open,
    Close,
}

/// The text of the tokens that open and close a macro's definition, as if they were brackets.
pub const DEFINE: &str = "#define";
pub const END_OF_DEFINE: &str = "#end";

/// One token. In Python, the end of a statement's last line is a token with the text `;`.
#[derive(Clone, Copy, Debug)]
pub struct Token<'s> {
    pub kind: Kind,
    pub text: &'s str,
    pub start: usize,
    pub end: usize,
}
