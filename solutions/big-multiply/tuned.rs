//! A Fourier multiplication tuned for speed, O(n log n) for n digits: signed limbs in base 10^5,
//! the right-angle convolution (`src/right_angle.rs`), and text read and written a limb at a time.
//!
//! Limbs between -base/2 and base/2 mostly cancel in a column, which is what lets the base be so
//! large. For the rare operands where they do not, the rounding error shows it, and 10^4 is used.

use std::io::{self, Write};

use solutions::right_angle::{LANES, Pack, convolve};

/// The errors are spread out, so if one has passed a half, many others are above this.
const TOLERATED_ERROR: f64 = 0.2;

/// At this size `f64`s are one apart, so adding it rounds and leaves the integer in the low bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;

/// The text of every number below 10^4.
static FOUR_DIGITS: [[u8; 4]; 10_000] = {
    let mut table = [[b'0'; 4]; 10_000];
    let mut index = 0;
    while index < 4 * table.len() {
        let (number, place) = (index / 4, index % 4);
        table[number][3 - place] += (number / 10_usize.pow(place as u32) % 10) as u8;
        index += 1;
    }
    table
};

fn main() -> io::Result<()> {
    let input = io::read_to_string(io::stdin())?;
    let (a, b) = input.trim_ascii().split_once(' ').expect("malformed input");
    let negative = a.starts_with('-') != b.starts_with('-');
    let [a, b] = [a, b].map(|number| number.trim_start_matches('-').as_bytes());

    let mut product = convolve_limbs::<5>(a, b);
    let base_too_large = rounding_error(&product) > TOLERATED_ERROR;
    if base_too_large {
        product = convolve_limbs::<4>(a, b);
    }
    // Fresh memory costs a page fault every 4 KiB, so the output reuses the input's.
    let mut text = input.into_bytes();
    let digit_count = text.len();
    if base_too_large {
        write_digits::<4>(&product, digit_count, &mut text);
    } else {
        write_digits::<5>(&product, digit_count, &mut text);
    }

    let mut output = io::stdout().lock();
    let Some(start) = text.iter().position(|&digit| digit != b'0') else {
        return output.write_all(b"0\n");
    };
    if negative {
        output.write_all(b"-")?;
    }
    // With the newline in it, a line-buffered stream passes the text on without searching it.
    text.push(b'\n');
    output.write_all(&text[start..])
}

/// The columns of the product in base `10^DIGITS`, before carrying.
fn convolve_limbs<const DIGITS: usize>(a: &[u8], b: &[u8]) -> Vec<Pack> {
    // Each number gets a leading zero, so that its top limb is small and lends nothing.
    let columns = (a.len() + 1).div_ceil(DIGITS) + (b.len() + 1).div_ceil(DIGITS);
    let pack_count = columns.div_ceil(2 * LANES).next_power_of_two();
    let [mut a, mut b] = [a, b].map(|digits| read_limbs::<DIGITS>(digits, pack_count));
    convolve(&mut a, &mut b);
    a
}

/// Signed limbs, least significant first, filling the real parts and then the imaginary ones.
fn read_limbs<const DIGITS: usize>(digits: &[u8], pack_count: usize) -> Vec<Pack> {
    let base = 10_i32.pow(DIGITS as u32);
    let (top, body) = digits.split_at(digits.len() % (LANES * DIGITS));
    let padded_top = [&vec![b'0'; LANES * DIGITS - top.len()], top].concat();
    let mut carry = 0;
    let mut groups = body.rchunks_exact(LANES * DIGITS).chain([&padded_top[..]]).map(|group| {
        let mut lanes = [0.0; LANES];
        for (lane, text) in lanes.iter_mut().zip(group.as_chunks::<DIGITS>().0.iter().rev()) {
            let limb = parse_limb(text);
            // The next carry ignores this one, so that no limb waits for the one before it.
            let lent = i32::from(limb >= base / 2);
            *lane = f64::from(limb - lent * base + carry);
            carry = lent;
        }
        lanes
    });

    let mut packs = Vec::with_capacity(pack_count);
    packs.extend(groups.by_ref().take(pack_count).map(|re| Pack { re, im: [0.0; LANES] }));
    packs.resize(pack_count, Pack::default());
    for (pack, im) in packs.iter_mut().zip(groups) {
        pack.im = im;
    }
    packs
}

/// The last four digits are read as one word, in which each product joins neighbouring fields.
fn parse_limb<const DIGITS: usize>(text: &[u8; DIGITS]) -> i32 {
    let (high, &low) = text.split_last_chunk().expect("a limb has four or five digits");
    let digits = u32::from_le_bytes(low) & 0x0f0f_0f0f;
    let pairs = (digits.wrapping_mul((10 << 8) + 1) >> 8) & 0x00ff_00ff;
    let low = pairs.wrapping_mul((100 << 16) + 1) >> 16;
    high.first().map_or(0, |digit| i32::from(digit - b'0') * 10_000) + low as i32
}

/// How far the worst column is from an integer.
fn rounding_error(columns: &[Pack]) -> f64 {
    let mut worst = [0.0; LANES];
    for pack in columns {
        for (lane, worst) in worst.iter_mut().enumerate() {
            for column in [pack.re[lane], pack.im[lane]] {
                let error = (column + ROUNDER - ROUNDER - column).abs();
                *worst = if error > *worst { error } else { *worst };
            }
        }
    }
    worst.into_iter().fold(0.0, f64::max)
}

/// Carries the columns into `text`, as at least `digit_count` digits with leading zeros.
fn write_digits<const DIGITS: usize>(columns: &[Pack], digit_count: usize, text: &mut Vec<u8>) {
    let base = 10_u64.pow(DIGITS as u32);
    // Every carry is kept this much too large, since dividing unsigned numbers is faster.
    let bias = 1 << 40;
    let offset = (bias * (base - 1)).wrapping_sub(ROUNDER.to_bits());

    text.resize(digit_count.next_multiple_of(LANES * DIGITS), 0);
    let mut lanes =
        columns.iter().map(|pack| pack.re).chain(columns.iter().map(|pack| pack.im)).fuse();
    let mut carry = bias;
    for group in text.rchunks_exact_mut(LANES * DIGITS) {
        let columns = lanes.next().unwrap_or_default();
        for (digits, column) in group.rchunks_exact_mut(DIGITS).zip(columns) {
            let total = (column + ROUNDER).to_bits().wrapping_add(offset) + carry;
            carry = total / base;
            let limb = (total % base) as u32;
            // A limb of four digits has no fifth, and the table's text overwrites it.
            digits[0] = b'0' + (limb / 10_000) as u8;
            digits[DIGITS - 4..].copy_from_slice(&FOUR_DIGITS[(limb % 10_000) as usize]);
        }
    }
}
