//! Finds the cells of a square matrix or grid that its `symmetric` and `diagonal` decide.

use super::syntax::SquareRules;

/// The rows of one matrix or grid so far.
#[derive(Default, Clone)]
pub struct Square {
    rows: Vec<Vec<i128>>,
}

impl Square {
    pub fn start_row(&mut self, rules: SquareRules) {
        if rules != SquareRules::default() {
            self.rows.push(Vec::new());
        }
    }

    /// The value that the next cell must have, if the rules decide it.
    pub fn forced(&self, rules: SquareRules) -> Option<i128> {
        let (row, column) = (self.rows.len().checked_sub(1)?, self.rows.last()?.len());
        match column.cmp(&row) {
            std::cmp::Ordering::Equal => rules.diagonal,
            std::cmp::Ordering::Less if rules.symmetric => self.rows[column].get(row).copied(),
            _ => None,
        }
    }

    pub fn push(&mut self, value: i128) {
        if let Some(row) = self.rows.last_mut() {
            row.push(value);
        }
    }

    /// Adds a row of a grid, after overwriting the letters that the rules decide.
    pub fn fit_letters(&mut self, rules: SquareRules, letters: &mut [u8]) {
        self.start_row(rules);
        if self.rows.is_empty() {
            return;
        }
        for letter in letters {
            *letter = self.forced(rules).map_or(*letter, |forced| forced as u8);
            self.push((*letter).into());
        }
    }
}

pub fn rule_name(rules: SquareRules) -> &'static str {
    match (rules.symmetric, rules.diagonal) {
        (true, Some(_)) => "symmetry or diagonal",
        (true, None) => "symmetry",
        _ => "diagonal",
    }
}
