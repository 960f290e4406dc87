//! Finds what a Java source must be called, and which of its classes starts the program.

#[derive(Debug, PartialEq)]
pub struct Classes {
    /// The top-level public class, which the file must be named after.
    pub public: Option<String>,
    /// The full name of the class with `main`.
    pub entry: String,
}

pub fn find(source: &str) -> Classes {
    let tokens = tokens(source);
    let (mut package, mut public, mut first) = (String::new(), None, None);
    let mut with_main = Vec::new();
    // One item per open brace: the class that it opened, if it opened one.
    let mut scopes: Vec<Option<&str>> = Vec::new();
    let (mut declared, mut is_public, mut parentheses) = (None, false, 0usize);
    for (index, &token) in tokens.iter().enumerate() {
        let after = &tokens[index + 1..];
        match (token, after) {
            ("(", _) => parentheses += 1,
            (")", _) => parentheses = parentheses.saturating_sub(1),
            _ if parentheses > 0 => {}
            ("package", _) if scopes.is_empty() => {
                package =
                    after.iter().copied().take_while(|&part| part != ";").chain(["."]).collect();
            }
            ("public", _) => is_public = true,
            ("class" | "interface" | "enum" | "record", [name, ..])
                if name.starts_with(is_name_part) =>
            {
                declared = Some(*name);
                first.get_or_insert(*name);
                if is_public && scopes.is_empty() {
                    public = Some(*name);
                }
            }
            ("void", ["main", "(", ..]) => {
                let names: Option<Vec<_>> = scopes.iter().copied().collect();
                with_main
                    .extend(names.filter(|names| !names.is_empty()).map(|names| names.join("$")));
            }
            ("{", _) => scopes.push(declared.take()),
            ("}" | ";", _) => {
                (declared, is_public) = (None, false);
                if token == "}" {
                    scopes.pop();
                }
            }
            _ => {}
        }
    }
    let preferred = [public, Some("Main")]
        .into_iter()
        .flatten()
        .find(|name| with_main.iter().any(|found| found == name));
    let entry =
        preferred.or(with_main.first().map(String::as_str)).or(public).or(first).unwrap_or("Main");
    Classes { public: public.map(Into::into), entry: package + entry }
}

fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

/// Names and punctuation, without comments and literals.
fn tokens(mut rest: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = rest.chars().next() {
        let enclosed = [("//", "\n"), ("/*", "*/"), ("\"\"\"", "\"\"\""), ("\"", "\""), ("'", "'")];
        if let Some((open, close)) = enclosed.into_iter().find(|(open, _)| rest.starts_with(open)) {
            let mut inside = rest[open.len()..].chars();
            while !inside.as_str().is_empty() && !inside.as_str().starts_with(close) {
                if inside.next() == Some('\\') && !open.starts_with('/') {
                    inside.next();
                }
            }
            rest = inside.as_str().strip_prefix(close).unwrap_or_default();
            continue;
        }
        let length = rest
            .find(|character| !is_name_part(character))
            .unwrap_or(rest.len())
            .max(first.len_utf8());
        if !first.is_whitespace() {
            tokens.push(&rest[..length]);
        }
        rest = &rest[length..];
    }
    tokens
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sees_through_comments_literals_and_nesting() {
        let source = r#"package a.b; // public class No {
            class Helper { char c = '{'; String s = "\" public class Nor {"; public class Inner {} }
            /* class Main { void main( */
            public @Mark({Helper.class}) final class Foo { static class Start { public static void main(String[] a) {} } }"#;
        assert_eq!(
            find(source),
            Classes { public: Some("Foo".into()), entry: "a.b.Foo$Start".into() }
        );
    }

    #[test]
    fn prefers_the_public_class_and_then_main() {
        let classes = "class A { void main() {} } class Main { void main() {} }";
        assert_eq!(find(classes), Classes { public: None, entry: "Main".into() });
        assert_eq!(find(&format!("{classes} public class B {{ void main() {{}} }}")).entry, "B");
    }
}
