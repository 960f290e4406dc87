//! Grading through NATS, with workers, servers and gradings that are killed.

use std::fs;
use std::io::{BufRead, BufReader, Write};

use rustix::process::Signal;

use crate::support::background::{AT_MOST, Background};
use crate::support::course::{GRADE, RIGHT, course, wrong_if};
use crate::support::programs::{ADD, ECHO, c, sum_in_c};
use crate::support::server::Server;
use crate::support::test_dir::{TestDir, eventually, has, processes_naming};

fn grading(dir: &TestDir, server: &Server, flags: &[&str]) -> Background {
    dir.start(&[&GRADE[..], &["--nats", &server.address], flags].concat())
}

fn saved(dir: &TestDir) -> usize {
    fs::read_to_string(dir.outside("out/.judge/results"))
        .map_or(0, |text| text.lines().count().saturating_sub(1))
}

fn streams(dir: &TestDir) -> Vec<String> {
    let listed = fs::read_dir(dir.outside("nats/jetstream/$G/streams")).unwrap().flatten();
    listed
        .map(|found| found.file_name().into_string().unwrap())
        .filter(|name| !name.starts_with('.'))
        .collect()
}

/// Waits until this worker is running a solution.
fn is_busy(dir: &TestDir, worker: &str) -> bool {
    eventually(AT_MOST, || {
        !processes_naming(&dir.outside(&format!("cache-{worker}/judge-store-1/builds"))).is_empty()
    })
}

#[test]
fn the_grades_are_a_local_runs_whatever_is_killed() {
    let dir = course();
    let Some(mut server) = Server::start(&dir, &["-js"]) else { return };
    for number in 0..48 {
        let sum = ADD.replace("a + b", &format!("a + b + (a == {})", number % 4));
        dir.hand_in(&format!("s{number}.c"), c(&format!("usleep(40000); {sum} /* {number} */")));
    }
    dir.hand_in("broken.c", "int").hand_in("absent/essay.pdf", "").hand_in("twin.c", "int");
    dir.grade(&[]).exits(0);
    let local = dir.read("../out/grades.csv");
    fs::remove_dir_all(dir.outside("out")).unwrap();

    let [mut a, _b, _c] = ["a", "b", "c"].map(|name| server.worker(&dir, name));
    let mut judge = grading(&dir, &server, &[]);
    assert!(is_busy(&dir, "a"));
    a.signal(Signal::KILL).ends_with(None);
    assert!(eventually(AT_MOST, || saved(&dir) >= 8));
    server.kill();
    server.start_again(&dir);
    assert!(eventually(AT_MOST, || saved(&dir) >= 20));
    judge.signal(Signal::KILL).ends_with(None);

    let ran = dir.grade(&["--nats", &server.address]);
    ran.exits(0).never_says(" 0 already saved");
    assert_eq!((dir.read("../out/grades.csv"), saved(&dir)), (local, 49));
    let mut judged =
        ran.json["results"].as_array().unwrap().iter().filter(|row| row["status"] == "graded");
    assert!(judged.all(|row| row["worker"].is_string() && row["toolchain"].is_string()));
    assert_eq!(streams(&dir), ["JUDGE_JOBS"]);
}

#[test]
fn a_server_that_loses_everything_is_sent_the_jobs_again() {
    let dir = course();
    let Some(mut server) = Server::start(&dir, &["-js"]) else { return };
    let mut judge = grading(dir.hand_in("ann.c", sum_in_c()), &server, &[]);
    judge.awaits("no worker is running, with 1 job waiting");
    server.kill();
    fs::remove_dir_all(dir.outside("nats")).unwrap();
    server.start_again(&dir);
    let _worker = server.worker(&dir, "a");
    judge.ends_with(Some(0));
    assert!(dir.read("../out/grades.csv").contains("ann,100"));

    let mut judge = grading(dir.hand_in("bob.c", c("sleep(1);")), &server, &["--patience=1s"]);
    assert!(is_busy(&dir, "a"));
    server.kill();
    judge.awaits("results so far are saved");
    judge.ends_with(Some(2));
    dir.grade(&["--nats", &server.address])
        .exits(2)
        .says("cannot connect to the NATS server at 127.0.0.1");
}

#[test]
fn two_gradings_do_not_mix_and_large_tests_and_results_get_through() {
    let (large, wordy) = (TestDir::new(), course());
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
    for dir in [&large, &wordy] {
        dir.hand_in("ann.c", sum_in_c()).hand_in("bob.c", &shouts);
    }
    let _workers = ["a", "b"].map(|name| server.worker(&large, name));
    for mut judge in [&large, &wordy].map(|dir| grading(dir, &server, &[])) {
        judge.ends_with(Some(0));
    }
    let [large, wordy] = [&large, &wordy].map(|dir| dir.read("../out/grades.csv"));
    assert!(large.contains("ann,0,") && large.contains("bob,100,"), "{large}");
    assert!(wordy.contains("ann,100,") && wordy.contains("bob,0,"), "{wordy}");
}

#[test]
fn checkers_interactors_and_includes_travel_with_their_problems() {
    let dir = TestDir::new();
    let Some(server) = Server::start(&dir, &["-js"]).filter(|_| has("python3")) else { return };
    dir.plain(&["new", "problems/guess", "--interactive", "--lang=c"]).exits(0);
    dir.write("problems/near/problem.toml", "[checker]\nprogram = 'check.py'")
        .write("problems/near/sla.ck", "1");
    dir.write(
        "problems/near/check.py",
        "import sys, lib\nsys.exit(abs(int(open(sys.argv[2]).read()) - 3) > lib.slack)",
    );
    dir.write("problems/near/lib.py", "slack = int(open('sla' + '.ck').read())");
    dir.write("problems/near/tests/1.in", "1 2").write("problems/near/tests/1.out", "3");
    dir.write("problems/icpc/problem.yaml", "validation: custom\nlimits: {time_limit: 1}")
        .write("problems/icpc/include/c/extra.h", "#define EXTRA 1");
    dir.write(
        "problems/icpc/output_validators/v/v.c",
        c("#include \"code.h\"\nint n; scanf(\"%d\", &n); return n == 4 ? YES : 43;"),
    );
    dir.write("problems/icpc/output_validators/v/code.h", "#define YES 42");
    dir.write("problems/icpc/data/secret/1.in", "1 2").write("problems/icpc/data/secret/1.ans", "");
    dir.hand_in("ann/guess.c", dir.read("problems/guess/sol.c")).hand_in("ann/near.py", "print(4)");
    dir.hand_in(
        "ann/icpc.c",
        format!("#include \"extra.h\"\n{}", c(&ADD.replace("a + b", "a + b + EXTRA"))),
    );
    dir.hand_in("bob/guess.py", "print(0)")
        .hand_in("bob/near.py", "print(5)")
        .hand_in("bob/icpc.py", RIGHT);

    let mut judge = dir.start(&[
        "grade",
        "problems",
        "--submissions=../class",
        "--out=../out",
        "--nats",
        &server.address,
    ]);
    judge.awaits("no worker is running");
    fs::remove_dir_all(dir.path("problems")).unwrap();
    let _worker = server.worker(&dir, "a");
    judge.ends_with(Some(0));
    let book = dir.read("../out/grades.csv");
    assert!(book.contains("ann,300,300") && book.contains("bob,0,300,0,WA,0,WA,0,WA"), "{book}");
}

#[test]
fn a_job_is_given_back_until_a_worker_can_take_it() {
    let dir = course();
    let Some(server) = Server::start(&dir, &["-js"]).filter(|_| has("python3")) else { return };
    dir.hand_in("ann.py", wrong_if("a == 1")).hand_in("bob.c", sum_in_c());
    dir.write(
        "../a.toml",
        "[languages.python]\ntools = ['absent']\n[languages.c]\nflags = ['-O0']",
    );
    let _lacking = server.worker(&dir, "a");
    let ran = dir.grade(&["--nats", &server.address, "--patience=1s"]);
    ran.exits(2).says("no worker can take it: Python is not installed").says("other flags");

    let mut judge = grading(&dir, &server, &[]);
    judge.awaits("the worker a gives jobs back");
    let _able = server.worker(&dir, "b");
    judge.ends_with(Some(0));
    assert!(dir.read("../out/grades.csv").contains("ann,80,"));
}

#[test]
fn a_job_that_keeps_failing_ends_as_je_and_another_version_is_named() {
    let dir = course();
    let Some(server) = Server::start(&dir, &["-js"]) else { return };
    dir.config("[languages.odd]\nextensions = ['odd']\ntools = ['sh']\nrun = ['/absent']")
        .hand_in("ann.odd", "")
        .hand_in("bob.c", sum_in_c());
    let mut worker = server.worker(&dir, "a");
    let ran = dir.grade(&["--nats", &server.address]);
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
    let dir = TestDir::sum();
    let Some(server) = Server::start(&dir, &["-js"]) else { return };
    dir.manifest("[limits]\ntime = 20").hand_in("ann.c", c(&format!("sleep(10); {ADD}")));
    let (mut first, mut judge) = (server.worker(&dir, "a"), grading(&dir, &server, &[]));
    assert!(is_busy(&dir, "a"));
    let _second = server.worker(&dir, "b");
    first.signal(Signal::TERM).ends_with(Some(0));
    judge.ends_with(Some(0));
    assert!(dir.read("../out/results.json").contains(r#""worker":"a""#));
    assert!(!dir.outside("cache-b/judge-store-1/submissions").exists());
}

#[test]
fn credentials_and_tls_work_and_stay_secret() {
    const PASSWORD: &str = "hunter/2";
    let dir = course();
    if !has("openssl") {
        return;
    }
    let make = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -keyout ../key.pem -out ../cert.pem \
        -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
    assert!(
        dir.command("openssl", &Vec::from_iter(make.split_whitespace()))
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
    let Some(server) = Server::start(&dir, &flags) else { return };
    dir.hand_in("spy.c", c(&format!("assert(!getenv(\"NATS_PASSWORD\")); {ADD}")));
    let url = |password| format!("tls://ann:{password}@{}", server.address);
    dir.grade(&["--nats", &url("hunter%2F2")]).exits(2).says("NATS_CA").never_says("hunter");

    let dir = dir.with_env("NATS_CA", "../cert.pem");
    dir.grade(&["--nats", &url("hunter3")]).exits(2).says("NATS_PASSWORD").never_says("hunter");
    dir.grade(&["--nats", &url(PASSWORD)]).exits(2).says("percent-encode").never_says("hunter");
    let dir = dir.with_env("NATS_USER", "ann").with_env("NATS_PASSWORD", PASSWORD);
    let worker = server.worker(&dir, "a");
    assert_eq!(
        dir.grade(&["--nats", &url("hunter%2F2")]).never_says("hunter").marks(),
        ["spy=100"]
    );
    assert!(!worker.log().contains("hunter"));

    let Some(plain) = Server::start(&dir, &[]) else { return };
    course().hand_in("ann.c", "").grade(&["--nats", &plain.address]).exits(2).says("-js");
}
