//! Searches for the simplest shapes that read every sample.
//!
//! A shape grows one line at a time, in all samples at once. Inside a block it sees only the first
//! round. Closing the block reads the other rounds, and that is where most wrong shapes fail.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, HashMap};

use super::guide::Guide;
use super::sample::{Sample, decimals};
use super::shape::{Cursor, FORMULAS, Length, MOST_TAGS, Node, Rounds};
use super::term::FieldId;

const MOST_SHAPES: usize = 60;
/// A search that finds nothing or runs out of steps is repeated with the next of these.
const PASSES: [Pass; 3] = [
    Pass { eagerness: 6.0, most_visits: 16, most_steps: 1_500_000, is_flat: false },
    Pass { eagerness: 30.0, most_visits: 24, most_steps: 7_000_000, is_flat: true },
    Pass { eagerness: 16.0, most_visits: 400, most_steps: 2_500_000, is_flat: false },
];
const MOST_DEPTH: usize = 3;
const MOST_FIELDS: usize = 60;
/// The search looks at the smallest samples only. The shapes are tried on the others afterwards.
const MOST_SAMPLES: usize = 8;
const MOST_LINES: usize = 5000;
/// The search ends when every open shape costs this much more than the best finished one.
const MARGIN: f64 = 10.0;

const LINE: f64 = 1.0;
const VALUE: f64 = 0.8;
const ARRAY: f64 = 1.3;
const BLOCK: f64 = 1.3;

#[derive(Clone, Copy)]
struct Pass {
    /// What reading all of the samples is worth. More finds a long format sooner, but may miss the
    /// simplest one.
    eagerness: f64,
    /// How many ways to reach one place in the samples are followed further. A first test case such
    /// as `1 1` can be read in many ways.
    most_visits: usize,
    most_steps: usize,
    /// Whether each block has just one line, except a block of test cases. Most formats are so.
    is_flat: bool,
}

/// A shape, and how complex it is.
pub struct Shape {
    pub nodes: Vec<Node>,
    pub fields: usize,
    pub cost: f64,
}

/// The whole input, or a block that is not closed yet.
#[derive(Clone)]
struct Frame {
    rounds: Rounds<Length>,
    /// The number of rounds in each sample. A sample with 0 takes no part.
    counts: Vec<usize>,
    nodes: Vec<Node>,
    singles: Vec<FieldId>,
    /// The line at which the first round begins in each sample.
    starts: Vec<usize>,
}

#[derive(Clone)]
struct State<'s> {
    cost: f64,
    frames: Vec<Frame>,
    cursors: Vec<Cursor<'s>>,
    /// How often each field has been used in a length.
    uses: Vec<u8>,
    guide: Option<Guide<'s>>,
}

/// The shapes that match the guide's names, and those of a search without it.
pub fn shapes(samples: &[Sample], guide: Option<Guide>) -> [Vec<Shape>; 2] {
    let guided = guide.map(|guide| repeated_search(samples, Some(guide), &PASSES));
    let guided = guided.unwrap_or_default();
    let tries = if guided.is_empty() { PASSES.len() } else { 1 };
    [guided, repeated_search(samples, None, &PASSES[..tries])]
}

fn repeated_search(samples: &[Sample], guide: Option<Guide>, passes: &[Pass]) -> Vec<Shape> {
    let mut found = Vec::new();
    for &pass in passes {
        let (shapes, is_complete) = search(samples, guide, pass);
        found.extend(shapes);
        if !found.is_empty() && (is_complete || pass.is_flat) {
            break;
        }
    }
    found
}

/// Also returns whether the search ended before its steps were used up.
fn search(samples: &[Sample], guide: Option<Guide>, pass: Pass) -> (Vec<Shape>, bool) {
    let is_small =
        |&(index, sample): &(usize, &Sample)| index == 0 || sample.lines.len() <= MOST_LINES;
    // Spread the choice, because the smallest tests may all be trivial.
    let small = Vec::from_iter(samples.iter().enumerate().filter(is_small));
    let chosen = small.iter().step_by(small.len().div_ceil(MOST_SAMPLES).max(1));
    let cursors = Vec::from_iter(chosen.map(|(_, sample)| Cursor::new(&sample.lines)));
    let whole = Frame {
        rounds: Rounds::Counted(Length::Constant(1)),
        counts: vec![1; cursors.len()],
        nodes: Vec::new(),
        singles: Vec::new(),
        starts: vec![0; cursors.len()],
    };
    let mut states =
        vec![Some(State { cost: 0.0, frames: vec![whole], cursors, uses: Vec::new(), guide })];
    let mut waiting = BinaryHeap::from([Reverse((0, 0))]);
    let (mut found, mut visits, mut steps) = (Vec::<Shape>::new(), HashMap::new(), 0);
    while let Some(mut state) = waiting.pop().and_then(|Reverse((_, index))| states[index].take()) {
        let best = found.iter().map(|shape| shape.cost).fold(f64::INFINITY, f64::min);
        if steps > pass.most_steps || found.len() == MOST_SHAPES {
            break;
        }
        if state.cost > best + MARGIN {
            continue;
        }
        if state.frames.len() == 1 && state.cursors.iter().all(|cursor| cursor.rest().is_empty()) {
            if state.guide.is_some_and(|guide| !guide.is_used_up_by(state.uses.len())) {
                continue;
            }
            found.push(Shape {
                nodes: state.frames.remove(0).nodes,
                fields: state.uses.len(),
                cost: state.cost,
            });
            continue;
        }
        let seen = visits.entry(state.place()).or_insert(0);
        *seen += 1;
        if *seen > pass.most_visits {
            continue;
        }
        for next in state.successors(pass, &mut steps) {
            steps += 100;
            waiting.push(Reverse((next.priority(pass.eagerness), states.len())));
            states.push(Some(next));
        }
    }
    (found, steps <= pass.most_steps)
}

impl<'s> State<'s> {
    fn frame(&self) -> &Frame {
        &self.frames[self.frames.len() - 1]
    }

    fn place(&self) -> Vec<usize> {
        let counts = self.frames.iter().flat_map(|frame| frame.counts.iter().copied());
        self.cursors.iter().map(|cursor| cursor.line).chain(counts).collect()
    }

    /// Shapes that explain more lines come first. An open block is expected to go on as it began.
    fn priority(&self, eagerness: f64) -> u64 {
        let share_left = |(sample, cursor): (usize, &Cursor)| {
            let mut reached = cursor.line as f64;
            for frame in self.frames[1..].iter().rev().filter(|frame| frame.counts[sample] > 0) {
                let (start, rounds) = (frame.starts[sample] as f64, frame.counts[sample]);
                let rounds = if rounds == usize::MAX { 1.0 } else { rounds as f64 };
                reached = start + (reached - start) * rounds;
            }
            let all = (cursor.line + cursor.rest().len()) as f64;
            (1.0 - reached / all.max(1.0)).abs().min(0.5_f64.max(cursor.share_left()))
        };
        let left: f64 = self.cursors.iter().enumerate().map(share_left).sum();
        ((self.cost + eagerness * left / self.cursors.len() as f64) * 1000.0) as u64
    }

    /// Whether the open block's rounds cannot fit, even if each of its parts takes one line.
    fn is_too_long(&self) -> bool {
        let frame = self.frame();
        let lines = frame.nodes.iter().filter(|node| !matches!(node, Node::Repeat(..))).count();
        self.cursors.iter().zip(&frame.counts).any(|(cursor, &rounds)| {
            (2..usize::MAX).contains(&rounds) && (rounds - 1) * lines > cursor.rest().len() + 1
        })
    }

    fn active(&self) -> impl Iterator<Item = &Cursor<'s>> + Clone {
        self.cursors
            .iter()
            .zip(&self.frame().counts)
            .filter(|(_, count)| **count > 0)
            .map(|(cursor, _)| cursor)
    }

    fn successors(&self, pass: Pass, steps: &mut usize) -> Vec<Self> {
        let mut next = Vec::from_iter(self.closed(steps));
        if self.uses.len() >= MOST_FIELDS || self.active().all(|cursor| cursor.rest().is_empty()) {
            return next;
        }
        next.extend(self.with_a_line(steps));
        if pass.is_flat {
            let may_start_cases = self.frames.len() == 1 && self.uses.len() <= 1;
            for block in self.with_a_block(steps) {
                let lines = block.with_a_line(steps);
                *steps += 30 * lines.len();
                next.extend(lines.iter().filter_map(|state| state.closed(steps)));
                next.extend(block.with_queries(steps));
                next.extend(may_start_cases.then_some(block));
            }
        } else if self.frames.len() <= MOST_DEPTH {
            next.extend(self.with_a_block(steps));
        }
        if self.frames.len() > 1 && self.frame().nodes.is_empty() {
            next.extend(self.with_queries(steps));
        }
        next
    }

    /// Fills the block that was just opened with lines of several kinds, and closes it.
    fn with_queries(&self, steps: &mut usize) -> Option<Self> {
        let field = self.uses.len();
        let next = self.with(Node::Tagged(field), 1, 3.5)?.closed(steps)?;
        // Each sample alone may have few kinds of line. Such shapes would crowd out the right one.
        let kinds = BTreeSet::from_iter(next.cursors.iter().flat_map(|cursor| cursor.tags(field)));
        let tags = BTreeSet::from_iter(kinds.iter().map(|(tag, _)| tag));
        (tags.len() == kinds.len() && tags.len() <= MOST_TAGS).then_some(next)
    }

    /// Reads `node` in each sample, and adds it to the open block.
    fn with(&self, node: Node, new_fields: usize, cost: f64) -> Option<Self> {
        let mut next = self.clone();
        if let Some(guide) = self.guide {
            let lines = self.active().filter_map(|cursor| cursor.rest().first());
            next.guide = Some(guide.after(
                &node,
                self.frames[1..].last().map(|frame| &frame.rounds),
                lines.map(Vec::as_slice),
            )?);
        }
        let frame = next.frames.last_mut()?;
        for (cursor, _) in
            next.cursors.iter_mut().zip(&frame.counts).filter(|(_, count)| **count > 0)
        {
            cursor.read(std::slice::from_ref(&node), &mut |_, _, _| {})?;
        }
        next.uses.resize(self.uses.len() + new_fields, 0);
        if let Node::Line(fields) = &node {
            frame.singles.extend(
                fields.iter().filter(|(_, length)| length.is_none()).map(|&(field, _)| field),
            );
            fields
                .iter()
                .filter_map(|&(_, length)| length)
                .for_each(|length| note_use(&mut next.uses, length));
        }
        frame.nodes.push(node);
        next.cost += cost;
        (!next.is_too_long()).then_some(next)
    }

    fn closed(&self, steps: &mut usize) -> Option<Self> {
        if self.frames.len() == 1 || self.frame().nodes.is_empty() {
            return None;
        }
        let mut next = self.clone();
        let frame = next.frames.pop()?;
        for (cursor, &count) in
            next.cursors.iter_mut().zip(&frame.counts).filter(|(_, count)| **count > 0)
        {
            let read = cursor.repeat(
                &frame.rounds,
                &frame.nodes,
                2..count.saturating_add(1),
                &mut |_, _, _| {},
            );
            *steps += 3 * std::mem::take(&mut cursor.steps);
            read?;
        }
        next.frames.last_mut()?.nodes.push(Node::Repeat(frame.rounds, frame.nodes));
        Some(next)
    }

    fn with_a_line(&self, steps: &mut usize) -> Vec<Self> {
        let lines = Vec::from_iter(
            self.active().map(|cursor| cursor.rest().first().map_or(&[][..], Vec::as_slice)),
        );
        let (first, width) = (self.uses.len(), lines[0].len());
        let singles = |count| (first..first + count).map(|field| (field, None));
        let with_array = |before, length, cost: f64| {
            let fields = singles(before).chain([(first + before, Some(length))]).collect();
            self.with(Node::Line(fields), before + 1, LINE + VALUE * before as f64 + ARRAY + cost)
        };
        let mut next = Vec::new();
        if lines.iter().all(|line| line.len() == width) {
            if width <= 12 {
                next.extend(self.with(
                    Node::Line(singles(width).collect()),
                    width,
                    LINE + VALUE * width as f64,
                ));
            }
            if width >= 3 {
                next.extend(with_array(0, Length::Constant(width), 3.8));
            }
        }
        for before in (0..=4).take_while(|&before| lines.iter().all(|line| line.len() >= before)) {
            let mut cursors = Vec::from_iter(self.active().cloned());
            for (cursor, line) in cursors.iter_mut().zip(&lines) {
                line[..before]
                    .iter()
                    .zip(first..)
                    .for_each(|(token, field)| cursor.set(field, token));
            }
            let fits = |length| {
                cursors
                    .iter()
                    .zip(&lines)
                    .all(|(cursor, line)| cursor.length(length) == Some(line.len() - before))
            };
            let mut lengths = self.lengths(first..first + before, steps);
            // Values before an array on its line are nearly always there to count it.
            lengths.retain(|&(length, _)| {
                (before == 0 || length.fields().iter().any(|&field| field >= first)) && fits(length)
            });
            lengths.sort_by(|left, right| left.1.total_cmp(&right.1));
            next.extend(
                lengths
                    .into_iter()
                    .take(4)
                    .filter_map(|(length, cost)| with_array(before, length, cost)),
            );
        }
        if lines.iter().flat_map(|line| line.iter().take(50)).any(|token| decimals(token).is_none())
        {
            next.extend(self.with(Node::Text(first), 1, 7.0));
        }
        next
    }

    /// Every length that can be computed here, with its cost. `new` are the fields of this line.
    fn lengths(&self, new: std::ops::Range<FieldId>, steps: &mut usize) -> Vec<(Length, f64)> {
        let all_uses: f64 = self.uses.iter().map(|&uses| f64::from(uses)).sum();
        let known = self.frames.iter().rev().zip(0..).flat_map(|(frame, distance)| {
            frame.singles.iter().map(move |&field| (field, distance))
        });
        // Prefer a near, unused and early field, as in `n m` followed by n values and m lines.
        let fields = Vec::from_iter(new.map(|field| (field, 0)).chain(known).take(14).map(
            |(field, distance)| {
                let uses = self.uses.get(field).copied().unwrap_or(0);
                (
                    field,
                    0.2 * f64::from(distance)
                        + 0.3 * f64::from(uses.min(2))
                        + 0.03 * field as f64 / (1.0 + all_uses),
                )
            },
        ));
        let mut lengths = Vec::new();
        for (index, formula) in FORMULAS.iter().enumerate() {
            let mut add =
                |pair, cost: f64| lengths.push((Length::Formula(index, pair), formula.cost + cost));
            match formula.fields {
                _ if formula.uses_index && self.frames.len() == 1 => {}
                0 => add([0, 0], 0.0),
                1 => fields.iter().for_each(|&(field, cost)| add([field, field], cost)),
                _ => {
                    let few = &fields[..fields.len().min(5)];
                    for (&(left, one), &(right, other)) in
                        few.iter().flat_map(|left| few.iter().map(move |right| (left, right)))
                    {
                        if left < right {
                            add([left, right], one + other);
                        }
                    }
                }
            }
        }
        *steps += lengths.len();
        lengths
    }

    fn with_a_block(&self, steps: &mut usize) -> Vec<Self> {
        let mut options = Vec::new();
        for (length, cost) in self.lengths(0..0, steps) {
            options.push((Rounds::Counted(length), 1.5 * cost));
        }
        let alike = |cursor: &Cursor| {
            let rest = cursor.rest();
            rest.iter().take(1000).take_while(|line| line.len() == rest[0].len()).count()
        };
        let run = self.active().map(alike).min().unwrap_or(0);
        options.extend(
            (run.saturating_sub(2)..=run)
                .filter(|&run| run >= 3)
                .map(|run| (Rounds::Counted(Length::Constant(run)), 4.0)),
        );
        if self.frames.len() == 1 {
            options.push((Rounds::UntilEnd, 7.0));
            options.extend(self.terminator().map(|line| (Rounds::UntilLine(line), 4.5)));
        }
        options.sort_by(|left, right| left.1.total_cmp(&right.1));
        let mut next: Vec<Self> = Vec::new();
        for (rounds, cost) in options {
            let Some(counts) = self.counts(&rounds) else { continue };
            if next.iter().filter(|other| other.frame().counts == counts).count() < 3 {
                let mut state = self.clone();
                if let Rounds::Counted(length) = rounds {
                    note_use(&mut state.uses, length);
                }
                let starts = self.cursors.iter().map(|cursor| cursor.line).collect();
                state.frames.push(Frame {
                    rounds,
                    counts,
                    nodes: Vec::new(),
                    singles: Vec::new(),
                    starts,
                });
                state.cost += BLOCK + cost;
                next.push(state);
            }
        }
        next
    }

    fn counts(&self, rounds: &Rounds<Length>) -> Option<Vec<usize>> {
        let count = |(cursor, &outer): (&Cursor, &usize)| match *rounds {
            _ if outer == 0 => Some(0),
            Rounds::Counted(length) => {
                cursor.length(length).filter(|&count| count <= cursor.rest().len())
            }
            _ => Some(usize::MAX),
        };
        let counts: Vec<_> =
            self.cursors.iter().zip(&self.frame().counts).map(count).collect::<Option<_>>()?;
        counts.iter().any(|&count| count > 0).then_some(counts)
    }

    /// The last line of every sample, if it is the same one and looks like an end mark.
    fn terminator(&self) -> Option<String> {
        let last = self.cursors[0].rest().last()?;
        let is_mark = |token: &&str| {
            matches!(*token, "0" | "-1" | "#" | "*" | "." | "$")
                || ["end", "quit", "stop", "exit", "done"].contains(&&*token.to_lowercase())
        };
        let is_shared = self.cursors.iter().all(|cursor| cursor.rest().last() == Some(last));
        (is_shared && !last.is_empty() && last.iter().all(is_mark)).then(|| last.join(" "))
    }
}

fn note_use(uses: &mut [u8], length: Length) {
    for &field in length.fields() {
        uses[field] = uses[field].saturating_add(1);
    }
}
