//! What a statement says about one value of the input.

/// A value that the statement names.
#[derive(Clone, Default)]
pub struct Declared {
    pub key: String,
    /// Whether it stands for many values, as `A_i` does.
    pub is_indexed: bool,
    /// Whether it is surely part of the input, because it has bounds or is in a picture of the input.
    pub is_certain: bool,
    pub is_text: bool,
    /// Whether its values share a line, if the statement shows that.
    pub is_array: Option<bool>,
    /// The number of the sentence that introduces it, and whether that is a line of a picture.
    pub sentence: (usize, bool),
    /// Whether the length of the text has bounds of its own.
    pub has_length_range: bool,
    pub has_many_digits: bool,
    pub bounds: (Option<i128>, Option<i128>),
    /// The names that say how many of it there are.
    pub counted_by: Vec<String>,
}

impl Declared {
    pub fn allows(&self, least: i128, most: i128) -> bool {
        self.is_text
            || self.bounds.0 <= Some(least) && self.bounds.1.is_none_or(|high| most <= high)
    }
}
