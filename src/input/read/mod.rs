//! Validates an input strictly, in one pass, keeping only the values that the format's rules need.

mod graph;
mod letters;
mod reached;
mod token;
mod value;

use std::collections::{HashMap, HashSet};

pub use self::reached::Reached;
use super::expr::{UNDEFINED, Values};
use super::print::{one_of, quote, show};
use super::square::Square;
use super::syntax::{Bound, Branch, Count, Requirement, Slot, Statement, Syntax};

/// Without this limit, rounds that read nothing could make a short input take hours.
const MOST_EMPTY_ROUNDS: usize = 20_000_000;

/// Why an input is invalid. Lines and columns count from 1.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
pub struct Rejection {
    pub line: usize,
    pub column: usize,
    pub message: String,
}

/// One value recorded while reading. The shrinker walks the format again with these values.
#[derive(Debug, Clone, Copy)]
pub struct Cell {
    pub meaning: Meaning,
    /// The value's byte offset in the input.
    pub start: usize,
    pub value: i128,
}

/// What the value of a [`Cell`] stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    /// The value of the item in this slot: a number, the index of a choice, a text's length in
    /// bytes, or the number of rounds of `repeat until end`.
    Item(u32),
    /// How many elements, rounds, vertices or edges follow, or which alternative of `either`.
    Shape,
    /// An end of an edge, counted from 0.
    Vertex,
}

pub fn validate(syntax: &Syntax, input: &[u8]) -> Result<Reached, Rejection> {
    let mut reader = Reader::new(syntax, input, None);
    reader.whole_input().map_err(|fault| {
        let before = &input[..fault.position];
        let line_start = memchr::memrchr(b'\n', before).map_or(0, |newline| newline + 1);
        Rejection {
            line: memchr::memchr_iter(b'\n', before).count() + 1,
            column: fault.position - line_start + 1,
            message: fault.message,
        }
    })?;
    Ok(reader.reached)
}

/// The cells of `input` in reading order, or `None` if the input is invalid.
pub fn cells(syntax: &Syntax, input: &[u8]) -> Option<Vec<Cell>> {
    let mut reader = Reader::new(syntax, input, Some(Vec::new()));
    reader.whole_input().ok()?;
    reader.cells
}

struct Fault {
    position: usize,
    message: String,
}

type Read<T> = Result<T, Box<Fault>>;

#[cold]
fn reject<T>(position: usize, message: String) -> Read<T> {
    Err(Box::new(Fault { position, message }))
}

/// An item's earlier values, kept to check the modifiers that relate them.
#[derive(Default)]
struct History<'a> {
    previous: Option<(i128, &'a [u8])>,
    /// How often each number has appeared.
    numbers: HashMap<i128, i128>,
    square: Square,
    /// How often each of the item's exact letters has appeared.
    letters: Vec<i128>,
    texts: HashSet<(bool, &'a [u8])>,
}

struct Reader<'a> {
    syntax: &'a Syntax,
    input: &'a [u8],
    position: usize,
    inside_line: bool,
    /// Whether the next token follows the last one with no space.
    is_joined: bool,
    last_line_start: usize,
    lacks_newline: bool,
    empty_rounds: usize,
    values: Values,
    totals: Vec<i128>,
    histories: Vec<History<'a>>,
    reached: Reached,
    cells: Option<Vec<Cell>>,
}

impl<'a> Reader<'a> {
    fn new(syntax: &'a Syntax, input: &'a [u8], cells: Option<Vec<Cell>>) -> Self {
        Self {
            syntax,
            input,
            position: 0,
            inside_line: false,
            is_joined: false,
            last_line_start: 0,
            lacks_newline: false,
            empty_rounds: 0,
            values: Values::new(syntax.items.len()),
            totals: vec![0; syntax.sums.len()],
            histories: syntax.items.iter().map(|_| History::default()).collect(),
            reached: Reached::nothing_of(syntax),
            cells,
        }
    }

    fn whole_input(&mut self) -> Read<()> {
        self.statements(&self.syntax.body)?;
        if self.position < self.input.len() {
            return self.unexpected("the end of the input");
        }
        self.close_sums(None);
        Ok(())
    }

    /// Notes which of the totals of `block` are at their caps, and starts them again.
    fn close_sums(&mut self, block: Option<usize>) {
        for (index, sum) in
            self.syntax.sums.iter().enumerate().filter(|(_, sum)| sum.block == block)
        {
            self.reached.sums[index] |= sum.cap.expr.eval(&self.values) == Some(self.totals[index]);
            self.totals[index] = 0;
        }
    }

    fn record(&mut self, meaning: Meaning, start: usize, value: i128) {
        if let Some(cells) = &mut self.cells {
            cells.push(Cell { meaning, start, value });
        }
    }

    fn statements(&mut self, statements: &'a [Statement]) -> Read<()> {
        for statement in statements {
            match statement {
                Statement::Line(slots) => self.rest_of_line(slots)?,
                &Statement::Repeat(block) => self.block(block)?,
                Statement::Graph(graph) => self.graph(graph)?,
                Statement::Either(branches) => self.either(branches)?,
                &Statement::Require(index) => self.require(&self.syntax.requirements[index])?,
            }
        }
        Ok(())
    }

    fn rest_of_line(&mut self, slots: &[Slot]) -> Read<()> {
        for &slot in slots {
            self.item(slot)?;
            self.is_joined = self.syntax.items[slot].is_joined;
        }
        self.end_line()
    }

    fn eval(&self, bound: &Bound) -> Read<i128> {
        match bound.expr.eval(&self.values) {
            Some(value) => Ok(value),
            None => reject(self.position, format!("`{}` {UNDEFINED}", bound.source.text)),
        }
    }

    fn length(&mut self, bound: &Bound) -> Read<i128> {
        let length = self.eval(bound)?;
        if length < 0 {
            let message = format!("the count `{}` is {length}, below 0", bound.source.text);
            return reject(self.position, message);
        }
        self.record(Meaning::Shape, self.position, length);
        Ok(length)
    }

    /// The number of elements and the index of the first.
    fn count(&mut self, count: &Count) -> Read<(i128, i128)> {
        Ok((self.length(&count.length)?, count.first(&self.values).unwrap_or(1)))
    }

    fn forget(&mut self, slots: &[Slot]) {
        for &slot in slots {
            self.histories[slot] = History::default();
        }
    }

    fn block(&mut self, index: usize) -> Read<()> {
        let (block, start) = (&self.syntax.blocks[index], self.position);
        self.forget(&block.series);
        let mut earlier = HashSet::new();
        if let Some(slot) = block.until_end {
            return self.until_end(index, slot, &mut earlier);
        }
        let (rounds, first) = self.count(&block.count)?;
        for round in 0..rounds {
            block.count.set_counter(&mut self.values, first + round);
            self.round(index, &mut earlier)?;
        }
        let grid = block.series.first().filter(|&&slot| self.syntax.items[slot].is_grid);
        grid.map_or(Ok(()), |&slot| self.check_counted_letters(slot, start))
    }

    fn until_end(&mut self, index: usize, slot: Slot, earlier: &mut HashSet<&'a [u8]>) -> Read<()> {
        let terminator = self.syntax.blocks[index].terminator.as_deref();
        let most = self.eval(&self.syntax.items[slot].high)?;
        let cell = self.cells.as_ref().map_or(0, Vec::len);
        self.record(Meaning::Item(slot as u32), self.position, 0);
        let mut rounds = 0;
        loop {
            let start = self.position;
            if rounds >= most {
                return reject(start, format!("there are more rounds than the upper bound {most}"));
            }
            if terminator.is_some_and(|line| self.is_at_line(line)) {
                return reject(
                    start,
                    "this line ends the repetitions, but there is none before it".into(),
                );
            }
            self.round(index, earlier)?;
            rounds += 1;
            let is_at_end = self.position == self.input.len() || self.position == start;
            match terminator {
                Some(line) if self.is_at_line(line) => {
                    self.position += line.len();
                    self.end_line()?;
                    break;
                }
                Some(line) if is_at_end => {
                    return self.unexpected(&format!("the line {}", quote(line.as_bytes())));
                }
                None if is_at_end => break,
                _ => {}
            }
        }
        self.reached.note(slot, rounds, (1, most));
        if let Some(cells) = &mut self.cells {
            cells[cell].value = rounds;
        }
        Ok(())
    }

    fn round(&mut self, index: usize, earlier: &mut HashSet<&'a [u8]>) -> Read<()> {
        let (block, start) = (&self.syntax.blocks[index], self.position);
        self.statements(&block.body)?;
        self.close_sums(Some(index));
        self.empty_rounds += usize::from(self.position == start);
        if self.empty_rounds > MOST_EMPTY_ROUNDS {
            return reject(start, format!("more than {MOST_EMPTY_ROUNDS} rounds are empty"));
        }
        let text = &self.input[start..self.position];
        if block.distinct && !earlier.insert(text.strip_suffix(b"\n").unwrap_or(text)) {
            return reject(
                start,
                "this repeats an earlier round, but they must be distinct".into(),
            );
        }
        Ok(())
    }

    fn either(&mut self, branches: &'a [Branch]) -> Read<()> {
        let token = self.token_ahead();
        let opens = |branch: &Branch| branch.tags.iter().any(|text| text.as_bytes() == token);
        let Some(index) = branches.iter().position(opens) else {
            let tags = branches.iter().flat_map(|branch| &branch.tags);
            return self.unexpected(&one_of(tags));
        };
        self.record(Meaning::Shape, self.position, index as i128);
        self.statements(&branches[index].body)
    }

    fn require(&self, requirement: &Requirement) -> Read<()> {
        let problem = match requirement.holds(&self.values) {
            Some(true) => return Ok(()),
            Some(false) => "does not hold",
            None => UNDEFINED,
        };
        let mut message = format!("`{}` {problem}", requirement.source.text);
        let mut separator = ": ";
        for slot in requirement.slots() {
            let item = &self.syntax.items[slot];
            if item.array.is_none() && !item.is_text() {
                let value = show(self.values.latest[slot], item.decimals());
                message += &format!("{separator}{} is {value}", item.name);
                separator = ", ";
            }
        }
        reject(self.last_line_start, message)
    }
}
