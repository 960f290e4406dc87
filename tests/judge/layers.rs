//! Checks the imports in `src/` against the table of layers in `docs/architecture.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use regex_lite::Regex;
use walkdir::WalkDir;

/// The source of each module, without comments and unit tests, by its path such as `engine::build`.
type Modules = BTreeMap<String, String>;

fn modules() -> Modules {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut modules = Modules::new();
    for path in WalkDir::new(&root).min_depth(2).into_iter().map(|found| found.unwrap().into_path())
    {
        let name = path.strip_prefix(&root).unwrap().to_str().unwrap();
        let Some(name) = name.strip_suffix(".rs") else { continue };
        if !name.contains("/templates/") && !name.contains("/tests/") {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            let code = Vec::from_iter(code.filter(|line| !line.trim_start().starts_with("//")));
            modules.insert(name.trim_end_matches("/mod").replace('/', "::"), code.join("\n"));
        }
    }
    modules
}

fn captures(pattern: &str, text: &str) -> Vec<String> {
    Regex::new(pattern).unwrap().captures_iter(text).map(|found| found[1].into()).collect()
}

/// The paths of the `use` lines that start with `keyword`, one for each name.
fn used_paths(keyword: &str, code: &str) -> Vec<String> {
    let mut paths = Vec::new();
    for rest in format!("\n{code}").split(&format!("\n{keyword} ")).skip(1) {
        let tree = rest.split(';').next().unwrap();
        let (parent, names) = tree.split_once('{').unwrap_or(("", tree));
        let names = names
            .trim_end_matches('}')
            .split(',')
            .filter_map(|name| name.split_whitespace().next());
        paths.extend(names.map(|name| format!("{parent}{name}").trim_end_matches("::self").into()));
    }
    paths
}

/// The module that defines what `path` names, as seen from the module `from`.
fn definer(modules: &Modules, from: &str, path: &str) -> Option<String> {
    let mut current = from.to_owned();
    for (index, part) in path.split("::").enumerate() {
        let child = format!("{current}::{part}").trim_start_matches("::").to_owned();
        match part {
            "crate" => current.clear(),
            "self" => {}
            "super" => current = current.rsplit_once("::").map_or("", |(parent, _)| parent).into(),
            _ if modules.contains_key(&child) => current = child,
            _ => {
                let lines =
                    used_paths(if index == 0 { "use" } else { "pub use" }, modules.get(&current)?);
                // `use anyhow::anyhow` names a crate, and would lead back to itself.
                let mut lines = lines.iter().filter(|line| !line.starts_with(&format!("{part}::")));
                let source = lines.find(|line| line.ends_with(&format!("::{part}")));
                match source {
                    Some(source) => current = definer(modules, &current, source)?,
                    None => return (index > 0).then_some(current),
                }
                // Only a module has more names inside it.
                if !current.ends_with(part) {
                    break;
                }
            }
        }
    }
    Some(current)
}

/// For each module, the others whose types or functions it names. A `pub use` is not an import.
fn imports(modules: &Modules) -> BTreeMap<&String, BTreeSet<String>> {
    let use_lines = Regex::new("(?m)^(pub )?use [^;]*;").unwrap();
    let mut imports = BTreeMap::new();
    for (name, code) in modules {
        let mut paths = used_paths("use", code);
        paths.retain(|path| ["crate", "self", "super"].iter().any(|start| path.starts_with(start)));
        // What matters of an imported module is which of its names are used.
        let is_module =
            |path: &String| code.contains(&format!("{}::", path.rsplit("::").next().unwrap()));
        paths.retain(|path| !is_module(path) || path.contains(char::is_uppercase));
        paths.extend(captures(r"[^\w:]([a-z_]+(?:::\w+)+)", &use_lines.replace_all(code, "")));
        let others = paths.iter().filter_map(|path| definer(modules, name, path));
        imports.insert(name, others.filter(|other| other != name).collect());
    }
    imports
}

fn layer_of(module: &str) -> &str {
    module.split("::").next().unwrap()
}

#[test]
fn each_folder_imports_only_what_the_architecture_allows() {
    let page =
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/architecture.md"))
            .unwrap();
    let rows = captures(r"(?m)^(\| `\w+/` \|.*)\|$", &page);
    let allowed = BTreeMap::from_iter(rows.iter().map(|row| {
        (captures(r"`(\w+)/`", row).remove(0), captures(r"(\w+)", row.rsplit('|').next().unwrap()))
    }));
    let modules = modules();
    let folders = BTreeSet::from_iter(modules.keys().map(|name| layer_of(name)));
    assert_eq!(
        folders,
        allowed.keys().map(String::as_str).collect(),
        "folders, and rows of the table"
    );
    for (name, code) in &modules {
        // After a quote, it is Rust code that the judge writes.
        for other in captures(r#"[^\w"]crate::(\w+)"#, code) {
            let own = layer_of(name);
            let is_allowed = other == own || other == "base" || allowed[own].contains(&other);
            assert!(
                is_allowed,
                "{name} imports {other}, which docs/architecture.md does not allow"
            );
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let modules = modules();
    let mut imports = imports(&modules);
    assert!(imports[&"workflow::load".to_owned()].contains("engine::prepare::time_limit"));
    // Remove the files at the ends of chains, until only circles are left.
    loop {
        let (before, left) = (imports.len(), BTreeSet::from_iter(imports.keys().copied()));
        imports.values_mut().for_each(|others| others.retain(|other| left.contains(other)));
        let imported = BTreeSet::from_iter(imports.values().flatten().cloned());
        imports.retain(|name, others| !others.is_empty() && imported.contains(*name));
        if imports.len() == before {
            break;
        }
    }
    assert!(imports.is_empty(), "these files are in or between circles: {imports:#?}");
}

#[test]
fn every_file_that_the_guides_name_exists() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for page in ["docs/architecture.md", "CONTRIBUTING.md"] {
        let names =
            captures(r"`([\w/]+/\w+\.(?:rs|toml))`", &fs::read_to_string(root.join(page)).unwrap());
        assert!(!names.is_empty());
        for name in names {
            assert!(
                root.join("src").join(&name).exists() || root.join(&name).exists(),
                "{page}: {name}"
            );
        }
    }
}
