//! Printing a list on one line.

use std::fmt::{self, Display};

/// Displays the items with one space between neighbours.
pub struct Spaced<'a, T>(pub &'a [T]);

impl<T: Display> Display for Spaced<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, rest)) = self.0.split_first() else { return Ok(()) };
        write!(f, "{first}")?;
        rest.iter().try_for_each(|item| write!(f, " {item}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spaces_go_only_between_items() {
        assert_eq!(Spaced(&[3, 1, 2]).to_string(), "3 1 2");
        assert_eq!(Spaced::<u8>(&[]).to_string(), "");
    }
}
