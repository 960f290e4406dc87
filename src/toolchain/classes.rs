//! Finds the file name that a Java source needs, and the class that starts the program.

/// The names that are needed to compile and run a Java source.
#[derive(Debug, PartialEq)]
pub struct Classes {
    /// The top-level public class, which the file must be named after.
    pub public: Option<String>,
    /// The full name of the class with `main`.
    pub entry: String,
    /// The parts of the package's name.
    pub package: Vec<String>,
}

pub fn find(source: &str) -> Classes {
    let tokens = tokens(source);
    let (mut package, mut public, mut first) = (Vec::new(), None, None);
    let mut with_main = Vec::new();
    // One item for each open brace: the name of the class, if the brace starts a class body.
    let mut scopes: Vec<Option<&str>> = Vec::new();
    let (mut declared, mut is_public, mut parentheses) = (None, false, 0usize);
    for (index, &token) in tokens.iter().enumerate() {
        let after = &tokens[index + 1..];
        match (token, after) {
            ("(", _) => parentheses += 1,
            (")", _) => parentheses = parentheses.saturating_sub(1),
            _ if parentheses > 0 => {}
            ("package", _) if scopes.is_empty() => {
                let name = after.iter().take_while(|&&part| part != ";");
                package = name
                    .filter(|part| part.starts_with(is_name_part))
                    .map(|&part| part.to_owned())
                    .collect();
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
            ("void", ["main", "(", rest @ ..]) => {
                let names: Option<Vec<_>> = scopes.iter().copied().collect();
                let class = names.filter(|names| !names.is_empty()).map(|names| names.join("$"));
                with_main.extend(rank_of_main(&tokens[..index], rest).zip(class));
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
    let best = with_main.iter().map(|(rank, _)| *rank).min();
    with_main.retain(|(rank, _)| Some(*rank) == best);
    let with_main = Vec::from_iter(with_main.into_iter().map(|(_, class)| class));
    let has_main = |name: &&str| with_main.iter().any(|found| found == name);
    let preferred = [public, Some("Main")].into_iter().flatten().find(has_main);
    let entry =
        preferred.or(with_main.first().map(String::as_str)).or(public).or(first).unwrap_or("Main");
    let entry = package.iter().map(|part| format!("{part}.")).collect::<String>() + entry;
    Classes { public: public.map(Into::into), entry, package }
}

/// Whether a source has a method that can start a program.
pub fn has_main(source: &str) -> bool {
    let tokens = tokens(source);
    let starts_main = |&at: &usize| tokens[at..].starts_with(&["void", "main", "("]);
    (0..tokens.len())
        .filter(starts_main)
        .any(|at| rank_of_main(&tokens[..at], &tokens[at + 3..]).is_some())
}

/// Ranks the `void main(` between these tokens: 0 for the classic form, 1 for the forms that Java
/// 25 added, and `None` if the method cannot start a program.
fn rank_of_main(before: &[&str], after: &[&str]) -> Option<u8> {
    let mut modifiers = before.iter().rev().take_while(|token| !["{", "}", ";"].contains(token));
    let parameters = &after[..after.iter().position(|&token| token == ")")?];
    let is_array = parameters.contains(&"[") || parameters.windows(3).any(|dots| dots == ["."; 3]);
    let takes_words = parameters.contains(&"String") && is_array && !parameters.contains(&",");
    if takes_words && modifiers.any(|&word| word == "static") {
        return Some(0);
    }
    (takes_words || parameters.is_empty()).then_some(1)
}

fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

/// Splits Java, C or Go code into names and punctuation, and skips comments and literals.
pub fn tokens(mut rest: &str) -> Vec<&str> {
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
        let name_length = rest.find(|character| !is_name_part(character)).unwrap_or(rest.len());
        let length = name_length.max(first.len_utf8());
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
            Classes {
                public: Some("Foo".into()),
                entry: "a.b.Foo$Start".into(),
                package: vec!["a".into(), "b".into()]
            }
        );
    }

    #[test]
    fn a_method_that_is_only_called_main_starts_nothing() {
        let real = "class Start { static public void main(final String... words) {} }";
        for other in [
            "void main(int n)",
            "static void main(String s)",
            "void main()",
            "void main(String[] a)",
        ] {
            assert_eq!(
                find(&format!("public class Main {{ {other} {{}} }} {real}")).entry,
                "Start"
            );
        }
    }

    #[test]
    fn prefers_the_public_class_and_then_main() {
        let classes = "class A { void main() {} } class Main { void main() {} }";
        assert_eq!(
            find(classes),
            Classes { public: None, entry: "Main".into(), package: Vec::new() }
        );
        assert_eq!(find(&format!("{classes} public class B {{ void main() {{}} }}")).entry, "B");
    }
}
