//! Operands without leading zeros, for problems that take a pair of long numbers.

use crate::decimal::Shape;
use crate::{Args, Rng};

/// Draws numbers as the command line asks. Modes narrow the shapes, and `longest` fixes the
/// lengths.
#[derive(Debug)]
pub struct Operands {
    shapes: Vec<Shape>,
    always_longest: bool,
}

impl Operands {
    /// The modes that [`Operands::new`] understands.
    pub fn modes() -> impl Iterator<Item = &'static str> {
        unpadded_shapes().map(|(name, _)| name).chain(["longest"])
    }

    pub fn new(args: &Args) -> Self {
        let shapes = args.select(&unpadded_shapes().collect::<Vec<_>>());
        Self { shapes, always_longest: args.has("longest") }
    }

    /// A positive number of at most `longest` digits.
    pub fn positive(&self, rng: &mut Rng, longest: usize) -> String {
        let length = if self.always_longest { longest } else { rng.range(1..=longest) };
        rng.choose(&self.shapes).generate(rng, length)
    }
}

/// A minus sign or nothing, with equal chances.
pub fn sign(rng: &mut Rng) -> &'static str {
    rng.choose(&["", "-"])
}

fn unpadded_shapes() -> impl Iterator<Item = (&'static str, Shape)> {
    Shape::NAMED.into_iter().filter(|&(_, shape)| shape != Shape::LeadingZeros)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn draw(line: &str) -> Vec<String> {
        let modes: Vec<&str> = Operands::modes().collect();
        let args = Args::parse(line.split(' ').map(String::from), &modes).unwrap();
        let (operands, mut rng) = (Operands::new(&args), args.rng());
        (0..200).map(|_| operands.positive(&mut rng, args.size)).collect()
    }

    #[test]
    fn numbers_fit_and_have_no_leading_zeros() {
        assert!(draw("1 5").iter().all(|number| number.len() <= 5 && !number.starts_with('0')));
    }

    #[test]
    fn modes_fix_the_shape_and_the_length() {
        assert!(draw("1 3 longest nines").iter().all(|number| number == "999"));
    }
}
