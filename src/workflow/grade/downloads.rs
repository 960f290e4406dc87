//! Labels the items of a download, with the help of the files that a platform adds to it.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::names;
use super::platforms::{Label, Platform};
use crate::base::{decode, files, text};
use crate::engine::Engine;

pub const GRADESCOPE_METADATA: &str = "submission_metadata.yml";

/// Gives each item the label of its author. A team's item appears once for each member.
pub fn labelled(
    engine: &Engine,
    folder: &Path,
    items: Vec<PathBuf>,
    problems: &[&str],
) -> Vec<(PathBuf, Label)> {
    let label = |item: PathBuf| {
        let name = names::composed(&text::escape(item.file_name().unwrap_or_default().as_bytes()));
        let label =
            Label::by_platform(&name, item.is_dir()).unwrap_or_else(|| match item.is_dir() {
                true => Label { student: name.clone(), ..Label::default() },
                false => Label::of_file(&name, problems),
            });
        (item, label)
    };
    let mut all = Vec::from_iter(items.into_iter().map(label));
    if all.iter().any(|(_, label)| label.platform == Platform::Brightspace) {
        all.retain(|(item, _)| !item.ends_with("index.html"));
    }
    read_receipts(&mut all);
    name_clones(folder, &mut all);
    let metadata = folder.join(GRADESCOPE_METADATA);
    if !is_plain_file(&metadata) {
        return all;
    }
    let submitters = submitters(&decode::read_clean(&metadata).unwrap_or_default());
    let mut named = Vec::new();
    for (item, label) in all.into_iter().filter(|(item, _)| *item != metadata) {
        match submitters.get(&label.student).filter(|team| !team.is_empty()) {
            Some(team) => named.extend(team.iter().map(|member| (item.clone(), member.clone()))),
            None => {
                engine.warn(&format!(
                    "{GRADESCOPE_METADATA} does not say who handed in {}",
                    label.student
                ));
                named.push((item, label));
            }
        }
    }
    named
}

fn is_plain_file(path: &Path) -> bool {
    path.is_file() && !path.is_symlink()
}

/// Blackboard's receipt starts with `Name: Ann Lee (alee)`.
fn read_receipts(all: &mut [(PathBuf, Label)]) {
    let receipt = |(item, label): &(PathBuf, Label)| {
        let mut start = Vec::new();
        let file =
            File::open(Some(item).filter(|item| label.file.is_none() && is_plain_file(item))?)
                .ok()?;
        decode::clean_reader(file).take(1024).read_to_end(&mut start).ok()?;
        let line = names::composed(&text::escape(start.split(|&byte| byte == b'\n').next()?));
        let (name, user) = line.split_once(':')?.1.trim().strip_suffix(')')?.rsplit_once('(')?;
        label
            .student
            .ends_with(&format!("_{user}"))
            .then(|| (label.student.clone(), (name.trim().to_owned(), user.to_owned())))
    };
    let mut own =
        Vec::from_iter(all.iter_mut().filter(|(_, label)| label.platform == Platform::Blackboard));
    let known = HashMap::<_, _>::from_iter(own.iter().filter_map(|item| receipt(item)));
    // With no receipt, the user name is whatever follows the title that all the files share.
    let titles =
        own.iter().map(|(_, label)| label.student.rsplit_once('_').map_or("", |(title, _)| title));
    let title_words = titles.map(|title| title.split('_').count()).min().unwrap_or(0);
    for (_, label) in &mut own {
        let user = label.student.splitn(title_words + 1, '_').last().unwrap_or_default().to_owned();
        let (name, user) = known.get(&label.student).cloned().unwrap_or((user.clone(), user));
        (label.student, label.id) = (if name.is_empty() { user.clone() } else { name }, Some(user));
    }
}

/// GitHub Classroom calls each clone `<assignment>-<login>`, in `<assignment>-submissions`.
fn name_clones(folder: &Path, all: &mut [(PathBuf, Label)]) {
    let are_clones = all.len() > 1 && all.iter().all(|(item, _)| item.join(".git").exists());
    let shared = |start: &&str| all.iter().all(|(_, label)| label.student.starts_with(*start));
    let first = all.first().map(|(_, label)| label.student.clone()).unwrap_or_default();
    let by_clones =
        first.rmatch_indices('-').map(|(at, _)| &first[..=at]).find(shared).filter(|_| are_clones);
    let name = files::name_of(folder);
    let Some(start) =
        name.strip_suffix("submissions").filter(|start| start.ends_with('-')).or(by_clones)
    else {
        return;
    };
    for (_, label) in
        all.iter_mut().filter(|(item, label)| item.is_dir() && label.platform == Platform::None)
    {
        if let Some(login) = label.student.strip_prefix(start) {
            (label.platform, label.id) = (Platform::GitHub, Some(login.into()));
        }
    }
}

/// The authors of each folder of a Gradescope export. The file also holds every test's output, and
/// may be far too large to parse whole, so only the lines about the authors are parsed.
fn submitters(metadata: &[u8]) -> HashMap<String, Vec<Label>> {
    let text = String::from_utf8_lossy(metadata);
    let (mut lines, mut folder, mut found) = (text.lines().peekable(), "", HashMap::new());
    while let Some(line) = lines.next() {
        folder = line.strip_suffix(':').filter(|name| !name.starts_with(' ')).unwrap_or(folder);
        if line.trim_end() != "  :submitters:" {
            continue;
        }
        let mut list = String::new();
        while let Some(next) =
            lines.next_if(|next| next.starts_with("  -") || next.starts_with("   "))
        {
            list += &format!("{next}\n");
        }
        let people: Vec<HashMap<String, Option<String>>> =
            serde_saphyr::from_str(&list).unwrap_or_default();
        let label = |person: HashMap<String, Option<String>>| {
            let field = |key: &str| {
                person
                    .get(key)?
                    .as_deref()
                    .filter(|own| !own.is_empty())
                    .map(|own| names::composed(&text::escape(own)))
            };
            let (id, email) = (field(":sid").or(field(":email")), field(":email"));
            Some(Label {
                platform: Platform::Gradescope,
                student: field(":name")?,
                id,
                email,
                ..Label::default()
            })
        };
        found.insert(folder.to_owned(), people.into_iter().filter_map(label).collect());
    }
    found
}
