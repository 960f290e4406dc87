//! An expression from a statement or in a guessed format.

/// An index into the fields of a shape or a layout, which are in reading order.
pub type FieldId = usize;

/// A variable as a statement writes it, such as `A_{i,j}`.
#[derive(Debug, Clone, PartialEq)]
pub struct Name {
    pub base: String,
    pub subscript: String,
}

impl Name {
    pub fn is_index(&self) -> bool {
        matches!(&*self.base, "i" | "j") && self.subscript.is_empty()
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Term {
    Integer(i128),
    /// A number with decimals, as it was written.
    Fraction(String),
    Name(Name),
    Field(FieldId),
    /// The number of the current element or repetition.
    Index,
    Call(Function, Vec<Term>),
    Binary(char, Box<Term>, Box<Term>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Function {
    Min,
    Max,
    Gcd,
    Abs,
    Len,
    Sum,
    /// The element of an array at the current index.
    Element,
    /// The element of an array at the index that is the second argument.
    At,
    /// Values in parentheses, such as the point `(x, y)`.
    Tuple,
}

/// Gives a term the values of its fields.
pub trait Valuation {
    fn field(&self, field: FieldId) -> f64;
    fn index(&self) -> f64;

    fn letters(&self, field: FieldId) -> f64 {
        self.field(field)
    }
}

impl Term {
    pub fn call(function: Function, argument: Self) -> Self {
        Self::Call(function, vec![argument])
    }

    /// Builds `self operator right`, and computes it if both are integers and the result fits.
    pub fn with(self, operator: char, right: impl Into<Self>) -> Self {
        let right = right.into();
        let folded = self.integer().zip(right.integer()).and_then(|(left, right)| match operator {
            '+' => left.checked_add(right),
            '-' => left.checked_sub(right),
            '*' => left.checked_mul(right),
            '/' => left.checked_div(right).filter(|quotient| quotient * right == left),
            _ => left.checked_pow(right.try_into().ok()?),
        });
        match folded.filter(|value| value.unsigned_abs() < 10u128.pow(36)) {
            Some(value) => Self::Integer(value),
            None => Self::Binary(operator, self.into(), right.into()),
        }
    }

    /// `self + step`, with a constant at the end of `self` merged into the step.
    pub fn plus(self, step: i128) -> Self {
        match self {
            Self::Binary(sign @ ('+' | '-'), rest, last) if last.integer().is_some() => {
                let last = last.integer().unwrap_or(0);
                rest.plus(if sign == '+' { step + last } else { step - last })
            }
            _ if step == 0 => self,
            _ if step > 0 => self.with('+', step),
            _ => self.with('-', -step),
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Fraction(digits) if !digits.starts_with('-') => {
                Self::Fraction(format!("-{digits}"))
            }
            _ => Self::Integer(0).with('-', self),
        }
    }

    pub fn integer(&self) -> Option<i128> {
        if let Self::Integer(value) = self { Some(*value) } else { None }
    }

    pub fn name(&self) -> Option<&Name> {
        if let Self::Name(name) = self { Some(name) } else { None }
    }

    pub fn is_negation(&self) -> bool {
        matches!(self, Self::Binary('-', left, _) if **left == Self::Integer(0))
    }

    pub fn is_index_name(&self) -> bool {
        self.name().is_some_and(Name::is_index)
    }

    /// This term and every term inside it.
    pub fn parts(&self) -> Vec<&Self> {
        let mut parts = vec![self];
        match self {
            Self::Call(_, arguments) => parts.extend(arguments.iter().flat_map(Self::parts)),
            Self::Binary(_, left, right) => parts.extend([left.parts(), right.parts()].concat()),
            _ => {}
        }
        parts
    }

    pub fn names(&self) -> Vec<&Name> {
        self.parts().into_iter().filter_map(Self::name).collect()
    }

    pub fn fields(&self) -> Vec<FieldId> {
        let as_field =
            |part: &Self| if let Self::Field(field) = part { Some(*field) } else { None };
        let mut fields = Vec::from_iter(self.parts().into_iter().filter_map(as_field));
        fields.sort_unstable();
        fields.dedup();
        fields
    }

    pub fn uses_index(&self) -> bool {
        self.parts()
            .iter()
            .any(|part| matches!(part, Self::Index | Self::Call(Function::Element, _)))
    }

    pub fn is_constant(&self) -> bool {
        !self
            .parts()
            .iter()
            .any(|part| matches!(part, Self::Name(_) | Self::Field(_) | Self::Index))
    }

    /// Rebuilds the term from the top. `replace` returns `None` to go on into a part, and
    /// `Some(None)` to give up.
    pub fn rewrite(&self, replace: &impl Fn(&Self) -> Option<Option<Self>>) -> Option<Self> {
        replace(self).unwrap_or_else(|| match self {
            Self::Call(function, arguments) => {
                let arguments = arguments.iter().map(|argument| argument.rewrite(replace));
                Some(Self::Call(*function, arguments.collect::<Option<_>>()?))
            }
            Self::Binary(operator, left, right) => {
                Some(left.rewrite(replace)?.with(*operator, right.rewrite(replace)?))
            }
            _ => Some(self.clone()),
        })
    }

    /// The term's value, or NaN if it is not known. It is exact for the sizes of samples.
    pub fn value(&self, known: &impl Valuation) -> f64 {
        match self {
            Self::Integer(value) => *value as f64,
            Self::Fraction(digits) => digits.parse().unwrap_or(f64::NAN),
            Self::Field(field) => known.field(*field),
            Self::Index => known.index(),
            Self::Call(function, arguments) => {
                let values = arguments.iter().map(|argument| argument.value(known));
                match (function, &arguments[..]) {
                    (Function::Len, [Self::Field(field)]) => known.letters(*field),
                    (Function::Min, _) => values.fold(f64::INFINITY, f64::min),
                    (Function::Max | Function::Element, _) => {
                        values.fold(f64::NEG_INFINITY, f64::max)
                    }
                    _ => f64::NAN,
                }
            }
            Self::Binary(operator, left, right) => {
                let (left, right) = (left.value(known), right.value(known));
                match operator {
                    '+' => left + right,
                    '-' => left - right,
                    '*' => left * right,
                    '/' => left / right,
                    _ => left.powf(right),
                }
            }
            Self::Name(_) => f64::NAN,
        }
    }

    /// The least and the greatest value, given those of each field.
    pub fn range(&self, ranges: &[(f64, f64)]) -> (f64, f64) {
        let fields = self.fields();
        let corners = (0..2usize << fields.len().min(6))
            .map(|corner| self.value(&Corner { fields: &fields, ranges, corner }));
        corners.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
            match value.is_nan() {
                true => (f64::NEG_INFINITY, f64::INFINITY),
                false => (low.min(value), high.max(value)),
            }
        })
    }
}

impl From<i128> for Term {
    fn from(value: i128) -> Self {
        Self::Integer(value)
    }
}

/// Each bit of `corner` puts the index or one of `fields` at one end of its range.
struct Corner<'a> {
    fields: &'a [FieldId],
    ranges: &'a [(f64, f64)],
    corner: usize,
}

impl Valuation for Corner<'_> {
    fn field(&self, field: FieldId) -> f64 {
        let place = self.fields.iter().position(|&own| own == field).unwrap_or(0);
        let (low, high) = self.ranges.get(field).copied().unwrap_or((f64::NAN, f64::NAN));
        if self.corner >> (place.min(5) + 1) & 1 == 1 { high } else { low }
    }

    fn index(&self) -> f64 {
        if self.corner & 1 == 1 { 1e7 } else { 1.0 }
    }
}
