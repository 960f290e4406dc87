//! The right-angle convolution: a Fourier multiplication arranged for speed.
//!
//! Modulo `x^n - i`, a real polynomial of 2n coefficients becomes n complex ones: the low half is
//! real, and the high half imaginary. So no work is spent on imaginary parts that are zero.
//!
//! A product modulo `x^4m - w^4` is four products modulo `x^m - w`, `x^m + w`, `x^m - iw` and
//! `x^m + iw`. Recursing on that needs one root per call, no table and no bit reversal, and it
//! finishes each part while that is in the cache.

use std::array;
use std::ops::{Add, Mul, Sub};

use super::vectors::Vectors;
use crate::complex::Complex;

/// Complex coefficients in a [`Pack`].
pub const LANES: usize = 4;

/// Neighbouring coefficients. They all meet the same roots, so the compiler can use vectors.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(32))]
pub struct Pack {
    pub re: [f64; LANES],
    pub im: [f64; LANES],
}

/// Replaces `a` with `a * b` modulo `x^n - i`, where n is the number of complex coefficients.
/// `b` is used as working space.
///
/// # Panics
/// Unless the lengths are the same power of two.
pub fn convolve(vectors: Vectors, a: &mut [Pack], b: &mut [Pack]) {
    assert!(a.len() == b.len() && a.len().is_power_of_two(), "lengths must be one power of two");
    let modulus = Modulus { turns: 0.25, scale: 1.0 };
    if a.len().ilog2().is_multiple_of(2) {
        multiply_by_quarters(vectors, a, b, modulus, Complex { re: 0.0, im: 1.0 });
    } else {
        vectors.run(
            #[inline(always)]
            || multiply_by_halves(vectors, a, b, modulus),
        );
    }
}

/// Stands for `x^n - r`, where `r` lies `turns` along the unit circle.
#[derive(Clone, Copy)]
struct Modulus {
    turns: f64,
    /// Merging k parts multiplies by k. The innermost products make up for all merges at once.
    scale: f64,
}

impl Modulus {
    /// One of the `count` factors of equal degree. Dividing by a power of two loses no precision.
    fn factor(self, index: u8, count: u8) -> Self {
        let count = f64::from(count);
        Self { turns: (self.turns + f64::from(index)) / count, scale: self.scale / count }
    }
}

/// One step of two parts, which leaves a power of four.
#[inline(always)]
fn multiply_by_halves(vectors: Vectors, a: &mut [Pack], b: &mut [Pack], modulus: Modulus) {
    let root = Complex::from_turns(modulus.factor(0, 2).turns);
    let (a_low, a_high) = a.split_at_mut(a.len() / 2);
    let (b_low, b_high) = b.split_at_mut(b.len() / 2);
    for (low, high) in a_low.iter_mut().zip(&mut *a_high).chain(b_low.iter_mut().zip(&mut *b_high))
    {
        let turned = *high * root;
        (*low, *high) = (*low + turned, *low - turned);
    }
    multiply_by_quarters(vectors, a_low, b_low, modulus.factor(0, 2), root);
    multiply_by_quarters(vectors, a_high, b_high, modulus.factor(1, 2), Complex::ZERO - root);
    for (low, high) in a_low.iter_mut().zip(a_high) {
        (*low, *high) = (*low + *high, (*low - *high) * root.conjugate());
    }
}

/// The length is a power of four. `constant` is the `r` of the modulus, which the caller has at
/// hand.
fn multiply_by_quarters(
    vectors: Vectors,
    a: &mut [Pack],
    b: &mut [Pack],
    modulus: Modulus,
    constant: Complex,
) {
    vectors.run(
        #[inline(always)]
        || {
            if let ([a], [b]) = (&mut *a, &*b) {
                *a = multiply_packs(a, b, constant, modulus.scale);
                return;
            }
            let root = Complex::from_turns(modulus.factor(0, 4).turns);
            let powers = [root, root * root, root * root * root];
            split(a, powers);
            split(b, powers);
            let mut constant = root;
            for (index, (a, b)) in (0..).zip(quarters(a).into_iter().zip(quarters(b))) {
                let modulus = modulus.factor(index, 4);
                match (a, b) {
                    // Most parts are single packs, for which a call costs as much as the product.
                    ([a], [b]) => *a = multiply_packs(a, b, constant, modulus.scale),
                    (a, b) => multiply_by_quarters(vectors, a, b, modulus, constant),
                }
                constant = Complex { re: -constant.im, im: constant.re };
            }
            merge(a, powers.map(Complex::conjugate));
        },
    );
}

/// Leaves in quarter k the remainder modulo `x^m - i^k w`, given `w`, `w²` and `w³`.
#[inline(always)]
fn split(packs: &mut [Pack], [w1, w2, w3]: [Complex; 3]) {
    let [first, second, third, fourth] = quarters(packs);
    for (((p0, p1), p2), p3) in first.iter_mut().zip(second).zip(third).zip(fourth) {
        [*p0, *p1, *p2, *p3] = butterfly([*p0, *p1 * w1, *p2 * w2, *p3 * w3]);
    }
}

/// Undoes [`split`] but for a factor of four, given the inverses of its powers.
#[inline(always)]
fn merge(packs: &mut [Pack], [w1, w2, w3]: [Complex; 3]) {
    let [first, second, third, fourth] = quarters(packs);
    for (((p0, p1), p2), p3) in first.iter_mut().zip(second).zip(third).zip(fourth) {
        let [t0, t3, t2, t1] = butterfly([*p0, *p1, *p2, *p3]);
        [*p0, *p1, *p2, *p3] = [t0, t1 * w1, t2 * w2, t3 * w3];
    }
}

/// The values of a cubic at 1, i, -1 and -i.
#[inline(always)]
fn butterfly([c0, c1, c2, c3]: [Pack; 4]) -> [Pack; 4] {
    let (even_sum, even_gap) = (c0 + c2, c0 - c2);
    let (odd_sum, odd_gap) = (c1 + c3, c1 - c3);
    let turned = Pack { re: odd_gap.im.map(|im| -im), im: odd_gap.re };
    [even_sum + odd_sum, even_gap + turned, even_sum - odd_sum, even_gap - turned]
}

/// `scale * a * b` modulo `x^LANES - constant`, by columns.
#[inline(always)]
fn multiply_packs(a: &Pack, b: &Pack, constant: Complex, scale: f64) -> Pack {
    // Multiplying by x shifts the lanes up, and the one that falls off returns times the constant.
    let wrapped = *a * constant;
    let (re, im) = ([wrapped.re, a.re], [wrapped.im, a.im]);
    let b = *b * Complex { re: scale, im: 0.0 };
    // Loops and copies become whole vectors here, where a fold over closures is left scalar.
    let mut sum = Pack::default();
    for shift in 0..LANES {
        let mut shifted = Pack::default();
        shifted.re.copy_from_slice(&re.as_flattened()[LANES - shift..][..LANES]);
        shifted.im.copy_from_slice(&im.as_flattened()[LANES - shift..][..LANES]);
        sum = sum + shifted * Complex { re: b.re[shift], im: b.im[shift] };
    }
    sum
}

#[inline(always)]
fn quarters(packs: &mut [Pack]) -> [&mut [Pack]; 4] {
    let quarter = packs.len() / 4;
    let (low, high) = packs.split_at_mut(2 * quarter);
    let ((first, second), (third, fourth)) =
        (low.split_at_mut(quarter), high.split_at_mut(quarter));
    [first, second, third, fourth]
}

impl Add for Pack {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self {
            re: array::from_fn(|lane| self.re[lane] + other.re[lane]),
            im: array::from_fn(|lane| self.im[lane] + other.im[lane]),
        }
    }
}

impl Sub for Pack {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self {
            re: array::from_fn(|lane| self.re[lane] - other.re[lane]),
            im: array::from_fn(|lane| self.im[lane] - other.im[lane]),
        }
    }
}

impl Mul<Complex> for Pack {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: Complex) -> Self {
        Self {
            re: array::from_fn(|lane| self.re[lane] * factor.re - self.im[lane] * factor.im),
            im: array::from_fn(|lane| self.re[lane] * factor.im + self.im[lane] * factor.re),
        }
    }
}

#[cfg(test)]
mod tests {
    use generators::Rng;

    use super::*;

    fn unfold(packs: &[Pack]) -> Vec<f64> {
        packs.iter().flat_map(|pack| pack.re).chain(packs.iter().flat_map(|pack| pack.im)).collect()
    }

    /// Since `i² = -1`, terms past the end of the real polynomial wrap around negated.
    #[test]
    fn convolves_like_the_definition() {
        let mut rng = Rng::new(1);
        let mut lanes = || array::from_fn(|_| f64::from(rng.range(-1000..=1000)));
        for count in [1, 2, 4, 8, 16, 32, 64] {
            let [a, b]: [Vec<Pack>; 2] =
                [(); 2].map(|()| (0..count).map(|_| Pack { re: lanes(), im: lanes() }).collect());
            let length = 2 * LANES * count;
            let mut expected = vec![0.0; length];
            for (i, x) in unfold(&a).iter().enumerate() {
                for (j, y) in unfold(&b).iter().enumerate() {
                    expected[(i + j) % length] += if i + j < length { x * y } else { -x * y };
                }
            }
            let [portable, widest] = Vectors::all().map(|vectors| {
                let mut product = a.clone();
                convolve(vectors, &mut product, &mut b.clone());
                unfold(&product)
            });
            assert_eq!(portable, widest);
            assert_eq!(widest.into_iter().map(f64::round).collect::<Vec<_>>(), expected);
        }
    }
}
