//! Precompiles a header that most solutions start with, or the opening lines of one solution.
//!
//! A precompiled header only saves time. The compiler ignores one that does not fit the build, and
//! a build that fails with the header is repeated without it.

use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use super::dependency::Dependency;
use super::plan::Plan;
use super::preamble::Header;
use super::store::{self, entry_key};
use super::tool::Tool;
use super::{Language, Toolchain, depfile, find_tool, flags, invoke, preamble};
use crate::base::files;
use crate::base::units::GIB;
use crate::cache::Key;
use crate::sandbox;

/// The hidden subcommand that the judge runs to precompile a header in the background.
pub const PRECOMPILE: &str = "precompile";

/// Once this many builds have missed the header, it is faster to precompile it at once and wait.
const MISSES_WORTH_WAITING: usize = 8;

/// A smaller cache would evict the header each time it was made.
const SMALLEST_CACHE: u64 = GIB;

const PREAMBLE: &str = "preamble.h";

/// A precompiled header in the cache.
pub struct Precompiled {
    pub folder: PathBuf,
    /// The flags that make a build use it.
    pub flags: Vec<OsString>,
    /// The header files that were read to make it.
    pub read: Vec<Dependency>,
}

pub fn precompiled_for(toolchain: &Toolchain, plan: &Plan) -> Option<Precompiled> {
    let (language, tool) = (&plan.request.language, &plan.tool);
    let mut headers = fitting_headers(toolchain, plan);
    headers.retain(|header| toolchain.cache.note::<()>(&header.refusal(tool)).is_none());
    let best = headers.first()?;
    if let Some(found) = precompiled(toolchain, language, tool, best) {
        return Some(found);
    }
    let misses = *toolchain.misses.lock().entry(best.clone()).and_modify(|n| *n += 1).or_insert(1);
    if misses == MISSES_WORTH_WAITING {
        make(toolchain, best).ok()?;
    }
    headers.iter().find_map(|header| precompiled(toolchain, language, tool, header))
}

/// The headers that would speed up the build, the best first.
fn fitting_headers(toolchain: &Toolchain, plan: &Plan) -> Vec<Header> {
    let (language, extras) = (&plan.request.language, &plan.request.extras);
    let Some(row) = language.precompile.as_ref().filter(|row| {
        !row.header.is_empty()
            && plan.tool.version.contains(&row.version)
            && !plan.request.sanitize
            && toolchain.cache.capacity() >= SMALLEST_CACHE
    }) else {
        return Vec::new();
    };
    // Precompiling is not confined, so it never sees untrusted text. A package's flags are not used
    // for it, and the opening lines of one file must not reach the program's other files.
    let has_own_header = plan.allowed().is_none()
        && extras.assembled.is_none()
        && extras.flags.is_empty()
        && extras.first_flags.is_empty()
        && !row.preamble_flags.is_empty()
        && !flags::has(&plan.flags(), "-include");
    let own = has_own_header.then(|| {
        let main = plan.sources.main();
        let own_folders = flags::header_folders(&extras.own_flags, false);
        // A macro's text would change if the file is in a code page.
        str::from_utf8(&main.content).ok()?;
        preamble::preamble(&main.as_utf8(), &row.header, &own_folders)
    });
    let names_it = |content| memchr::memmem::find(content, row.header.as_bytes()).is_some();
    let may_include_it = plan.sources.0.iter().any(|file| names_it(&file.content));
    let preambles = own.flatten().into_iter().chain(may_include_it.then(String::new));
    let header = |preamble| Header {
        language: language.name.clone(),
        preamble,
        own_flags: extras.own_flags.clone(),
    };
    preambles.map(header).collect()
}

/// Precompiles a header that builds have missed, in another process, so the user does not wait.
pub fn precompile_in_background(toolchain: &Toolchain) {
    let misses = std::mem::take(&mut *toolchain.misses.lock());
    let missing = misses.into_iter().filter(|(_, count)| *count < MISSES_WORTH_WAITING);
    if let Some((header, _)) = missing.max_by_key(|(_, count)| *count)
        && let Some(lock) = toolchain.cache.claim_background_lock()
    {
        let first = [PRECOMPILE.into(), header.language.into(), header.preamble.into()];
        let _ = sandbox::start_in_background(&[&first, &header.own_flags[..]].concat(), lock);
    }
}

/// Does the work of the background process. `words` are its arguments.
pub fn precompile(toolchain: &Toolchain, words: &[OsString]) -> Result<()> {
    let [language, preamble, own_flags @ ..] = words else {
        bail!("this command is not for users")
    };
    let [language, preamble] = [language, preamble].map(|word| word.to_string_lossy().into_owned());
    make(toolchain, &Header { language, preamble, own_flags: own_flags.into() })
}

fn make(toolchain: &Toolchain, wanted: &Header) -> Result<()> {
    let language = toolchain.config.languages.named(&wanted.language)?;
    let (tool, draft) = (find_tool::tool(toolchain, language)?, toolchain.cache.draft()?);
    let row = language.precompile.as_ref().context("the language has nothing to precompile")?;
    if precompiled(toolchain, language, &tool, wanted).is_some() {
        return Ok(());
    }
    // The compiler reads `header` itself if the precompiled form does not fit, or is included twice.
    let (name, text, in_its_place) = match &*wanted.preamble {
        "" => {
            let [first, next] =
                ["include", "include_next"].map(|how| format!("#{how} <{}>\n", row.header));
            (&*row.header, first, next)
        }
        preamble => (PREAMBLE, preamble.into(), String::new()),
    };
    let [header, source, deps] = [name, "first.h", "first.d"].map(|name| draft.path().join(name));
    fs::create_dir_all(files::folder_of(&header))?;
    fs::write(&source, text)?;
    fs::write(&header, in_its_place)?;
    let flags = language.flags.iter().map(OsString::from).chain(wanted.own_flags.clone());
    let values = tool.values.clone().with_words("flags", flags);
    let values = values.with("header", header).with("source", source).with("deps", &deps);
    let command = values.command(&row.command);
    let invoked = invoke::invoke(toolchain, command, Vec::new(), None, toolchain.probe_limits())?;
    if !invoked.outcome.succeeded() {
        toolchain.cache.set_note(&wanted.refusal(&tool), &());
        return Ok(());
    }
    let mut read = depfile::parse(&fs::read(deps)?).sources;
    read.retain(|path| !path.starts_with(draft.path()));
    let read = Vec::from_iter(read.into_iter().map(Dependency::read));
    toolchain.cache.commit(&entry_key(&wanted.key(&tool), &read), draft)?;
    toolchain.cache.set_note(&wanted.key(&tool), &read);
    Ok(())
}

fn precompiled(
    toolchain: &Toolchain,
    language: &Arc<Language>,
    tool: &Tool,
    header: &Header,
) -> Option<Precompiled> {
    let row = language.precompile.as_ref()?;
    let (entry, read) = store::cached_under(toolchain, &header.key(tool))?;
    let values = tool.values.clone().with("precompiled", &entry.folder);
    let values = values.with("header", entry.folder.join(PREAMBLE));
    let mut flags = values.command(&row.flags);
    if !header.preamble.is_empty() {
        flags.extend(values.command(&row.preamble_flags));
    }
    Some(Precompiled { folder: entry.folder, flags, read })
}

impl Header {
    fn key(&self, tool: &Tool) -> Key {
        let key = Key::new("dependencies").text("precompiled").with(tool.identity);
        key.text(&self.preamble).texts(&self.own_flags)
    }

    /// The key of the note that this header does not compile.
    fn refusal(&self, tool: &Tool) -> Key {
        Key::new("refusals").with(self.key(tool).digest())
    }
}
