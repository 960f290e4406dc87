//! Lists what a C or C++ source defines for other files, and which names it uses.
//!
//! This only guides the choice of files. The compiler and the linker have the last word.

use std::collections::HashSet;

use crate::toolchain::{c_lines, classes};

/// A function or a variable that other files can use.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Definition {
    /// The name by which others need it. For a member of a class, that is the class's name.
    pub name: String,
    /// The full name, with the parameters of a function.
    pub signature: String,
    pub is_function: bool,
}

#[derive(Default)]
pub struct Symbols {
    pub defined: Vec<Definition>,
    /// The names that may refer to a function or a class.
    pub used: HashSet<String>,
    /// The names in `extern` declarations.
    pub external: HashSet<String>,
    pub has_main: bool,
}

impl Symbols {
    pub fn of(text: &str) -> Self {
        let (mut symbols, lines) =
            (Self::default(), Vec::from_iter(c_lines::lines(text.as_bytes())));
        let (mut statement, mut depth) = (Vec::new(), 0usize);
        for line in lines.iter().filter(|line| line.include().is_none()) {
            for token in classes::tokens(&line.code) {
                if token.starts_with(|c: char| c.is_alphabetic() || c == '_')
                    && !symbols.used.contains(token)
                {
                    symbols.used.insert(token.into());
                }
                match (token, depth) {
                    _ if line.directive().is_some() => {}
                    ("{", 0) if statement.contains(&"namespace") || statement == ["extern"] => {
                        statement.clear()
                    }
                    ("{", 0) => {
                        if symbols.add_function(&statement) {
                            statement.clear();
                        }
                        depth = 1;
                    }
                    ("{", _) => depth += 1,
                    ("}", _) => depth = depth.saturating_sub(1),
                    (";", 0) => symbols.add_variable(&std::mem::take(&mut statement)),
                    (_, 0) => statement.push(token),
                    _ => {}
                }
            }
        }
        symbols
    }

    /// Takes the tokens before a `{`. Returns whether they start a function.
    fn add_function(&mut self, head: &[&str]) -> bool {
        let Some(open) = head.iter().position(|&token| token == "(") else { return false };
        let end =
            head[..open].iter().position(|&token| token == "operator").map_or(open, |at| at + 1);
        let (before, after) = head.split_at(end);
        if before.contains(&"=") {
            return false;
        }
        let parameters = after.iter().take_while(|&&token| token != ")");
        match before {
            [.., "main"] if !before.ends_with(&[":", "main"]) => self.has_main = true,
            _ => self.add(
                before,
                String::from_iter(parameters.map(|token| format!(" {token}"))),
                true,
            ),
        }
        true
    }

    fn add_variable(&mut self, statement: &[&str]) {
        if statement.contains(&"extern") {
            return self.external.extend(statement.iter().map(|&token| token.into()));
        }
        let before =
            statement.split(|token| ["=", "[", ","].contains(token)).next().unwrap_or_default();
        let is_other = |token: &&str| ["(", "typedef", "using", "class", "enum"].contains(token);
        if before.len() > 1 && !before.iter().any(is_other) {
            self.add(before, String::new(), false);
        }
    }

    /// `before` holds a definition's tokens, up to and with its name.
    fn add(&mut self, before: &[&str], parameters: String, is_function: bool) {
        if before.iter().any(|token| ["static", "inline", "template", "constexpr"].contains(token))
        {
            return;
        }
        let (name, full) = match before {
            [.., class, ":", ":", "~", _] => (class, format!("{class}::~")),
            [.., class, ":", ":", member] => (class, format!("{class}::{member}")),
            [.., name] => (name, name.to_string()),
            [] => return,
        };
        let is_function = is_function || full.contains("::");
        self.defined.push(Definition {
            name: name.to_string(),
            signature: full + &parameters,
            is_function,
        });
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::testing::seeded;

    #[test]
    fn finds_what_other_files_can_use() {
        let source = "#include <x>\nint count = 0; extern int limit; static int hidden() { return 1; } int only_declared(int);
            namespace n { struct S { int get() { return 1; } }; S::S(int a) : b{a} {} void run() { if (1) {} } }
            int table[] = { f(1) }; bool operator==(S a, S b) { return 1; }";
        let symbols = Symbols::of(source);
        let names = Vec::from_iter(
            symbols.defined.iter().filter(|own| own.is_function).map(|own| &*own.name),
        );
        assert_eq!(names, ["S", "run", "operator"]);
        assert!(
            symbols.defined[0].name == "count"
                && symbols.external.contains("limit")
                && !symbols.has_main
        );
    }

    proptest! {
        #![proptest_config(seeded(1000))]

        #[test]
        fn a_main_after_any_statements_is_found(before in "(main|int|operator|[(){};:=, ]){0,20}") {
            Symbols::of(&before);
            let closed = format!("{before}{};int main() {{}}", "}".repeat(20));
            prop_assert!(Symbols::of(&closed).has_main);
        }
    }
}
