//! Turns plain text, Markdown, LaTeX or HTML into lines of text, each in its section.

use std::sync::LazyLock;

use regex_lite::Regex;

/// Marks around a formula, and before a heading, in the text that is left.
pub const MATH_START: char = '\u{1}';
pub const MATH_END: char = '\u{2}';
const HEADING: char = '\u{3}';
const FENCE: &str = "```";
/// A saved page can be large, but its text is short.
const MOST_TEXT: usize = 200_000;

const BLOCK_TAGS: &str =
    "p div li ul ol br hr tr table section blockquote center body html head title dd dt";
const OTHER_TAGS: &str = "a b i u s em strong span var code tt kbd samp pre sub sup img td th tbody thead font h1 h2 h3 h4 h5 h6 script style math annotation nobr meta link small button nav svg";

#[derive(Clone, Copy, PartialEq)]
pub enum Section {
    Legend,
    Input,
    Constraints,
    /// The output, samples, notes and subtasks, whose bounds are not those of the input.
    Other,
}

pub fn lines(text: &str) -> Vec<(Section, String)> {
    let (mut lines, mut section, mut is_fenced) = (Vec::new(), Section::Legend, false);
    let mut is_sample = false;
    for line in plain(text).lines().map(str::trim) {
        if let Some(label) = line.strip_prefix(FENCE) {
            is_fenced = !is_fenced;
            is_sample = is_fenced && (label.starts_with("input") || label.starts_with("output"));
            continue;
        }
        let mut line = line.trim_start_matches(['>', ' ']);
        if !is_fenced && let Some((next, rest)) = heading(line, section) {
            (section, line) = (next, rest);
        }
        let line = ["- ", "* ", "+ ", "• ", "\\item"]
            .iter()
            .find_map(|bullet| line.strip_prefix(bullet))
            .unwrap_or(line);
        if section != Section::Other && !is_sample && !line.is_empty() {
            // The end of an address, such as `problem/A`, would be read as a formula.
            let is_address =
                |word: &&str| word.starts_with("http://") || word.starts_with("https://");
            lines.push((
                section,
                line.split_inclusive(' ').filter(|word| !is_address(word)).collect(),
            ));
        }
    }
    lines
}

/// The section that a heading starts, and any text after it on the same line.
fn heading(line: &str, current: Section) -> Option<(Section, &str)> {
    let is_marked = line.starts_with([HEADING, '#'])
        || line.starts_with("\\section")
        || line.starts_with("\\subsection");
    let (title, rest) = line.split_once(':').filter(|_| !is_marked).unwrap_or((line, ""));
    let title = title.trim_start_matches("\\subsection").trim_start_matches("\\section");
    let title = title.trim_matches(|letter: char| !letter.is_alphabetic()).to_lowercase();
    let is = |names: &[&str]| {
        names.iter().any(|name| title == *name || is_marked && title.starts_with(name))
    };
    let section = match () {
        _ if title.starts_with("input") && title.contains("example")
            || title.contains("入力例") =>
        {
            Section::Other
        }
        _ if is(&[
            "input",
            "input format",
            "input specification",
            "inputfile",
            "the input",
            "入力",
            "输入格式",
            "входные данные",
        ]) =>
        {
            Section::Input
        }
        _ if is(&[
            "constraints",
            "constraint",
            "limits",
            "restrictions",
            "制約",
            "数据范围",
            "ограничения",
        ]) =>
        {
            Section::Constraints
        }
        _ if is(&[
            "output",
            "output format",
            "outputfile",
            "出力",
            "输出",
            "выходные",
            "sample",
            "sample input",
            "example",
            "examples",
            "note",
            "partial",
            "subtask",
            "subtasks",
            "subscore",
            "scoring",
            "explanation",
        ]) =>
        {
            Section::Other
        }
        _ if is_marked && current == Section::Legend => Section::Legend,
        _ if is_marked => Section::Other,
        _ => return None,
    };
    // A line such as "Note: ..." is a remark within its section.
    (is_marked
        || section != Section::Other
        || rest.trim().is_empty()
        || title.starts_with("output"))
    .then_some((section, rest.trim_start_matches(['*', ' '])))
}

/// Whether the statement allows outputs that differ from one another.
pub fn allows_several_outputs(text: &str) -> bool {
    let pattern = r"(?i)(absolute|relative) (or \w+ )?(error|difference)|(print|output) any\b|any (one )?of them (will|is|are|may)|(multiple|several|many) (possible |valid |correct |optimal )?(answers|solutions)";
    Regex::new(pattern).is_ok_and(|pattern| pattern.is_match(&plain(text)))
}

/// The inputs of the samples that a statement shows.
pub fn samples_in(text: &str) -> Vec<String> {
    let (text, mut samples) = (plain(text), Vec::new());
    let parts = Vec::from_iter(text.split(FENCE));
    for pair in parts.chunks_exact(2) {
        let Some((label, content)) = pair[1].split_once('\n') else { continue };
        let title = pair[0]
            .trim_end()
            .trim_end_matches("Copy")
            .trim_end()
            .lines()
            .last()
            .unwrap_or_default()
            .to_lowercase();
        let is_input = title.contains("input")
            && title.len() < 40
            && (title.contains("sample")
                || title.contains("example")
                || !content.contains([MATH_START, '_'])
                    && content.contains(|letter: char| letter.is_ascii_digit()));
        if label.starts_with("input") || is_input || title.contains("入力例") {
            let sample = content.trim_start_matches('\n').replace("\n\n", "\n");
            samples.extend((!samples.contains(&sample)).then_some(sample));
        }
    }
    samples
}

/// The text without HTML, and with each formula between the two marks.
fn plain(text: &str) -> String {
    let text = without_tags(&text.replace([MATH_START, MATH_END, HEADING, '\r'], ""));
    let text = &text
        [..(0..=MOST_TEXT.min(text.len())).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0)];
    let mut marked = String::new();
    for line in text.lines() {
        let line =
            line.replace("\\(", "$").replace("\\)", "$").replace("$$$", "$").replace("$$", "$");
        // One dollar sign on a line is money, or part of a sample.
        let is_paired = line.matches('$').count().is_multiple_of(2);
        let mut marks = [MATH_START, MATH_END].into_iter().cycle();
        marked.extend(line.chars().map(|letter| {
            if letter == '$' && is_paired { marks.next().unwrap_or(letter) } else { letter }
        }));
        marked.push('\n');
    }
    marked
}

fn without_tags(html: &str) -> String {
    static TAG: LazyLock<Option<Regex>> = LazyLock::new(|| {
        Regex::new(r#"^<(/?)([a-zA-Z][a-zA-Z0-9-]*)((?:\s+[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*'|[^\s"'>]+)|\s+(?:async|defer|hidden|disabled))*)\s*/?>"#).ok()
    });
    let has_english = html.contains("class=\"lang-en\"");
    let (mut text, mut rest) = (String::new(), html);
    // The open elements, each with the text that ends it and whether its content is hidden.
    let mut open: Vec<(String, String, bool)> = Vec::new();
    while let Some(start) = rest.find('<').filter(|_| text.len() < MOST_TEXT) {
        let is_hidden = open.last().is_some_and(|element| element.2);
        text += &if is_hidden { String::new() } else { decoded(&rest[..start]) };
        rest = &rest[start..];
        let head = &rest
            [..(0..=rest.len().min(2000)).rfind(|&end| rest.is_char_boundary(end)).unwrap_or(0)];
        let tag = head.find('>').and_then(|_| TAG.as_ref()?.captures(head));
        let is_known = |name: &str| {
            is_hidden
                || BLOCK_TAGS
                    .split(' ')
                    .chain(OTHER_TAGS.split(' '))
                    .any(|known| known.eq_ignore_ascii_case(name))
                || html.len() > 20_000
        };
        let Some(tag) = tag.filter(|tag| is_known(&tag[2])) else {
            text.extend((!is_hidden).then_some('<'));
            rest = &rest[1..];
            continue;
        };
        let (name, attributes) = (tag[2].to_lowercase(), &tag[3]);
        rest = &rest[tag[0].len()..];
        if &tag[1] == "/" {
            let place = open.iter().rposition(|element| element.0 == name).unwrap_or(open.len());
            text.extend(open.drain(place..).rev().map(|element| element.1));
        } else if matches!(&*name, "script" | "style") {
            let (content, after) = rest.split_once(&format!("</{name}>")).unwrap_or((rest, ""));
            if attributes.contains("math/tex") && !is_hidden {
                text += &format!("{MATH_START}{content}{MATH_END}");
            }
            rest = after;
        } else {
            // A browser saves each formula twice: as it is drawn, and as its source.
            let is_drawn = name == "math"
                || ["katex-html", "MathJax", "mjx-"].iter().any(|class| attributes.contains(class));
            let is_source = name == "annotation"
                && open.iter().all(|element| !element.2 || element.0 != "span");
            let hides = !is_source
                && (is_hidden
                    || is_drawn
                    || matches!(&*name, "head" | "nav" | "button" | "svg")
                    || has_english && attributes.contains("lang-ja"));
            let (before, after) = if hides { Default::default() } else { marks(&name, attributes) };
            text += &before;
            if !matches!(&*name, "br" | "hr" | "img" | "meta" | "link" | "input")
                && open.len() < 200
            {
                open.push((name, after, hides));
            }
        }
    }
    text + &decoded(rest)
}

/// What stands for the start and the end of an element.
fn marks(name: &str, attributes: &str) -> (String, String) {
    match name {
        "var" | "i" | "annotation" => (MATH_START.into(), MATH_END.into()),
        "sub" => ("_{".into(), "}".into()),
        "sup" => ("^{".into(), "}".into()),
        "pre" => (format!("\n{FENCE}\n"), format!("\n{FENCE}\n")),
        _ if matches!(name, "code" | "tt" | "kbd" | "samp") || attributes.contains("style-tt") => {
            ("`".into(), "`".into())
        }
        _ if matches!(name.as_bytes(), [b'h', b'1'..=b'6'])
            || attributes.contains("section-title") =>
        {
            (format!("\n{HEADING}"), "\n".into())
        }
        _ if BLOCK_TAGS.split(' ').any(|block| block == name) => {
            ("\n".into(), if name == "br" { "" } else { "\n" }.into())
        }
        "td" | "th" => (" ".into(), " ".into()),
        _ => Default::default(),
    }
}

fn decoded(text: &str) -> String {
    const ENTITIES: [(&str, char); 14] = [
        ("lt", '<'),
        ("gt", '>'),
        ("amp", '&'),
        ("quot", '"'),
        ("apos", '\''),
        ("nbsp", ' '),
        ("thinsp", ' '),
        ("le", '≤'),
        ("ge", '≥'),
        ("ne", '≠'),
        ("times", '×'),
        ("minus", '-'),
        ("mdash", '—'),
        ("middot", '·'),
    ];
    let mut parts = text.split('&');
    let mut plain = String::from(parts.next().unwrap_or_default());
    for part in parts {
        let entity = part.split_once(';').and_then(|(name, rest)| {
            let letter = match name.strip_prefix('#') {
                Some(code) => char::from_u32(
                    code.strip_prefix('x')
                        .map_or(code.parse().ok(), |hex| u32::from_str_radix(hex, 16).ok())?,
                ),
                None => ENTITIES.iter().find(|entity| entity.0 == name).map(|entity| entity.1),
            };
            Some((letter.filter(|letter| !letter.is_control())?, rest))
        });
        let (letter, rest) = entity.unwrap_or(('&', part));
        plain.push(letter);
        plain += rest;
    }
    plain
}
