//! Tells a file that starts a program from a module, a test or a leftover.

use std::path::Path;

use super::c_symbols::Symbols;
use crate::base::files;
use crate::toolchain::{Language, classes};

/// Folders that hold something other than the program itself.
const OTHER_FOLDERS: &str = "build dist target out obj bin debug release x64 test tests unittests __tests__ spec \
    starter starters startercode skeleton template templates handout provided example examples sample samples demo \
    old backup backups archive doc docs benches third_party thirdparty vendor external";

/// Calls that a module makes for its own sake.
const SET_UP_CALLS: [&str; 9] = [
    "setrecursionlimit",
    "seed",
    "sys.path",
    "basicConfig",
    "warnings.",
    ".append",
    "register",
    "Object.",
    "stack_size",
];

/// Whether running the source does something, so that it is a program and not only a module.
pub fn has_entry_point(language: &Language, text: &str) -> bool {
    let defines_main =
        |keyword| classes::tokens(text).windows(3).any(|three| three == [keyword, "main", "("]);
    match language.family() {
        "c" | "cpp" => Symbols::of(text).has_main,
        "java" => classes::has_main(text),
        "go" => defines_main("func"),
        // Lifetimes look like quotes, so Rust is not split into tokens.
        "rust" => text.lines().any(|line| {
            line.split("//")
                .next()
                .is_some_and(|code| code.contains("fn main()") || code.contains("fn main ()"))
        }),
        "python" => top_level_blocks(
            text,
            &["def ", "class ", "async ", "@", "import ", "from ", "input =", "input="],
        )
        .any(does_something),
        "javascript" => top_level_blocks(
            text,
            &[
                "function",
                "async function",
                "class ",
                "import ",
                "export ",
                "module.exports",
                "exports.",
            ],
        )
        .any(does_something),
        _ => true,
    }
}

/// The lines of a script that run when it starts, without the definitions that begin as `skipped`.
fn top_level_blocks<'a>(text: &'a str, skipped: &'a [&str]) -> impl Iterator<Item = &'a str> {
    let (mut is_definition, mut is_in_text) = (false, false);
    text.lines().filter(move |line| {
        let was_in_text = is_in_text;
        is_in_text ^= (line.matches("\"\"\"").count() + line.matches("\'\'\'").count()) % 2 == 1;
        let is_comment = ["#", "//", "/*", "*", "\"", "'"]
            .iter()
            .any(|start| line.trim_start().starts_with(start));
        if was_in_text || is_comment {
            return false;
        }
        if line.starts_with(|c: char| !c.is_whitespace() && !")]}{".contains(c)) {
            let defines = ["=>", "= function", "= lambda"].iter().any(|mark| line.contains(mark))
                && line.split('(').next().is_some_and(|start| start.contains('='));
            is_definition = defines || skipped.iter().any(|start| line.starts_with(start));
        }
        !is_definition
    })
}

fn does_something(line: &str) -> bool {
    let marks = [
        "__main__",
        "require.main",
        "print(",
        "print \"",
        "input(",
        "stdin.read",
        "stdout",
        "open(0",
        "console.log",
        "process.stdin",
        "readFileSync",
    ];
    let is_name = |c: char| c.is_alphanumeric() || "_.".contains(c);
    let call = line
        .trim_start()
        .trim_start_matches("await ")
        .trim_start_matches("new ")
        .split_once('(')
        .map(|(name, _)| name);
    let is_call = call.is_some_and(|name| {
        name.chars().all(is_name) && !SET_UP_CALLS.iter().any(|known| name.contains(known))
    });
    // An indented call may be an item of a list, but a lower-case one is usually a statement.
    let is_statement = !line.starts_with(char::is_whitespace)
        || line.trim_start().starts_with(char::is_lowercase) && !line.trim_end().ends_with(',');
    marks.iter().any(|mark| line.contains(mark)) || is_call && is_statement
}

/// Whether a file at this path within a project is a test, a build's output, a teacher's starter
/// file or the like.
pub fn is_aside(inside: &Path) -> bool {
    let folders = Vec::from_iter(
        files::folder_of(inside)
            .iter()
            .map(|part| part.to_string_lossy().to_lowercase().replace(['-', ' '], "")),
    );
    let is_other = |(index, name): (usize, &String)| {
        let is_listed = OTHER_FOLDERS
            .split_whitespace()
            .any(|known| known == name || known == name.replace('_', ""));
        // Under `src`, `bin` is Cargo's and `example` is part of a Java package.
        let is_part_of_a_name = ["bin", "example", "demo", "sample"].contains(&&**name)
            && folders[..index].iter().any(|above| ["src", "com", "org"].contains(&&**above));
        is_listed && !is_part_of_a_name || name.starts_with("cmakebuild")
    };
    let (stem, name) = (files::stem_of(inside), files::name_of(inside).to_lowercase());
    let mut words = name
        .split(['_', '-', '.', ' '])
        .map(|word| word.trim_end_matches(|c: char| c.is_ascii_digit()));
    let is_test = words.any(|word| {
        ["test", "tests", "unittest", "unittests", "spec", "starter", "skeleton"].contains(&word)
    }) || ["Test", "Tests", "Tester"].iter().any(|word| stem.ends_with(word))
        || stem.strip_prefix("Test").is_some_and(|rest| rest.starts_with(char::is_uppercase));
    let is_for_a_tool = [
        "setup.py",
        "conftest.py",
        "noxfile.py",
        "build.rs",
        "module-info.java",
        "package-info.java",
    ]
    .contains(&&*name)
        || name.contains(".config.");
    is_test || is_for_a_tool || folders.iter().enumerate().any(is_other)
}

/// Whether a source is the greeting that an editor writes into a new project.
pub fn is_editors_sample(text: &str) -> bool {
    let lower = text.to_lowercase();
    let greets = ["print_hi('pycharm')", "hello, world!", "hello world!", "hello and welcome!"]
        .iter()
        .any(|words| lower.contains(words));
    greets
        && text.lines().count() < 25
        && !["input(", "scan", "cin", "stdin", "system.in", "read"]
            .iter()
            .any(|word| lower.contains(word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_module_has_no_entry_point() {
        for (name, text, is_program) in [
            (
                "python",
                "import sys\nsys.setrecursionlimit(9)\n\"\"\"\nprint(1)\n\"\"\"\ndef f():\n    print(1)\nA = [\n    f(),\n]",
                false,
            ),
            ("python", "def main():\n    pass\n\nmain()", true),
            ("python", "for _ in range(3):\n    solve()", true),
            ("python", "n = int(input())", true),
            (
                "javascript",
                "const show = (n) => {\n  console.log(n);\n};\nmodule.exports = { show };",
                false,
            ),
            ("javascript", "const show = require('./show');\nshow(1);", true),
            ("c", "// int main() {}\nint domain(void) { return main(); }", false),
            ("c", "int\nmain (void)\n{}", true),
            ("java", "class A { void main(int n) {} }", false),
        ] {
            let language = Language { name: name.into(), ..Language::default() };
            assert_eq!(has_entry_point(&language, text), is_program, "{text}");
        }
    }

    #[test]
    fn tests_and_leftovers_are_aside() {
        for path in [
            "build/lib/a.py",
            "Starter Code/a.c",
            "src/AppTest.java",
            "test_a.py",
            "a.spec.js",
            "setup.py",
        ] {
            assert!(is_aside(path.as_ref()), "{path}");
        }
        for path in ["src/bin/a.rs", "src/com/example/App.java", "contest.py", "Testament.java"] {
            assert!(!is_aside(path.as_ref()), "{path}");
        }
    }
}
