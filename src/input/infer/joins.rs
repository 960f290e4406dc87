//! Finds tokens that are made of parts, such as `12:30` or `ABC123`.

use super::layout::Field;
use super::render::quoted;

/// The items of the field, joined by `~`.
pub fn items(field: &Field, may_have_classes: bool) -> Option<String> {
    if field.length.is_some() || field.is_text_line {
        return None;
    }
    numbers(field).or_else(|| may_have_classes.then(|| classes(field))?)
}

/// The items for tokens that are all numbers with the same signs between them, such as times.
fn numbers(field: &Field) -> Option<String> {
    let signs =
        |token: &str| String::from_iter(token.chars().filter(|letter| !letter.is_ascii_digit()));
    let first = signs(field.tokens().next()?);
    let parts = |token| Vec::from_iter(str::split(token, |letter: char| !letter.is_ascii_digit()));
    let fits = |token| {
        signs(token) == first && parts(token).iter().all(|part| (1..=9).contains(&part.len()))
    };
    if first.is_empty()
        || first.len() > 5
        || !first.chars().all(|sign| ":/-.,x".contains(sign))
        || !field.tokens().all(fits)
    {
        return None;
    }
    let mut items = Vec::new();
    for place in 0..=first.len() {
        let column = Vec::from_iter(field.tokens().map(|token| parts(token)[place]));
        let values = column.iter().filter_map(|part| part.parse::<u64>().ok());
        let (mut low, mut high) = (values.clone().min()?, values.max()?);
        let is_time = first.starts_with(':');
        if is_time && high < 60 {
            (low, high) = (0, if place == 0 && high < 24 { 23 } else { 59 });
        }
        let is_address = first == "..." && high < 256;
        if is_address {
            (low, high) = (0, 255);
        } else if !is_time && high < 10 {
            (low, high) = (low.min(1), 9);
        }
        let width = column[0].len();
        let is_padded = width > 1
            && column.iter().all(|part| part.len() == width)
            && (is_time || column.iter().any(|part| part.starts_with('0')));
        items.push(format!(
            "int({low}, {high}){}",
            if is_padded { format!(" digits {width}") } else { String::new() }
        ));
        items.extend(first.get(place..=place).map(quoted));
    }
    Some(items.join(" ~ "))
}

/// The items for short tokens that all have capitals, small letters and digits in the same places.
fn classes(field: &Field) -> Option<String> {
    let class = |letter: u8| match letter {
        b'A'..=b'Z' => "A-Z",
        b'a'..=b'z' => "a-z",
        b'0'..=b'9' => "0-9",
        _ => "",
    };
    let first = field.tokens().next().filter(|first| first.len() <= 12)?;
    let is_alike = |token: &str| token.bytes().map(class).eq(first.bytes().map(class));
    let runs =
        Vec::from_iter(first.as_bytes().chunk_by(|left, right| class(*left) == class(*right)));
    if runs.len() < 2 || field.tokens().all(|token| token == first) || !field.tokens().all(is_alike)
    {
        return None;
    }
    let (mut items, mut start) = (Vec::new(), 0);
    for run in runs {
        let (place, class) = (start..start + run.len(), class(run[0]));
        let is_constant = field.tokens().all(|token| token[place.clone()] == first[place.clone()]);
        items.push(match () {
            _ if is_constant && (run.len() > 1 || class.is_empty()) => {
                quoted(&first[place.clone()])
            }
            _ if class.is_empty() => return None,
            _ => {
                let seen = field.tokens().flat_map(|token| token[place.clone()].chars());
                let (low, high) = (seen.clone().min()?, seen.max()?);
                let letters = if run.len() > 1 { class.into() } else { format!("{low}-{high}") };
                format!("word({}, {})", quoted(&letters), run.len())
            }
        });
        start = place.end;
    }
    Some(items.join(" ~ "))
}
