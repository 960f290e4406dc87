//! SIZE values. One kind of values, one order and one k are drawn from the modes named.

use generators::{Args, Rng};

const MAX_COUNT: usize = 500_000;
const MAX_VALUE: i32 = 1_000_000_000;

/// Draws that many values.
type Values = fn(&mut Rng, usize) -> Vec<i32>;
type Order = fn(&mut [i32]);
/// From n to k.
type Rank = fn(&mut Rng, usize) -> usize;

const VALUES: [(&str, Values); 4] = [
    ("wide", |rng, count| (0..count).map(|_| rng.range(-MAX_VALUE..=MAX_VALUE)).collect()),
    ("narrow", |rng, count| (0..count).map(|_| rng.range(-5..=5)).collect()),
    ("extreme", |rng, count| (0..count).map(|_| rng.choose(&[-MAX_VALUE, MAX_VALUE])).collect()),
    ("equal", |rng, count| vec![rng.range(-MAX_VALUE..=MAX_VALUE); count]),
];

const ORDERS: [(&str, Order); 4] = [
    ("shuffled", |_| {}),
    ("ascending", <[i32]>::sort_unstable),
    ("descending", sort_descending),
    ("organ-pipe", organ_pipe),
];

const RANKS: [(&str, Rank); 4] = [
    ("any", |rng, count| rng.range(1..=count)),
    ("largest", |_, _| 1),
    ("median", |_, count| count.div_ceil(2)),
    ("smallest", |_, count| count),
];

fn main() {
    let modes = [VALUES.map(|mode| mode.0), ORDERS.map(|mode| mode.0), RANKS.map(|mode| mode.0)];
    let args = Args::from_env(modes.concat());
    let mut rng = args.rng();
    let count = args.size.min(MAX_COUNT);

    let mut values = rng.choose(&args.select(&VALUES))(&mut rng, count);
    rng.choose(&args.select(&ORDERS))(&mut values);
    let k = rng.choose(&args.select(&RANKS))(&mut rng, count);

    let words: Vec<String> = values.iter().map(i32::to_string).collect();
    println!("{count} {k}\n{}", words.join(" "));
}

fn sort_descending(values: &mut [i32]) {
    values.sort_unstable_by(|a, b| b.cmp(a));
}

/// Rising and then falling, so that the first, middle and last values are all bad pivots.
fn organ_pipe(values: &mut [i32]) {
    let (rising, falling) = values.split_at_mut(values.len() / 2);
    rising.sort_unstable();
    sort_descending(falling);
}
