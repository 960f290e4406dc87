//! A source as tokens, with its brackets matched and its statements and functions marked.

use std::ops::Range;

use super::lexer;
use super::token::{DEFINE, END_OF_DEFINE, Kind, Syntax, Token};

/// A range of tokens.
pub type Span = Range<usize>;

/// The most tokens between the brackets of `vector<…>`.
const LONGEST_TYPE: usize = 80;

pub struct Code<'s> {
    pub source: &'s str,
    pub syntax: Syntax,
    pub tokens: Vec<Token<'s>>,
    /// For each opening bracket, the index after its closing one. For any other token, the next index.
    ends: Vec<usize>,
    /// The bracket that each token is in. A closing bracket is in its opening one.
    parents: Vec<Option<usize>>,
    /// Where each token's statement starts. Only braces start new statements.
    starts: Vec<usize>,
    /// For each token in the body of a function, the token of that function's name.
    functions: Vec<Option<usize>>,
}

impl<'s> Code<'s> {
    pub fn read(source: &'s str, syntax: Syntax, macros: &'s [String]) -> Self {
        let tokens = with_type_brackets(&lexer::tokens(source, syntax, macros), syntax);
        let (ends, parents) = match_brackets(&tokens);
        let (starts, functions) = (Vec::new(), Vec::new());
        let mut code = Self { source, syntax, tokens, ends, parents, starts, functions };
        for index in 0..code.tokens.len() {
            code.starts.push(code.find_start(index));
            code.functions.push(code.find_function(index));
        }
        code
    }

    fn find_start(&self, index: usize) -> usize {
        let (before, parent) = (index.wrapping_sub(1), self.parent(index));
        match (parent.filter(|&parent| !self.is_block(parent)), self.text(before)) {
            _ if self.text(index) == DEFINE => index,
            (Some(parent), _) => self.starts[parent],
            (None, "" | ";" | END_OF_DEFINE) => index,
            (None, "{" | "}") if self.syntax != Syntax::Python => index,
            (None, _) => self.starts[before],
        }
    }

    fn find_function(&self, index: usize) -> Option<usize> {
        let parent = self.parent(index)?;
        if index > parent + 1 {
            return self.functions[parent + 1];
        }
        self.functions[parent].or_else(|| self.function_name(parent))
    }

    /// The name of the function whose body the bracket at `open` starts, if it starts one.
    pub fn function_name(&self, open: usize) -> Option<usize> {
        let header = self.statement_start(open)..if self.is_block(open) { open } else { 0 };
        let mut name = None;
        for index in self.siblings(header) {
            let is_mark = |name: usize| {
                self.text(name).starts_with("__")
                    || self.text(name.wrapping_sub(1)) == "@"
                    || self.text(name) == "pub"
            };
            match self.tokens[index].kind {
                Kind::Word if name.is_none_or(|name| self.text(name) != "operator") => {
                    name = Some(index)
                }
                _ if self.text(index) == "(" && name.is_some_and(|name| !is_mark(name)) => {
                    return name;
                }
                _ => {}
            }
        }
        None
    }

    pub fn is_block(&self, open: usize) -> bool {
        self.text(open) == "{" && self.syntax != Syntax::Python
    }

    /// Empty before the first token and after the last.
    pub fn text(&self, index: usize) -> &'s str {
        self.tokens.get(index).map_or("", |token| token.text)
    }

    pub fn before(&self, index: usize) -> &'s str {
        self.text(index.wrapping_sub(1))
    }

    pub fn is(&self, index: usize, kind: Kind) -> bool {
        self.tokens.get(index).is_some_and(|token| token.kind == kind)
    }

    pub fn is_name(&self, index: usize) -> bool {
        self.is(index, Kind::Word) && !self.syntax.is_keyword(self.text(index))
    }

    /// The index after the token, or after all that it encloses if it is an opening bracket.
    pub fn after(&self, index: usize) -> usize {
        self.ends.get(index).copied().unwrap_or(index + 1)
    }

    /// The tokens between an opening bracket and its closing one.
    pub fn inside(&self, open: usize) -> Span {
        open + 1..(self.after(open) - 1).max(open + 1)
    }

    pub fn parent(&self, index: usize) -> Option<usize> {
        self.parents.get(index).copied().flatten()
    }

    pub fn function(&self, index: usize) -> Option<usize> {
        self.functions[index]
    }

    pub fn statement_start(&self, index: usize) -> usize {
        self.starts[index]
    }

    /// The tokens of `span` that are not inside a bracket of it.
    pub fn siblings(&self, span: Span) -> impl Iterator<Item = usize> {
        let all = std::iter::successors(Some(span.start), |&index| Some(self.after(index)));
        all.take_while(move |&index| index < span.end)
    }

    pub fn bytes(&self, span: &Span) -> Range<usize> {
        self.tokens[span.start].start..self.tokens[span.end - 1].end
    }

    pub fn written(&self, span: &Span) -> &'s str {
        &self.source[self.bytes(span)]
    }

    /// The white space before the token, if the token is the first on its line.
    pub fn indentation(&self, index: usize) -> Option<&'s str> {
        let before = &self.source[..self.tokens[index].start];
        let rest = before.trim_end_matches([' ', '\t']);
        (rest.is_empty() || rest.ends_with('\n')).then(|| &before[rest.len()..])
    }

    /// Whether the token is in a local such as `const int half = n / 2`. Its value is rarely known early.
    fn is_computed_constant(&self, index: usize) -> bool {
        let start = self.statement_start(index);
        let rest = (start..self.tokens.len()).take_while(|&own| self.text(own) != ";");
        let mut value = rest.skip_while(|&own| !matches!(self.text(own), "=" | "("));
        self.text(start) == "const"
            && value.any(|own| self.text(own).starts_with(char::is_lowercase))
    }

    /// Whether the token is in Rust's `[0; 26]` after the `;`, or before the `=>` of a match arm.
    fn is_length_or_pattern(&self, index: usize) -> bool {
        let array =
            self.parent(index).filter(|&open| self.text(open) == "[" && self.before(open) != "!");
        array.is_some_and(|open| self.siblings(open + 1..index).any(|own| self.text(own) == ";"))
            || self.text(index + 1) == "=>" && self.before(index) != "=="
    }

    /// Whether the compiler may have to know the token's value, so that no switch can choose it.
    pub fn needs_constants(&self, index: usize) -> bool {
        let marks: &[&str] = match self.syntax {
            Syntax::Python => return false,
            Syntax::Java => &["case", "@"],
            _ if self.function(index).is_none() => return true,
            Syntax::C if self.is_computed_constant(index) => return false,
            Syntax::Rust if self.is_length_or_pattern(index) => return true,
            Syntax::C => &[DEFINE, "const", "constexpr", "static", "case", "enum"],
            Syntax::Rust => &["const", "static"],
        };
        let lead = self.siblings(self.statement_start(index)..index).take(4);
        self.parent(index).is_some_and(|parent| self.text(parent) == "<")
            || lead.into_iter().any(|own| marks.contains(&self.text(own)))
    }
}

fn match_brackets(tokens: &[Token]) -> (Vec<usize>, Vec<Option<usize>>) {
    let (mut ends, mut parents) = (Vec::from_iter(1..=tokens.len()), Vec::new());
    let mut open: Vec<usize> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        parents.push(open.last().copied());
        // The brackets in a macro need not match.
        let is_define = |own: &usize| tokens[*own].text == DEFINE;
        let kept = match token.kind {
            Kind::Close if token.text == END_OF_DEFINE => open.iter().rposition(is_define),
            Kind::Close if !open.last().is_some_and(is_define) => open.len().checked_sub(1),
            _ => None,
        };
        for own in open.drain(kept.unwrap_or(open.len())..) {
            ends[own] = index + 1;
        }
        open.extend((token.kind == Kind::Open).then_some(index));
    }
    open.into_iter().for_each(|own| ends[own] = tokens.len());
    (ends, parents)
}

/// Makes brackets of the `<` and `>` in `map<int, vector<int>>`.
fn with_type_brackets<'s>(tokens: &[Token<'s>], syntax: Syntax) -> Vec<Token<'s>> {
    let (mut marked, mut type_end) = (Vec::<Token>::new(), 0);
    for (index, &token) in tokens.iter().enumerate() {
        let may_open = syntax != Syntax::Python
            && marked
                .last()
                .is_some_and(|last| last.kind == Kind::Word || matches!(last.text, "::" | "."));
        if index >= type_end && token.text == "<" && may_open {
            type_end = type_length(&tokens[index..], syntax).map_or(0, |length| index + length);
        }
        match token.text {
            "<" if index < type_end => marked.push(Token { kind: Kind::Open, ..token }),
            ">" | ">>" | ">>>" if index < type_end => {
                marked.extend((token.start..token.end).map(|start| Token {
                    kind: Kind::Close,
                    text: ">",
                    start,
                    end: start + 1,
                }))
            }
            _ => marked.push(token),
        }
    }
    marked
}

fn type_length(tokens: &[Token], syntax: Syntax) -> Option<usize> {
    let (mut angles, mut others) = (0usize, 0usize);
    for (index, token) in tokens.iter().enumerate().take(LONGEST_TYPE) {
        match (token.kind, token.text) {
            (_, "<") => angles += 1,
            (_, ">" | ">>" | ">>>") => angles = angles.checked_sub(token.text.len())?,
            (_, "(" | "[") => others += 1,
            (_, ")" | "]") => others = others.checked_sub(1)?,
            (_, "and" | "or") => return None,
            (Kind::Word | Kind::Number, _) | (_, "," | "::" | "*" | "&" | "+" | "-" | "...") => {}
            (_, "." | "?") if syntax == Syntax::Java => {}
            (_, ":" | "=" | "->") if syntax == Syntax::Rust => {}
            (_, ";") if others > 0 => {}
            _ => return None,
        }
        if angles == 0 {
            return (others == 0).then_some(index + 1);
        }
    }
    None
}
