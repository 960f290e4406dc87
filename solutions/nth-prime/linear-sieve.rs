//! Too big: Euler's linear sieve (`src/primes.rs`) up to x = n(ln n + ln ln n). The time is O(x),
//! but so is the memory: over 2 GB for the 10^8-th prime.

use solutions::io::Input;
use solutions::primes::{linear_sieve, upper_bound};

fn main() {
    let n: usize = Input::stdin().read();
    println!("{}", linear_sieve(upper_bound(n))[n - 1]);
}
