//! Chooses how large the input of each seed of a stress search is.

/// How much of `size` an input uses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fill {
    /// Counts are at or near the cap.
    Full,
    /// Counts are anywhere up to the cap.
    Varied,
}

/// How large an input and its values may be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Scale {
    /// The cap on lengths and counts.
    pub size: u64,
    pub fill: Fill,
    /// How far other numbers may be from zero, or from their bound nearest to zero.
    pub spread: Option<i128>,
}

impl Scale {
    pub fn varied(size: u64) -> Self {
        Self { size, fill: Fill::Varied, spread: None }
    }

    /// Most inputs are tiny, because tiny inputs show most bugs and run fast. Values start small
    /// too, for a reference that loops over them. `largest` comes twice within the first 30 seeds,
    /// and then less and less often.
    pub fn of_seed(seed: u64, largest: u64) -> Self {
        // A multiplicative hash spreads the sizes evenly over any subset of the seeds.
        let hash = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        let between = |low: u64, high: u64| low + hash % (high - low + 1);
        // The periods are primes, so that when generators take turns, each gets every kind of size.
        let every = |period: u64| seed.is_multiple_of(period);
        let size = match seed {
            _ if Self::is_largest(seed) => largest,
            0..60 => (1 + seed / 4).min(8),
            300.. if every(151) => between(1000, 10_000),
            100.. if every(17) => between(100, seed.min(500) * 2),
            _ if every(5) => between(10, seed.min(100)),
            _ => between(2, 10),
        };
        let spread = match seed {
            0..28 => Some(3 + i128::from(seed * seed / 8)),
            _ if size <= 10 && seed % 3 == 1 => {
                Some([5, 10, 30, 100, 1000][(hash / 16 % 5) as usize])
            }
            _ => None,
        };
        Self {
            size: size.min(largest).max(1),
            fill: if Self::is_fullest(seed) { Fill::Full } else { Fill::Varied },
            spread,
        }
    }

    /// Whether the seed stands for an input whose counts are all at the largest size.
    pub fn is_fullest(seed: u64) -> bool {
        Self::is_largest(seed) && (seed < 30 || !seed.is_multiple_of(2))
    }

    /// Whether the seed stands for an input of the largest size.
    pub fn is_largest(seed: u64) -> bool {
        match seed {
            0..300 => matches!(seed, 28 | 29 | 139),
            300..2000 => seed.is_multiple_of(139),
            2000..5000 => seed.is_multiple_of(751),
            _ => seed.is_multiple_of(4999),
        }
    }
}
