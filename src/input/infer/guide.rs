//! Holds the search for shapes to the values that a statement names, one field for each name.

use super::sample::{decimals, integer};
use super::shape::{Length, Node, Rounds};
use super::statement::{Declared, Statement};
use super::term::FieldId;

#[derive(Clone, Copy)]
pub struct Guide<'a> {
    names: &'a [&'a Declared],
    /// Whether the first value counts test cases, so that all others are in its block.
    counts_cases: bool,
}

impl<'a> Guide<'a> {
    /// The names that are surely values of the input.
    pub fn names(statement: &Statement) -> Vec<&Declared> {
        let is_value = |name: &&Declared| name.is_certain || name.is_text || name.is_indexed;
        statement.names.iter().filter(is_value).collect()
    }

    pub fn new(names: &'a [&'a Declared], statement: &Statement) -> Option<Self> {
        (names.len() > 1).then_some(Self { names, counts_cases: statement.starts_with_cases() })
    }

    pub fn is_used_up_by(self, fields: usize) -> bool {
        // The last names may be those of totals, which are not in the input.
        fields + 1 >= self.names.len()
    }

    /// Whether the statement leaves it open that `length` counts the field.
    fn may_count(self, length: Length, field: FieldId) -> bool {
        let counts =
            |earlier: &FieldId| self.names[field].counted_by.contains(&self.names[*earlier].key);
        let used = length.fields();
        !(0..field).any(|earlier| counts(&earlier)) || used.is_empty() || used.iter().any(counts)
    }

    /// The guide for the rest of the input, or `None` if `node`, inside `block`, cannot read `lines`.
    pub fn after<'t>(
        self,
        node: &Node,
        block: Option<&Rounds<Length>>,
        mut lines: impl Iterator<Item = &'t [&'t str]>,
    ) -> Option<Self> {
        let fields = match node {
            Node::Line(fields) => fields,
            Node::Text(field) => return self.names.get(*field).and(Some(self)),
            // Queries take all the names that are left.
            Node::Tagged(field) => {
                return self.names.get(..*field).map(|names| Self { names, ..self });
            }
            Node::Repeat(..) => return Some(self),
        };
        let fits = |tokens: &[&str]| {
            fields.iter().enumerate().all(|(place, &(field, length))| {
                let Some(name) = self.names.get(field) else { return false };
                let Some(token) = tokens.get(place) else { return true };
                let may_be_text =
                    name.is_text || decimals(token).is_none() || name.bounds == (None, None);
                let is_placed = match length {
                    Some(length) => name.is_array != Some(false) && self.may_count(length, field),
                    None => {
                        may_be_text
                            || name.is_array != Some(true) && (block.is_some() || !name.is_indexed)
                    }
                };
                let is_counted = match (length, block) {
                    (None, Some(&Rounds::Counted(count))) if !may_be_text => {
                        self.may_count(count, field)
                    }
                    _ => true,
                };
                is_placed
                    && is_counted
                    && (block.is_some() || field == 0 || !self.counts_cases)
                    && integer(token).is_none_or(|value| name.allows(value, value))
            })
        };
        lines.all(fits).then_some(self)
    }
}
