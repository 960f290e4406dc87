//! Grading through NATS, with workers, servers and gradings that are killed.

use std::fs;
use std::io::{BufRead, BufReader, Write};

use rustix::process::Signal;

use crate::background::{AT_MOST, Background};
use crate::course::{GRADE, RIGHT, course, wrong_if};
use crate::programs::{ADD, ECHO, c, sum_in_c};
use crate::server::Server;
use crate::site::{Site, eventually, has, processes_naming};

fn grading(site: &Site, server: &Server, flags: &[&str]) -> Background {
    site.start(&[&GRADE[..], &["--nats", &server.address], flags].concat())
}

fn saved(site: &Site) -> usize {
    fs::read_to_string(site.outside("out/.judge/results"))
        .map_or(0, |text| text.lines().count().saturating_sub(1))
}

fn streams(site: &Site) -> Vec<String> {
    let listed = fs::read_dir(site.outside("nats/jetstream/$G/streams")).unwrap().flatten();
    listed
        .map(|found| found.file_name().into_string().unwrap())
        .filter(|name| !name.starts_with('.'))
        .collect()
}

/// Waits until this worker is running a solution.
fn is_busy(site: &Site, worker: &str) -> bool {
    eventually(AT_MOST, || {
        !processes_naming(&site.outside(&format!("cache-{worker}/judge-store-1/builds"))).is_empty()
    })
}

#[test]
fn the_grades_are_a_local_runs_whatever_is_killed() {
    let site = course();
    let Some(mut server) = Server::start(&site, &["-js"]) else { return };
    for number in 0..48 {
        let sum = ADD.replace("a + b", &format!("a + b + (a == {})", number % 4));
        site.hand_in(&format!("s{number}.c"), c(&format!("usleep(40000); {sum} /* {number} */")));
    }
    site.hand_in("broken.c", "int").hand_in("absent/essay.pdf", "").hand_in("twin.c", "int");
    site.grade(&[]).exits(0);
    let local = site.read("../out/grades.csv");
    fs::remove_dir_all(site.outside("out")).unwrap();

    let [mut a, _b, _c] = ["a", "b", "c"].map(|name| server.worker(&site, name));
    let mut judge = grading(&site, &server, &[]);
    assert!(is_busy(&site, "a"));
    a.signal(Signal::KILL).ends_with(None);
    assert!(eventually(AT_MOST, || saved(&site) >= 8));
    server.kill();
    server.start_again(&site);
    assert!(eventually(AT_MOST, || saved(&site) >= 20));
    judge.signal(Signal::KILL).ends_with(None);

    let ran = site.grade(&["--nats", &server.address]);
    ran.exits(0).never_says(" 0 already saved");
    assert_eq!((site.read("../out/grades.csv"), saved(&site)), (local, 49));
    let mut judged =
        ran.json["results"].as_array().unwrap().iter().filter(|row| row["status"] == "graded");
    assert!(judged.all(|row| row["worker"].is_string() && row["toolchain"].is_string()));
    assert_eq!(streams(&site), ["JUDGE_JOBS"]);
}

#[test]
fn a_server_that_loses_everything_is_sent_the_jobs_again() {
    let site = course();
    let Some(mut server) = Server::start(&site, &["-js"]) else { return };
    let mut judge = grading(site.hand_in("ann.c", sum_in_c()), &server, &[]);
    judge.awaits("no worker is running, with 1 job waiting");
    server.kill();
    fs::remove_dir_all(site.outside("nats")).unwrap();
    server.start_again(&site);
    let _worker = server.worker(&site, "a");
    judge.ends_with(Some(0));
    assert!(site.read("../out/grades.csv").contains("ann,100"));

    let mut judge = grading(site.hand_in("bob.c", c("sleep(1);")), &server, &["--patience=1s"]);
    assert!(is_busy(&site, "a"));
    server.kill();
    judge.awaits("results so far are saved");
    judge.ends_with(Some(2));
    site.grade(&["--nats", &server.address])
        .exits(2)
        .says("cannot connect to the NATS server at 127.0.0.1");
}

#[test]
fn two_gradings_do_not_mix_and_large_tests_and_results_get_through() {
    let (large, wordy) = (Site::new(), course());
    let Some(server) = Server::start(&large, &["-js"]) else { return };
    let mut noise = vec![0; 50 << 20];
    blake3::Hasher::new().finalize_xof().fill(&mut noise);
    noise.iter_mut().for_each(|byte| *byte = b'0' + *byte % 64);
    large.manifest("[limits]\ntime = 9").write("tests/1.in", &noise).write("tests/1.out", &noise);
    for number in 0..150 {
        wordy
            .write(&format!("tests/small/x{number}.in"), "1 1")
            .write(&format!("tests/small/x{number}.out"), "2");
    }
    let shouts =
        c(&format!("{ECHO} for (int i = 0; i < 12; i++) fprintf(stderr, \"%0300d\\n\", i);"));
    for site in [&large, &wordy] {
        site.hand_in("ann.c", sum_in_c()).hand_in("bob.c", &shouts);
    }
    let _workers = ["a", "b"].map(|name| server.worker(&large, name));
    for mut judge in [&large, &wordy].map(|site| grading(site, &server, &[])) {
        judge.ends_with(Some(0));
    }
    let [large, wordy] = [&large, &wordy].map(|site| site.read("../out/grades.csv"));
    assert!(large.contains("ann,0,") && large.contains("bob,100,"), "{large}");
    assert!(wordy.contains("ann,100,") && wordy.contains("bob,0,"), "{wordy}");
}

#[test]
fn checkers_interactors_and_includes_travel_with_their_problems() {
    let site = Site::new();
    let Some(server) = Server::start(&site, &["-js"]).filter(|_| has("python3")) else { return };
    site.plain(&["new", "problems/guess", "--interactive", "--lang=c"]).exits(0);
    site.write("problems/near/problem.toml", "[checker]\nprogram = 'check.py'")
        .write("problems/near/sla.ck", "1");
    site.write(
        "problems/near/check.py",
        "import sys, lib\nsys.exit(abs(int(open(sys.argv[2]).read()) - 3) > lib.slack)",
    );
    site.write("problems/near/lib.py", "slack = int(open('sla' + '.ck').read())");
    site.write("problems/near/tests/1.in", "1 2").write("problems/near/tests/1.out", "3");
    site.write("problems/icpc/problem.yaml", "validation: custom\nlimits: {time_limit: 1}")
        .write("problems/icpc/include/c/extra.h", "#define EXTRA 1");
    site.write(
        "problems/icpc/output_validators/v/v.c",
        c("#include \"code.h\"\nint n; scanf(\"%d\", &n); return n == 4 ? YES : 43;"),
    );
    site.write("problems/icpc/output_validators/v/code.h", "#define YES 42");
    site.write("problems/icpc/data/secret/1.in", "1 2")
        .write("problems/icpc/data/secret/1.ans", "");
    site.hand_in("ann/guess.c", site.read("problems/guess/sol.c"))
        .hand_in("ann/near.py", "print(4)");
    site.hand_in(
        "ann/icpc.c",
        format!("#include \"extra.h\"\n{}", c(&ADD.replace("a + b", "a + b + EXTRA"))),
    );
    site.hand_in("bob/guess.py", "print(0)")
        .hand_in("bob/near.py", "print(5)")
        .hand_in("bob/icpc.py", RIGHT);

    let mut judge = site.start(&[
        "grade",
        "problems",
        "--submissions=../class",
        "--out=../out",
        "--nats",
        &server.address,
    ]);
    judge.awaits("no worker is running");
    fs::remove_dir_all(site.path("problems")).unwrap();
    let _worker = server.worker(&site, "a");
    judge.ends_with(Some(0));
    let book = site.read("../out/grades.csv");
    assert!(book.contains("ann,300,300") && book.contains("bob,0,300,0,WA,0,WA,0,WA"), "{book}");
}

#[test]
fn a_job_is_given_back_until_a_worker_can_take_it() {
    let site = course();
    let Some(server) = Server::start(&site, &["-js"]).filter(|_| has("python3")) else { return };
    site.hand_in("ann.py", wrong_if("a == 1")).hand_in("bob.c", sum_in_c());
    site.write(
        "../a.toml",
        "[languages.python]\ntools = ['absent']\n[languages.c]\nflags = ['-O0']",
    );
    let _lacking = server.worker(&site, "a");
    let ran = site.grade(&["--nats", &server.address, "--patience=1s"]);
    ran.exits(2).says("no worker can take it: Python is not installed").says("other flags");

    let mut judge = grading(&site, &server, &[]);
    judge.awaits("the worker a gives jobs back");
    let _able = server.worker(&site, "b");
    judge.ends_with(Some(0));
    assert!(site.read("../out/grades.csv").contains("ann,80,"));
}

#[test]
fn a_job_that_keeps_failing_ends_as_je_and_another_version_is_named() {
    let site = course();
    let Some(server) = Server::start(&site, &["-js"]) else { return };
    site.config("[languages.odd]\nextensions = ['odd']\ntools = ['sh']\nrun = ['/absent']")
        .hand_in("ann.odd", "")
        .hand_in("bob.c", sum_in_c());
    let mut worker = server.worker(&site, "a");
    let ran = site.grade(&["--nats", &server.address]);
    assert_eq!(ran.exits(2).says("it failed 5 times").marks(), ["ann=error", "bob=100"]);

    let run = "old";
    let stream = format!(r#"{{"name":"JUDGE_RESULTS_{run}","subjects":["judge.results.{run}"]}}"#);
    let job =
        format!(r#"{{"version":"0.0.0","run":"{run}","key":"k","earlier_tries":0,"order":7}}"#);
    let mut socket = std::net::TcpStream::connect(&server.address).unwrap();
    write!(socket, "CONNECT {{\"verbose\":false}}\r\nSUB reply 1\r\nPUB $JS.API.STREAM.CREATE.JUDGE_RESULTS_{run} reply {}\r\n{stream}\r\n", stream.len()).unwrap();
    assert!(BufReader::new(&socket).lines().any(|line| line.unwrap().starts_with("MSG reply")));
    write!(socket, "PUB judge.jobs.{run} {}\r\n{job}\r\n", job.len()).unwrap();
    worker.awaits("the job is from version 0.0.0");
}

#[test]
fn a_long_job_stays_with_its_worker_which_finishes_it_on_sigterm() {
    let site = Site::sum();
    let Some(server) = Server::start(&site, &["-js"]) else { return };
    site.manifest("[limits]\ntime = 20").hand_in("ann.c", c(&format!("sleep(10); {ADD}")));
    let (mut first, mut judge) = (server.worker(&site, "a"), grading(&site, &server, &[]));
    assert!(is_busy(&site, "a"));
    let _second = server.worker(&site, "b");
    first.signal(Signal::TERM).ends_with(Some(0));
    judge.ends_with(Some(0));
    assert!(site.read("../out/results.json").contains(r#""worker":"a""#));
    assert!(!site.outside("cache-b/judge-store-1/submissions").exists());
}

#[test]
fn credentials_and_tls_work_and_stay_secret() {
    const PASSWORD: &str = "hunter/2";
    let site = course();
    if !has("openssl") {
        return;
    }
    let make = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -keyout ../key.pem -out ../cert.pem \
        -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
    assert!(
        site.command("openssl", &Vec::from_iter(make.split_whitespace()))
            .output()
            .unwrap()
            .status
            .success()
    );
    let flags = [
        "-js",
        "--user=ann",
        "--pass",
        PASSWORD,
        "--tls",
        "--tlscert=../cert.pem",
        "--tlskey=../key.pem",
    ];
    let Some(server) = Server::start(&site, &flags) else { return };
    site.hand_in("spy.c", c(&format!("assert(!getenv(\"NATS_PASSWORD\")); {ADD}")));
    let url = |password| format!("tls://ann:{password}@{}", server.address);
    site.grade(&["--nats", &url("hunter%2F2")]).exits(2).says("NATS_CA").never_says("hunter");

    let site = site.with_env("NATS_CA", "../cert.pem");
    site.grade(&["--nats", &url("hunter3")]).exits(2).says("NATS_PASSWORD").never_says("hunter");
    site.grade(&["--nats", &url(PASSWORD)]).exits(2).says("percent-encode").never_says("hunter");
    let site = site.with_env("NATS_USER", "ann").with_env("NATS_PASSWORD", PASSWORD);
    let worker = server.worker(&site, "a");
    assert_eq!(
        site.grade(&["--nats", &url("hunter%2F2")]).never_says("hunter").marks(),
        ["spy=100"]
    );
    assert!(!worker.log().contains("hunter"));

    let Some(plain) = Server::start(&site, &[]) else { return };
    course().hand_in("ann.c", "").grade(&["--nats", &plain.address]).exits(2).says("-js");
}
