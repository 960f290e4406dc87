//! Runs the commands that the README and the manual show.

use std::path::Path;

use rustix::process::Signal;

use crate::course::zipped;
use crate::server::Server;
use crate::site::{JUDGE, Site, has};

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
fn desk() -> Site {
    let site = Site::new();
    let solution = page("src/scaffold/templates/sum/sol.cpp");
    site.write("src/sum.cpp", &solution)
        .write("class/ann/sum.cpp", &solution)
        .write("mine.txt", "1\n5\n");
    site.write("moodle.zip", zipped([("Ann Lee_1_assignsubmission_file/sum.cpp", &solution)]));
    site.write("sum.py", page("src/scaffold/templates/sum/sol.py")).write("problems/.keep", "");
    site
}

#[test]
fn every_command_shown_works() {
    let site = desk();
    let Some(server) = Server::start(&site, &["-js"]).filter(|_| has("c++") && has("python3"))
    else {
        return;
    };
    let pages = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs")).unwrap();
    let names = pages.map(|found| format!("docs/{}", found.unwrap().file_name().display()));
    let names = ["README.md".into()].into_iter().chain(names.filter(|name| name.ends_with(".md")));
    let mut all = indexmap::IndexSet::<_>::from_iter(names.flat_map(|name| commands(&page(&name))));
    // That example has a test of its own, which also compares its output.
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
            workers.push(site.start(&words));
        } else if words[0] == "listen" || words.contains(&"--watch") {
            words.extend((words[0] == "listen").then_some("--port=0"));
            let mut judge = site.start(&words);
            judge.awaits("Ctrl-C ends");
            judge.signal(Signal::INT).ends_with(Some(130));
        } else {
            site.plain(&words).exits(0);
        }
    }
}

#[test]
fn the_gradescope_script_writes_a_score() {
    let site = desk().with_own_bin();
    site.link("../bin/judge", JUDGE).plain(&["new", "../source/problems/sum"]).exits(0);
    site.write("../submission/Sum.cpp", site.read("src/sum.cpp")).write("../results/.keep", "");
    let manual = page("docs/ci.md");
    let script = blocks(&manual, &["sh"]).find(|block| block.contains("# run_autograder")).unwrap();
    let script = script.replace("/autograder", site.outside("").to_str().unwrap());
    assert!(
        site.command("bash", &["-c", &script])
            .env("TMPDIR", site.outside(""))
            .output()
            .unwrap()
            .status
            .success()
    );
    assert!(site.read("../results/results.json").starts_with(r#"{"score":100,"#));
}
