//! Generates a random valid input in one pass over the format.
//!
//! The hints from the analysis narrow the range of each value. If a rule is still broken, the round
//! is generated again. If that fails too, the whole input is generated again, in later attempts at
//! another size.

mod counts;
mod graph;
mod item;
mod numbers;
mod random;
mod schedule;
mod series;
mod texts;

use std::collections::HashSet;

use self::numbers::InputStyle;
use self::random::Random;
pub use self::schedule::{Fill, stress_size};
use self::series::Series;
use super::FormatError;
use super::analysis::PLANNED_BYTES;
use super::expr::{HUGE, UNDEFINED, Values};
use super::print::Printer;
use super::syntax::{Block, Bound, Slot, Statement, Syntax};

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

pub fn generate(
    syntax: &Syntax,
    seed: u64,
    size: u64,
    largest: u64,
    fill: Fill,
) -> Result<Vec<u8>, FormatError> {
    let size = i128::from(size.clamp(1, largest));
    let mut random = Random::new(seed);
    let (mut attempt, mut work) = (0, 0);
    loop {
        let fill = if attempt < 12 { fill } else { Fill::Varied };
        let size = size_of_attempt(size, attempt).clamp(1, largest.into());
        let mut generator = Generator::new(syntax, &mut random, size, fill, attempt);
        let Err(stuck) = generator.statements(&syntax.body) else {
            return Ok(generator.printer.bytes);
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
                &Statement::Repeat(block) => self.block(&self.syntax.blocks[block])?,
                Statement::Graph(graph) => self.graph(graph)?,
                Statement::Either(branches) => {
                    let branch = self.style.alternative(self.random, branches.len());
                    self.statements(&branches[branch].body)?;
                }
                Statement::Require(condition, source) => {
                    if condition.holds(&self.values) != Some(true) {
                        let reason = "never held; express it with bounds if you can";
                        return Err(Stuck { offset: source.offset, reason });
                    }
                }
            }
        }
        Ok(())
    }

    fn rest_of_line(&mut self, slots: &[Slot]) -> Written {
        for &slot in slots {
            self.item(slot)?;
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

    fn length(&self, bound: &Bound) -> Written<i128> {
        let (length, offset) = (self.eval(bound)?, bound.source.offset);
        if length < 0 {
            return Err(Stuck { offset, reason: "count is negative" });
        }
        self.check_room(length, offset)?;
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

    fn block(&mut self, block: &Block) -> Written {
        if let Some(slot) = block.until_end {
            self.item(slot)?;
        }
        let rounds = self.length(&block.count.length)?;
        let first = block.count.first(&self.values).unwrap_or(1);
        self.start_series(&block.series, rounds);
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
            match self.round(block, allowance, &mut earlier) {
                Err(_) if block.until_end.is_some() && round > 0 => break,
                written => written?,
            }
        }
        self.allowance = outer;
        Ok(())
    }

    /// Generates one round, with retries. A failed try is removed from the output.
    fn round(
        &mut self,
        block: &Block,
        allowance: Allowance,
        earlier: &mut HashSet<Vec<u8>>,
    ) -> Written {
        let (start, totals) = (self.printer.bytes.len(), self.totals.clone());
        let offset = block.count.length.source.offset;
        let mut tries = 0;
        loop {
            self.check_room(0, offset)?;
            let size =
                if tries == 0 { allowance.size } else { allowance.size.max(tries as i128 / 4) };
            self.allowance = Allowance { size, ..allowance };
            let stuck = match self.statements(&block.body) {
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
