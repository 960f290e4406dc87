//! Follows the C preprocessor's conditions, to tell which lines the compiler sees.

use std::collections::HashSet;

const BUILT_IN: [&str; 5] =
    ["ONLINE_JUDGE", "__GNUC__", "__cplusplus", "__linux__", "__SIZEOF_INT128__"];

pub struct Directives<'s> {
    defined: HashSet<&'s str>,
    /// For each open `#if`: whether its current branch is taken, and whether any has been.
    open: Vec<(bool, bool)>,
}

impl<'s> Directives<'s> {
    pub fn new(macros: &'s [String]) -> Self {
        let defined = macros.iter().map(String::as_str).chain(BUILT_IN).collect();
        Self { defined, open: Vec::new() }
    }

    pub fn is_active(&self) -> bool {
        self.open.iter().all(|&(is_taken, _)| is_taken)
    }

    /// Takes note of the directive `name`, with the `rest` of its line.
    pub fn follow(&mut self, name: &str, rest: &'s str) {
        let subject = first_word(rest.trim_start());
        let holds = match name {
            "ifdef" => self.defined.contains(subject),
            "ifndef" => !self.defined.contains(subject),
            "if" | "elif" => self.holds(rest),
            _ => true,
        };
        match (name, self.is_active(), self.open.last_mut()) {
            ("if" | "ifdef" | "ifndef", ..) => self.open.push((holds, holds)),
            ("elif" | "else", _, Some(last)) => *last = (holds && !last.1, holds || last.1),
            ("endif", ..) => drop(self.open.pop()),
            ("define", true, _) => drop(self.defined.insert(subject)),
            ("undef", true, _) => drop(self.defined.remove(subject)),
            _ => {}
        }
    }

    /// A condition that is not understood is taken to hold.
    fn holds(&self, condition: &str) -> bool {
        let term = |term: &str| {
            let term = term.trim_start_matches([' ', '\t', '(']);
            let name = term.trim_start_matches('!').trim_start_matches("defined");
            let name = first_word(name.trim_start_matches([' ', '\t', '(']));
            let is_set = name.parse().map_or(self.defined.contains(name), |number: u64| number > 0);
            (is_set || name.starts_with("__has_")) != term.starts_with('!')
        };
        condition.split("||").any(|terms| terms.split("&&").all(term))
    }
}

pub fn first_word(text: &str) -> &str {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap_or_default()
}
