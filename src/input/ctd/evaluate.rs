//! Holds a script's variables, and computes its expressions and tests.

use std::collections::{HashMap, HashSet};

use super::syntax::{Expression, Test, Variable};
use super::value::Value;

/// The `Err` describes a mistake in the script.
type Computed<T> = Result<T, String>;

/// A variable's value at each list of indices. A plain variable has the empty list.
#[derive(Default)]
struct Table {
    values: HashMap<Vec<Value>, Value>,
    /// How often each value occurs, so that `INARRAY` is quick.
    counts: HashMap<Value, usize>,
}

#[derive(Default)]
pub struct Variables<'s>(HashMap<&'s str, Table>);

impl<'s> Variables<'s> {
    pub fn set(&mut self, variable: &'s Variable, value: Value) -> Computed<()> {
        let indices = self.indices(variable)?;
        let table = self.0.entry(&variable.name).or_default();
        if indices.is_empty() {
            table.values.insert(indices, value);
            return Ok(());
        }
        *table.counts.entry(value.clone()).or_default() += 1;
        if let Some(old) = table.values.insert(indices, value) {
            table.counts.entry(old).and_modify(|count| *count -= 1);
        }
        Ok(())
    }

    pub fn unset(&mut self, name: &str) {
        self.0.remove(name);
    }

    fn indices(&self, variable: &Variable) -> Computed<Vec<Value>> {
        variable.indices.iter().map(|index| self.value(index)).collect()
    }

    pub fn value(&self, expression: &Expression) -> Computed<Value> {
        match expression {
            Expression::Constant(value) => Ok(value.clone()),
            Expression::Variable(variable) => {
                let indices = self.indices(variable)?;
                let value =
                    self.0.get(&*variable.name).and_then(|table| table.values.get(&indices));
                value.cloned().ok_or_else(|| format!("`{}` has no value here", variable.name))
            }
            Expression::Length(text) => Ok(Value::Integer(self.value(text)?.text()?.len().into())),
            Expression::Chain(first, others) => {
                others.iter().try_fold(self.value(first)?, |left, (operator, right)| {
                    left.apply(*operator, &self.value(right)?)
                })
            }
        }
    }

    /// `next` is the next byte of the input.
    pub fn holds(&self, test: &Test, next: Option<u8>) -> Computed<bool> {
        Ok(match test {
            Test::Not(inner) => !self.holds(inner, next)?,
            Test::Chain(first, others) => {
                others.iter().try_fold(self.holds(first, next)?, |so_far, (is_and, test)| {
                    if so_far == *is_and { self.holds(test, next) } else { Ok(so_far) }
                })?
            }
            Test::Compare(left, holds, right) => {
                holds(self.value(left)?.compare(&self.value(right)?)?)
            }
            Test::IsAtEnd => next.is_none(),
            Test::NextIsOneOf(letters) => {
                self.value(letters)?.text()?.iter().any(|&own| Some(own) == next)
            }
            Test::Unique(names) => self.are_unique(names),
            Test::InArray(value, name) => {
                let value = self.value(value)?;
                self.0.get(&**name).is_some_and(|table| table.counts.get(&value) > Some(&0))
            }
        })
    }

    /// Whether the arrays have the same indices, and no two indices give the same tuple.
    fn are_unique(&self, names: &[String]) -> bool {
        let empty = Table::default();
        let tables =
            Vec::from_iter(names.iter().map(|name| &self.0.get(&**name).unwrap_or(&empty).values));
        let mut seen = HashSet::new();
        tables.iter().all(|table| table.len() == tables[0].len())
            && tables[0].keys().all(|index| {
                let tuple: Option<Vec<_>> = tables.iter().map(|table| table.get(index)).collect();
                tuple.is_some_and(|tuple| seen.insert(tuple))
            })
    }
}
