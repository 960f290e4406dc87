//! Generates the values of one item, obeying `sorted` and `distinct`.

use std::cmp::Ordering;

use super::numbers::{NumberStyle, near, pool};
use super::series::Series;
use super::texts::TextStyle;
use super::{Allowance, Fill, Generator, Stuck, Written};
use crate::input::analysis::SMALL_ROUND;
use crate::input::expr::HUGE;
use crate::input::narrowing::{Later, Span};
use crate::input::primes::primes_near;
use crate::input::syntax::{Item, Kind, Role, Slot};

const TRIES_FOR_A_NEW_TEXT: i128 = 20_000;
const NOT_DISTINCT: &str = "has too few different values to be distinct";

impl Generator<'_> {
    pub(super) fn start_series(&mut self, slots: &[Slot], rounds: i128) {
        for &slot in slots {
            let row = self.syntax.items[slot].array.as_ref();
            let width = row.and_then(|count| count.length.expr.eval(&self.values)).unwrap_or(1);
            let remaining = rounds.saturating_mul(width).clamp(0, HUGE);
            self.series[slot] = Series::of_length(remaining);
        }
    }

    pub(super) fn item(&mut self, slot: Slot) -> Written {
        let item = &self.syntax.items[slot];
        let Some(count) = &item.array else {
            let remaining = (self.series[slot].remaining - 1).max(0);
            self.value(slot, self.bounds(item)?, remaining)?;
            if item.is_text() {
                self.printer.token(&self.last_text);
            }
            return Ok(());
        };
        let length = self.length(&count.length)?;
        let first = count.first(&self.values).unwrap_or(1);
        if !item.is_row {
            self.series[slot] = Series::of_length(length);
        }
        self.series[slot].previous = None;
        self.series[slot].square.start_row(item.square);
        self.series[slot].planned = self.plan_array(slot, length);
        self.values.start_array(slot, first);

        let outer = self.allowance;
        let shares_size =
            item.sets_a_size() && (!item.is_text() || item.plan.ceiling > SMALL_ROUND);
        let share = if shares_size { outer.share(length) } else { outer.size };
        let primary = self.primary_index(length);
        let (mut span, mut texts) = ((0, 0), Vec::new());
        for index in 0..length {
            if index == 0 || count.counter.is_some() {
                count.set_counter(&mut self.values, first + index);
                span = self.bounds(item)?;
            }
            self.allowance = Allowance {
                size: if index == primary { outer.size } else { share },
                pending: outer.pending + length - index - 1,
                primary: outer.primary && index == primary,
                ..outer
            };
            self.value(slot, span, length - index - 1)?;
            match item.order {
                _ if !item.is_text() => {}
                Some(_) => texts.push(self.last_text.clone()),
                None => self.printer.token(&self.last_text),
            }
        }
        self.allowance = outer;
        texts.sort_by(|left, right| item.compare_texts(left, right));
        if item.order == Some(Ordering::Greater) {
            texts.reverse();
        }
        texts.iter().for_each(|text| self.printer.token(text));
        Ok(())
    }

    fn bounds(&self, item: &Item) -> Written<Span> {
        let (least, most) = match (&item.kind, item.width) {
            (Kind::Word(_), _) => (0, HUGE),
            (Kind::Decimal(_), _) => (1, HUGE),
            (_, Some(width)) => (0, 10i128.pow(width as u32) - 1),
            _ => (-HUGE, HUGE),
        };
        let (low, high) = (self.eval(&item.low)?.max(least), self.eval(&item.high)?.min(most));
        if low > high {
            let reason = "lower bound is above the upper bound";
            return Err(Stuck { offset: item.low.source.offset, reason });
        }
        Ok((low, high))
    }

    /// Generates one value: prints a number, or stores a text in `last_text`.
    /// `in_order` is how many later values must be in sorted order with this one.
    fn value(&mut self, slot: Slot, bounds: Span, in_order: i128) -> Written {
        let item = &self.syntax.items[slot];
        let is_free = item.plan.hints.is_empty() && item.sums.is_empty();
        let span = if is_free { bounds } else { self.narrow_span(slot, bounds) };
        let is_steered = !item.plan.choices.is_empty() || !item.plan.target_hints.is_empty();
        let span = if is_steered { self.steer(slot, span) } else { span };
        let series = &mut self.series[slot];
        series.remaining = (series.remaining - 1).max(0);
        let value = if item.is_text() {
            self.text(slot, span)?
        } else {
            let value = match series.square.forced(item.square).or(series.planned.pop()) {
                Some(value) => value,
                None => self.number(slot, span, in_order)?,
            };
            self.series[slot].square.push(value);
            if !matches!(item.kind, Kind::Rounds) {
                self.printer.value(item, value);
            }
            value
        };
        self.values.latest[slot] = value;
        if item.indexed {
            self.values.push_element(slot, value);
        }
        for &index in item.sums.iter().filter(|&&sum| self.syntax.sums[sum].trigger == slot) {
            let sum = &self.syntax.sums[index];
            self.totals[index] = (self.totals[index] + self.eval(&sum.term)?).max(-HUGE);
            if self.totals[index] > self.eval(&sum.cap)? {
                let reason = "sum is always above its cap";
                return Err(Stuck { offset: sum.term.source.offset, reason });
            }
        }
        Ok(())
    }

    /// The part of `span` that the spread allows, for the sum of `count` values.
    pub(super) fn within_spread(&self, slot: Slot, span: Span, count: i128) -> Span {
        let item = &self.syntax.items[slot];
        let is_plain = item.plan.role != Role::Count && matches!(item.kind, Kind::Number { .. });
        let Some(spread) = self.spread.filter(|_| is_plain) else { return span };
        let room = if item.distinct { self.series[slot].total } else { 0 };
        let width = (spread * 10i128.pow(item.decimals()) + room).saturating_mul(count);
        near(0, width.min(HUGE), span)
    }

    fn number(&mut self, slot: Slot, whole: Span, in_order: i128) -> Written<i128> {
        let item = &self.syntax.items[slot];
        let stuck = |reason| Stuck { offset: item.offset, reason };
        let in_its_place = |span| match item.order {
            Some(order) => self.next_in_order(slot, span, order, in_order),
            None => Some(span),
        };
        let (span, whole) = (in_its_place(self.within_spread(slot, whole, 1)), in_its_place(whole));
        let span = span.or(whole);
        let span = span.ok_or(stuck("cannot be kept in order within its bounds"))?;
        let value = match item.plan.role {
            Role::Count => self.count(slot, span),
            Role::Limit if self.fill == Fill::Full => span.1,
            _ if item.order.is_some() => self.step(slot, span, in_order),
            _ if item.distinct => self.take_pooled(slot, span),
            _ => self.styled(slot, span),
        };
        let whole = whole.unwrap_or(span);
        let value = self.apply_checks(slot, value, whole);
        let value = if item.prime {
            let used = &mut self.series[slot].used_numbers;
            let mut primes = primes_near(value, whole).take(2000);
            let prime = primes.find(|&prime| !item.distinct || used.insert(prime));
            Some(prime.ok_or(stuck("has too few primes within its bounds"))?)
        } else if item.distinct {
            self.unused(slot, value, span)
        } else {
            Some(value)
        };
        self.series[slot].previous = value;
        value.ok_or(stuck(NOT_DISTINCT))
    }

    fn style(&mut self, slot: Slot) -> NumberStyle {
        let (item, series) = (&self.syntax.items[slot], &mut self.series[slot]);
        *series.numbers.get_or_insert_with(|| self.style.style(self.random, item, series.remaining))
    }

    pub(super) fn styled(&mut self, slot: Slot, span: Span) -> i128 {
        let (style, series) = (self.style(slot), &self.series[slot]);
        self.style.draw(self.random, &style, span, series.previous, series.remaining)
    }

    /// The part of `span` that keeps the order after the previous value and leaves room for the
    /// `following` values.
    fn next_in_order(
        &self,
        slot: Slot,
        span: Span,
        order: Ordering,
        following: i128,
    ) -> Option<Span> {
        let gap = i128::from(self.syntax.items[slot].distinct);
        let previous = self.series[slot].previous;
        let (low, high) = span;
        let (low, high) = match order {
            Ordering::Less => (previous.map_or(low, |it| low.max(it + gap)), high),
            _ => (low, previous.map_or(high, |it| high.min(it - gap))),
        };
        let reserved = (gap * following).min(high - low);
        (low <= high).then_some(match order {
            Ordering::Less => (low, high - reserved),
            _ => (low + reserved, high),
        })
    }

    fn step(&mut self, slot: Slot, (low, high): Span, following: i128) -> i128 {
        let (style, is_first) = (self.style(slot), self.series[slot].previous.is_none());
        if self.syntax.items[slot].order == Some(Ordering::Less) {
            style.ascend(self.random, (low, high), is_first, following)
        } else {
            -style.ascend(self.random, (-high, -low), is_first, following)
        }
    }

    fn take_pooled(&mut self, slot: Slot, (low, high): Span) -> i128 {
        let series = &mut self.series[slot];
        if series.used_numbers.is_empty() && high - low <= 2 * series.remaining.min(1 << 26) {
            series.pool = pool(self.random, (low, high), series.remaining + 1);
        }
        let pooled = series.pool.pop().filter(|value| (low..=high).contains(value));
        pooled.unwrap_or_else(|| self.styled(slot, (low, high)))
    }

    /// Picks an unused value and marks it as used. Tries `wanted`, then values near it, then any.
    fn unused(&mut self, slot: Slot, wanted: i128, (low, high): Span) -> Option<i128> {
        let used = &mut self.series[slot].used_numbers;
        let near = [0, 1, -1, 2, -2].into_iter().map(|step| (wanted + step).clamp(low, high));
        let random = (0..32).map(|_| self.random.within((low, high)));
        near.chain(random)
            .chain(wanted..=high)
            .chain((low..wanted).rev())
            .find(|&it| used.insert(it))
    }

    /// The value nearest to `wanted` that passes the item's checks, or `wanted` if none is close.
    fn apply_checks(&self, slot: Slot, wanted: i128, (low, high): Span) -> i128 {
        let plan = &self.syntax.items[slot].plan;
        if plan.checks.is_empty() && plan.choices.is_empty() || !self.follows_hints {
            return wanted;
        }
        let mut aimed = self.aimed_conditions(slot);
        aimed.retain(|condition| condition.slots().last() == Some(&slot));
        let passes = |&value: &i128| {
            let values = self.assumed(slot, value, Later::Least);
            (low..=high).contains(&value)
                && plan.checks.iter().chain(&aimed).all(|it| it.holds(&values) != Some(false))
        };
        (0..128).flat_map(|step| [wanted - step, wanted + step + 1]).find(passes).unwrap_or(wanted)
    }

    /// Generates a text into `last_text`, and returns its length.
    fn text(&mut self, slot: Slot, span: Span) -> Written<i128> {
        let item = &self.syntax.items[slot];
        let span = (span.0.max(self.fewest_letters(slot)).min(span.1), span.1);
        let mut style =
            *self.series[slot].texts.get_or_insert_with(|| TextStyle::new(self.random, item));
        for tries in 0..TRIES_FOR_A_NEW_TEXT {
            let length = match item.kind {
                _ if span.0 == span.1 => span.0,
                Kind::Decimal(_) if self.fill == Fill::Varied && self.random.one_in(4) => span.0,
                _ => self.count(slot, span),
            };
            // After a few tries, vary the length: there are only a few distinct short texts.
            let length = match tries {
                ..4 => length,
                _ => self.random.within((span.0, span.1.min(length + tries / 4))),
            };
            let length = self.apply_checks(slot, length, span);
            self.check_room(length, item.offset)?;
            style.write(self.random, &item.kind, length as usize, &mut self.last_text);
            self.place_letters(slot)?;
            self.longest = self.longest.max(length);
            let (negative, text) = item.identity(&self.last_text);
            if !item.distinct || self.series[slot].used_texts.insert((negative, text.into())) {
                return Ok(length);
            }
            self.wasted += length as usize + 8;
            style = TextStyle::UNIFORM;
        }
        Err(Stuck { offset: item.offset, reason: NOT_DISTINCT })
    }
}
