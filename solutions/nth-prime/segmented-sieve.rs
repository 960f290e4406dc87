//! The sieve of Eratosthenes on the odd numbers, one segment at a time so that it stays in the
//! processor's fastest cache. For an answer near x, O(x log log x) time and O(√x) memory.

use solutions::io::Input;
use solutions::primes::{linear_sieve, upper_bound};

/// The smallest primes have the most multiples. Those are crossed out once, in a pattern.
const PATTERN_PRIMES: [usize; 5] = [3, 5, 7, 11, 13];

/// Two periods of the pattern, so that it fits every segment and is still under 32 KiB.
const SEGMENT: usize = 2 * (3 * 5 * 7 * 11 * 13);

/// Cell i of the first segment stands for 2i + 1, and is 1 while that may be a prime.
type Segment = [u8; SEGMENT];

fn main() {
    println!("{}", nth_prime(Input::stdin().read()));
}

fn nth_prime(n: usize) -> usize {
    // The sieve finds neither 2 nor the pattern's primes, so this list must reach past them.
    let small_primes = linear_sieve(upper_bound(n).isqrt().max(13));
    if let Some(&prime) = small_primes.get(n - 1) {
        return prime;
    }
    let unsieved = 1 + PATTERN_PRIMES.len();
    let mut pattern: Segment = [1; SEGMENT];
    for prime in PATTERN_PRIMES {
        cross_out(&mut pattern, prime / 2, prime);
    }
    // Each prime, with the cell of its next multiple counted from the current segment.
    let mut sievers: Vec<(usize, usize)> =
        small_primes[unsieved..].iter().map(|&prime| (prime, prime * prime / 2)).collect();

    let mut still_to_skip = n - 1 - unsieved;
    let mut first_number = 1;
    loop {
        let mut segment = pattern;
        if first_number == 1 {
            segment[0] = 0;
        }
        for (prime, next) in &mut sievers {
            *next = cross_out(&mut segment, *next, *prime) - SEGMENT;
        }
        // A narrow sum adds many cells in one instruction, and a segment cannot overflow it.
        let found = usize::from(segment.iter().map(|&cell| u16::from(cell)).sum::<u16>());
        if still_to_skip < found {
            let cell = (0..SEGMENT).filter(|&cell| segment[cell] == 1).nth(still_to_skip);
            return first_number + 2 * cell.expect("the segment has that many primes");
        }
        still_to_skip -= found;
        first_number += 2 * SEGMENT;
    }
}

/// Odd multiples are `prime` cells apart. Returns the first one past the end of the segment.
fn cross_out(segment: &mut Segment, mut cell: usize, prime: usize) -> usize {
    while cell < SEGMENT {
        segment[cell] = 0;
        cell += prime;
    }
    cell
}
