//! Recognises what the author of a faulty format probably meant.

use regex_lite::Regex;

/// The line of the format in which `offset` lies.
pub fn line_around(text: &str, offset: usize) -> &str {
    let start = text[..offset].rfind(['\n', ';']).map_or(0, |end| end + 1);
    text[start..].split(['\n', ';']).next().unwrap_or_default()
}

/// Advice for a line that is a constraint from a statement, such as `1 <= n <= 100`.
pub fn for_constraint(line: &str) -> Option<String> {
    let line = line.trim().trim_matches('$').replace("\\leq", "≤").replace("\\le", "≤");
    if !line.contains(['<', '>', '≤', '≥'])
        || line.starts_with("require")
        || line.starts_with("sum")
    {
        return None;
    }
    let pattern = r"^([-\w^*. ]+?) *(?:<=|≤) *([A-Za-z]\w*) *(?:<=|≤) *([-\w^*. ]+?) *$";
    let example = match Regex::new(pattern).ok()?.captures(&line) {
        Some(parts) => format!("{}:int({}, {})", &parts[2], &parts[1], &parts[3]),
        None => "n:int(1, 100)".into(),
    };
    Some(format!(
        "a format lists the values of each line with their bounds, like `{example}`; a condition on earlier values starts with `require`"
    ))
}

/// A warning for an alphabet that is written like a class in a regular expression.
pub fn for_alphabet(alphabet: &str) -> Option<String> {
    let inner = alphabet.strip_prefix('[')?.strip_suffix(']')?;
    let is_class = inner.contains(|letter: char| letter.is_ascii_alphanumeric())
        || inner.len() > 1 && !inner.contains(['(', '{', '<']);
    is_class.then(|| {
        format!(
            "the brackets count as letters of this alphabet; write \"{inner}\" to leave them out, or \"{inner}[]\" to keep them"
        )
    })
}
