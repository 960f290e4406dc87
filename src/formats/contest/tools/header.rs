//! Reads the limits that CP Editor, cpbooster and CompetiTest write into a solution's comments.

use std::path::Path;

use super::suite::Stated;
use crate::base::{decode, files};

const LARGEST_SOURCE: u64 = 1 << 20;

/// Reads lines such as `// Time Limit: 1000 ms`, and USACO's `TASK: ride`.
pub fn header_of(source: &Path) -> Stated {
    let is_small =
        source.metadata().is_ok_and(|found| found.is_file() && found.len() < LARGEST_SOURCE);
    let content = is_small.then(|| decode::read_clean(source).ok()).flatten().unwrap_or_default();
    let text = String::from_utf8_lossy(&content);
    let values = |keys: &'static [&str]| {
        text.lines().filter_map(move |line| {
            let (key, value) =
                line.trim_start_matches([' ', '\t', '/', '*', '#']).split_once(':')?;
            keys.iter()
                .any(|known| known.eq_ignore_ascii_case(key.trim_end()))
                .then(|| value.trim())
        })
    };
    let time =
        values(&["time limit", "time-limit"]).find_map(|value| match number_and_unit(value)? {
            (number, unit) if unit == "ms" || unit.is_empty() && number >= 100.0 => Some(number),
            (number, unit) => (unit == "s" || unit.starts_with("sec")).then_some(number * 1000.0),
        });
    let memory = values(&["memory limit", "memory-limit"]).find_map(|value| {
        let (number, unit) = number_and_unit(value)?;
        (["mb", "mib", "megabytes"].contains(&&*unit)
            || unit.is_empty() && (4.0..=4096.0).contains(&number))
        .then_some(number)
    });
    let task = values(&["task", "prog"]).find(|name| {
        files::is_plain_name(name)
            && text.contains(&format!("\"{name}.in\""))
            && values(&["lang"]).next().is_some()
    });
    let [input_file, output_file] =
        ["in", "out"].map(|end| task.map(|name| format!("{name}.{end}")));
    Stated { input_file, output_file, ..Stated::limits(time, memory) }
}

fn number_and_unit(value: &str) -> Option<(f64, String)> {
    let unit = value.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    Some((value[..value.len() - unit.len()].parse().ok()?, unit.trim().to_lowercase()))
}
