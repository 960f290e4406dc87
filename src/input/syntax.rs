//! The syntax tree that a format is parsed into.
//!
//! The parser has already expanded the shorthands: a grid or a matrix is a block of rows, a
//! permutation is an array of distinct integers, and a literal is a choice of one token.

use std::cmp::Ordering;
use std::ops::Range;

use super::FormatError;
pub use super::condition::{Condition, Relation, Requirement};
pub use super::expr::Slot;
use super::expr::{Expr, HUGE, Lookup, Values};

/// A parsed format: its top-level statements, and tables of the parts that they refer to.
#[derive(Debug, Default)]
pub struct Syntax {
    pub body: Vec<Statement>,
    pub items: Vec<Item>,
    pub blocks: Vec<Block>,
    pub sums: Vec<SumCap>,
    pub requirements: Vec<Requirement>,
    /// What is allowed, but was probably not meant.
    pub warnings: Vec<FormatError>,
}

/// One part of a format: a line, a block, a graph, alternatives or a requirement.
#[derive(Debug)]
pub enum Statement {
    Line(Vec<Slot>),
    /// An index into [`Syntax::blocks`].
    Repeat(usize),
    Graph(Box<Graph>),
    Either(Vec<Branch>),
    /// An index into [`Syntax::requirements`].
    Require(usize),
}

/// A piece of the format's text, for messages.
#[derive(Debug, Clone, Default)]
pub struct Source {
    pub offset: usize,
    pub text: String,
}

/// An expression, with its source text for messages.
#[derive(Debug, Clone)]
pub struct Bound {
    pub expr: Expr,
    pub source: Source,
}

impl Bound {
    pub fn constant(value: i128, offset: usize) -> Self {
        Self { expr: Expr::Constant(value), source: Source { offset, text: value.to_string() } }
    }
}

/// How many elements or rounds there are.
#[derive(Debug, Clone)]
pub struct Count {
    pub length: Bound,
    /// The `i` of `i in 2..n`, and its first value.
    pub counter: Option<(Slot, Expr)>,
}

impl Count {
    /// Records the number of the current round, if this count has a counter.
    pub fn set_counter(&self, values: &mut Values, round: i128) {
        if let Some((slot, _)) = self.counter {
            values.latest[slot] = round.min(HUGE);
        }
    }

    pub fn first(&self, values: &impl Lookup) -> Option<i128> {
        self.counter.as_ref().map_or(Some(1), |(_, first)| first.eval(values))
    }
}

/// One value or array in a format, such as `n:int(1, 9)`.
#[derive(Debug)]
pub struct Item {
    pub name: String,
    pub offset: usize,
    pub kind: Kind,
    /// Bounds of a number's value, a text's length or a choice's index.
    pub low: Bound,
    pub high: Bound,
    pub array: Option<Count>,
    /// The array is one row of a matrix, whose rows are the rounds of the innermost block.
    pub is_row: bool,
    /// The required order of each value and the next. `Less` means ascending.
    pub order: Option<Ordering>,
    pub distinct: bool,
    /// How often a `distinct` value may appear. More than 1 only for `permutation(n) times k`.
    pub copies: i128,
    pub prime: bool,
    /// The exact number of digits of an integer that is padded with zeros.
    pub width: Option<usize>,
    /// Whether the next item follows with no space.
    pub is_joined: bool,
    /// The word is one row of a grid.
    pub is_grid: bool,
    pub counted_letters: Vec<CountedLetter>,
    pub square: SquareRules,
    /// Whether an expression uses this array's elements, so that they must be stored.
    pub indexed: bool,
    /// The blocks that enclose this item, outermost first.
    pub blocks: Vec<usize>,
    /// The sum caps whose term uses this item.
    pub sums: Vec<usize>,
    pub plan: Plan,
}

impl Item {
    pub fn new(name: String, offset: usize, kind: Kind, low: Bound, high: Bound) -> Self {
        Self {
            name,
            offset,
            kind,
            low,
            high,
            array: None,
            is_row: false,
            order: None,
            distinct: false,
            copies: 1,
            prime: false,
            width: None,
            is_joined: false,
            is_grid: false,
            counted_letters: Vec::new(),
            square: SquareRules::default(),
            indexed: false,
            blocks: Vec::new(),
            sums: Vec::new(),
            plan: Plan::default(),
        }
    }

    pub fn is_text(&self) -> bool {
        matches!(self.kind, Kind::Word(_) | Kind::Decimal(_))
    }

    pub fn has_free_length(&self) -> bool {
        self.is_text() && self.low.expr != self.high.expr
    }

    /// Whether this item's own value, not an earlier one, decides how long the input is.
    pub fn sets_a_size(&self) -> bool {
        if self.is_text() { self.has_free_length() } else { self.plan.role == Role::Count }
    }

    /// Whether `distinct` and the style of values apply across all rounds of a block,
    /// not to one line.
    pub fn spans_rounds(&self) -> bool {
        self.array.is_none() || self.is_row
    }

    pub fn decimals(&self) -> u32 {
        if let Kind::Number { decimals, .. } = self.kind { decimals } else { 0 }
    }

    pub fn bounds(&self, values: &impl Lookup) -> Option<(i128, i128)> {
        Some((self.low.expr.eval(values)?, self.high.expr.eval(values)?))
    }

    /// Whether the bounds can differ from one element of the array to the next.
    pub fn has_counter(&self) -> bool {
        self.array.as_ref().is_some_and(|count| count.counter.is_some())
    }

    pub fn compare_texts(&self, left: &[u8], right: &[u8]) -> Ordering {
        if !matches!(self.kind, Kind::Decimal(_)) {
            return left.cmp(right);
        }
        let ((left_negative, left), (right_negative, right)) =
            (self.identity(left), self.identity(right));
        let magnitude = (left.len(), left).cmp(&(right.len(), right));
        let ordering = if left_negative { magnitude.reverse() } else { magnitude };
        right_negative.cmp(&left_negative).then(ordering)
    }

    /// What `distinct` compares: a word, or a decimal's sign and significant digits.
    pub fn identity<'t>(&self, text: &'t [u8]) -> (bool, &'t [u8]) {
        let (negative, rest) = self.split_sign(text);
        match self.kind {
            Kind::Decimal(_) => (negative, &rest[leading_zeros(rest)..]),
            _ => (false, rest),
        }
    }

    pub fn split_sign<'t>(&self, text: &'t [u8]) -> (bool, &'t [u8]) {
        match (&self.kind, text) {
            (Kind::Decimal(_), [b'-', digits @ ..]) => (true, digits),
            _ => (false, text),
        }
    }
}

/// A letter that a word or a whole grid has a given number of times, as in `with 1 "S"`.
#[derive(Debug)]
pub struct CountedLetter {
    pub letter: u8,
    pub count: Bound,
    /// Whether there may be more, as in `with at least 1 "#"`.
    pub is_minimum: bool,
}

/// The rules of a matrix or a grid that stands for a graph.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct SquareRules {
    pub symmetric: bool,
    /// The number or letter on the diagonal. It may lie outside the item's bounds or alphabet.
    pub diagonal: Option<i128>,
}

pub fn leading_zeros(digits: &[u8]) -> usize {
    digits.iter().take_while(|&&digit| digit == b'0').count()
}

/// The type of an item.
#[derive(Debug)]
pub enum Kind {
    /// An integer or a real. A real is stored as an integer in units of `10^-decimals`.
    Number {
        decimals: u32,
        fixed: bool,
    },
    Choice(Vec<String>),
    Word(Alphabet),
    Decimal(Digits),
    /// The `i` of `i in 1..n`. A counter does not appear in the input.
    Counter,
    /// The number of rounds of `repeat until end`. This number does not appear in the input.
    Rounds,
}

/// The modifiers of a `decimal`, which is a long integer stored as text.
#[derive(Debug, Clone, Copy, Default)]
pub struct Digits {
    pub signed: bool,
    pub padded: bool,
    pub nonzero: bool,
}

/// The letters that a word may contain.
#[derive(Debug)]
pub struct Alphabet {
    /// The letters that may stand anywhere.
    pub letters: Vec<u8>,
    /// Those letters, and the ones that a modifier places.
    pub contains: Box<[bool; 256]>,
    pub text: String,
}

/// What the analysis has found out about an item.
#[derive(Debug, Default)]
pub struct Plan {
    pub role: Role,
    /// Estimates of the item's least and greatest value.
    pub floor: i128,
    pub ceiling: i128,
    /// The lengths that are computed from this item. `size` limits them too.
    pub lengths: Vec<Expr>,
    /// Conditions on this item from the rest of the format, which bisection can satisfy.
    pub hints: Vec<Condition>,
    /// Conditions that bisection cannot satisfy, in which this item is the last value chosen.
    pub checks: Vec<Condition>,
    /// The requirements with `or` that use this item.
    pub choices: Vec<usize>,
    /// For an array, the conditions that compare its sum, minimum or maximum with earlier values.
    pub targets: Vec<Condition>,
    /// Like `hints`, for the targets of later arrays.
    pub target_hints: Vec<Condition>,
    /// The variable-size block whose number of rounds is this item.
    pub counts_block: Option<usize>,
}

/// How an item affects the size of the input.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    #[default]
    Plain,
    /// The item is in the upper bound of a count, or of many values.
    Limit,
    /// A length or a number of rounds is computed from the item.
    Count,
}

/// Statements that are repeated. Each repetition is called a round.
#[derive(Debug)]
pub struct Block {
    pub count: Count,
    /// For `repeat until`, the item that stands for the number of rounds.
    pub until_end: Option<Slot>,
    /// The line that ends a `repeat until`. Without one, the end of the input does.
    pub terminator: Option<String>,
    pub distinct: bool,
    pub body: Vec<Statement>,
    /// The items declared inside, at any depth.
    pub slots: Range<Slot>,
    /// The items directly inside that [span rounds](Item::spans_rounds).
    pub series: Vec<Slot>,
    /// Whether each round chooses its own, possibly large, size. Such rounds must share `size`.
    pub variable_size: bool,
}

/// One alternative of an `either`.
#[derive(Debug)]
pub struct Branch {
    /// The tokens that this alternative's first line may start with.
    pub tags: Vec<String>,
    pub body: Vec<Statement>,
}

/// A `tree` or a `graph`, written with one edge on each line.
#[derive(Debug)]
pub struct Graph {
    pub vertices: Bound,
    pub edges: Bound,
    pub rules: GraphRules,
    /// The items after the two ends on each edge's line.
    pub extras: Vec<Slot>,
}

/// The modifiers of a graph, such as `simple` and `connected`.
#[derive(Debug, Clone, Copy, Default)]
pub struct GraphRules {
    pub simple: bool,
    pub connected: bool,
    pub directed: bool,
    pub acyclic: bool,
    pub zero_based: bool,
    /// Each edge is written with its lower end first.
    pub ordered: bool,
    /// A path leads from the first vertex to every other.
    pub reachable: bool,
    /// A path leads from every vertex to every other.
    pub strongly_connected: bool,
}

impl GraphRules {
    pub fn first_vertex(self) -> i128 {
        i128::from(!self.zero_based)
    }

    pub fn is_forest(self) -> bool {
        self.acyclic && !self.directed
    }

    pub fn allows_loops(self) -> bool {
        !self.simple && !self.acyclic && !self.ordered
    }

    /// A key that is equal for two edges if `simple` treats them as the same edge.
    pub fn edge_key(self, (from, to): Edge) -> Edge {
        if self.directed { (from, to) } else { (from.min(to), from.max(to)) }
    }

    pub fn fewest_edges(self, vertices: i128) -> i128 {
        match self {
            Self { strongly_connected: true, .. } if vertices > 1 => vertices,
            Self { connected: true, .. } => vertices - 1,
            _ => 0,
        }
    }

    pub fn most_edges(self, vertices: i128) -> i128 {
        let pairs = vertices.saturating_mul(vertices - 1);
        match self {
            _ if vertices == 0 || (vertices == 1 && !self.allows_loops()) => 0,
            _ if self.is_forest() => vertices - 1,
            Self { simple: true, directed: true, acyclic: false, .. } => pairs,
            Self { simple: true, .. } => pairs / 2,
            _ => HUGE,
        }
    }
}

/// Two vertices, counted from 0.
pub type Edge = (usize, usize);

/// A limit on a total, such as `sum n <= 2e5`.
#[derive(Debug)]
pub struct SumCap {
    pub term: Bound,
    pub cap: Bound,
    /// The last item in the term. The term is added to the total once for each value of this item.
    pub trigger: Slot,
    /// An estimate of the term's least value.
    pub least: i128,
    /// The block in whose every round the total starts again. `None` for the whole input.
    pub block: Option<usize>,
}

/// Every statement, at any depth.
pub fn statements(syntax: &Syntax) -> Vec<&Statement> {
    let blocks = syntax.blocks.iter().flat_map(|block| &block.body);
    let mut all: Vec<_> = syntax.body.iter().chain(blocks).collect();
    let mut visited = 0;
    while let Some(&statement) = all.get(visited) {
        if let Statement::Either(branches) = statement {
            all.extend(branches.iter().flat_map(|branch| &branch.body));
        }
        visited += 1;
    }
    all
}
