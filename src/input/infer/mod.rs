//! Guesses a format from sample inputs and, if there is one, the problem's statement.
//!
//! 1. `search` finds the shapes that read every sample: lines, arrays and blocks, with no bounds.
//!    A second search is held to the statement's names by `guide`.
//! 2. `naming` matches each shape's fields with the statement's names, and `score` picks a shape.
//! 3. `kinds`, `stated`, `observed` and `graphs` propose rules. The `draft` keeps a rule only if
//!    the validator still accepts every sample, so a misread statement cannot make a sample invalid.
//!
//! Every stage has a budget of steps, not of time, so the same files give the same format.

mod alphabets;
mod draft;
mod graphs;
mod guide;
mod joins;
mod keywords;
mod kinds;
mod layout;
mod naming;
mod observed;
mod render;
mod rules;
mod sample;
mod score;
mod search;
mod shape;
mod stated;
mod statement;
mod term;

use self::draft::{Draft, Strictness};
use self::guide::Guide;
use self::sample::Sample;
use self::statement::Statement;
pub use self::statement::{allows_several_outputs, samples_in};
use super::{Format, Scale};

/// Samples are read, smallest first, until they add up to this many bytes.
pub const MOST_SAMPLE_BYTES: usize = 4 << 20;
pub const MOST_SAMPLES: usize = 200;
/// How many of the best shapes may turn out to be unusable.
const MOST_SHAPES_TRIED: usize = 4;

/// An inferred format.
#[derive(Debug)]
pub struct Guess {
    pub format: String,
    /// A format that also has every rule that the samples follow, perhaps by chance.
    pub tightest: String,
    /// How many samples were read. The largest ones may be left out.
    pub samples_read: usize,
    /// Whether the statement gave any rule.
    pub uses_statement: bool,
}

/// Why no format was inferred.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum NoFormat {
    #[error("every test is empty")]
    Empty,
    #[error("even the smallest test is over 4 MiB")]
    TooLarge,
    #[error("a test has characters that are not plain ASCII")]
    NotAscii,
    #[error("the tests share no layout of counts, arrays, grids and blocks")]
    NoShape,
}

pub fn infer(samples: &[&[u8]], statement: Option<&str>) -> Result<Guess, NoFormat> {
    let texts = smallest(samples)?;
    let statement = Statement::read(statement.unwrap_or_default());
    let names = Guide::names(&statement);
    let has_blank_lines = texts.iter().any(|text| text.lines().any(|line| line.trim().is_empty()));
    let attempt = |keeps_blank_lines| {
        let samples = Vec::from_iter(texts.iter().map(|text| Sample::new(text, keeps_blank_lines)));
        let shapes = search::shapes(&samples, Guide::new(&names, &statement));
        let ranked = score::rank(shapes, &samples, &statement);
        ranked.iter().take(MOST_SHAPES_TRIED).find_map(|layout| {
            let mut draft = Draft::new(layout, &samples, &statement);
            kinds::choose(&mut draft)?;
            stated::apply(&mut draft);
            keywords::apply(&mut draft);
            let (mut tight, uses_statement) = (draft.clone(), draft.uses_statement());
            let format = finish(&mut draft, Strictness::Likely)?;
            let tightest = finish(&mut tight, Strictness::Tightest).unwrap_or(format.clone());
            Some(Guess { format, tightest, samples_read: samples.len(), uses_statement })
        })
    };
    let guess = attempt(true).or_else(|| has_blank_lines.then(|| attempt(false))?);
    guess.ok_or(NoFormat::NoShape)
}

fn smallest<'s>(samples: &[&'s [u8]]) -> Result<Vec<&'s str>, NoFormat> {
    let mut samples = Vec::from_iter(samples.iter().map(|sample| sample.trim_ascii_end()));
    samples.retain(|sample| !sample.is_empty());
    if samples.is_empty() {
        return Err(NoFormat::Empty);
    }
    samples.sort_by_key(|sample| sample.len());
    let mut total = 0;
    let fitting = samples.into_iter().take(MOST_SAMPLES).take_while(|sample| {
        total += sample.len();
        total <= MOST_SAMPLE_BYTES
    });
    let as_text = |sample| str::from_utf8(sample).ok().filter(|text| text.is_ascii());
    let texts: Vec<_> = fitting.map(as_text).collect::<Option<_>>().ok_or(NoFormat::NotAscii)?;
    if texts.is_empty() { Err(NoFormat::TooLarge) } else { Ok(texts) }
}

/// Adds what the samples show, and returns a format from which inputs can be made.
fn finish(draft: &mut Draft, strictness: Strictness) -> Option<String> {
    observed::relate(draft, strictness);
    graphs::recognise(draft, strictness);
    observed::close_ranges(draft, strictness);
    let repairs: [fn(&mut Draft); 3] =
        [|_| {}, observed::lower_counts, |draft| draft.drop_conditions()];
    repairs.into_iter().find_map(|repair| {
        repair(draft);
        let text = draft.with_notes();
        let format = Format::parse(&text).ok()?;
        let is_usable =
            [0, 9, 40].into_iter().all(|seed| format.draw(seed, Scale::of_seed(seed, 8)).is_ok());
        (is_usable && draft.reads_samples()).then_some(text)
    })
}
