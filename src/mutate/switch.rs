//! Puts many mutants into one source, so that one build serves them all.
//!
//! Each changed expression or statement stands beside the original one, behind a switch. The
//! program's last argument chooses the mutant: 1 for the first, and 0 for none.

use std::cmp::Reverse;
use std::ops::Range;

use super::code::Code;
use super::mutant::{Mutant, Site};
use super::token::{DEFINE, Kind, Syntax};

/// It avoids `int` and the library's names, which a solution may have redefined.
const C_START: &str = "static signed judge_mutant; __attribute__((constructor(101))) static void \
    judge_start(signed judge_count, char **judge_words) { char *judge_digit = \
    judge_words[judge_count - 1]; while (*judge_digit) judge_mutant = judge_mutant * 10 + \
    *judge_digit++ - 48; } ";
const PYTHON_START: &str = "judge_mutant = int(__import__('sys').argv.pop())\n";
const JAVA_END: &str = "\nclass JudgeMutant { static final int NUMBER = java.lang.Integer.parseInt(\
    java.lang.System.getProperty(\"sun.java.command\").replaceAll(\".* \", \"\")); }\n";
const RUST_END: &str = "\n#[inline] fn judge_mutant() -> usize { static NUMBER: \
    std::sync::OnceLock<usize> = std::sync::OnceLock::new(); *NUMBER.get_or_init(|| \
    std::env::args().last().unwrap().parse().unwrap()) }\n";

/// A source with switches.
pub struct Switched {
    pub text: String,
    /// The indices of the mutants that are in it.
    pub members: Vec<usize>,
    /// For each line: the line of the original that it is from, and the mutant whose code it holds.
    origins: Vec<(usize, Option<usize>)>,
}

/// What a compiler's errors say about the mutants in a [`Switched`] source.
#[derive(Default)]
pub struct Blame {
    /// The mutants that do not compile.
    pub broken: Vec<usize>,
    /// The mutants whose switch does not compile. They may compile by themselves.
    pub unswitchable: Vec<usize>,
}

struct Writer<'s> {
    source: &'s str,
    syntax: Syntax,
    /// How much of the source has been written, in bytes and in lines.
    copied: usize,
    line: usize,
    switched: Switched,
}

impl Switched {
    /// Takes as many as it can of the mutants at the indices `wanted`.
    pub fn new(source: &str, syntax: Syntax, mutants: &[Mutant], wanted: &[usize]) -> Self {
        let mut sites = Vec::from_iter(
            wanted.iter().filter_map(|&index| Some((mutants[index].site.as_ref()?, index))),
        );
        sites.sort_by_key(|(site, _)| {
            (site.range.start, Reverse(site.range.end), !site.is_statement)
        });
        let switched = Self { text: String::new(), members: Vec::new(), origins: vec![(1, None)] };
        let mut writer = Writer { source, syntax, copied: 0, line: 1, switched };
        let start = first_statement(source, syntax);
        writer.copy_up_to(start);
        let (opening, ending) = match syntax {
            Syntax::C => (C_START, ""),
            Syntax::Python => (PYTHON_START, ""),
            Syntax::Java => ("", JAVA_END),
            Syntax::Rust => ("", RUST_END),
        };
        writer.write(opening, None);
        let mut open: Vec<&Site> = Vec::new();
        for group in sites.chunk_by(|one, other| one.0 == other.0) {
            let site = group[0].0;
            while let Some(outer) = open.pop_if(|outer| outer.range.end <= site.range.start) {
                writer.close(outer);
            }
            if site.range.start >= start
                && open.last().is_none_or(|outer| site.range.end <= outer.range.end)
            {
                writer.open(site, group.iter().map(|&(_, index)| (index, &mutants[index])));
                open.push(site);
            }
        }
        open.into_iter().rev().for_each(|site| writer.close(site));
        writer.copy_up_to(source.len());
        writer.write(ending, None);
        writer.switched
    }

    /// The argument that makes the program run as the mutant at `index`, or else as the original.
    pub fn argument(index: Option<usize>) -> String {
        index.map_or(0, |index| index + 1).to_string()
    }

    /// Reads the `message` of a compiler that refused the text, which was in a file called `name`.
    pub fn blame(&self, mutants: &[Mutant], message: &str, name: &str) -> Blame {
        let mut blame = Blame::default();
        for number in error_lines(message, name) {
            match self.origins.get(number.wrapping_sub(1)) {
                Some(&(_, Some(index))) => blame.broken.push(index),
                Some(&(line, None)) => {
                    let on_it = self.members.iter().filter(|&&index| mutants[index].line == line);
                    blame.unswitchable.extend(on_it);
                }
                None => {}
            }
        }
        blame
    }
}

impl Writer<'_> {
    fn write(&mut self, text: &str, mutant: Option<usize>) {
        if let Some(last) = self.switched.origins.last_mut() {
            last.1 = last.1.or(mutant);
        }
        self.switched.text += text;
        self.switched.origins.extend(text.matches('\n').map(|_| (self.line, mutant)));
    }

    fn copy_up_to(&mut self, end: usize) {
        for piece in self.source[self.copied..end].split_inclusive('\n') {
            self.line += usize::from(piece.ends_with('\n'));
            self.write(piece, None);
        }
        self.copied = end;
    }

    /// Each mutant's code gets lines of its own, so that an error there names that mutant.
    fn open<'m>(&mut self, site: &Site, mutants: impl Iterator<Item = (usize, &'m Mutant)>) {
        self.copy_up_to(site.range.start);
        let indent = indentation(self.source, &site.range);
        let (opening, original) = match (self.syntax, site.is_statement) {
            (Syntax::Python, true) => ("", "else: "),
            (_, true) => ("{", "{"),
            (Syntax::Rust, false) => ("(", "{("),
            (_, false) => ("(", "("),
        };
        self.write(opening, None);
        for (place, (index, mutant)) in mutants.enumerate() {
            let number = match self.syntax {
                Syntax::Java => "JudgeMutant.NUMBER",
                Syntax::Rust => "crate::judge_mutant()",
                _ => "judge_mutant",
            };
            let is_on = format!("{number} == {}", Switched::argument(Some(index)));
            let (before, after) = match (self.syntax, site.is_statement) {
                (Syntax::Python, true) => (
                    format!("{}if {is_on}: ", if place > 0 { "el" } else { "" }),
                    format!("\n{indent}"),
                ),
                (Syntax::Python, false) => ("(\n".into(), format!("\n) if {is_on} else ")),
                (Syntax::Rust, false) => (format!("if {is_on} {{(\n"), "\n)} else ".into()),
                (Syntax::Rust, true) => (format!("if {is_on} {{\n"), "\n} else ".into()),
                (_, true) => (format!("if ({is_on}) {{\n"), "\n} else ".into()),
                (_, false) => (format!("{is_on} ? (\n"), "\n) : ".into()),
            };
            self.write(&before, None);
            self.write(&mutant.applied_within(self.source, &site.range), Some(index));
            self.write(&after, None);
            self.switched.members.push(index);
        }
        self.write(original, None);
    }

    fn close(&mut self, site: &Site) {
        self.copy_up_to(site.range.end);
        let closing = match (self.syntax, site.is_statement) {
            (Syntax::Python, true) => "",
            (_, true) => "}}",
            (Syntax::Rust, false) => ")})",
            (_, false) => "))",
        };
        self.write(closing, None);
    }
}

fn indentation<'s>(source: &'s str, part: &Range<usize>) -> &'s str {
    let before = &source[..part.start];
    &before[before.trim_end_matches([' ', '\t']).len()..]
}

/// The first place for a statement. A precompiled header and a `__future__` import must come before it.
fn first_statement(source: &str, syntax: Syntax) -> usize {
    let code = Code::read(source, syntax, &[]);
    let is_first = |&index: &usize| match syntax {
        Syntax::C => code.text(index) != DEFINE,
        Syntax::Python => {
            code.statement_start(index) == index
                && !code.is(index, Kind::Text)
                && code.text(index + 1) != "__future__"
        }
        _ => true,
    };
    let first = code.siblings(0..code.tokens.len()).find(is_first);
    first.map_or(source.len(), |index| code.tokens[index].start)
}

/// The lines of the file `name` at which a compiler's message places errors.
fn error_lines(message: &str, name: &str) -> Vec<usize> {
    let mut is_error = false;
    let line_number = |said: &str| {
        // Rust names the place on the line after the error, and after each note.
        let is_place =
            std::mem::replace(&mut is_error, said.starts_with("error")) && said.contains("-->");
        let marks = [
            "error:",
            "required from here",
            "in expansion of",
            "not initialized with a constant",
            "File \"",
        ];
        let rest = said
            .split_once(name)
            .filter(|_| is_place || marks.iter().any(|mark| said.contains(mark)))?
            .1;
        let rest = rest.strip_prefix(':').or_else(|| rest.strip_prefix("\", line "))?;
        rest.split(|letter: char| !letter.is_ascii_digit()).next()?.parse::<usize>().ok()
    };
    message.lines().filter_map(line_number).collect()
}
