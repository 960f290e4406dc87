//! Prime counting tuned for speed (`src/tuned/nth_prime.rs`). The logarithmic integral gives a point
//! about √x short of the answer x, the primes up to it are counted, and a sieve covers the rest.
//! O(x^(3/4) / log x) time and O(√x) memory.

use solutions::io::Input;
use solutions::tuned::nth_prime::nth_prime;
use solutions::tuned::vectors::Vectors;

fn main() {
    println!("{}", nth_prime(Vectors::widest(), Input::stdin().read()));
}
