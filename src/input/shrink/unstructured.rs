//! Shrinks an input that has no format. The caller must reject invalid candidates.

use std::ops::Range;

use super::cuts::{Outcome, sweep};
use super::layout::{self, Guess, Line, integer};
use super::numbers::{Member, Pass};
use super::search::{Search, ShrinkStep};

const MOST_ROUNDS: usize = 20;
/// In a text with at most this many lines, removing every range of lines is tried.
const FEW_LINES: usize = 16;

/// Returns the simplest text found that still fails.
/// For an invalid text, `still_fails` must return `Passes`.
pub fn shrink_text(input: &[u8], still_fails: &mut dyn FnMut(&[u8]) -> ShrinkStep) -> Vec<u8> {
    let ends_with_newline = input.ends_with(b"\n");
    let search = Search::new(input, still_fails);
    let mut shrinker =
        TextShrinker { lines: split(input), ends_with_newline, has_counts: false, search };
    // Make coarse cuts first, so that a wrong guess costs few trials while the text is long.
    for pieces in [2, 4, 8, 32] {
        shrinker.cut_everything(pieces);
    }
    shrinker.simplify_numbers(Pass::Together);
    let mut pieces = usize::MAX;
    for _ in 0..MOST_ROUNDS {
        let before = shrinker.search.best.clone();
        shrinker.cut_everything(pieces);
        pieces = shrinker.search.next_pieces(&before);
        for pass in [Pass::Together, Pass::InStretches, Pass::OneByOne, Pass::InPairs] {
            shrinker.simplify_numbers(pass);
        }
        for pass in [Pass::Together, Pass::InStretches, Pass::OneByOne] {
            shrinker.simplify_letters(pass);
        }
        if shrinker.search.best == before && !shrinker.cut_any_lines() {
            break;
        }
    }
    shrinker.search.best
}

fn split(text: &[u8]) -> Vec<Line> {
    let lines = text.strip_suffix(b"\n").unwrap_or(text).split(|&byte| byte == b'\n');
    let tokens = |line: &[u8]| match line {
        [] => Vec::new(),
        _ => line.split(|&byte| byte == b' ').map(Vec::from).collect(),
    };
    lines.map(tokens).collect()
}

struct TextShrinker<'s> {
    lines: Vec<Line>,
    ends_with_newline: bool,
    /// Set once a cut that updated a count has worked.
    /// Cuts that update no count are then unlikely to work.
    has_counts: bool,
    search: Search<'s>,
}

impl TextShrinker<'_> {
    fn offer(&mut self, lines: &[Line]) -> Outcome {
        let mut text = Vec::new();
        for line in lines {
            text.extend(line.join(&b' '));
            text.push(b'\n');
        }
        text.truncate(text.len().saturating_sub((!self.ends_with_newline).into()));
        let adopted = self.search.offer(Some(text), |_| Some(())).is_some();
        if adopted {
            self.lines = split(&self.search.best);
        }
        Outcome::of(adopted, self.search.is_pass_over())
    }

    fn cut_everything(&mut self, pieces: usize) {
        // While the cuts are coarse, look for counts only in the first lines.
        let reach = |lines: &[Line]| lines.len().min(pieces);
        self.cut_by(pieces, |lines| layout::counted(lines, 0));
        self.cut_by(pieces, layout::uncounted);
        let mut line = 0;
        while line < reach(&self.lines) && !self.search.is_pass_over() {
            let at = |guess: fn(&[Line], usize) -> Vec<Guess>| {
                move |lines: &[Line]| {
                    if line < lines.len() { guess(lines, line) } else { Vec::new() }
                }
            };
            // In a long text, most short lines are rows of data, and their numbers are not counts.
            let is_row = line > 2
                && self.lines.len() > 50
                && self.lines[line - 1].len() == self.lines[line].len();
            if !is_row {
                self.cut_by(pieces, at(layout::counted));
            }
            self.cut_by(pieces, at(layout::within_line));
            line += 1;
        }
    }

    /// Tries each guess in turn, and guesses again whenever the text has changed.
    fn cut_by(&mut self, pieces: usize, guess: impl Fn(&[Line]) -> Vec<Guess>) {
        self.search.start_cutting(usize::MAX);
        let (mut guesses, mut index) = (guess(&self.lines), 0);
        while index < guesses.len() && !self.search.is_pass_over() {
            let enough = self.search.best.len() / 4;
            if self.follow(&guesses[index], pieces, enough) {
                guesses = guess(&self.lines);
            }
            index = if self.search.best.len() < enough { 0 } else { index + 1 };
        }
    }

    /// Makes cuts by one guess, and returns whether any worked. Stops below `enough` bytes, because
    /// every candidate is built from the text as it was at the start, which is slow.
    fn follow(&mut self, guess: &Guess, pieces: usize, enough: usize) -> bool {
        let is_unlikely = self.has_counts && guess.length > 32 && guess.leaves_counts_alone();
        let pieces = if is_unlikely { pieces.min(8) } else { pieces };
        let base = self.lines.clone();
        let mut cuts: Vec<Range<usize>> = Vec::new();
        sweep(guess.length, pieces, |from, count| {
            if self.search.best.len() < enough {
                return Outcome::Over;
            }
            cuts.push(from..from + count);
            let outcome = match self.offer(&guess.apply(&base, &cuts, false)) {
                Outcome::Refused if guess.has_count() => {
                    self.offer(&guess.apply(&base, &cuts, true))
                }
                outcome => outcome,
            };
            if outcome != Outcome::Adopted {
                cuts.pop();
            }
            outcome
        });
        self.has_counts |= guess.has_count() && !cuts.is_empty();
        !cuts.is_empty()
    }

    /// For layouts that no guess fits: tries removing any range of lines, also with an
    /// earlier number lowered.
    fn cut_any_lines(&mut self) -> bool {
        self.search.start_cutting(400);
        let (base, total) = (self.lines.clone(), self.lines.len());
        let heights = (1..total).rev().filter(|_| total <= FEW_LINES);
        let stretches =
            heights.flat_map(|height| (0..=total - height).map(move |it| it..it + height));
        let candidates = stretches.flat_map(|stretch| without_lines(&base, stretch));
        let mut outcomes = candidates.map(|lines| self.offer(&lines));
        outcomes.find(|&outcome| outcome != Outcome::Refused) == Some(Outcome::Adopted)
    }

    /// Runs `pass` on values taken from the text. `write` puts the new values back into the text.
    fn simplify(&mut self, pass: Pass, members: &[Member], write: impl Fn(&mut [Line], &[i128])) {
        self.search.start_simplifying();
        if members.is_empty() || self.search.is_pass_over() {
            return;
        }
        let base = self.lines.clone();
        pass.run(members, &[], |values| {
            let mut lines = base.clone();
            write(&mut lines, values);
            self.offer(&lines)
        });
    }

    fn simplify_numbers(&mut self, pass: Pass) {
        // When all values change at once, skip the first line, because it usually has the counts.
        let skipped = usize::from(matches!(pass, Pass::Together) && self.lines.len() > 1);
        let (mut places, mut members) = (Vec::new(), Vec::new());
        for (line, tokens) in self.lines.iter().enumerate().skip(skipped) {
            for (column, value) in
                tokens.iter().enumerate().filter_map(|(at, it)| Some((at, integer(it)?)))
            {
                // Group a long line as one array.
                // Group short lines of equal width by column, as in a table.
                let group = if tokens.len() > 4 {
                    16 + line.min(16)
                } else {
                    4 * (tokens.len() - 1) + column
                };
                places.push((line, column));
                members.push(Member { value, group });
            }
        }
        self.simplify(pass, &members, |lines, values| {
            for (&(line, column), value) in places.iter().zip(values) {
                lines[line][column] = value.to_string().into();
            }
        });
    }

    /// Moves the letters and digits of non-integer tokens toward `a`, `A` and `0`.
    fn simplify_letters(&mut self, pass: Pass) {
        let (mut places, mut members) = (Vec::new(), Vec::new());
        for (line, tokens) in self.lines.iter().enumerate() {
            for (column, token) in tokens.iter().enumerate().filter(|(_, it)| integer(it).is_none())
            {
                for (index, &letter) in token.iter().enumerate() {
                    let first = match letter {
                        b'a'..=b'z' => b'a',
                        b'A'..=b'Z' => b'A',
                        b'0'..=b'9' => b'0',
                        _ => continue,
                    };
                    places.push((line, column, index, first));
                    members.push(Member { value: (letter - first).into(), group: first.into() });
                }
            }
        }
        self.simplify(pass, &members, |lines, values| {
            for (&(line, column, index, first), &value) in places.iter().zip(values) {
                lines[line][column][index] = first + value as u8;
            }
        });
    }
}

/// Candidates without a range of lines: one with no other change, and others with a
/// likely count lowered to match.
fn without_lines(lines: &[Line], stretch: Range<usize>) -> Vec<Vec<Line>> {
    let rest = [&lines[..stretch.start], &lines[stretch.end..]].concat();
    let mut candidates = vec![rest.clone()];
    for line in [0, stretch.start.saturating_sub(1)].into_iter().filter(|&it| it < stretch.start) {
        for (column, token) in lines[line].iter().enumerate().take(3) {
            let count = integer(token).filter(|&count| count <= lines.len() as i128).unwrap_or(0);
            for fewer in [1, stretch.len() as i128].into_iter().filter(|&fewer| fewer <= count) {
                let mut candidate = rest.clone();
                candidate[line][column] = (count - fewer).to_string().into();
                candidates.push(candidate);
            }
        }
    }
    candidates
}
