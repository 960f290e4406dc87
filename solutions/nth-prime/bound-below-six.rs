//! Wrong: Euler's O(x) sieve up to x = n(ln n + ln ln n), for every n. That bound holds only from
//! n = 6: for n = 5 it is 10.4, so the sieve stops short of 11.

use solutions::io::Input;
use solutions::primes::{linear_sieve, rosser_bound};

fn main() {
    let n: usize = Input::stdin().read();
    let primes = linear_sieve(rosser_bound(n));
    println!("{}", primes.into_iter().take(n).next_back().unwrap_or(2));
}
