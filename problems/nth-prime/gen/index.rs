//! An n of at most SIZE: by default a random one in the top tenth of that range.
//!
//! `after-square` asks for the first prime past the square of a prime. A sieve that stops one
//! prime short of the square root prints that square instead.

use generators::{Args, Rng};

const MAX_INDEX: usize = 100_000_000;

/// `after-square` has to sieve, so it stays below this.
const MAX_SIEVED_INDEX: usize = 3_000_000;

fn main() {
    let args = Args::from_env(["after-square"]);
    let mut rng = args.rng();
    let n = if args.has("after-square") {
        after_square(&mut rng, args.size.min(MAX_SIEVED_INDEX))
    } else {
        near(&mut rng, args.size.min(MAX_INDEX))
    };
    println!("{n}");
}

fn near(rng: &mut Rng, size: usize) -> usize {
    rng.range(size - size / 10..=size)
}

fn after_square(rng: &mut Rng, size: usize) -> usize {
    // n ln n is below the n-th prime, so the answer is at most SIZE.
    let n = near(rng, size) as f64;
    let root = ((n * n.ln()) as usize).isqrt();
    let is_prime = |&number: &usize| (2..=number.isqrt()).all(|divisor| number % divisor != 0);
    (2..=root).rev().find(is_prime).map_or(1, |prime| count_primes_below(prime * prime) + 1)
}

fn count_primes_below(limit: usize) -> usize {
    let mut composite = vec![false; limit];
    for number in 2..=limit.isqrt() {
        if !composite[number] {
            (number * number..limit).step_by(number).for_each(|i| composite[i] = true);
        }
    }
    composite[2..].iter().filter(|&&crossed_out| !crossed_out).count()
}
