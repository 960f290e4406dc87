//! What `judge harden` shows, as text and as JSON.

use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;

use super::style::{self, paint};
use super::{failure, json, stress};
use crate::base::data::Data;
use crate::base::verdict::Verdict;
use crate::base::{files, text};
use crate::problem::Problem;
use crate::results::Preview;
use crate::workflow::harden::{Counts, Gap, Hardening, Survivor, Target};

/// The other survivors of one input are only counted. The JSON report has them all.
const MOST_SHOWN: usize = 4;
const LINE_WIDTH: usize = 110;

/// The result of `judge harden`, with what is needed to print it.
pub struct HardenReport<'a> {
    pub problem: &'a Problem,
    pub hardening: &'a Hardening,
    /// The file of each gap's input, if the inputs were saved.
    pub saved: &'a [PathBuf],
    /// The group that the inputs are meant for.
    pub group: Option<&'a str>,
}

/// One line for each mutant, in the form that `grep -n` prints.
pub fn listing(targets: &[Target]) -> String {
    let lines = targets.iter().flat_map(|target| {
        let name = text::escape(files::shown(&target.source));
        target.mutants.iter().map(move |mutant| {
            format!("{name}:{}:{}\n", mutant.line, shown_line(&mutant.lines(&target.file.text)[1]))
        })
    });
    lines.collect()
}

fn shown_line(line: &str) -> String {
    text::escape(line.trim().replace('\t', " "))
}

impl HardenReport<'_> {
    pub fn text(&self) -> Result<String> {
        let mut text = String::new();
        for (index, gap) in self.hardening.gaps.iter().enumerate() {
            text += &self.gap(gap, index)?;
            text += "\n";
        }
        text.extend(self.hardening.counts.iter().map(summary));
        Ok(text + &self.conclusion())
    }

    fn gap(&self, gap: &Gap, index: usize) -> Result<String> {
        let heading = match gap.survivors.len() {
            1 => "This mutant passes every test, but is wrong:".into(),
            count => format!("These {count} mutants pass every test, but are wrong:"),
        };
        let mut text = paint(style::BAD, heading) + "\n";
        // Show different lines first, because the mutants of one line are much alike.
        let lines = gap.survivors.chunk_by(|one, other| {
            (&one.source, one.mutant.line) == (&other.source, other.mutant.line)
        });
        let ranked = lines.flat_map(|line| line.iter().enumerate());
        let mut shown = Vec::from_iter(ranked.enumerate());
        shown.sort_by_key(|&(_, (rank, _))| rank);
        shown.truncate(MOST_SHOWN);
        shown.sort_by_key(|&(place, _)| place);
        text.extend(shown.iter().map(|(_, (_, survivor))| difference(survivor)));
        if gap.survivors.len() > MOST_SHOWN {
            text += &format!(
                "  {}\n",
                paint(style::FAINT, format!("and {} more", gap.survivors.len() - MOST_SHOWN))
            );
        }
        text += &failure::preview("input", &Preview::of(&Data::Memory(gap.input.clone()))?, 10);
        if let Some(answer) = &gap.answer {
            text += &failure::preview("expected", &Preview::of(answer)?, 5);
        }
        let saved = self.saved.get(index).map(|path| text::escape(files::shown(path)));
        Ok(text + &failure::section("saved as", &saved.unwrap_or_default()))
    }

    fn conclusion(&self) -> String {
        let (gaps, tests) =
            (self.hardening.gaps.len(), text::count(self.hardening.gaps.len(), "test"));
        if gaps == 0 && !self.hardening.is_complete {
            return String::new();
        }
        let is_empty = |own: &Counts| own.killed + own.undecided + own.survivors == 0;
        if self.hardening.counts.iter().all(is_empty) {
            return "No mutant could be made, so nothing was learnt. Only a solution's main file is changed.\n".into();
        }
        if gaps == 0 {
            return paint(style::GOOD, "No mutant was found that passes the tests and is wrong.")
                + "\n";
        }
        let group = self
            .group
            .map(|name| format!(" for the group {}", text::escape(name)))
            .unwrap_or_default();
        let mut text = match self.saved.is_empty() {
            true => format!(
                "{tests} more would catch every survivor. To add {}{group}, give --save.\n",
                if gaps == 1 { "it" } else { "them" }
            ),
            false => format!("Saved {}{group}.\n", text::count(self.saved.len(), "test")),
        };
        if self.problem.may_make_invalid_inputs() {
            text += "The format was inferred, and there is no validator. Check that each input keeps the constraints.\n";
        }
        text
    }

    pub fn json(&self) -> impl Serialize {
        let total = |count: fn(&Counts) -> usize| self.hardening.counts.iter().map(count).sum();
        let survivors = self.hardening.gaps.iter().enumerate().flat_map(|(index, gap)| {
            gap.survivors.iter().map(move |survivor| JsonSurvivor {
                solution: files::shown(&survivor.source),
                line: survivor.mutant.line,
                was: &survivor.mutant.was,
                now: &survivor.mutant.now,
                mutated_line: &survivor.lines[1],
                verdict: survivor.result.verdict,
                input: stress::quoted_input(&gap.input),
                input_file: self
                    .saved
                    .get(index)
                    .map(|path| stress::saved_path(self.problem, path)),
            })
        });
        let inferred = self.problem.format.as_ref().filter(|format| format.is_inferred());
        JsonReport {
            version: json::VERSION,
            mutants: total(|own| own.killed + own.undecided + own.survivors),
            killed: total(|own| own.killed),
            undecided: total(|own| own.undecided),
            inferred: inferred.is_some(),
            format: inferred.map(|format| &*format.text),
            survivors: survivors.collect(),
        }
    }
}

fn difference(Survivor { source, mutant, lines, result }: &Survivor) -> String {
    let place = text::escape(format!("{}:{}", files::shown(source), mutant.line));
    let [was, now] = lines.each_ref().map(|line| shown_line(line));
    // In a long line, start shortly before the change.
    let shared = was.chars().zip(now.chars()).take_while(|(old, new)| old == new).count();
    let skipped = if shared > LINE_WIDTH - 30 { shared - 40 } else { 0 };
    let excerpt = |sign: &str, line: &str| {
        let rest = String::from_iter(line.chars().skip(skipped));
        format!("{sign} {}{}", if skipped > 0 { "…" } else { "" }, text::cut(&rest, LINE_WIDTH))
    };
    let (was, now) =
        (paint(style::GOOD, excerpt("-", &was)), paint(style::BAD, excerpt("+", &now)));
    format!("  {} gets {}\n    {was}\n    {now}\n", paint(style::STRONG, place), result.verdict)
}

fn summary(counts: &Counts) -> String {
    let Counts { killed, undecided, survivors, inputs, .. } = *counts;
    let name = paint(style::STRONG, text::escape(files::shown(&counts.source)));
    let (all, survivors) =
        (text::count(killed + undecided + survivors, "mutant"), text::count(survivors, "survivor"));
    let effort = if undecided > 0 {
        format!(" after {}", text::count(inputs as usize, "input"))
    } else {
        String::new()
    };
    format!("{name}: {all}, {killed} killed, {survivors}, {undecided} undecided{effort}\n")
}

#[derive(Serialize)]
struct JsonReport<'a> {
    version: u32,
    mutants: usize,
    killed: usize,
    undecided: usize,
    inferred: bool,
    format: Option<&'a str>,
    survivors: Vec<JsonSurvivor<'a>>,
}

#[derive(Serialize)]
struct JsonSurvivor<'a> {
    solution: String,
    line: usize,
    was: &'a str,
    now: &'a str,
    mutated_line: &'a str,
    verdict: Verdict,
    input: Option<&'a str>,
    input_file: Option<String>,
}
