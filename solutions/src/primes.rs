//! Small primes, and how far to look for the n-th.

/// Euler's linear sieve: each composite is crossed out once, by its least prime factor.
pub fn linear_sieve(limit: usize) -> Vec<usize> {
    let mut composite = vec![false; limit + 1];
    let mut primes = Vec::new();
    for number in 2..=limit {
        if !composite[number] {
            primes.push(number);
        }
        for &prime in primes.iter().take_while(|&&prime| prime * number <= limit) {
            composite[prime * number] = true;
            // This prime, not a later one, is the least factor of the remaining products.
            if number % prime == 0 {
                break;
            }
        }
    }
    primes
}

/// n(ln n + ln ln n) rounded down: at least the n-th prime, but only from n = 6 (Rosser).
pub fn rosser_bound(n: usize) -> usize {
    let n = n as f64;
    (n * (n.ln() + n.ln().ln())) as usize
}

/// At least the n-th prime, for every n.
pub fn upper_bound(n: usize) -> usize {
    rosser_bound(n.max(6))
}

/// n(ln n + ln ln n - 1), less than the n-th prime (Dusart), or 1 if that is more.
pub fn lower_bound(n: usize) -> usize {
    rosser_bound(n).saturating_sub(n).max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sieve_agrees_with_trial_division() {
        let is_prime = |&number: &usize| (2..number).all(|divisor| number % divisor != 0);
        for limit in 0..300 {
            assert_eq!(linear_sieve(limit), (2..=limit).filter(is_prime).collect::<Vec<_>>());
        }
    }

    #[test]
    fn the_bounds_enclose_the_prime() {
        for (n, prime) in (1..).zip(linear_sieve(100_000)).chain([(100_000_000, 2_038_074_743)]) {
            assert!(lower_bound(n) < prime && prime <= upper_bound(n), "{n}");
            assert_eq!(prime <= rosser_bound(n), n >= 6, "{n}");
        }
    }
}
