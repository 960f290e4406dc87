//! Parses and formats times and sizes.

use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;
use std::time::Duration;

use serde::de::{self, Deserialize, Deserializer, Visitor};

pub const KIB: u64 = 1 << 10;
pub const MIB: u64 = 1 << 20;
pub const GIB: u64 = 1 << 30;

/// A positive time: `2s`, `500ms`, `1m`, or a number of seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Time(pub Duration);

/// A positive number of bytes: `256MiB`, `256MB`, `1g`, or a number of MiB.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size(pub u64);

fn split_unit(text: &str) -> Option<(f64, String)> {
    let number = text.trim().trim_end_matches(char::is_alphabetic);
    let unit = text.trim()[number.len()..].to_lowercase();
    Some((number.trim().parse().ok()?, unit))
}

impl FromStr for Time {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let unreadable = || format!("`{text}` is not a time; write it like \"2s\" or \"500ms\"");
        let (number, unit) = split_unit(text).ok_or_else(unreadable)?;
        let seconds = match unit.as_str() {
            "" if number >= 100.0 => {
                return Err(format!(
                    "a bare {number} means seconds; write \"{number}ms\" for milliseconds, \
                     or \"{number}s\" if you do mean seconds"
                ));
            }
            "ms" | "msec" | "millisecond" | "milliseconds" => number / 1000.0,
            "" | "s" | "sec" | "secs" | "second" | "seconds" => number,
            "m" | "min" | "minute" | "minutes" => number * 60.0,
            "h" | "hour" | "hours" => number * 3600.0,
            _ => return Err(unreadable()),
        };
        if !(0.001..=1e6).contains(&seconds) {
            return Err(format!("a time must be between 1ms and 277h, not `{text}`; try \"2s\""));
        }
        Ok(Self(Duration::from_secs_f64(seconds)))
    }
}

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let unreadable = || format!("`{text}` is not a size; write it like \"256MiB\" or \"1GiB\"");
        let (number, unit) = split_unit(text).ok_or_else(unreadable)?;
        let scale = match unit.as_str() {
            "" if number >= 65536.0 => {
                return Err(format!(
                    "a bare {number} means MiB; add a unit, as in \"{number}KiB\" or \"{number}B\""
                ));
            }
            "b" | "bytes" => 1,
            "k" | "kb" | "kib" | "kilobytes" => KIB,
            "" | "m" | "mb" | "mib" | "megabytes" => MIB,
            "g" | "gb" | "gib" | "gigabyte" | "gigabytes" => GIB,
            _ => return Err(unreadable()),
        };
        let bytes = number * scale as f64;
        if !(1.0..=(1u64 << 44) as f64).contains(&bytes) {
            return Err(format!(
                "a size must be between 1B and 16TiB, not `{text}`; try \"256MiB\""
            ));
        }
        Ok(Self(bytes as u64))
    }
}

/// Prints the exact time, so that parsing the text gives the same value.
impl fmt::Display for Time {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}s", self.0.as_secs_f64())
    }
}

/// Prints the exact size, so that parsing the text gives the same value.
impl fmt::Display for Size {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.0 % MIB {
            0 => write!(formatter, "{}MiB", self.0 / MIB),
            _ => write!(formatter, "{}B", self.0),
        }
    }
}

/// Reads a string or a number through the type's `FromStr`.
struct Quantity<T>(PhantomData<T>);

impl<T: FromStr<Err = String>> Visitor<'_> for Quantity<T> {
    type Value = T;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a number, or a string with a unit")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<T, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<T, E> {
        self.visit_str(&number.to_string())
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Quantity(PhantomData))
    }
}

impl<'de> Deserialize<'de> for Size {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Quantity(PhantomData))
    }
}

/// Rounds to `decimals` places. The result prints without trailing zeros.
pub fn trimmed(number: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    (number * scale).round() / scale + 0.0
}

pub fn show_time(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds if seconds < 0.01 => format!("{} ms", trimmed(seconds * 1000.0, 1)),
        seconds if seconds < 0.9995 => format!("{:.0} ms", seconds * 1000.0),
        seconds => format!("{} s", trimmed(seconds, 2)),
    }
}

pub fn show_size(bytes: u64) -> String {
    let (scale, unit) = match bytes {
        ..KIB => (1, "B"),
        KIB..MIB => (KIB, "KiB"),
        MIB..GIB => (MIB, "MiB"),
        GIB.. => (GIB, "GiB"),
    };
    format!("{} {unit}", trimmed(bytes as f64 / scale as f64, 1))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::testing::seeded;

    #[test]
    fn reads_the_documented_spellings() {
        for text in ["0.5", "500ms", "0.5 s", " 500 MS "] {
            assert_eq!(text.parse(), Ok(Time(Duration::from_millis(500))), "{text}");
        }
        for text in ["1024", "1024MiB", "1024MB", "1g", "1 GiB"] {
            assert_eq!(text.parse(), Ok(Size(GIB)), "{text}");
        }
    }

    proptest! {
        #![proptest_config(seeded(1000))]

        #[test]
        fn whatever_parses_is_positive(text in "[-+]?[0-9.e]{0,6} ?(inf|nan|ms|s|m|g|é|)") {
            prop_assert!(text.parse::<Time>().ok().is_none_or(|time| !time.0.is_zero()));
            prop_assert!(text.parse::<Size>().ok().is_none_or(|size| size.0 > 0));
        }

        #[test]
        fn a_shown_size_reads_back_closely(bytes in 1..1u64 << 40) {
            let Size(read) = show_size(bytes).parse().unwrap();
            prop_assert!(read.abs_diff(bytes) <= bytes / 19);
        }
    }
}
