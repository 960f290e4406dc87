//! Tries other standards of a language when a program does not compile with the first one.

use std::ffi::OsString;

use anyhow::Result;
use tempfile::TempDir;

use super::attempt::{Compiled, Refusal};
use super::language::Options;
use super::plan::Plan;
use super::template::Values;
use super::tool::with_choices;

/// Another way to call the compiler.
pub struct Fallback {
    /// The flags that differ from those of the first try.
    pub flags: String,
    pub values: Values,
}

/// The fallbacks to try after a compile error, newest standard first.
/// `values` must not include the package's `first_flags`.
pub fn fallbacks(plan: &Plan, values: &Values) -> Vec<Fallback> {
    let language = &plan.request.language;
    let own_flags = &plan.request.extras.own_flags;
    let users = Vec::from_iter(language.flags.iter().map(OsString::from).chain(own_flags.clone()));
    // A standard that the user chose is kept.
    let open = language.fallback.iter().filter(|(_, options)| !is_set(options, &users));
    let rows = Vec::from_iter(open.map(|(name, row)| (name, row.all())));
    let mut fallbacks = Vec::new();
    if !plan.request.extras.first_flags.is_empty() && !is_standard_chosen(plan) {
        let usual = rows.iter().flat_map(|(name, _)| values.get(name).unwrap_or_default());
        let flags = Vec::from_iter(usual.cloned()).join(&OsString::from(" "));
        fallbacks.push(Fallback { flags: flags.to_string_lossy().into(), values: values.clone() });
    }
    for step in 0..rows.iter().map(|(_, options)| options.len()).max().unwrap_or(0) {
        let chosen =
            rows.iter().filter_map(|(name, row)| Some((*name, row.get(step).or(row.last())?)));
        let flags = Vec::from_iter(chosen.clone().map(|(_, option)| &**option)).join(" ");
        fallbacks.push(Fallback { flags, values: with_choices(values.clone(), chosen) });
    }
    fallbacks
}

/// Whether the user's own flags choose a standard.
pub fn is_standard_chosen(plan: &Plan) -> bool {
    let mut rows = plan.request.language.fallback.values();
    rows.any(|options| is_set(options, &plan.request.extras.own_flags))
}

/// Whether `flags` set what `options` are values of, such as `-std` for `-std=gnu17`.
pub fn is_set(options: &Options, flags: &[OsString]) -> bool {
    let Some(setting) = options.all().first().and_then(|option| option.split('=').next()) else {
        return false;
    };
    let sets_it = |flag: &OsString| {
        let flag = flag.to_string_lossy();
        flag.split('=').next().is_some_and(|own| own.trim_matches('-') == setting.trim_matches('-'))
    };
    flags.iter().any(sets_it)
}

/// Returns the build of the newest fallback that compiles, or else the clearest refusal.
pub fn first_that_compiles(
    fallbacks: &[Fallback],
    first: Refusal,
    attempt: impl Fn(&Values) -> Result<Compiled>,
) -> Result<Result<(TempDir, &Fallback), Refusal>> {
    let Some((oldest, newer)) = fallbacks.split_last().filter(|_| !first.at_a_limit) else {
        return Ok(Err(first));
    };
    // Try the oldest standard first, because it compiles fastest. If it reports the same error as
    // the first try, the standards between them would too.
    let by_oldest = attempt(&oldest.values)?;
    if let (Err(refusal), Some(mistake)) = (&by_oldest, errors(&first.message).first())
        && errors(&refusal.message).contains(mistake)
    {
        return Ok(Err(clearer(first, by_oldest.err())));
    }
    let mut shown = first;
    for fallback in newer {
        match attempt(&fallback.values)? {
            Ok(draft) => return Ok(Ok((draft, fallback))),
            Err(refusal) => shown = clearer(shown, Some(refusal)),
        }
    }
    Ok(by_oldest.map(|draft| (draft, oldest)).map_err(|refusal| clearer(shown, Some(refusal))))
}

/// Picks the message to show. The older one wins if its errors are a smaller, non-empty subset.
fn clearer(newer: Refusal, older: Option<Refusal>) -> Refusal {
    let all = errors(&newer.message);
    let is_clearer = |older: &Refusal| {
        let own = errors(&older.message);
        (1..all.len()).contains(&own.len()) && own.iter().all(|error| all.contains(error))
    };
    older.filter(is_clearer).unwrap_or(newer)
}

/// Lists each error with its location. Suggestions are cut off, since they vary by standard.
fn errors(message: &str) -> Vec<String> {
    let lines = Vec::from_iter(message.lines());
    let mut errors = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        if line.starts_with("error") || line.contains(" error: ") {
            let place =
                lines.get(index + 1).map(|next| next.trim()).filter(|next| next.starts_with("-->"));
            let error = line.split("; did you mean").next().unwrap_or(line);
            errors.push(format!("{error}{}", place.unwrap_or_default()));
        }
    }
    errors
}
