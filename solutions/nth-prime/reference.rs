//! Binary search for the least x with π(x) ≥ n, counting primes by Meissel's formula. It shares
//! no code, method or estimate with the solutions. Each count takes well under linear time.

use solutions::io::Input;

fn main() {
    let n: usize = Input::stdin().read();
    // The 10^8-th prime is below 21 n, and the ratio is smaller for smaller n.
    let (mut too_small, mut enough) = (1, 21 * n);
    let counter = PrimeCounter::new(enough);
    while enough - too_small > 1 {
        let middle = too_small.midpoint(enough);
        if counter.pi(middle) < n {
            too_small = middle;
        } else {
            enough = middle;
        }
    }
    println!("{enough}");
}

struct PrimeCounter {
    primes: Vec<usize>,
    small_pi: Vec<u32>,
}

impl PrimeCounter {
    /// Sieves past `limit` to the power 2/3, which is all that the formula looks up.
    fn new(limit: usize) -> Self {
        let size = ((limit as f64).cbrt() as usize + 10).pow(2);
        let mut composite = vec![false; size];
        let mut counter = Self { primes: Vec::new(), small_pi: vec![0; size] };
        for number in 2..size {
            if !composite[number] {
                counter.primes.push(number);
                (number * number..size).step_by(number).for_each(|i| composite[i] = true);
            }
            counter.small_pi[number] = counter.primes.len() as u32;
        }
        counter
    }

    /// A number with no prime factor up to ∛x is 1, a prime, or the product of two primes.
    fn pi(&self, x: usize) -> usize {
        if let Some(&count) = self.small_pi.get(x) {
            return count as usize;
        }
        let a = self.primes.iter().take_while(|prime| prime.pow(3) <= x).count();
        let products: usize =
            (a..self.pi(x.isqrt())).map(|i| self.pi(x / self.primes[i]) - i).sum();
        self.phi(x, a) + a - 1 - products
    }

    /// How many of 1 to x are divisible by none of the first `a` primes.
    fn phi(&self, x: usize, a: usize) -> usize {
        match a {
            0 => x,
            1 => x - x / 2,
            2 => x - x / 2 + x / 6 - x / 3,
            // Only 1 and the later primes are left.
            _ if x < self.small_pi.len() && x < self.primes[a].pow(2) => {
                x.min(1) + (self.small_pi[x] as usize).saturating_sub(a)
            }
            _ => self.phi(x, 2) - (2..a).map(|i| self.phi(x / self.primes[i], i)).sum::<usize>(),
        }
    }
}
