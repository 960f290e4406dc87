//! An `[input]` format, together with where it was written.

use anyhow::{Result, anyhow};

use crate::base::text;
use crate::input::{Fill, Format, FormatError, Generated, Scale};

/// A parsed `[input]` format. Its text and place are kept for error messages.
pub struct InputFormat {
    pub rules: Format,
    pub text: String,
    place: Place,
}

/// Where a format was written.
pub enum Place {
    /// A file's name, and the line on which the format begins.
    File(String, usize),
    CommandLine,
    /// Nobody wrote it: it was inferred from the tests.
    Inferred,
}

impl InputFormat {
    pub fn parse(text: &str, place: Place) -> Result<Self> {
        let rules = Format::parse(text).map_err(|error| point_at(text, &place, &error))?;
        Ok(Self { rules, text: text.into(), place })
    }

    pub fn generate(&self, seed: u32, size: u64, fill: Fill) -> Result<Vec<u8>> {
        let input = self.rules.generate(seed.into(), size.max(1), fill);
        input.map_err(|error| point_at(&self.text, &self.place, &error))
    }

    /// Makes an input for a search.
    pub fn draw(&self, seed: u32, scale: Scale) -> Result<Generated> {
        let input = self.rules.draw(seed.into(), scale);
        input.map_err(|error| point_at(&self.text, &self.place, &error))
    }

    pub fn is_inferred(&self) -> bool {
        matches!(self.place, Place::Inferred)
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let warnings = self.rules.warnings().iter();
        warnings.map(|warning| point_at(&self.text, &self.place, warning).to_string())
    }
}

fn point_at(format: &str, place: &Place, error: &FormatError) -> anyhow::Error {
    const LEAD_IN: usize = 60;
    let (before, after) = format.split_at_checked(error.offset).unwrap_or((format, ""));
    let head: Vec<char> = before.rsplit('\n').next().unwrap_or_default().chars().collect();
    let column = head.len() + 1;
    let head = text::escape(String::from_iter(&head[head.len().saturating_sub(LEAD_IN)..]));
    let tail = text::cut(&text::escape(after.lines().next().unwrap_or_default()), 60);
    let line = before.matches('\n').count();
    let place = match place {
        Place::File(name, first_line) => {
            format!("{name}:{}: in the format, column {column}", first_line + line)
        }
        Place::CommandLine => format!("--format, line {}, column {column}", line + 1),
        Place::Inferred => format!("the inferred format, line {}, column {column}", line + 1),
    };
    let indent = unicode_width::UnicodeWidthStr::width(&*head);
    anyhow!("{place}: {error}\n  {head}{tail}\n  {:indent$}^", "")
}
