//! The values of a script, and arithmetic on them.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;

/// A power of more bits than this is taken for a mistake.
const MOST_BITS: u64 = 1 << 26;
/// Scripts write `1E100000` for "no bound". Much larger numbers would take seconds to compute.
const LARGEST_EXPONENT: u32 = 100_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Integer(BigInt),
    Real(BigRational),
    Text(Vec<u8>),
}

/// A number as it is written, in a script or in an input.
pub struct Numeral<'a> {
    pub length: usize,
    pub whole: &'a [u8],
    pub decimals: &'a [u8],
    pub exponent: Option<&'a [u8]>,
    is_negative: bool,
}

impl<'a> Numeral<'a> {
    /// Reads the longest number at the start of `text`. With `is_integer`, it ends before a point.
    pub fn read(text: &'a [u8], is_integer: bool) -> Option<Self> {
        let digits = |start: usize| {
            let rest = text.get(start..).unwrap_or_default();
            &rest[..rest.iter().take_while(|byte| byte.is_ascii_digit()).count()]
        };
        let is_negative = text.first() == Some(&b'-');
        let whole = Some(digits(is_negative.into())).filter(|whole| !whole.is_empty())?;
        let mut length = usize::from(is_negative) + whole.len();
        let has_point = !is_integer && text.get(length) == Some(&b'.');
        let decimals = if has_point { digits(length + 1) } else { &[] };
        length += decimals.len() + usize::from(!decimals.is_empty());
        let mut exponent = None;
        if !is_integer && matches!(text.get(length), Some(b'e' | b'E')) {
            let start = length + 1 + usize::from(matches!(text.get(length + 1), Some(b'+' | b'-')));
            if let count @ 1.. = digits(start).len() {
                (exponent, length) = (Some(&text[length + 1..start + count]), start + count);
            }
        }
        Some(Self { length, whole, decimals, exponent, is_negative })
    }

    pub fn has_leading_zero(&self) -> bool {
        let exponent = self.exponent.unwrap_or_default();
        let digits =
            exponent.strip_prefix(b"-").or(exponent.strip_prefix(b"+")).unwrap_or(exponent);
        [self.whole, digits].iter().any(|part| matches!(part, [b'0', _, ..]))
    }

    pub fn is_minus_zero(&self) -> bool {
        self.is_negative && self.whole == b"0"
    }

    /// `None` if the exponent is absurd.
    pub fn value(&self) -> Option<Value> {
        let digits = BigInt::parse_bytes(&[self.whole, self.decimals].concat(), 10)?;
        let digits = if self.is_negative { -digits } else { digits };
        if self.decimals.is_empty() && self.exponent.is_none() {
            return Some(Value::Integer(digits));
        }
        let exponent: i32 =
            self.exponent.map_or(Some(0), |own| str::from_utf8(own).ok()?.parse().ok())?;
        if exponent.unsigned_abs() > LARGEST_EXPONENT {
            return None;
        }
        let shift = exponent.checked_sub(self.decimals.len().try_into().ok()?)?;
        let scale = BigInt::from(10).pow(shift.unsigned_abs());
        Some(Value::Real(if shift < 0 {
            BigRational::new(digits, scale)
        } else {
            (digits * scale).into()
        }))
    }
}

impl Value {
    pub fn real(&self) -> Result<BigRational, String> {
        match self {
            Self::Integer(number) => Ok(number.clone().into()),
            Self::Real(number) => Ok(number.clone()),
            Self::Text(_) => Err("a string is used as a number".into()),
        }
    }

    pub fn count(&self) -> Result<u32, String> {
        let count =
            if let Self::Integer(number) = self { u32::try_from(number).ok() } else { None };
        count.ok_or_else(|| {
            format!("{self} is used as a count, which must be an integer from 0 to 2^32 - 1")
        })
    }

    pub fn text(&self) -> Result<&[u8], String> {
        if let Self::Text(text) = self {
            Ok(text)
        } else {
            Err("a number is used as a string".into())
        }
    }

    pub fn compare(&self, other: &Self) -> Result<Ordering, String> {
        match (self, other) {
            (Self::Integer(own), Self::Integer(other)) => Ok(own.cmp(other)),
            (Self::Text(own), Self::Text(other)) => Ok(own.cmp(other)),
            _ => Ok(self.real()?.cmp(&other.real()?)),
        }
    }

    pub fn apply(&self, operator: u8, right: &Self) -> Result<Self, String> {
        if matches!(operator, b'/' | b'%') && right.compare(&Self::Integer(0.into()))?.is_eq() {
            return Err("it divides by zero".into());
        }
        if operator == b'^' {
            let (base, exponent) = (self.real()?, right.count()?);
            if (base.numer().bits().max(base.denom().bits()) - 1) * u64::from(exponent) > MOST_BITS
            {
                return Err("a power is too large".into());
            }
            let (above, below) = (base.numer().pow(exponent), base.denom().pow(exponent));
            let is_integer = matches!(self, Self::Integer(_));
            return Ok(if is_integer {
                Self::Integer(above)
            } else {
                Self::Real(BigRational::new(above, below))
            });
        }
        if let (Self::Integer(left), Self::Integer(right)) = (self, right) {
            return Ok(Self::Integer(match operator {
                b'+' => left + right,
                b'-' => left - right,
                b'*' => left * right,
                b'/' => left / right,
                _ => left % right,
            }));
        }
        let (left, right) = (self.real()?, right.real()?);
        Ok(Self::Real(match operator {
            b'+' => left + right,
            b'-' => left - right,
            b'*' => left * right,
            b'/' => left / right,
            _ => return Err("`%` needs integers".into()),
        }))
    }
}

impl std::fmt::Display for Value {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let whole = match self {
            Self::Integer(number) => number.to_string(),
            Self::Real(number) => number.to_string(),
            Self::Text(text) => format!("`{}`", crate::base::text::escape(text)),
        };
        formatter.write_str(&crate::base::text::cut(&whole, 40))
    }
}
