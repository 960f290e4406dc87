//! Runs the commands that the README and the manual show.

use std::path::Path;

use rustix::process::Signal;

use crate::support::course::zipped;
use crate::support::server::Server;
use crate::support::test_dir::{JUDGE, TestDir, has};

fn page(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap()
}

fn blocks<'a>(page: &'a str, labels: &'a [&str]) -> impl Iterator<Item = &'a str> {
    let labelled = page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    labelled.filter(|(label, _)| labels.contains(label)).map(|(_, block)| block)
}

fn commands(page: &str) -> Vec<Vec<String>> {
    let lines =
        blocks(page, &["sh", "yaml"]).filter(|block| !block.starts_with("#!")).flat_map(str::lines);
    let lines = lines.map(|line| line.trim_start_matches([' ', '-']).trim_start_matches("run: "));
    let calls =
        lines.flat_map(|line| line.split(" && ")).filter_map(|call| call.strip_prefix("judge "));
    calls.map(|call| shlex::split(call).unwrap()).collect()
}

/// Has the files that the examples take for granted.
fn desk() -> TestDir {
    let dir = TestDir::new();
    let solution = page("src/scaffold/templates/sum/sol.cpp");
    dir.write("src/sum.cpp", &solution)
        .write("class/ann/sum.cpp", &solution)
        .write("mine.txt", "1\n5\n");
    dir.write("submissions.zip", zipped([("leeann_1_2_sum.cpp", &solution)]));
    dir.write("roster.csv", "Student,ID,Section,Sum (8)\n\"Lee, Ann\",1,A,\n");
    dir.write("fixes.csv", "student,problem,score,note\n\"Lee, Ann\",sum,90,\n");
    dir.write("sum.py", page("src/scaffold/templates/sum/sol.py")).write("problems/.keep", "");
    dir
}

#[test]
fn every_command_shown_works() {
    let dir = desk();
    let Some(server) = Server::start(&dir, &["-js"]).filter(|_| has("c++") && has("python3"))
    else {
        return;
    };
    let pages = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs")).unwrap();
    let names = pages.map(|found| format!("docs/{}", found.unwrap().file_name().display()));
    let names = ["README.md".into()].into_iter().chain(names.filter(|name| name.ends_with(".md")));
    let mut all = indexmap::IndexSet::<_>::from_iter(names.flat_map(|name| commands(&page(&name))));
    // The example in `example/` has a test of its own, which also compares its output.
    all.retain(|words| !words.contains(&"brute.py".into()));
    all.retain(|words| cfg!(feature = "nats") || !words.contains(&"--nats".into()));
    assert!(all.len() >= 15);
    let mut workers = Vec::new();
    for words in all {
        let mut words =
            Vec::from_iter(words.iter().map(|word| {
                if word.starts_with("nats://") { &server.address } else { word }.as_str()
            }));
        if words[0] == "worker" {
            workers.push(dir.start(&words));
        } else if words[0] == "listen" || words.contains(&"--watch") {
            words.extend((words[0] == "listen").then_some("--port=0"));
            let mut judge = dir.start(&words);
            judge.awaits("Ctrl-C ends");
            judge.signal(Signal::INT).ends_with(Some(130));
        } else {
            // Without a limit, each search would take ten seconds for each solution.
            words.extend((words[0] == "harden").then_some("--duration=1s"));
            dir.plain(&words).exits(0);
        }
    }
}

#[test]
fn the_gradescope_script_writes_a_score() {
    let dir = desk().with_own_bin();
    dir.link("../bin/judge", JUDGE).plain(&["new", "../source/problems/sum"]).exits(0);
    dir.write("../submission/Sum.cpp", dir.read("src/sum.cpp")).write("../results/.keep", "");
    let manual = page("docs/ci.md");
    let script = blocks(&manual, &["sh"]).find(|block| block.contains("# run_autograder")).unwrap();
    let script = script.replace("/autograder", dir.outside("").to_str().unwrap());
    assert!(
        dir.command("bash", &["-c", &script])
            .env("TMPDIR", dir.outside(""))
            .output()
            .unwrap()
            .status
            .success()
    );
    assert!(dir.read("../results/results.json").starts_with(r#"{"score":100,"#));
}
