//! Reads BAPCtools' `generators/generators.yaml`, and names its tests as BAPCtools does.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};
use sha2::{Digest, Sha512};

use crate::formats::yaml;

/// A map with one of these keys is a test. Any other map is a folder.
const TEST_KEYS: [&str; 13] = [
    "copy",
    "generate",
    "input",
    "count",
    "match",
    "in",
    "ans",
    "out",
    "yaml",
    "interaction",
    "in.statement",
    "ans.statement",
    "in.download",
];
/// The folders of `data/`, in the order in which their tests are numbered.
const FOLDERS: [&str; 6] =
    ["sample", "secret", "invalid_output", "invalid_answer", "invalid_input", "valid_output"];
const MOST_TESTS: usize = 10_000;

/// A folder of `data/`, as the file describes it.
pub struct ListedFolder {
    pub name: String,
    pub settings: Value,
    pub folders: Vec<ListedFolder>,
    /// Its own tests, and those that it includes.
    pub tests: Vec<ListedTest>,
}

#[derive(Clone)]
pub struct ListedTest {
    /// The path under `data/` where the test is first listed, without an extension.
    pub name: String,
    /// The test's keys, with those that it inherits.
    pub keys: Value,
    /// The generator's command line, in which only `{seed}` is left to fill in.
    pub command: Option<String>,
    pub seed: u32,
}

struct Reader {
    next_number: usize,
    width: usize,
    /// The tests that each key stands for, once for each use of the key.
    known: HashMap<String, Vec<Vec<ListedTest>>>,
}

pub fn read(written: &Value) -> Result<ListedFolder> {
    let width = numbered_tests(written)?.to_string().len();
    Reader { next_number: 1, width, known: HashMap::new() }.folder(
        String::new(),
        written,
        &Value::Null,
    )
}

impl ListedFolder {
    pub fn all_tests(&self) -> Vec<&ListedTest> {
        self.tests.iter().chain(self.folders.iter().flat_map(Self::all_tests)).collect()
    }
}

fn is_test(node: &Value) -> bool {
    !node.is_object() || TEST_KEYS.iter().any(|key| node.get(key).is_some())
}

/// What a folder lists under `data`. A list keeps its order, and a map is sorted.
fn entries(folder: &Value) -> Vec<(&String, &Value)> {
    let mut named = Vec::from_iter(yaml::entries(&folder["data"]));
    named.sort_by_key(|(key, _)| *key);
    named.extend(folder["data"].as_array().into_iter().flatten().flat_map(yaml::entries));
    named
}

fn numbered_tests(folder: &Value) -> Result<usize> {
    let count = |(_, node): (_, &Value)| match is_test(node) {
        true if folder["data"].is_array() => Ok(counts(node)?.map_or(1, |values| values.len())),
        true => Ok(0),
        false => numbered_tests(node),
    };
    entries(folder).into_iter().map(count).sum()
}

/// The values of a test's `count`, if it has one.
fn counts(test: &Value) -> Result<Option<Vec<i64>>> {
    let parse = |text: &str| {
        text.trim().parse::<i64>().with_context(|| format!("`{text}` is not a valid count"))
    };
    let values: Vec<_> = match &test["count"] {
        Value::Null => return Ok(None),
        Value::String(text) => {
            let (first, last) = text.split_once("..=").unwrap_or(("1", text));
            (parse(first)?..=parse(last)?).take(MOST_TESTS + 1).collect()
        }
        list => yaml::words(list).iter().map(|word| parse(word)).collect::<Result<_>>()?,
    };
    ensure!((1..=MOST_TESTS).contains(&values.len()), "a count must give 1 to {MOST_TESTS} tests");
    Ok(Some(values))
}

fn numbered(number: usize, width: usize, key: &str) -> String {
    format!("{number:0width$}{}{key}", if key.is_empty() { "" } else { "-" })
}

impl Reader {
    fn folder(&mut self, name: String, node: &Value, above: &Value) -> Result<ListedFolder> {
        let inherited = inherit(node.clone(), above);
        let settings = [&node["test_group.yaml"], &node["testdata.yaml"]]
            .into_iter()
            .find(|own| !own.is_null());
        let mut folder = ListedFolder {
            name,
            settings: settings.cloned().unwrap_or_default(),
            folders: Vec::new(),
            tests: Vec::new(),
        };
        let mut included = Vec::new();
        for key in yaml::words(&node["include"]) {
            match self.known.get(&key).map(Vec::as_slice) {
                Some([tests]) => included.extend_from_slice(tests),
                _ => bail!(
                    "data/{} includes `{key}`, which must be the key of just one earlier test or folder",
                    folder.name
                ),
            }
        }
        let (mut children, is_numbered) = (entries(node), node["data"].is_array());
        if folder.name.is_empty() {
            children.sort_by_key(|(key, _)| {
                FOLDERS.iter().position(|own| own == key).unwrap_or(FOLDERS.len())
            });
        }
        let width = children.iter().filter(|(_, child)| !is_test(child)).count().to_string().len();
        let prefix =
            if folder.name.is_empty() { String::new() } else { format!("{}/", folder.name) };
        for (key, child) in children {
            ensure!(
                !key.contains('/') && !key.starts_with('.'),
                "`{key}` cannot be the name of a test or folder"
            );
            let tests = if is_test(child) {
                let tests = self
                    .tests((&prefix, key), is_numbered, child, &inherited)
                    .with_context(|| format!("data/{prefix}{key}"))?;
                folder.tests.extend_from_slice(&tests);
                tests
            } else {
                let own = if is_numbered {
                    numbered(folder.folders.len() + 1, width, key)
                } else {
                    key.clone()
                };
                let inner = self.folder(format!("{prefix}{own}"), child, &inherited)?;
                let tests = inner.all_tests().into_iter().cloned().collect();
                folder.folders.push(inner);
                tests
            };
            self.known.entry(key.clone()).or_default().push(tests);
        }
        folder.tests.extend(included);
        Ok(folder)
    }

    fn tests(
        &mut self,
        (prefix, key): (&str, &str),
        is_numbered: bool,
        node: &Value,
        above: &Value,
    ) -> Result<Vec<ListedTest>> {
        let keys = match node {
            Value::String(text) => text
                .strip_suffix(".in")
                .map_or(json!({"generate": text}), |path| json!({"copy": path})),
            Value::Object(_) => node.clone(),
            _ => json!({}),
        };
        let (keys, values) = (inherit(keys, above), counts(node)?);
        let all = values.clone().unwrap_or(vec![1]);
        let span =
            all.iter().max().zip(all.iter().min()).map_or(0, |(most, least)| most.abs_diff(*least));
        let longest = all.iter().map(|value| value.to_string().len()).max();
        let padding = longest.filter(|_| span == all.len() as u64 - 1).unwrap_or(0);
        let test = |value: i64| {
            let own =
                if is_numbered { numbered(self.next_number, self.width, key) } else { key.into() };
            self.next_number += usize::from(is_numbered);
            let suffix =
                if values.is_some() { format!("-{value:0padding$}") } else { String::new() };
            let written = yaml::text(&keys["generate"]).or(yaml::text(&keys["input"]));
            let command = written.map(|text| {
                if values.is_some() { text.replace("{count}", &value.to_string()) } else { text }
            });
            let seed = seed(
                &yaml::text(&keys["random_salt"]).unwrap_or_default(),
                value,
                command.as_deref().unwrap_or_default(),
            );
            ListedTest {
                name: format!("{prefix}{own}{suffix}"),
                keys: keys.clone(),
                command: command.map(|text| with_plain_seed(&text)),
                seed,
            }
        };
        Ok(all.into_iter().map(test).collect())
    }
}

/// Adds to the map `own` the inherited keys that it lacks.
fn inherit(mut own: Value, above: &Value) -> Value {
    for key in ["solution", "random_salt", "retries"] {
        if own.is_object() && own.get(key).is_none() {
            own[key] = above[key].clone();
        }
    }
    own
}

/// The SHA-512 of the salt, the count and the command, modulo 2^31.
fn seed(salt: &str, count: i64, command: &str) -> u32 {
    let count = if count == 1 { String::new() } else { format!(":{}", i128::from(count) - 1) };
    let hash = Sha512::digest(format!("{salt}{count}{}", command.trim()));
    hash.iter().fold(0u32, |last, &byte| last << 8 | u32::from(byte)) & (u32::MAX >> 1)
}

/// Writes `{seed}` for a mark such as `{seed:7}`.
fn with_plain_seed(command: &str) -> String {
    let mut pieces = command.split("{seed:");
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| {
        text + "{seed" + piece.trim_start_matches(|letter: char| letter.is_ascii_digit())
    })
}
