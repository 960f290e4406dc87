//! What `judge doctor` shows.

use super::failure;
use super::style::{self, paint};
use crate::base::text;
use crate::base::units::show_size;
use crate::workflow::doctor::{Confinement, Health, MachineStatus};

pub fn text(status: &MachineStatus) -> String {
    let heading = |name| format!("{}\n", paint(style::STRONG, name));
    let mut text = heading("Languages");
    for (language, health) in &status.languages {
        text += &match health {
            Health::Working(version) => {
                line(&language.name, true, &text::cut(&text::escape(version), 56))
            }
            Health::Missing => {
                let usual = || format!("put `{}` on PATH", language.tools.join("` or `"));
                let advice = language.install.clone().unwrap_or_else(usual);
                line(&language.name, false, &text::escape(advice))
            }
            Health::Broken(error) => {
                let name = style::pad(&text::escape(&language.name), 11);
                let reason = failure::indent(&text::escape_lines(format!("{error:#}")), 4);
                format!("  {name} {}\n{reason}", paint(style::BAD, "broken"))
            }
        };
    }
    text += &heading("Confinement");
    text += &confinement(&status.confinement);
    let (size, capacity) = (show_size(status.cache_size), show_size(status.cache_capacity));
    text += &heading("Cache");
    let folder = text::escape(status.cache.display().to_string());
    text += &format!("  {folder}\n  {size} of {capacity}; `judge clean` empties it\n");
    let config = status.config.as_ref().map(|path| text::escape(path.display().to_string()));
    let no_config = "none; ~/.config/judge/config.toml can add languages and flags";
    text + &heading("Config file") + &format!("  {}\n", config.as_deref().unwrap_or(no_config))
}

fn confinement(in_use: &Confinement) -> String {
    if in_use.is_portable {
        let lack = "the portable back end applies only limits";
        return line("files", false, lack) + &line("calls", false, lack);
    }
    let files = match in_use.landlock {
        Some(version) => line("files", true, &format!("Landlock, version {version}")),
        None => line("files", false, "use Linux 5.13 or later, with landlock in its lsm= list"),
    };
    files
        + &match in_use.has_seccomp {
            true => line("calls", true, "seccomp: no network, and no new processes"),
            false => line("calls", false, "use a kernel and container that allow seccomp"),
        }
}

fn line(name: &str, is_there: bool, detail: &str) -> String {
    let state =
        if is_there { paint(style::GOOD, "ok     ") } else { paint(style::CAUTION, "missing") };
    format!("  {} {state}  {detail}\n", style::pad(&text::escape(name), 11))
}
