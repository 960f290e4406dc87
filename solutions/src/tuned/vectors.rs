//! Vector instructions chosen at run time.
//!
//! A plain build may use only what every processor of its architecture has. So the hot loops are
//! written once, in safe Rust, and compiled once per instruction set. Rust never reorders or fuses
//! floating-point operations, so all the copies give the same bits.

/// An instruction set that this processor is known to have.
#[derive(Clone, Copy, Debug)]
pub struct Vectors(Level);

#[derive(Clone, Copy, Debug)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
}

impl Vectors {
    /// Whatever the build assumes: SSE2 on x86-64, NEON on AArch64.
    pub const PORTABLE: Self = Self(Level::Portable);

    pub fn widest() -> Self {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            return Self(Level::Avx2);
        }
        Self::PORTABLE
    }

    /// Only code that is inlined here gets the instructions, so mark the closure, and what it
    /// calls in its loops, `#[inline(always)]`.
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        match self.0 {
            Level::Portable => work(),
            // SAFETY: only `widest` makes this level, and only after detecting AVX2.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { with_avx2(work) },
        }
    }

    /// The paths that a test can take on this processor.
    #[cfg(test)]
    pub fn all() -> [Self; 2] {
        [Self::PORTABLE, Self::widest()]
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
    work()
}
