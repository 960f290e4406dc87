//! Guesses the layout of an input that has no format: which numbers count which tokens or lines.

use std::ops::Range;

use super::contraction::without_vertices;
use crate::input::expr::HUGE;
use crate::input::syntax::GraphRules;

/// The tokens of one line.
pub type Line = Vec<Vec<u8>>;

/// A line with more tokens than this is treated as data, not as a header of counts.
const HEADER_TOKENS: usize = 5;
/// The data that a count describes may start up to this many lines after the count.
const REACH: usize = 4;

/// Parses the token as an integer, only if printing that integer gives the same token.
pub fn integer(token: &[u8]) -> Option<i128> {
    if matches!(token, [b'+', ..] | [b'0', _, ..] | [b'-', b'0', ..]) {
        return None;
    }
    str::from_utf8(token).ok()?.parse().ok().filter(|value| (-HUGE..HUGE).contains(value))
}

fn count_at(line: &Line, column: usize) -> Option<usize> {
    usize::try_from(integer(line.get(column)?)?).ok().filter(|&count| count <= 1 << 30)
}

/// One sequence whose length a count may give.
#[derive(Clone, PartialEq)]
enum Part {
    /// The tokens of a line from column `first` on. Each element has `width` tokens.
    Tokens {
        line: usize,
        first: usize,
        width: usize,
    },
    Letters {
        line: usize,
        column: usize,
    },
    /// Groups of lines, between consecutive boundaries.
    Lines(Vec<usize>),
    /// The lines with the edges of a tree. The count is the number of vertices.
    Tree(Range<usize>),
}

/// A guess at the layout: sequences that are cut together, and the token that counts them, if any.
#[derive(Clone, PartialEq)]
pub struct Guess {
    pub length: usize,
    count: Option<(usize, usize)>,
    parts: Vec<Part>,
}

/// Guesses for the whole text that need no count: rounds that repeat until the end, and columns.
pub fn uncounted(lines: &[Line]) -> Vec<Guess> {
    let mut guesses = Vec::new();
    for height in [3, 2, 1, 4, 5, 6] {
        let rounds = lines.len() / height;
        if rounds > 1 && (height <= 3 || lines.len().is_multiple_of(height)) {
            let parts = vec![groups(lines.len() % height, rounds, height)];
            guesses.push(Guess { length: rounds, count: None, parts });
        }
    }
    let width = lines.first().map_or(0, Vec::len);
    if lines.len() > 1 && width > 1 && lines.iter().all(|line| line.len() == width) {
        let parts = (0..lines.len()).map(|line| Part::Tokens { line, first: 0, width: 1 });
        guesses.push(Guess { length: width, count: None, parts: parts.collect() });
    }
    guesses
}

/// Guesses for one line that need no count: its tokens, and the letters of each token.
pub fn within_line(lines: &[Line], line: usize) -> Vec<Guess> {
    let tokens = &lines[line];
    let mut guesses = Vec::new();
    let mut add = |length, parts| guesses.push(Guess { length, count: None, parts });
    if tokens.len() > 1 {
        add(tokens.len(), vec![Part::Tokens { line, first: 0, width: 1 }]);
    }
    for (column, token) in tokens.iter().enumerate() {
        if token.len() > 1 && (token.len() > 19 || integer(token).is_none()) {
            let next = lines.get(line + 1).and_then(|next| next.get(column));
            let letters = |line| Part::Letters { line, column };
            if next.is_some_and(|next| next.len() == token.len()) {
                add(token.len(), vec![letters(line), letters(line + 1)]);
            }
            add(token.len(), vec![letters(line)]);
        }
    }
    guesses
}

/// Guesses what the numbers on a line count. The most likely guess comes first.
pub fn counted(lines: &[Line], line: usize) -> Vec<Guess> {
    let header = &lines[line];
    let columns = if header.len() <= HEADER_TOKENS { header.len() } else { 2 };
    let mut guesses = Vec::new();
    for column in 0..columns {
        let Some(length @ 1..) = count_at(header, column) else { continue };
        let mut choices = Vec::new();
        let after = header.len() - column - 1;
        if after > 0 && after.is_multiple_of(length) && after / length <= 3 {
            choices.push(vec![Part::Tokens { line, first: column + 1, width: after / length }]);
        }
        if header.get(column + 1).is_some_and(|word| word.len() == length) {
            choices.push(vec![Part::Letters { line, column: column + 1 }]);
        }
        if header.len() <= HEADER_TOKENS {
            let (across, down) = (across(lines, line, length), down(lines, line, length));
            let both = down.iter().take(2).flat_map(|rows| {
                across.iter().take(2).map(|parts| [parts.clone(), vec![rows.clone()]].concat())
            });
            choices.extend(both.collect::<Vec<_>>());
            choices.extend(down.into_iter().map(|rows| vec![rows]).chain(across));
        }
        for parts in choices {
            let guess = Guess { length, count: Some((line, column)), parts };
            if !guesses.contains(&guess) {
                guesses.push(guess);
            }
        }
    }
    guesses
}

/// Sets of later lines that have about `length` tokens, or a token of `length` letters.
fn across(lines: &[Line], header: usize, length: usize) -> Vec<Vec<Part>> {
    let part = |line: usize| match &lines[line][..] {
        [word] if word.len() == length && length > 1 => Some(Part::Letters { line, column: 0 }),
        tokens if tokens.len() == length || (length > 2 && tokens.len().abs_diff(length) == 1) => {
            Some(Part::Tokens { line, first: 0, width: 1 })
        }
        tokens if tokens.len() + 1 == length && line <= header + 2 => {
            Some(Part::Tokens { line, first: 0, width: 1 })
        }
        tokens => (tokens.len() == 2 * length).then_some(Part::Tokens { line, first: 0, width: 2 }),
    };
    let mut starts = starts(lines, header).into_iter();
    let Some(start) = starts.find(|&line| part(line).is_some()) else { return Vec::new() };
    let run: Vec<_> = (start..lines.len()).map_while(part).collect();
    let heights = (0..lines[header].len()).filter_map(|column| count_at(&lines[header], column));
    let heights = [run.len()].into_iter().chain(heights).chain([1, 2]);
    let mut sets: Vec<_> = heights.filter_map(|it| Some(run.get(..it.max(1))?.to_vec())).collect();
    if header == 0 {
        sets.push((start..lines.len()).filter_map(part).collect());
    }
    sets
}

/// The lines where the header's data may start: just after the header, or after other counted rows.
fn starts(lines: &[Line], header: usize) -> Vec<usize> {
    let counts = (0..lines[header].len()).filter_map(|column| count_at(&lines[header], column));
    let offsets = (1..=REACH).chain(counts.flat_map(|count| count..count + 3));
    let mut starts: Vec<_> = offsets.filter(|&it| it > 0).map(|offset| header + offset).collect();
    starts.retain(|&start| start < lines.len());
    starts.sort_unstable();
    starts.dedup();
    starts
}

/// Ways to find `length` rows, edges of a tree, or test cases after the header.
fn down(lines: &[Line], header: usize, length: usize) -> Vec<Part> {
    let mut parts = Vec::new();
    for start in starts(lines, header) {
        let width = lines[start].len();
        let alike =
            lines[start..].iter().take(length + 1).take_while(|it| it.len() == width).count();
        if alike + 1 >= length && length > 1 && is_tree(&lines[start..start + length - 1]) {
            parts.push(Part::Tree(start..start + length - 1));
        }
        let starts_a_run = start == header + 1 || lines[start - 1].len() != width;
        if start + length == lines.len() || (alike >= length && (starts_a_run || alike == length)) {
            parts.push(groups(start, length, 1));
        } else if alike + 1 == length && starts_a_run {
            parts.push(groups(start, alike, 1));
        }
    }
    if lines[header].len() == 1 {
        parts.splice(..0, test_cases(lines, header + 1, length));
    }
    parts
}

fn is_tree(lines: &[Line]) -> bool {
    let is_vertex = |line, column| count_at(line, column).is_some_and(|it| it <= lines.len() + 1);
    lines.iter().all(|line| is_vertex(line, 0) && is_vertex(line, 1) && line[0] != line[1])
}

/// Finds ways to divide the rest of the text into `cases` test cases.
/// The number of lines in a case is a constant plus some of the numbers on the case's first line.
fn test_cases(lines: &[Line], start: usize, cases: usize) -> Vec<Part> {
    let divide = |columns: &[usize], fixed: usize| {
        let mut boundaries = vec![start];
        for _ in 0..cases {
            let from = *boundaries.last()?;
            let first = lines.get(from).filter(|first| first.len() == lines[start].len())?;
            let counted: Option<usize> = columns.iter().map(|&it| count_at(first, it)).sum();
            boundaries.push(from + Some(fixed + counted?).filter(|&height| height > 0)?);
        }
        (boundaries.last() == Some(&lines.len())).then_some(Part::Lines(boundaries))
    };
    let columns: [&[usize]; 7] = [&[], &[0], &[1], &[2], &[0, 1], &[1, 2], &[0, 0]];
    let ways = columns.into_iter().flat_map(|columns| (0..=6).map(move |fixed| (columns, fixed)));
    ways.filter_map(|(columns, fixed)| divide(columns, fixed)).take(2).collect()
}

fn groups(start: usize, count: usize, height: usize) -> Part {
    Part::Lines((0..=count).map(|group| start + group * height).collect())
}

impl Guess {
    pub fn has_count(&self) -> bool {
        self.count.is_some()
    }

    /// Whether this guess removes tokens or lines without updating any count.
    pub fn leaves_counts_alone(&self) -> bool {
        !self.has_count() && !matches!(self.parts[..], [Part::Letters { .. }, ..])
    }

    /// Returns the text with `cuts` removed. Each cut indexes what the earlier cuts left. With
    /// `renumber`, other small numbers are treated as indices and updated to point at the same
    /// elements.
    pub fn apply(&self, lines: &[Line], cuts: &[Range<usize>], renumber: bool) -> Vec<Line> {
        let mut kept: Vec<_> = (0..self.length).collect();
        cuts.iter().for_each(|cut| drop(kept.drain(cut.clone())));
        // A sequence with one element fewer or more than the count keeps that difference.
        let keeps = |index: usize, have: usize| {
            let shift = usize::from(have + 1 == self.length);
            let is_first_kept = shift == 1 && kept.first() == Some(&(index + 1));
            index >= self.length || (kept.binary_search(&(index + shift)).is_ok() && !is_first_kept)
        };
        let mut result = lines.to_vec();
        let mut dropped = vec![false; lines.len()];
        if let (true, Some(count)) = (renumber, self.count) {
            self.renumber(&mut result, count, &kept);
        }
        for part in &self.parts {
            match part {
                &Part::Tokens { line, first, width } => {
                    let have = (lines[line].len() - first) / width;
                    let was_permutation = self.is_permutation(&lines[line][first..]);
                    retain_at(&mut result[line], |it| {
                        it < first || keeps((it - first) / width, have)
                    });
                    if was_permutation {
                        replace_by_ranks(&mut result[line][first..], &lines[line][first..]);
                    }
                }
                &Part::Letters { line, column } => {
                    if let Some(token) = result[line].get_mut(column) {
                        retain_at(token, |index| keeps(index, self.length));
                    }
                }
                Part::Lines(boundaries) => {
                    for (index, group) in boundaries.windows(2).enumerate() {
                        dropped[group[0]..group[1]].fill(!keeps(index, boundaries.len() - 1));
                    }
                }
                Part::Tree(rows) => {
                    contract(
                        &lines[rows.clone()],
                        &mut result[rows.clone()],
                        &mut dropped[rows.clone()],
                        cuts,
                    );
                }
            }
        }
        if let Some((line, column)) = self.count {
            result[line][column] = kept.len().to_string().into();
        }
        retain_at(&mut result, |line| !dropped[line]);
        result
    }

    fn renumber(&self, lines: &mut [Line], count: (usize, usize), kept: &[usize]) {
        for (line, tokens) in lines.iter_mut().enumerate().skip(count.0) {
            let is_data =
                |part: &Part| matches!(*part, Part::Tokens { line: it, .. } if it == line);
            let is_parents = tokens.len() + 1 == self.length;
            if (self.parts.iter().any(is_data) && !is_parents)
                || (line > count.0 && tokens.len() == 1)
            {
                continue;
            }
            for token in tokens.iter_mut().skip(if line == count.0 { count.1 + 1 } else { 0 }) {
                let position = integer(token).filter(|it| (1..=self.length as i128).contains(it));
                if let Some(position) = position {
                    let renumbered = kept.partition_point(|&it| (it as i128) < position).max(1);
                    *token = renumbered.to_string().into();
                }
            }
        }
    }

    fn is_permutation(&self, tokens: &[Vec<u8>]) -> bool {
        let mut values: Vec<_> = tokens.iter().map_while(|token| integer(token)).collect();
        values.sort_unstable();
        let is_run = values.windows(2).all(|pair| pair[0] + 1 == pair[1]);
        values.len() == self.length && is_run && matches!(values.first(), Some(0 | 1))
    }
}

fn retain_at<T>(items: &mut Vec<T>, keeps: impl Fn(usize) -> bool) {
    let mut indices = 0..;
    items.retain(|_| indices.next().is_some_and(&keeps));
}

/// Replaces the remaining values by their ranks, so that they form a permutation again.
fn replace_by_ranks(tokens: &mut [Vec<u8>], original: &[Vec<u8>]) {
    let first = usize::from(original.iter().all(|token| token != b"0"));
    let mut ascending: Vec<_> = tokens.iter_mut().collect();
    ascending.sort_by_cached_key(|token| integer(token));
    for (token, rank) in ascending.into_iter().zip(first..) {
        *token = rank.to_string().into();
    }
}

fn contract(original: &[Line], rows: &mut [Line], dropped: &mut [bool], cuts: &[Range<usize>]) {
    let end = |line, column| count_at(line, column).unwrap_or(0);
    let first = usize::from(original.iter().all(|line| end(line, 0).min(end(line, 1)) > 0));
    let ends = original.iter().map(|line| (end(line, 0) - first, end(line, 1) - first));
    let (mut indices, mut edges): (Vec<_>, Vec<_>) = ends.enumerate().unzip();
    for cut in cuts {
        let left = without_vertices(&edges, cut.clone(), GraphRules::default(), true);
        (indices, edges) =
            indices.iter().zip(left).filter_map(|(&it, edge)| Some((it, edge?))).unzip();
    }
    dropped.fill(true);
    for (index, (from, to)) in indices.into_iter().zip(edges) {
        dropped[index] = false;
        let ends = [from, to].map(|vertex| (vertex + first).to_string().into_bytes());
        rows[index] = [&ends, &original[index][2..]].concat();
    }
}
