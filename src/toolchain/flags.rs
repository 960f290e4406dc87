//! Reads the compiler flags that a user writes, and knows which of them are safe.
//!
//! A flag is safe if it cannot make the compiler start a program or write a file. Only safe flags
//! are taken from files that come with a repository, because the compiler is not confined.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use regex_lite::Regex;

use super::Language;

/// The flags of C and C++ whose value is a folder of headers.
const FOLDER_FLAGS: [&str; 4] = ["-iquote", "-I", "-isystem", "-idirafter"];

/// The flags that one family of compilers accepts.
struct Family {
    languages: &'static [&'static str],
    /// The flags whose value may be the next word.
    with_values: &'static [&'static str],
    /// Patterns for a whole flag. A value in the next word is joined to the flag first.
    safe: &'static [&'static str],
}

const FAMILIES: [Family; 4] = [
    Family {
        languages: &["c", "cpp"],
        with_values: &["-D", "-U", "-I", "-iquote", "-isystem", "-idirafter", "-include", "-l"],
        safe: &[
            r"-[DU][A-Za-z_].*",
            // GCC takes a word that starts with `@` for a file of more flags.
            r"-(I|iquote|isystem|idirafter|include)[^@-].*",
            r"--?std=[\w+:]+|-O([0-3sgz]|fast)?|-g(gdb)?[0-3]?",
            // The comma is left out, because `-Wl,` and its like pass on any flag.
            r"-W[\w+=-]*|-w|-pedantic(-errors)?|-ansi|-pthread|-pipe|-static|-s|-l\w[\w+.-]*",
            r"-Wl,(-z,stack-size=|--stack[,=])\w+|-stdlib=lib(std)?c\+\+",
            r"-m(32|64|(arch|tune|cpu|cmodel|fpmath)=[\w.+-]+)",
            r"-m(no-)?(s?sse[\d.]*|avx\w*|bmi2?|popcnt|lzcnt|fma|abm|mmx|pclmul)",
            r"-f(no-)?sanitize(-recover|-trap)?(=[a-z,-]+)?|-fsanitize-undefined-trap-on-error",
            r"-f(no-)?(wrapv|trapv|permissive|exceptions|rtti|asm|builtin|common|inline|inline-functions)",
            r"-f(no-)?(fast-math|float-store|unroll-loops|tree-vectorize|omit-frame-pointer|strict-aliasing)",
            r"-f(no-)?((un)?signed-char|stack-protector(-all|-strong)?|stack-limit|split-stack)",
            r"-f(no-)?(concepts|coroutines|char8_t|openmp|optimize-sibling-calls|diagnostics-color(=\w+)?)",
            r"-f(constexpr-(depth|steps|loop-limit|ops-limit)|template-(depth|backtrace-limit))=\d+",
            r"-f(max-errors|error-limit)=\d+|-f(input|exec)-charset=[\w-]+",
        ],
    },
    Family {
        languages: &["rust"],
        with_values: &["--cfg", "--edition", "-C", "-A", "-W", "-D"],
        safe: &[
            r#"-O|-g|--cfg=?\w+(="[\w-]*")?|--edition=?\d+|-[AWD][\w:-]+"#,
            r"-C(opt-level|debuginfo|overflow-checks|debug-assertions|panic|codegen-units)(=\w+)?",
            r"-Ctarget-(cpu|feature)=[\w.,+-]+",
        ],
    },
    Family {
        languages: &["java"],
        with_values: &["--release", "-source", "-target"],
        safe: &[
            r"-g|-Werror|-nowarn|-deprecation|-Xlint(:[\w,-]+)?|(--release=?|-source|-target)[\d.]+",
        ],
    },
    Family { languages: &["go"], with_values: &["-tags"], safe: &[r"-tags=?\w[\w,]*"] },
];

fn family_of(language: &Language) -> Option<&'static Family> {
    FAMILIES.iter().find(|family| family.languages.contains(&language.family()))
}

/// The first of `words` that is not known to be safe, with its value.
pub fn first_unsafe(language: &Language, words: &[String]) -> Option<String> {
    let Some(family) = family_of(language) else { return words.first().cloned() };
    let Ok(safe) = Regex::new(&format!("^({})$", family.safe.join("|"))) else {
        return words.first().cloned();
    };
    let mut words = words.iter().map(String::as_str);
    while let Some(word) = words.next() {
        let has_value = family.with_values.contains(&word);
        let value = if has_value { words.next().unwrap_or_default() } else { "" };
        // Without its value, a flag would take the judge's own next word as the value.
        if !safe.is_match(&format!("{word}{value}")) || has_value && value.is_empty() {
            return Some(format!("{word} {value}").trim_end().into());
        }
    }
    None
}

/// `words`, with the paths of headers made absolute. The paths are relative to `folder`.
pub fn with_absolute_paths(language: &Language, words: &[String], folder: &Path) -> Vec<OsString> {
    let (mut words, mut flags) = (words.iter(), Vec::new());
    while let Some(word) = words.next() {
        let mut known = FOLDER_FLAGS.iter().chain(&["-include"]).filter(|_| language.has_headers());
        let Some((flag, joined)) = known.find_map(|flag| Some((flag, word.strip_prefix(flag)?)))
        else {
            flags.push(word.into());
            continue;
        };
        let value = if joined.is_empty() { words.next().map_or("", |next| next) } else { joined };
        let path = match value.strip_prefix("~/").zip(std::env::home_dir()) {
            Some((inside, home)) => home.join(inside),
            None => folder.join(value),
        };
        // `-include` may also name a header of the system.
        let is_path = *flag != "-include" || path.is_file();
        flags.extend([flag.into(), if is_path { path.into() } else { value.into() }]);
    }
    flags
}

/// The folders in which `flags` make the compiler look for a header, in order. The flags must come
/// from [`with_absolute_paths`].
pub fn header_folders(flags: &[OsString], is_quoted: bool) -> Vec<PathBuf> {
    let after = |flag| flags.windows(2).filter(move |pair| pair[0] == flag);
    let kinds = FOLDER_FLAGS.into_iter().skip(usize::from(!is_quoted));
    kinds.flat_map(after).map(|pair| pair[1].clone().into()).collect()
}

/// Whether any of `flags` starts with `start`.
pub fn has<'a>(flags: impl IntoIterator<Item = &'a OsString>, start: &str) -> bool {
    flags.into_iter().any(|flag| flag.as_encoded_bytes().starts_with(start.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refused(language: &str, line: &str) -> Option<String> {
        let language = Language { name: language.into(), ..Language::default() };
        first_unsafe(&language, &shlex::split(line).unwrap())
    }

    #[test]
    fn the_flags_that_contestants_use_are_safe() {
        let usual = "-DLOCAL -D 'N=1 + 2' -UNDEBUG -I lib -I../acl -std=gnu++20 -O2 -g -Wall -Wno-sign-compare \
            -Wformat=2 -fsanitize=address,undefined -fno-sanitize-recover -march=native -mavx2 -lm -include debug.h";
        assert_eq!(refused("cpp", usual), None);
        assert_eq!(
            refused("rust", "--cfg local --edition 2021 -C opt-level=1 -Coverflow-checks"),
            None
        );
        assert_eq!(refused("java", "--release 11 -Xlint:all"), None);
    }

    #[test]
    fn flags_that_could_start_a_program_or_write_a_file_are_not() {
        let c = "-wrapper -fplugin=x.so -B. -ox @x -D@x -I@x -include@x -specs=x -Wl,-o,x -Wp,-MD,x -Wa,-a=x \
            -MFx -save-temps -fdump-tree-all -fprofile-generate -fuse-ld=x -Xclang -mllvm -L. -l:x -gsplit-dwarf \
            -include-pch -module-dependency-dir -ftime-trace=x -fopt-info=x --sysroot=. -flto x.c -I -D";
        let rust = "-Clinker=x -Clink-arg=x -Cincremental=x --emit=asm=x --extern -Zx -L. @x";
        let java = "-Jx -Xplugin:x -processor -proc:only -d @x";
        let all =
            [("cpp", c), ("rust", rust), ("java", java), ("go", "-toolexec=x"), ("python", "-O")];
        for (language, flags) in all {
            for flag in flags.split(' ').filter(|flag| !flag.is_empty()) {
                assert_eq!(refused(language, flag).as_deref(), Some(flag));
            }
        }
        for line in ["-D @x", "-I @x", "-I -wrapper", "-l @x", "'-DA\n-B.'"] {
            assert!(refused("c", line).is_some(), "{line}");
        }
    }
}
