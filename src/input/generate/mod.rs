//! Generates a random valid input in one pass over the format.
//!
//! The hints from the analysis narrow the range of each value. If a rule is still broken, the round
//! is generated again. If that fails too, the whole input is generated again, in later attempts at
//! another size.

mod counts;
mod graph;
mod item;
mod letters;
mod numbers;
mod random;
mod schedule;
mod series;
mod steering;
mod texts;

use std::collections::HashSet;

use self::numbers::InputStyle;
use self::random::Random;
pub use self::schedule::{Fill, Scale};
use self::series::Series;
use super::FormatError;
use super::analysis::PLANNED_BYTES;
use super::expr::{HUGE, UNDEFINED, Values};
use super::print::Printer;
use super::syntax::{Bound, Slot, Statement, Syntax};

/// The number of attempts at sizes near the requested one. `ATTEMPTS` is the total.
const NEARBY_ATTEMPTS: u32 = 400;
const ATTEMPTS: u32 = 440;
const TRIES_PER_ROUND: usize = 200;
/// The generator gives up after this much work: bytes written or discarded, plus steps taken.
const MOST_WORK: usize = 2 * PLANNED_BYTES as usize;

/// Where in the format an attempt failed, and why.
#[derive(Clone, Copy)]
struct Stuck {
    offset: usize,
    reason: &'static str,
}

type Written<T = ()> = Result<T, Stuck>;

/// An input, and how large it came out.
pub struct Generated {
    pub bytes: Vec<u8>,
    /// Its greatest length or count.
    pub size: u64,
    /// Whether the rules were met only at less than the size that was asked for.
    pub was_reduced: bool,
}

/// With `steers`, arrays aim for their [targets](super::syntax::Plan::targets).
pub fn generate(
    syntax: &Syntax,
    seed: u64,
    scale: Scale,
    largest: u64,
    steers: bool,
) -> Result<Generated, FormatError> {
    let wanted = i128::from(scale.size.clamp(1, largest));
    let mut random = Random::new(seed);
    let (mut attempt, mut work) = (0, 0);
    loop {
        let fill = if attempt < 12 { scale.fill } else { Fill::Varied };
        let size = size_of_attempt(wanted, attempt).clamp(1, largest.into());
        let mut generator = Generator::new(syntax, &mut random, size, fill, attempt);
        generator.steers = steers;
        // A rule may need larger values.
        generator.spread = scale.spread.filter(|_| attempt < 8);
        let Err(stuck) = generator.statements(&syntax.body) else {
            let (bytes, was_reduced) = (generator.printer.bytes, size < wanted / 2);
            return Ok(Generated { bytes, size: generator.longest as u64, was_reduced });
        };
        attempt += 1;
        work += generator.printer.bytes.len() + generator.wasted;
        if attempt == ATTEMPTS || work > MOST_WORK / 4 {
            let message = format!("no valid input was found: this {}", stuck.reason);
            return Err(FormatError::new(stuck.offset, message));
        }
    }
}

/// Later attempts use smaller sizes and then larger ones, because a size can be too large for a
/// narrow range or too small for a rule.
fn size_of_attempt(size: i128, attempt: u32) -> i128 {
    match attempt {
        ..12 => size,
        12..NEARBY_ATTEMPTS => {
            (size >> (attempt / 4 - 2).min(64)).max(size.min(8)) + i128::from(attempt / 24)
        }
        _ => 32 << ((attempt - NEARBY_ATTEMPTS) / 2),
    }
}

/// The limits that the enclosing blocks put on the current line.
#[derive(Clone, Copy)]
struct Allowance {
    size: i128,
    /// The number of rounds still to come. Sum caps must keep room for them.
    pending: i128,
    /// Whether this is the primary round.
    /// In each block, one round may use all of `size` and all the room left under a sum cap.
    primary: bool,
    /// How many enclosing blocks divide `size` among their rounds.
    sharing_depth: i128,
    /// The first item of the innermost block.
    first_slot: Slot,
}

impl Allowance {
    /// The size of each of `count` parts, except the primary part.
    fn share(self, count: i128) -> i128 {
        (self.size * (3 - self.sharing_depth) / (count - 1).max(1)).clamp(1, self.size)
    }
}

struct Generator<'a> {
    syntax: &'a Syntax,
    random: &'a mut Random,
    fill: Fill,
    /// Hints are sometimes ignored, because a hint may come from a line that occurs zero times.
    follows_hints: bool,
    /// Whether `n * m <= cap` is met with `n` and `m` about equal.
    /// If not, `n` may use the whole cap.
    balanced: bool,
    steers: bool,
    /// See [`Scale::spread`].
    spread: Option<i128>,
    /// For each `require` with `or`, the alternative that the values now aim for.
    aims: Vec<Option<usize>>,
    /// For each sum cap, the rounds that were still to come when its total began.
    outer_pending: Vec<i128>,
    longest: i128,
    style: InputStyle,
    allowance: Allowance,
    values: Values,
    totals: Vec<i128>,
    series: Vec<Series>,
    last_text: Vec<u8>,
    printer: Printer,
    wasted: usize,
}

impl<'a> Generator<'a> {
    fn new(
        syntax: &'a Syntax,
        random: &'a mut Random,
        size: i128,
        fill: Fill,
        attempt: u32,
    ) -> Self {
        let primary = attempt < 4 || random.one_in(2);
        Self {
            syntax,
            fill,
            follows_hints: match attempt {
                0 => fill == Fill::Full || size > 8 || !random.one_in(3),
                _ => attempt % 8 != 7,
            },
            balanced: random.one_in(2),
            steers: false,
            spread: None,
            aims: vec![None; syntax.requirements.len()],
            outer_pending: vec![0; syntax.sums.len()],
            longest: 0,
            style: InputStyle::new(random, fill),
            allowance: Allowance { size, pending: 0, primary, sharing_depth: 0, first_slot: 0 },
            values: Values::new(syntax.items.len()),
            totals: vec![0; syntax.sums.len()],
            series: syntax.items.iter().map(|_| Series::default()).collect(),
            last_text: Vec::new(),
            printer: Printer::default(),
            wasted: 0,
            random,
        }
    }

    fn statements(&mut self, statements: &[Statement]) -> Written {
        for statement in statements {
            match statement {
                Statement::Line(slots) => self.rest_of_line(slots)?,
                &Statement::Repeat(block) => self.block(block)?,
                Statement::Graph(graph) => self.graph(graph)?,
                Statement::Either(branches) => {
                    let branch = self.style.alternative(self.random, branches.len());
                    self.statements(&branches[branch].body)?;
                }
                &Statement::Require(index) => {
                    let requirement = &self.syntax.requirements[index];
                    self.aims[index] = None;
                    if requirement.holds(&self.values) != Some(true) {
                        let reason = "never held; express it with bounds if you can";
                        return Err(Stuck { offset: requirement.source.offset, reason });
                    }
                }
            }
        }
        Ok(())
    }

    fn rest_of_line(&mut self, slots: &[Slot]) -> Written {
        for &slot in slots {
            self.item(slot)?;
            self.printer.end_item(&self.syntax.items[slot]);
        }
        self.printer.end_line();
        Ok(())
    }

    fn eval(&self, bound: &Bound) -> Written<i128> {
        bound
            .expr
            .eval(&self.values)
            .ok_or(Stuck { offset: bound.source.offset, reason: UNDEFINED })
    }

    fn length(&mut self, bound: &Bound) -> Written<i128> {
        let (length, offset) = (self.eval(bound)?, bound.source.offset);
        if length < 0 {
            return Err(Stuck { offset, reason: "count is negative" });
        }
        self.check_room(length, offset)?;
        self.longest = self.longest.max(length);
        Ok(length)
    }

    fn check_room(&self, bytes: i128, offset: usize) -> Written {
        if bytes > PLANNED_BYTES || self.printer.bytes.len() + self.wasted > MOST_WORK {
            return Err(Stuck { offset, reason: "makes the input too large; lower its bounds" });
        }
        Ok(())
    }

    fn primary_index(&mut self, count: i128) -> i128 {
        if self.fill == Fill::Full { 0 } else { self.random.within((0, (count - 1).max(0))) }
    }

    fn block(&mut self, index: usize) -> Written {
        let block = &self.syntax.blocks[index];
        if let Some(slot) = block.until_end {
            self.item(slot)?;
        }
        let rounds = self.length(&block.count.length)?;
        let first = block.count.first(&self.values).unwrap_or(1);
        self.start_series(&block.series, rounds);
        for &slot in &block.series {
            let item = &self.syntax.items[slot];
            if item.is_grid && !item.counted_letters.is_empty() {
                self.start_counted_letters(slot, rounds.saturating_mul(self.eval(&item.low)?))?;
            }
        }
        let outer = self.allowance;
        let (primary, share) = (self.primary_index(rounds), outer.share(rounds));
        let pending = match outer.pending {
            0 => 0,
            // Multiply, because a count from outside the enclosing block is the same
            // in every round of that block.
            pending if block.count.length.expr.slots().last() < Some(&outer.first_slot) => {
                pending.saturating_mul(rounds).min(HUGE)
            }
            pending => pending,
        };
        let mut earlier = HashSet::new();
        for round in 0..rounds {
            let allowance = Allowance {
                size: if block.variable_size && round != primary { share } else { outer.size },
                pending: pending + rounds - round - 1,
                primary: outer.primary && round == primary,
                sharing_depth: outer.sharing_depth + i128::from(block.variable_size),
                first_slot: block.slots.start,
            };
            block.count.set_counter(&mut self.values, first + round);
            match self.round(index, allowance, &mut earlier) {
                Err(_) if block.until_end.is_some() && round > 0 => break,
                written => written?,
            }
        }
        self.allowance = outer;
        if let Some(line) = &block.terminator {
            self.printer.line(line);
        }
        Ok(())
    }

    /// Whether the output from `start` on would be read as `line`, and not as a round.
    fn starts_with_line(&self, start: usize, line: &str) -> bool {
        let written = &self.printer.bytes[start..];
        written.is_empty() || written.split(|&byte| byte == b'\n').next() == Some(line.as_bytes())
    }

    /// Generates one round, with retries. A failed try is removed from the output.
    fn round(
        &mut self,
        index: usize,
        allowance: Allowance,
        earlier: &mut HashSet<Vec<u8>>,
    ) -> Written {
        let block = &self.syntax.blocks[index];
        for (sum, _) in
            self.syntax.sums.iter().enumerate().filter(|(_, sum)| sum.block == Some(index))
        {
            (self.totals[sum], self.outer_pending[sum]) = (0, allowance.pending);
        }
        let (start, totals) = (self.printer.bytes.len(), self.totals.clone());
        let offset = block.count.length.source.offset;
        let mut tries = 0;
        loop {
            self.check_room(0, offset)?;
            let size =
                if tries == 0 { allowance.size } else { allowance.size.max(tries as i128 / 4) };
            self.allowance = Allowance { size, ..allowance };
            let stuck = match self.statements(&block.body) {
                Ok(())
                    if block
                        .terminator
                        .as_ref()
                        .is_some_and(|line| self.starts_with_line(start, line)) =>
                {
                    Stuck { offset, reason: "block always starts with the line that ends it" }
                }
                Ok(()) if block.distinct && !earlier.insert(self.printer.bytes[start..].into()) => {
                    Stuck { offset, reason: "is more rounds than can be distinct" }
                }
                Ok(()) => {
                    self.wasted += if self.printer.bytes.len() == start { 32 } else { 0 };
                    return Ok(());
                }
                Err(stuck) => stuck,
            };
            self.wasted += self.printer.bytes.len() - start + 8;
            self.printer.rewind(start);
            self.totals.clone_from(&totals);
            tries += 1;
            if tries == TRIES_PER_ROUND || self.wasted > 50 * start + 4000 {
                return Err(stuck);
            }
            // Switch to uniform values, because a style that repeats values may be the cause.
            for &slot in &block.series {
                self.series[slot].make_uniform();
            }
        }
    }
}
