//! Reads the Makefile rules in which compilers list the files they read.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

/// The files named in a compiler's dependency file.
#[derive(Debug, Default, PartialEq)]
pub struct Rules {
    /// The files that were made from the sources.
    pub targets: Vec<PathBuf>,
    pub sources: Vec<PathBuf>,
}

pub fn parse(text: &[u8]) -> Rules {
    let mut rules = Rules::default();
    let (mut word, mut words, mut target) = (Vec::new(), Vec::new(), None);
    let mut bytes = text.iter().copied().chain(*b"\n").peekable();
    while let Some(byte) = bytes.next() {
        match (byte, bytes.peek()) {
            (b'\\', Some(b' ' | b'#' | b'\t')) | (b'$', Some(b'$')) => word.extend(bytes.next()),
            (b'\\', Some(b'\n')) => drop(bytes.next()),
            (b'#', _) if word.is_empty() && target.is_none() => {
                while bytes.next().is_some_and(|byte| byte != b'\n') {}
            }
            (b':', Some(b' ' | b'\n')) if target.is_none() => target = Some(path(&mut word)),
            (b' ' | b'\n', _) if target.is_some() => {
                if !word.is_empty() {
                    words.push(path(&mut word));
                }
                if byte == b'\n' {
                    rules.targets.extend(target.take().filter(|_| !words.is_empty()));
                    rules.sources.append(&mut words);
                }
            }
            (b'\n', _) => word.clear(),
            _ => word.push(byte),
        }
    }
    rules.sources.sort();
    rules.sources.dedup();
    rules
}

fn path(word: &mut Vec<u8>) -> PathBuf {
    OsString::from_vec(std::mem::take(word)).into()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::testing::seeded;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn escaped_names_read_back(names in prop::collection::btree_set("[a-c #$:'Σ]{1,8}", 1..5)) {
            let escaped = names.iter().map(|name| name.replace(' ', "\\ ").replace('#', "\\#").replace('$', "$$"));
            let text = format!("out put: {}\n\nx.h:\n# env-dep:A=b: c\n", escaped.collect::<Vec<_>>().join(" \\\n "));
            let sources = names.iter().map(PathBuf::from).collect();
            prop_assert_eq!(parse(text.as_bytes()), Rules { targets: vec!["out put".into()], sources });
        }
    }
}
