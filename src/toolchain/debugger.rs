//! Builds a program for a debugger, and makes the command that starts the debugger.

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail};

use super::{Built, Request, Toolchain, build};
use crate::base::text;
use crate::sandbox;

/// A debugger that is ready to start.
pub struct Debugger {
    command: Command,
    stack: u64,
}

/// Builds `request` for debugging. The debugger will work in `folder`, and give the program the
/// file called `stdin` there. The program's stack may grow to `stack` bytes.
pub fn debugger(
    toolchain: &Toolchain,
    request: &Request,
    (folder, stdin): (&Path, &str),
    stack: u64,
) -> Result<Debugger> {
    let language = &request.language;
    let Some(row) = &language.debug else {
        bail!("no debugger is known for {}; `debug` in the config file can add one", language.title)
    };
    let tools = || row.commands.iter().filter_map(|command| command.first());
    let is_installed = |tool: &String| tool.starts_with('{') || which::which(tool).is_ok();
    let template = tools().position(is_installed).map(|index| &row.commands[index]);
    let template = template.with_context(|| {
        format!(
            "no debugger is installed; install {}",
            Vec::from_iter(tools().cloned()).join(" or ")
        )
    })?;
    let mut built = Err(String::new());
    for flags in row.flags.iter().map(String::as_str).chain(row.flags.is_empty().then_some("")) {
        let mut request = Request { sanitize: false, ..request.clone() };
        request.extras.own_flags.extend(flags.split_whitespace().map(OsString::from));
        built = match build(toolchain, &request) {
            Ok(Built::Ready(program)) => Ok(program),
            Ok(Built::Rejected(message)) => Err(message),
            Err(error) => Err(format!("{error:#}")),
        };
        if built.is_ok() {
            break;
        }
    }
    let program = built.or_else(|message| {
        bail!("the solution does not compile:\n{}", text::first_lines(message.as_bytes(), 20))
    })?;
    program.copy_in(folder)?;
    let values = program.values().clone().with("stdin", stdin).with("original", &request.source);
    let words = values.with("python_debug", include_str!("python_debug.py")).command(template);
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).current_dir(folder).env("ONLINE_JUDGE", "1").envs(&row.env);
    Ok(Debugger { command, stack })
}

impl Debugger {
    /// Replaces this process with the debugger. Returns only if that fails.
    pub fn start(mut self) -> anyhow::Error {
        sandbox::raise_stack_limit(self.stack);
        anyhow::Error::new(self.command.exec()).context("cannot start the debugger")
    }
}
