//! Fills the `{placeholders}` of a language's commands.

use std::ffi::{OsStr, OsString};

/// The values of placeholders. A later value hides an earlier one of the same name.
#[derive(Clone, Default)]
pub struct Values(Vec<(String, Vec<OsString>)>);

impl Values {
    pub fn with(self, name: &str, word: impl AsRef<OsStr>) -> Self {
        self.with_words(name, [word])
    }

    pub fn with_words(
        mut self,
        name: &str,
        words: impl IntoIterator<Item = impl AsRef<OsStr>>,
    ) -> Self {
        self.0.push((name.into(), words.into_iter().map(|word| word.as_ref().into()).collect()));
        self
    }

    /// Fills in a command. A word that is just one placeholder expands to zero or more words.
    pub fn command(&self, template: &[String]) -> Vec<OsString> {
        let words = |word: &String| {
            let whole = word.strip_prefix('{').and_then(|word| word.strip_suffix('}'));
            let words = whole.and_then(|name| self.get(name));
            words.map_or_else(|| vec![self.word(word)], <[_]>::to_vec)
        };
        template.iter().flat_map(words).collect()
    }

    /// Fills in one word. Unknown placeholders stay as they are, and values are not expanded again.
    pub fn word(&self, template: &str) -> OsString {
        let mut pieces = template.split('{');
        let mut word = OsString::from(pieces.next().unwrap_or_default());
        for piece in pieces {
            let placeholder = piece.split_once('}');
            match placeholder.and_then(|(inside, rest)| Some((self.evaluate(inside)?, rest))) {
                Some((value, rest)) => word.extend([&*value, rest.as_ref()]),
                None => word.extend([OsStr::new("{"), piece.as_ref()]),
            }
        }
        word
    }

    pub fn get(&self, name: &str) -> Option<&[OsString]> {
        self.0.iter().rev().find(|(known, _)| known == name).map(|(_, words)| &words[..])
    }

    /// Evaluates `name`. If the value is a number, forms such as `name*8` and `name/8` work too.
    fn evaluate(&self, inside: &str) -> Option<OsString> {
        let Some((name, operand)) = inside.split_once(['*', '/']) else {
            return Some(self.get(inside)?.join(OsStr::new(" ")));
        };
        let number: u64 = self.get(name)?.first()?.to_str()?.parse().ok()?;
        let operand = operand.parse().ok()?;
        let result = if inside.contains('*') {
            number.checked_mul(operand)
        } else {
            number.checked_div(operand)
        };
        Some(result?.max(1).to_string().into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fills_words_lists_and_sums_and_leaves_the_rest() {
        let values = Values::default()
            .with("source", "{flags} x")
            .with_words("flags", ["-a", "-b"])
            .with("mib", "64");
        let template =
            ["{flags}", "{source}", "-X{mib/8}m{mib*2}", "{ {unknown} }"].map(String::from);
        assert_eq!(
            values.command(&template),
            ["-a", "-b", "{flags} x", "-X8m128", "{ {unknown} }"]
        );
    }
}
