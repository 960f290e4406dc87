//! Natural numbers as limbs in base 10^5, least significant first: text and linear-time arithmetic.
//!
//! A decimal base makes text a limb at a time, where a binary one needs long multiplications.
//! Any number here may have zeros as its top limbs.

pub const DIGITS: usize = 5;
pub const BASE: u32 = 10_u32.pow(DIGITS as u32);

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

/// The limbs of a number that is written in ASCII digits.
pub fn parse(text: &[u8]) -> impl Iterator<Item = u32> + Clone {
    let (top, body) = text.as_rchunks();
    let top = top.iter().fold(0, |limb, digit| 10 * limb + u32::from(digit - b'0'));
    body.iter().rev().map(parse_limb).chain([top])
}

/// The last four digits are read as one word, in which each product joins neighbouring fields.
#[inline(always)]
fn parse_limb(&[high, low @ ..]: &[u8; DIGITS]) -> u32 {
    let digits = u32::from_le_bytes(low) & 0x0f0f_0f0f;
    let pairs = (digits.wrapping_mul((10 << 8) + 1) >> 8) & 0x00ff_00ff;
    u32::from(high & 0x0f) * 10_000 + (pairs.wrapping_mul((100 << 16) + 1) >> 16)
}

/// The number's digits and a newline, written over the contents of `buffer`.
///
/// Fresh memory costs a page fault every 4 KiB, so pass the buffer that held the input.
pub fn line(limbs: impl ExactSizeIterator<Item = u32>, buffer: &mut Vec<u8>) -> &[u8] {
    let length = DIGITS * limbs.len();
    buffer.resize(length, 0);
    for ([high, low @ ..], limb) in buffer.as_chunks_mut::<DIGITS>().0.iter_mut().rev().zip(limbs) {
        *high = b'0' + (limb / 10_000) as u8;
        *low = FOUR_DIGITS[(limb % 10_000) as usize];
    }
    buffer.push(b'\n');
    match buffer[..length].iter().position(|&digit| digit != b'0') {
        Some(start) => &buffer[start..],
        None => b"0\n",
    }
}

/// The number without zeros as its top limbs.
pub fn trimmed(number: &[u32]) -> &[u32] {
    &number[..number.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1)]
}

pub fn is_less(a: &[u32], b: &[u32]) -> bool {
    let (a, b) = (trimmed(a), trimmed(b));
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev())).is_lt()
}

/// Adds in place. The sum must fit in `total`.
pub fn add(total: &mut [u32], addend: &[u32]) {
    let addend = trimmed(addend);
    let mut carry = 0;
    for (place, limb) in total.iter_mut().enumerate() {
        let sum = *limb + addend.get(place).unwrap_or(&0) + carry;
        carry = u32::from(sum >= BASE);
        *limb = sum - carry * BASE;
    }
    assert!(carry == 0 && addend.len() <= total.len(), "the sum does not fit");
}

/// Subtracts in place. The difference must not be negative.
pub fn subtract(total: &mut [u32], mut subtrahend: impl Iterator<Item = u32>) {
    let mut borrow = 0;
    for limb in total {
        let taken = subtrahend.next().unwrap_or(0) + borrow;
        borrow = u32::from(*limb < taken);
        *limb = *limb + borrow * BASE - taken;
    }
    assert!(borrow == 0 && subtrahend.all(|limb| limb == 0), "the difference is negative");
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{big, from_limbs, pairs, to_limbs};

    #[test]
    fn every_limb_survives_printing_and_parsing() {
        let limbs: Vec<u32> = (0..BASE).collect();
        let mut buffer = b"left over".to_vec();
        let text = line(limbs.iter().copied(), &mut buffer).trim_ascii_end();
        assert!(text.starts_with(b"9999999998") && text.ends_with(b"0000100000"));
        assert_eq!(trimmed(&parse(text).collect::<Vec<_>>()), limbs);
    }

    #[test]
    fn prints_no_leading_zeros() {
        for (limbs, text) in [(&[][..], "0\n"), (&[0, 0], "0\n"), (&[7, 12, 0], "1200007\n")] {
            assert_eq!(line(limbs.iter().copied(), &mut Vec::new()), text.as_bytes());
        }
    }

    #[test]
    fn adds_subtracts_and_compares() {
        for (a, b) in pairs(500, 30) {
            let (a, b) = (big(&a), big(&b));
            assert_eq!(is_less(&to_limbs(&a), &to_limbs(&b)), a < b);
            let mut total = to_limbs(&a);
            total.resize(8, 0);
            add(&mut total, &to_limbs(&b));
            assert_eq!(from_limbs(&total), &a + &b);
            subtract(&mut total, to_limbs(&a).into_iter());
            assert_eq!(from_limbs(&total), b);
        }
    }
}
