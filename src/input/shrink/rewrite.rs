//! Applies an edit to an input, and repairs everything that depends on the changed values.
//!
//! A cut only lowers one count. Every sequence that is then too long loses its extra elements at
//! the cut's position. This one rule handles shared counts and lengths like `n - 1` or `2 * n`.

use std::cmp::Ordering;
use std::ops::Range;

use super::contraction::without_vertices;
use crate::input::expr::Values;
use crate::input::narrowing::Span;
use crate::input::primes::primes_near;
use crate::input::print::Printer;
use crate::input::read::{self, Cell, Meaning};
use crate::input::square::Square;
use crate::input::syntax::{
    Block, Count, Graph, Item, Kind, Role, Slot, Statement, Syntax, leading_zeros,
};

/// A valid input, and the cells that were read from it.
#[derive(Clone)]
pub struct Document {
    pub bytes: Vec<u8>,
    pub cells: Vec<Cell>,
}

impl Document {
    pub fn read(syntax: &Syntax, bytes: &[u8]) -> Option<Self> {
        Some(Self { cells: read::cells(syntax, bytes)?, bytes: bytes.into() })
    }

    pub fn text(&self, cell: usize) -> &[u8] {
        &self.bytes[self.cells[cell].start..][..self.cells[cell].value as usize]
    }

    /// The cells that hold an item's value, each with its slot.
    pub fn items(&self) -> impl Iterator<Item = (usize, Slot)> {
        self.cells.iter().enumerate().filter_map(|(index, cell)| match cell.meaning {
            Meaning::Item(slot) => Some((index, slot as Slot)),
            _ => None,
        })
    }
}

/// A set of changes to a [`Document`]. `numbers` and `texts` must be sorted by cell.
#[derive(Clone, Default)]
pub struct Edit {
    pub numbers: Vec<(usize, i128)>,
    pub texts: Vec<(usize, Vec<u8>)>,
    pub cut: Option<Cut>,
}

/// Lowers the count or length in `cell` by `count`, and removes that many elements at
/// position `from`.
#[derive(Clone, Copy)]
pub struct Cut {
    pub cell: usize,
    pub from: usize,
    pub count: usize,
    /// Whether indices are updated to point at the same elements, and removed vertices
    /// are merged into a neighbour.
    pub renumber: bool,
}

/// Applies `edit` to `document`. The result is almost always valid, but the caller must check it.
pub fn rewrite(syntax: &Syntax, document: &Document, edit: &Edit) -> Option<Vec<u8>> {
    let mut rewriter = Rewriter::new(syntax, document, edit);
    if rewriter.statements(&syntax.body).is_some() {
        return Some(rewriter.printer.bytes);
    }
    // Write again with a corrected number of edges.
    // That number is printed before it is known how many edges were removed with the vertices.
    let (cell, count) = rewriter.edge_count_fix?;
    let mut edit = edit.clone();
    edit.numbers.retain(|&(other, _)| other != cell);
    edit.numbers.insert(edit.numbers.partition_point(|&(other, _)| other < cell), (cell, count));
    let mut rewriter = Rewriter::new(syntax, document, &edit);
    rewriter.statements(&syntax.body).map(|()| rewriter.printer.bytes)
}

struct Rewriter<'a> {
    syntax: &'a Syntax,
    document: &'a Document,
    edit: &'a Edit,
    cursor: usize,
    /// The cut and its item. Set from the cut's cell until that item is read again.
    active: Option<(Cut, Slot)>,
    values: Values,
    latest_cells: Vec<usize>,
    edge_count_fix: Option<(usize, i128)>,
    /// The rows so far of the current matrix or grid.
    square: Square,
    printer: Printer,
}

impl<'a> Rewriter<'a> {
    fn new(syntax: &'a Syntax, document: &'a Document, edit: &'a Edit) -> Self {
        Self {
            syntax,
            document,
            edit,
            cursor: 0,
            active: None,
            values: Values::new(syntax.items.len()),
            latest_cells: vec![0; syntax.items.len()],
            edge_count_fix: None,
            square: Square::default(),
            printer: Printer::default(),
        }
    }

    /// Consumes the next cell, and returns its value after the edit.
    fn next(&mut self) -> i128 {
        let cell = self.cursor;
        self.cursor += 1;
        match self.edit.numbers.binary_search_by_key(&cell, |&(cell, _)| cell) {
            Ok(found) => self.edit.numbers[found].1,
            Err(_) => self.document.cells[cell].value,
        }
    }

    /// Updates the active cut for the item at the cursor.
    /// Returns how much to subtract from the item.
    fn visit(&mut self, slot: Slot) -> i128 {
        self.latest_cells[slot] = self.cursor;
        if let Some(cut) = self.edit.cut.filter(|cut| cut.cell == self.cursor) {
            self.active = Some((cut, slot));
            return cut.count as i128;
        }
        let is_scalar = self.syntax.items[slot].array.is_none();
        self.active = self.active.filter(|&(_, active)| active != slot || !is_scalar);
        0
    }

    /// Which of `have` elements to drop so that `want` remain.
    /// The first `skipped` positions have no element, as in `[i in 2..n]`.
    fn surplus(&self, have: i128, want: i128, skipped: i128) -> Option<Range<usize>> {
        let (want, extra) = (usize::try_from(want).ok()?, usize::try_from(have - want).ok()?);
        let start = self.active.map_or(want, |(cut, _)| {
            let from = cut.from.saturating_sub(skipped.clamp(0, 1) as usize);
            from.saturating_mul((extra / cut.count).max(1)).min(want)
        });
        Some(start..start + extra)
    }

    /// Returns the old number of elements, the range to drop, and the array's first index.
    fn count(&mut self, count: &Count) -> Option<(usize, Range<usize>, i128)> {
        let (have, first) = (self.next(), count.first(&self.values)?);
        let dropped = self.surplus(have, count.length.expr.eval(&self.values)?, first - 1)?;
        Some((have as usize, dropped, first))
    }

    fn statements(&mut self, statements: &[Statement]) -> Option<()> {
        for statement in statements {
            match statement {
                Statement::Line(slots) => self.rest_of_line(slots)?,
                &Statement::Repeat(block) => self.block(&self.syntax.blocks[block])?,
                Statement::Graph(graph) => self.graph(graph)?,
                Statement::Either(branches) => {
                    let branch = self.next() as usize;
                    self.statements(&branches[branch].body)?;
                }
                Statement::Require(..) => {}
            }
        }
        Some(())
    }

    fn skip(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Line(slots) => self.skip_items(slots),
                &Statement::Repeat(block) => {
                    (0..self.next()).for_each(|_| self.skip(&self.syntax.blocks[block].body));
                }
                Statement::Graph(graph) => {
                    self.cursor += 1;
                    for _ in 0..self.next() {
                        self.cursor += 2;
                        self.skip_items(&graph.extras);
                    }
                }
                Statement::Either(branches) => {
                    let branch = self.next() as usize;
                    self.skip(&branches[branch].body);
                }
                Statement::Require(..) => {}
            }
        }
    }

    fn skip_items(&mut self, slots: &[Slot]) {
        for &slot in slots {
            let cells = if self.syntax.items[slot].array.is_some() { self.next() } else { 1 };
            self.cursor += cells as usize;
        }
    }

    fn block(&mut self, block: &Block) -> Option<()> {
        if let Some(slot) = block.until_end {
            let most = self.syntax.items[slot].high.expr.eval(&self.values)?;
            let rounds = self.document.cells[self.cursor].value - self.visit(slot);
            self.values.latest[slot] = rounds.min(most);
        }
        let (rounds, dropped, mut index) = self.count(&block.count)?;
        self.square = Square::default();
        for round in 0..rounds {
            if dropped.contains(&round) {
                self.skip(&block.body);
            } else {
                block.count.set_counter(&mut self.values, index);
                self.statements(&block.body)?;
                index += 1;
            }
        }
        self.square = Square::default();
        if let Some(line) = &block.terminator {
            self.printer.line(line);
        }
        Some(())
    }

    fn graph(&mut self, graph: &Graph) -> Option<()> {
        let (old_vertices, old_count) = (self.next(), self.next());
        let removed = self.surplus(old_vertices, graph.vertices.expr.eval(&self.values)?, 0)?;
        let (mut edges, mut starts) = (Vec::new(), Vec::new());
        for _ in 0..old_count {
            edges.push((usize::try_from(self.next()).ok()?, usize::try_from(self.next()).ok()?));
            starts.push(self.cursor);
            self.skip_items(&graph.extras);
        }
        let end = self.cursor;
        let contract = self.active.is_none_or(|(cut, _)| cut.renumber) || graph.rules.connected;
        let edges = without_vertices(&edges, removed, graph.rules, contract);
        let mut kept: Vec<_> =
            edges.iter().zip(starts).filter_map(|(it, at)| Some(((*it)?, at))).collect();
        let (have, want) = (kept.len() as i128, graph.edges.expr.eval(&self.values)?);
        if have < want {
            let slot = *graph.edges.expr.slots().last()?;
            let count = self.values.latest[slot] - (want - have);
            self.edge_count_fix = Some((self.latest_cells[slot], count));
            return None;
        }
        kept.drain(self.surplus(have, want, 0)?);
        for ((from, to), start) in kept {
            self.printer.integer(from as i128 + graph.rules.first_vertex());
            self.printer.integer(to as i128 + graph.rules.first_vertex());
            self.cursor = start;
            self.rest_of_line(&graph.extras)?;
        }
        self.cursor = end;
        Some(())
    }

    fn rest_of_line(&mut self, slots: &[Slot]) -> Option<()> {
        for &slot in slots {
            self.item(slot)?;
            self.printer.end_item(&self.syntax.items[slot]);
        }
        self.printer.end_line();
        Some(())
    }

    fn item(&mut self, slot: Slot) -> Option<()> {
        let item = &self.syntax.items[slot];
        let (have, dropped, first) = match &item.array {
            Some(count) => self.count(count)?,
            None => (1, 0..0, 1),
        };
        let start = self.cursor;
        let is_index = self.is_index(item) && !(item.distinct && item.array.is_some());
        let (mut numbers, mut texts, mut span) = (Vec::new(), Vec::new(), (0, 0));
        for (index, position) in (first..).zip((0..have).filter(|it| !dropped.contains(it))) {
            if let Some(count) = &item.array {
                count.set_counter(&mut self.values, index);
            }
            span = item.bounds(&self.values).filter(|(low, high)| low <= high)?;
            self.cursor = start + position;
            let taken = self.visit(slot);
            if item.is_text() {
                texts.push(self.text(slot, span, taken)?);
                continue;
            }
            let mut value = self.next() - taken;
            if is_index && taken == 0 {
                value = self.follow_parents(item, value, start, &dropped, first);
                value = self.renumbered(item, value);
            }
            if item.prime {
                value = primes_near(value, span).next()?;
            }
            let is_spread_later = item.distinct && item.array.is_some() && !item.has_counter();
            numbers.push(if is_spread_later { value } else { value.clamp(span.0, span.1) });
        }
        self.cursor = start + have;
        if !item.has_counter() {
            restore_modifiers(item, span, &mut numbers, &mut texts)?;
        }
        for text in &mut texts {
            self.square.fit_letters(item.square, text);
            self.printer.token(text);
        }
        if item.is_row {
            self.square.start_row(item.square);
            for value in &mut numbers {
                *value = self.square.forced(item.square).unwrap_or(*value);
                self.square.push(*value);
            }
        }
        if item.indexed {
            self.values.start_array(slot, first);
        }
        for value in numbers {
            self.printer.value(item, value);
            self.values.latest[slot] = value;
            if item.indexed {
                self.values.push_element(slot, value);
            }
        }
        Some(())
    }

    /// Whether the item's values are likely to be indices into the sequence that is being cut.
    fn is_index(&self, item: &Item) -> bool {
        let Some((Cut { renumber: true, .. }, cut_slot)) = self.active else { return false };
        let bounds_it = |&slot: &Slot| {
            let other = &self.syntax.items[slot];
            let is_bounded_too = other.high.expr.slots().contains(&cut_slot);
            slot == cut_slot || is_bounded_too || matches!(other.kind, Kind::Counter)
        };
        item.plan.role != Role::Count
            && !item.is_text()
            && item.high.expr.slots().iter().any(bounds_it)
    }

    /// In a parent array, replaces a dropped parent by its nearest ancestor that remains.
    fn follow_parents(
        &self,
        item: &Item,
        mut value: i128,
        start: usize,
        dropped: &Range<usize>,
        first: i128,
    ) -> i128 {
        for _ in (0..64).take_while(|_| item.has_counter()) {
            match usize::try_from(value - first) {
                Ok(at) if dropped.contains(&at) => value = self.document.cells[start + at].value,
                _ => break,
            }
        }
        value
    }

    fn renumbered(&self, item: &Item, value: i128) -> i128 {
        let Some((cut, _)) = self.active else { return value };
        let first_dropped = cut.from as i128 + item.plan.floor.clamp(0, 1);
        // If its element was cut, the `r` of `l..r` moves to the element before the cut.
        // Other indices move to the element after the cut.
        let ends_a_range = item.low.expr.constant().is_none() || item.has_counter();
        if value < first_dropped {
            return value;
        }
        (value - cut.count as i128).max(first_dropped - i128::from(ends_a_range))
    }

    fn text(&mut self, slot: Slot, (low, high): Span, taken: i128) -> Option<Vec<u8>> {
        let (item, cell) = (&self.syntax.items[slot], self.cursor);
        let text = match self.edit.texts.binary_search_by_key(&cell, |&(cell, _)| cell) {
            Ok(found) => &self.edit.texts[found].1,
            Err(_) => self.document.text(cell),
        };
        let (negative, letters) = item.split_sign(text);
        let (mut letters, have) = (letters.to_vec(), letters.len() as i128);
        letters.drain(self.surplus(have, (have - taken).clamp(low, high), 0)?);
        let mut is_zero = false;
        if let Kind::Decimal(rules) = item.kind {
            if !rules.padded {
                let spare = letters.len().checked_sub(low.max(1) as usize)?;
                letters.drain(..leading_zeros(&letters).min(spare));
                if let [first @ b'0', _, ..] = &mut letters[..] {
                    *first = b'1';
                }
            }
            if rules.nonzero && leading_zeros(&letters) == letters.len() {
                *letters.last_mut()? = b'1';
            }
            is_zero = leading_zeros(&letters) == letters.len();
        }
        self.values.latest[slot] = letters.len() as i128;
        if negative && !is_zero {
            letters.insert(0, b'-');
        }
        Some(letters)
    }
}

/// Makes an edited line sorted and distinct again, keeping the order of its values where it can.
fn restore_modifiers(
    item: &Item,
    (low, high): Span,
    numbers: &mut [i128],
    texts: &mut [Vec<u8>],
) -> Option<()> {
    if item.copies > 1 {
        let mut ascending: Vec<_> = numbers.iter_mut().collect();
        ascending.sort();
        (0..).zip(ascending).for_each(|(rank, value)| *value = low + rank / item.copies);
    } else if item.distinct && item.array.is_some() {
        let mut ascending: Vec<_> = numbers.iter_mut().collect();
        ascending.sort();
        let (mut least, mut most) = (low, high - ascending.len() as i128 + 1);
        for value in ascending {
            *value = (least <= most).then(|| (*value).clamp(least, most))?;
            (least, most) = (*value + 1, most + 1);
        }
    }
    if let Some(order) = item.order {
        numbers.sort_unstable();
        texts.sort_by(|left, right| item.compare_texts(left, right));
        if order == Ordering::Greater {
            numbers.reverse();
            texts.reverse();
        }
    }
    Some(())
}
