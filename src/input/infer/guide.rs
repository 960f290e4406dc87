//! Holds the search for shapes to the values that a statement names, one field for each name.

use super::sample::{decimals, integer};
use super::shape::Node;
use super::statement::{Declared, Statement};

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

    /// `None` if `node`, inside `depth` blocks, cannot read `lines`. `Some(None)` if the names say
    /// nothing about the rest of the input.
    pub fn after<'t>(
        self,
        node: &Node,
        depth: usize,
        mut lines: impl Iterator<Item = &'t [&'t str]>,
    ) -> Option<Option<Self>> {
        let fields = match node {
            Node::Line(fields) => fields,
            Node::Text(field) => return self.names.get(*field).map(|_| Some(self)),
            Node::Tagged(_) | Node::Repeat(..) => return Some(None),
        };
        let fits = |tokens: &[&str]| {
            fields.iter().enumerate().all(|(place, &(field, length))| {
                let Some(name) = self.names.get(field) else { return false };
                let Some(token) = tokens.get(place) else { return true };
                let may_be_text =
                    name.is_text || decimals(token).is_none() || name.bounds.1.is_none();
                let is_placed = match length {
                    Some(_) => name.is_array != Some(false),
                    None => {
                        may_be_text
                            || name.is_array != Some(true) && (depth > 0 || !name.is_indexed)
                    }
                };
                is_placed
                    && (depth > 0 || field == 0 || !self.counts_cases)
                    && integer(token).is_none_or(|value| name.allows(value, value))
            })
        };
        lines.all(fits).then_some(Some(self))
    }
}
