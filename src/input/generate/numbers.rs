//! Generates numbers in styles that expose bugs: extremes, ties, zeros, narrow ranges, sorted runs.

use super::Fill;
use super::random::Random;
use crate::input::narrowing::Span;
use crate::input::syntax::{Item, Kind};

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Uniform,
    /// Within `width` of zero, or of the bound nearest to it.
    Small,
    NearLow,
    NearHigh,
    /// Near either bound, or near zero.
    Extremes,
    /// Within `width` of the previous value.
    Walk,
    /// Often the previous value again.
    Runs,
    Constant,
    Ascending,
    Descending,
    /// Of any order of magnitude.
    Magnitudes,
    /// Next to a power of two, a square or a number that ends in zeros.
    Round,
    /// An earlier value of any item, or the sum or difference of two.
    Reuse,
    /// A new random shape for each value.
    Mixed,
}

use Shape::*;

const SINGLE_SHAPES: &[Shape] = &[
    Uniform, Uniform, Uniform, Small, Small, Small, NearLow, NearHigh, NearHigh, Extremes,
    Magnitudes, Magnitudes, Round, Round, Reuse, Reuse,
];
const SERIES_SHAPES: &[Shape] = &[Mixed, Mixed, Mixed, Walk, Runs, Constant, Ascending, Descending];
const CHOICE_SHAPES: &[Shape] = &[Uniform, Uniform, Uniform, Uniform, Uniform, Runs, Constant];
const WIDTHS: &[i128] = &[0, 0, 1, 1, 2, 3, 5, 10, 10, 30, 100];

/// How the numbers of one series are distributed.
#[derive(Clone, Copy)]
pub struct NumberStyle {
    shape: Shape,
    width: i128,
    /// Values are multiples of this number, so that reals get few decimals.
    unit: i128,
}

impl NumberStyle {
    pub const UNIFORM: Self = Self { shape: Uniform, width: 0, unit: 1 };

    /// The next value of an ascending series. The bottom of `span` is the smallest value allowed.
    pub fn ascend(self, random: &mut Random, span: Span, is_first: bool, following: i128) -> i128 {
        let (low, high) = span;
        let even_step = (2 * (high - low) + following + 1) / (following + 2);
        let most_step = match self.shape {
            Small if is_first => return random.within(near(0, self.width.max(1), span)),
            NearHigh if is_first => return (high - self.width * (following + 1)).max(low),
            Walk | Constant if is_first => high - low,
            Constant => 0,
            Small | NearLow | NearHigh | Walk => self.width.max(1),
            Extremes if random.within((0, following + 1)) == 0 => return high,
            Extremes => 0,
            Runs | Reuse if random.one_in(2) => 0,
            Magnitudes | Mixed | Round => random.any_magnitude(even_step),
            // The average step is below 1, so take a step of 1 with the matching probability.
            _ if high - low < following => {
                return low + i128::from(random.within((0, following)) < high - low);
            }
            _ => even_step,
        };
        low + random.within((0, most_step.min(high - low)))
    }
}

/// The random choices that all items of one input share.
/// Many bugs appear only when all values are small, or all are large, or one item equals another.
pub struct InputStyle {
    shared: Option<(Shape, i128)>,
    fill: Fill,
    recent: [i128; 8],
    drawn: usize,
    /// An alternative of `either` that is chosen most of the time.
    favourite: Option<usize>,
}

impl InputStyle {
    pub fn new(random: &mut Random, fill: Fill) -> Self {
        let shared = match (fill, random.below(20)) {
            (Fill::Full, 0..6) | (Fill::Varied, 0 | 1) => Some((Uniform, 0)),
            (Fill::Varied, 2..7) => Some((Small, random.pick(&[1, 2, 3, 5, 5, 10, 10, 20, 50]))),
            (Fill::Varied, 7) => Some((random.pick(&[NearHigh, Extremes]), random.pick(WIDTHS))),
            _ => None,
        };
        let favourite = random.one_in(4).then(|| random.below(60));
        Self { shared, fill, recent: [0; 8], drawn: 0, favourite }
    }

    pub fn alternative(&self, random: &mut Random, count: usize) -> usize {
        match self.favourite {
            Some(favourite) if !random.one_in(4) => favourite % count,
            _ => random.below(count),
        }
    }

    pub fn style(&self, random: &mut Random, item: &Item, following: i128) -> NumberStyle {
        let is_choice = matches!(item.kind, Kind::Choice(_));
        let (shape, width) = match self.shared {
            _ if is_choice => (random.pick(CHOICE_SHAPES), 0),
            // This may be an index, which must cover its whole range even when values are small.
            Some((Small, _)) if item.high.expr.constant().is_none() && random.one_in(2) => {
                (Uniform, 0)
            }
            Some(shared) => shared,
            None if self.fill == Fill::Full && random.one_in(3) => (Uniform, 0),
            None if following > 0 && random.one_in(2) => {
                (random.pick(SERIES_SHAPES), random.pick(WIDTHS))
            }
            None => (random.pick(SINGLE_SHAPES), random.pick(WIDTHS)),
        };
        let dropped_decimals = match item.decimals() {
            0 => 0,
            decimals if shape == Small => decimals - random.pick(&[0, 1, 1, decimals]),
            decimals => random.pick(&[0, 0, 0, decimals - 1, decimals]),
        };
        NumberStyle { shape, width, unit: 10i128.pow(dropped_decimals) }
    }

    pub fn draw(
        &mut self,
        random: &mut Random,
        style: &NumberStyle,
        span: Span,
        previous: Option<i128>,
        following: i128,
    ) -> i128 {
        let unit = style.unit;
        let coarse = (unit > 1).then(|| (-(-span.0).div_euclid(unit), span.1.div_euclid(unit)));
        let value = match coarse.filter(|(low, high)| low <= high && style.shape != Reuse) {
            Some(coarse) => {
                unit * self.shaped(random, style, coarse, previous.map(|it| it / unit), following)
            }
            None => self.shaped(random, style, span, previous, following),
        };
        self.recent[self.drawn % self.recent.len()] = value;
        self.drawn += 1;
        value
    }

    fn shaped(
        &self,
        random: &mut Random,
        style: &NumberStyle,
        span: Span,
        previous: Option<i128>,
        following: i128,
    ) -> i128 {
        let ((low, high), width) = (span, style.width);
        let shape = if style.shape == Mixed { random.pick(SINGLE_SHAPES) } else { style.shape };
        let previous = previous.map(|value| value.clamp(low, high));
        let sorted = NumberStyle { shape: if width > 2 { Uniform } else { Walk }, ..*style };
        let wanted = match (shape, previous) {
            (Small, _) => return random.within(near(0, width.max(1), span)),
            (NearLow, _) => return random.within(near(low, width, span)),
            (NearHigh, _) => return random.within(near(high, width, span)),
            (Extremes, _) => {
                let centre = random.pick(&[low, high, low, high, 0]);
                return random.within(near(centre, width.min(2), span));
            }
            (Walk, Some(previous)) => return random.within(near(previous, width.max(1), span)),
            (Constant, Some(previous)) => previous,
            (Runs, Some(previous)) if !random.one_in(3) => previous,
            (Ascending, _) => {
                sorted.ascend(random, (previous.unwrap_or(low), high), false, following)
            }
            (Descending, _) => {
                -sorted.ascend(random, (-previous.unwrap_or(high), -low), false, following)
            }
            (Magnitudes | Round, _) => {
                let negative = low < 0 && (high <= 0 || random.one_in(2));
                let most = if negative { -low } else { high };
                let size =
                    if shape == Round { round(random, most) } else { random.any_magnitude(most) };
                if negative { -size } else { size }
            }
            (Reuse, _) if self.drawn > 0 => {
                let recent = &self.recent[..self.drawn.min(self.recent.len())];
                let (first, second) = (random.pick(recent), random.pick(recent));
                let sum = first + second;
                random.pick(&[
                    first,
                    first,
                    first,
                    first + 1,
                    first - 1,
                    -first,
                    sum,
                    first - second,
                ])
            }
            _ => return random.within(span),
        };
        if (low..=high).contains(&wanted) { wanted } else { random.within(span) }
    }
}

/// The part of the span within `width` of `centre`, after `centre` is clamped to the span.
pub fn near(centre: i128, width: i128, (low, high): Span) -> Span {
    let centre = centre.clamp(low, high);
    (low.max(centre - width), high.min(centre + width))
}

fn round(random: &mut Random, most: i128) -> i128 {
    let size = random.any_magnitude(most).max(1);
    let exact = match random.below(7) {
        0 => 10i128.pow(size.ilog10() + 1).min(most),
        1 => size - size % 10i128.pow(size.ilog10()),
        2 => size.isqrt().pow(2),
        // Use an odd root, which is more likely to be a prime.
        3 => (size.isqrt() | 1).pow(2),
        4 => 1 << random.pick(&[7, 8, 15, 16, 31, 31, 32, 53, 63]).min(most.max(1).ilog2()),
        _ => 1 << size.ilog2(),
    };
    exact + random.pick(&[-1, 0, 0, 0, 1])
}

/// Up to `count` different values from the span: shuffled, sorted or nearly sorted.
pub fn pool(random: &mut Random, (low, high): Span, count: i128) -> Vec<i128> {
    let mut values: Vec<_> = (low..=high).collect();
    random.shuffle(&mut values);
    values.truncate(count as usize);
    if random.one_in(3) {
        values.sort_unstable();
        let length = values.len();
        if random.one_in(2) {
            values.reverse();
        }
        match random.below(3) {
            0 => values.swap(random.below(length), random.below(length)),
            1 => values.rotate_left(random.pick(&[1, length / 2, length - 1])),
            _ => {}
        }
    }
    values
}
