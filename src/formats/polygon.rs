//! Loads a Polygon package, from its `problem.xml`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use roxmltree::Node;

use super::package;
use crate::base::files;
use crate::base::units::MIB;
use crate::base::verdict::Verdict;
use crate::check::Protocol;
use crate::problem::{
    Acceptance, Answer, Checker, Expectation, Group, Interactor, Origin, Part, Problem, Recipe,
    Rule, ScoreTree, Solution, Test, TestSettings, Total,
};
use crate::toolchain::{BuildSettings, DataFile, Languages};

struct Loader<'a> {
    root: Node<'a, 'a>,
    languages: &'a Languages,
    problem: Problem,
}

pub fn load(folder: &Path, languages: &Languages) -> Result<Problem> {
    let manifest = folder.join("problem.xml");
    let read = || {
        let text = package::read_text(&manifest)?;
        let document = roxmltree::Document::parse(&text)?;
        let problem = package::blank(folder, &["statements", "statement-sections"]);
        Loader { root: document.root_element(), languages, problem }.load()
    };
    read().with_context(|| files::shown(&manifest))
}

/// The elements at `path` below `node`.
fn all<'a>(node: Node<'a, 'a>, path: &str) -> Vec<Node<'a, 'a>> {
    path.split('/').fold(vec![node], |nodes, tag| {
        nodes.iter().flat_map(Node::children).filter(|child| child.has_tag_name(tag)).collect()
    })
}

fn first<'a>(node: Node<'a, 'a>, path: &str) -> Option<Node<'a, 'a>> {
    all(node, path).first().copied()
}

/// The first of `nodes` whose attribute `key` is `value`.
fn find<'a>(nodes: &[Node<'a, 'a>], key: &str, value: &str) -> Option<Node<'a, 'a>> {
    nodes.iter().find(|node| node.attribute(key) == Some(value)).copied()
}

fn text<'a>(node: Node<'a, 'a>, tag: &str) -> Option<&'a str> {
    first(node, tag)?.text().map(str::trim)
}

fn positive(node: Node, tag: &str) -> Result<f64> {
    let number = text(node, tag)
        .and_then(|text| text.parse().ok())
        .filter(|number| (1.0..1e13).contains(number));
    number.with_context(|| format!("<{tag}> must hold a positive number"))
}

fn points(node: Node) -> Option<f64> {
    node.attribute("points")?.trim().parse().ok().filter(|points| (0.0..1e15).contains(points))
}

/// Fills in a pattern such as `tests/%02d`.
fn numbered(pattern: &str, number: usize) -> Option<String> {
    let (before, rest) = pattern.split_once('%')?;
    let (width, after) = rest.split_once('d')?;
    let width = usize::from(width.parse::<u8>().unwrap_or(0));
    Some(format!("{before}{number:0width$}{after}"))
}

impl<'a> Loader<'a> {
    fn load(mut self) -> Result<Problem> {
        let judging = first(self.root, "judging").context("there is no <judging>")?;
        ensure!(
            judging.attribute("run-count").is_none_or(|count| count == "1"),
            "run-twice problems (run-count) are not supported"
        );
        let testsets = all(judging, "testset");
        let testset = find(&testsets, "name", "tests").or(testsets.first().copied());
        let testset = testset.context("there is no <testset>")?;
        for other in testsets.iter().filter(|other| **other != testset) {
            let name = other.attribute("name").unwrap_or_default();
            self.problem.warnings.push(format!("the test set `{name}` is not run"));
        }

        let names = all(self.root, "names/name");
        let name = find(&names, "language", "english").or(names.first().copied());
        self.problem.title = name.and_then(|name| name.attribute("value")).map(Into::into);
        self.problem.limits.time = package::seconds(positive(testset, "time-limit")? / 1000.0)?;
        self.problem.limits.memory = positive(testset, "memory-limit")? as u64;
        self.problem.limits.output = 128 * MIB;
        let named = |key| {
            let name = judging.attribute(key)?;
            (!["", "stdin", "stdout"].contains(&name)).then(|| files::name_of(name.as_ref()))
        };
        (self.problem.files.input, self.problem.files.output) =
            (named("input-file"), named("output-file"));
        self.problem.rules.valid_codes = &[0];

        self.load_graders()?;
        self.load_programs()?;
        self.load_tests(judging, testset)?;
        Ok(self.problem)
    }

    /// The `<source>` in `node`, and how to build it.
    fn program(&self, node: Node) -> Result<(PathBuf, BuildSettings)> {
        let source = first(node, "source")
            .with_context(|| format!("<{}> has no <source>", node.tag_name().name()))?;
        let path =
            self.problem.folder.join(source.attribute("path").context("a <source> has no path")?);
        let kind = source.attribute("type").unwrap_or_default();
        let includes = self.problem.folder.join("files");
        let flags = vec![("cpp".into(), "-I".into()), ("cpp".into(), includes.into())];
        let mut setup = BuildSettings { flags, ..BuildSettings::default() };
        if kind.starts_with("cpp") {
            let standard = ["11", "14", "17", "20"].into_iter().find(|year| {
                kind.contains(&format!("++{year}")) || kind.contains(&format!("ms20{year}"))
            });
            setup.language = Some("cpp".into());
            let flag = standard.map(|year| ("cpp".into(), format!("-std=gnu++{year}").into()));
            setup.first_flags.extend(flag);
        } else if kind.starts_with("python.2") || kind.starts_with("python.pypy2") {
            setup.language = Some("python2".into());
        } else if kind.starts_with("python.pypy") {
            setup.language = Some(package::fastest_python(self.languages, &path));
        }
        Ok((path, setup))
    }

    /// Like `program`, but also records the build settings. For programs that verdicts depend on.
    fn helper(&mut self, node: Node) -> Result<PathBuf> {
        let (source, setup) = self.program(node)?;
        self.problem.rules.setups.insert(source.clone(), setup);
        Ok(source)
    }

    /// Finds the resources that every solution is compiled with, or finds when it runs.
    fn load_graders(&mut self) -> Result<()> {
        for file in all(self.root, "files/resources/file") {
            if find(&all(file, "assets/asset"), "name", "solution").is_none() {
                continue;
            }
            let path =
                self.problem.folder.join(file.attribute("path").context("a resource has no path")?);
            ensure!(
                path.is_file(),
                "{} is missing; download the package again",
                files::shown(&path)
            );
            let (stages, setup) =
                (all(file, "stages/stage"), &mut self.problem.rules.default_setup);
            if stages.is_empty()
                || find(&stages, "name", "compile").is_some()
                || self.languages.of(&path).is_some()
            {
                setup.provided.push(path);
            } else {
                setup.data.push(DataFile { name: files::name_of(&path).into(), path });
            }
        }
        Ok(())
    }

    fn load_programs(&mut self) -> Result<()> {
        if let Some(checker) = first(self.root, "assets/checker") {
            let sources = vec![self.helper(checker)?];
            self.problem.checker = Checker::Program { sources, protocol: Protocol::Testlib };
        }
        if let Some(interactor) = first(self.root, "assets/interactor") {
            ensure!(
                all(interactor, "runs/run").len() <= 1,
                "run-twice problems (<runs>) are not supported"
            );
            self.problem.interactor =
                Some(Interactor::new(self.helper(interactor)?, Protocol::Testlib));
            self.problem.files = Default::default();
        }
        let mut nodes = all(self.root, "assets/validators/validator");
        nodes.extend(all(self.root, "assets/validator"));
        let validators = nodes.into_iter().map(|node| self.program(node)).collect::<Result<_>>()?;
        self.problem.validators =
            package::usable_validators(&mut self.problem, self.languages, validators);

        let mut submissions = Vec::new();
        for node in all(self.root, "assets/solutions/solution") {
            let (source, setup) = self.program(node)?;
            let BuildSettings { provided, data, .. } = self.problem.rules.default_setup.clone();
            let setup = BuildSettings { provided, data, ..setup };
            let tag = node.attribute("tag").unwrap_or("accepted");
            if tag == "main" && package::can_build(self.languages, &source, &setup) {
                self.problem.reference = Some(source.clone());
            }
            if let Some(rule) = rule(tag) {
                let expect = Expectation::from_rules(vec![rule]);
                submissions.push((Solution { source, expect }, setup));
            } else {
                let name = files::name_of(&source);
                self.problem.notices.push(format!("skipped, as it is tagged `{tag}`: {name}"));
            }
        }
        package::add_solutions(&mut self.problem, self.languages, submissions);
        Ok(())
    }

    fn load_tests(&mut self, judging: Node, testset: Node) -> Result<()> {
        let mut listed: Vec<_> = all(testset, "tests/test").into_iter().map(Some).collect();
        if listed.is_empty() {
            listed = vec![None; (positive(testset, "test-count")? as usize).min(100_000)];
        }
        let count = positive(testset, "test-count").unwrap_or(0.0);
        ensure!(
            listed.len() as f64 >= count,
            "<test-count> is {count}, but <tests> lists {}; download the package again",
            listed.len()
        );
        for node in testset.descendants().filter(|node| points(*node).is_none()) {
            if let Some(written) = node.attribute("points") {
                bail!("points=\"{written}\" is not a number of points; write one such as 12.5");
            }
        }
        let most_points = listed.iter().flatten().filter_map(|node| points(*node)).reduce(f64::max);
        let path = |tag, usual, number| {
            numbered(text(testset, tag).unwrap_or(usual), number)
                .with_context(|| format!("<{tag}> has no %d"))
        };
        let in_percent = judging.attribute("treat-points-from-checker-as-percent") == Some("true");
        let testset_name = testset.attribute("name").unwrap_or("tests");
        let checker_asks = self.checker_asks_for_group();
        let mut test_points = Vec::new();
        for (number, node) in (1..).zip(listed) {
            let attribute = |key| node.and_then(|node| node.attribute(key));
            let name = path("input-path-pattern", "tests/%02d", number)?;
            let file = self.problem.folder.join(&name);
            let answer = path("answer-path-pattern", "tests/%02d.a", number)?;
            let answer = self.problem.folder.join(answer);
            let recipe =
                attribute("cmd").map(|command| self.recipe(command, attribute("from-file")));
            let input = match recipe {
                _ if file.is_file() => Origin::File(file),
                Some(recipe) => Origin::Generated { recipe: Arc::new(recipe?), seed: 0 },
                None => bail!(
                    "{} is missing, and no command makes it; download the full package",
                    files::shown(&file)
                ),
            };
            let answer = match answer.is_file() {
                true => Answer::File(answer),
                false if !self.problem.needs_answers() => Answer::Any,
                false if self.problem.reference.is_some() => Answer::Reference,
                false => bail!(
                    "{} is missing, and there is no main solution in an installed language to make it",
                    files::shown(&answer)
                ),
            };
            let mut args = Vec::from(["--testset", testset_name].map(String::from));
            if let Some(group) = attribute("group") {
                args.extend(["--group".into(), group.into()]);
            }
            let points = node.and_then(points);
            let is_sample = attribute("sample") == Some("true");
            // On a test with no points, the checker scores out of the most points of any test.
            let scale = [points, most_points].into_iter().flatten().find(|&points| points > 0.0);
            let settings = TestSettings {
                is_secret: !is_sample,
                checker_args: if checker_asks { args.clone() } else { Vec::new() },
                validator_args: vec![(None, args)],
                full_points: Some(if in_percent { 100.0 } else { scale.unwrap_or(0.0) }),
                ..TestSettings::default()
            };
            let group =
                attribute("group").map(|name| Group::index_in(&mut self.problem.groups, name));
            let test = Test::new(name, input, answer);
            self.problem.tests.push(Test {
                group,
                is_sample,
                settings: Arc::new(settings),
                ..test
            });
            test_points.push(points.unwrap_or(0.0));
        }
        self.problem.score_tree = self.score_tree(testset, &test_points);
        Ok(())
    }

    /// Whether the checker's source reads the group or the test set. Only such a checker is given
    /// `--testset`, because an older testlib would take that for the name of a report file.
    fn checker_asks_for_group(&self) -> bool {
        let Checker::Program { sources, .. } = &self.problem.checker else { return false };
        let content =
            String::from_utf8_lossy(&std::fs::read(&sources[0]).unwrap_or_default()).into_owned();
        content.contains("checker.group()") || content.contains("checker.testset()")
    }

    fn recipe(&mut self, command: &str, from_file: Option<&str>) -> Result<Recipe> {
        let words = shlex::split(&command.replace('\\', "\\\\").replace(" #", " \\#"))
            .unwrap_or_else(|| command.split_whitespace().map(Into::into).collect());
        let mut words = words.into_iter().take_while(|word| word != ">");
        let name = words.next().unwrap_or_default();
        let is_named = |node: &Node| {
            self.program(*node).is_ok_and(|(source, _)| {
                [files::stem_of(&source), files::name_of(&source)].contains(&name)
            })
        };
        let executable = all(self.root, "files/executables/executable").into_iter().find(is_named);
        let generator = self.helper(executable.with_context(|| {
            format!("there is no executable `{name}` for the command `{command}`")
        })?)?;
        let recipe = Recipe {
            generator: Some(generator),
            args: words.collect(),
            output_file: from_file.map(Into::into),
            ..Recipe::default()
        };
        // Testlib computes its seed from all the arguments, so an extra one gives a new test.
        let args = recipe.args.iter().cloned().chain(["{seed}".into()]).collect();
        let stress_recipe = Recipe { args, may_reject_seeds: true, ..recipe.clone() };
        self.problem.rules.stress_recipes.push(stress_recipe);
        Ok(recipe)
    }

    fn score_tree(&mut self, testset: Node, test_points: &[f64]) -> Option<ScoreTree> {
        let declared = all(testset, "groups/group");
        let node_of = |group: &Group| find(&declared, "name", &group.name);
        let groups = self.problem.groups.clone();
        for group in &mut self.problem.groups {
            let names =
                node_of(group).into_iter().flat_map(|node| all(node, "dependencies/dependency"));
            group.requires = names
                .filter_map(|node| {
                    groups.iter().position(|other| node.attribute("group") == Some(&other.name))
                })
                .collect();
            let feedback = node_of(group).and_then(|node| node.attribute("feedback-policy"));
            group.hidden = matches!(feedback, Some("none" | "points"));
        }
        let (groups, tests) = (&self.problem.groups, &self.problem.tests);
        let members = |group: Option<usize>| {
            tests.iter().zip(test_points).filter(move |(test, _)| test.group == group)
        };
        let mut parts: Vec<_> =
            members(None).map(|(test, &points)| Part::test(&test.name, points)).collect();
        let mut most: f64 = members(None).map(|(_, points)| points).sum();
        for (index, group) in groups.iter().enumerate() {
            let sum: f64 = members(Some(index)).map(|(_, points)| points).sum();
            let total =
                if sum > 0.0 { sum } else { node_of(group).and_then(points).unwrap_or(0.0) };
            let is_whole = node_of(group)
                .is_some_and(|node| node.attribute("points-policy") == Some("complete-group"));
            let even_share = total / members(Some(index)).count() as f64;
            let own = members(Some(index)).map(|(test, &points)| {
                let share = if sum > 0.0 { points } else { even_share };
                Part::test(&test.name, if is_whole { total } else { share })
            });
            let required = Group::all_required(groups, index)
                .into_iter()
                .flat_map(|other| members(Some(other)));
            parts.push(Part::Group(ScoreTree {
                name: group.name.clone(),
                parts: own.collect(),
                total: if is_whole { Total::Least } else { Total::Sum },
                acceptance: Acceptance::Always,
                requires: required.map(|(test, _)| test.name.clone()).collect(),
                ..ScoreTree::default()
            }));
            most += total;
        }
        (most > 0.0).then(|| ScoreTree { parts, ..ScoreTree::default() })
    }
}

/// The verdicts that a solution's tag expects. `None` means that the solution is not run.
fn rule(tag: &str) -> Option<Rule> {
    use Verdict::{MemoryLimit, OutputLimit, RuntimeError, TimeLimit, WrongAnswer};
    Some(match tag {
        "main" | "accepted" => Rule::new(&[], &[]),
        "rejected" => {
            Rule::new(&[WrongAnswer, TimeLimit, MemoryLimit, OutputLimit, RuntimeError], &[])
        }
        "wrong-answer" | "presentation-error" => Rule::new(&[WrongAnswer], &[]),
        "time-limit-exceeded" => Rule::new(&[TimeLimit], &[]),
        "memory-limit-exceeded" => Rule::new(&[MemoryLimit], &[]),
        "time-limit-exceeded-or-accepted" => Rule::new(&[], &[TimeLimit]),
        "time-limit-exceeded-or-memory-limit-exceeded" => Rule::new(&[TimeLimit, MemoryLimit], &[]),
        _ => return None,
    })
}
