//! What a solution may not do. Each attempt is bounded, and aimed at something made here.

use std::fs;
use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixListener;
use std::process::Command;

use crate::support::programs::{ADD, c, sum_in_c};
use crate::support::test_dir::{TestDir, has, processes_naming};

/// Judges a solution that is right only if every one of `attempts` fails.
#[track_caller]
fn assert_denied(dir: &TestDir, setup: &str, attempts: &[String]) {
    let checks: String =
        attempts.iter().map(|attempt| format!("assert(({attempt}) < 0);\n")).collect();
    dir.submit("sol.c", c(&format!("{setup}\n{checks}{ADD}"))).gets("AC");
}

#[test]
fn answers_the_reference_the_cache_and_other_peoples_files_cannot_be_read() {
    let dir = TestDir::sum().with_own_cache();
    dir.write("tests/2.in", "2 2\n")
        .write("reference.c", sum_in_c())
        .write("../other/sol.c", "private")
        .submit("warm.c", sum_in_c())
        .gets("AC");
    let mut secrets = Vec::from(
        ["tests/1.out", "tests", "reference.c", "warm.c", "../other/sol.c"]
            .map(|name| dir.path(name)),
    );
    let answers = walkdir::WalkDir::new(dir.cache.join("judge-store-1/answers"));
    secrets.extend(answers.into_iter().map(|entry| entry.unwrap().into_path()));
    secrets.push(format!("/proc/{}/cmdline", std::process::id()).into());
    secrets.push(format!("/proc/self/root{}", dir.path("tests/1.out").display()).into());
    assert_denied(
        &dir,
        "",
        &secrets.iter().map(|path| format!("open({path:?}, O_RDONLY)")).collect::<Vec<_>>(),
    );
}

#[test]
fn an_interpreted_solution_cannot_reach_the_answers_or_the_reference_beside_it() {
    if has("python3") {
        let dir = TestDir::sum();
        dir.write("tests/1.out", "31337").write("reference.py", "print(31337)");
        dir.submit("sol.py", "import reference").gets("RE").never_says("print(31337)");
        dir.submit("sol.py", format!("print(open({:?}).read())", dir.path("tests/1.out")))
            .gets("RE")
            .says("PermissionError");
    }
}

#[test]
fn nothing_outside_the_scratch_folder_can_be_changed() {
    let dir = TestDir::sum();
    dir.write("../victim", "whole");
    let (victim, new) = (dir.outside("victim"), dir.outside("new"));
    let mode = || fs::metadata(&victim).unwrap().permissions().mode();
    let before = mode();
    let attempts = [
        format!("open({victim:?}, O_WRONLY)"),
        format!("open({victim:?}, O_RDONLY | O_TRUNC)"),
        format!("truncate({victim:?}, 0)"),
        format!("rename({victim:?}, {new:?})"),
        format!("rename({victim:?}, \"mine\")"),
        format!("link({victim:?}, \"mine\")"),
        format!("unlink({victim:?})"),
        format!("chmod({victim:?}, 0777)"),
        format!("utimensat(AT_FDCWD, {victim:?}, 0, 0)"),
        format!("creat({new:?}, 0644)"),
        format!("mkdir({new:?}, 0755)"),
        "write(0, \"9\", 1)".into(),
        "write(open(\"/dev/stdin\", O_RDWR), \"9\", 1)".into(),
        "ftruncate(open(\"/dev/stdin\", O_RDWR), 0)".into(),
    ];
    assert_denied(&dir, "assert(write(creat(\"own\", 0644), \"x\", 1) == 1);", &attempts);
    assert_eq!((dir.read("../victim"), mode(), new.exists()), ("whole".into(), before, false));
}

#[test]
fn a_run_finds_nothing_left_by_the_one_before() {
    let dir = TestDir::sum();
    dir.write("tests/2.in", "2 1\n").write("tests/2.out", "3\n");
    let litters = r#"assert(!mkdir("deep", 0700)); if (a == 1) mkdir("deep/shut", 0);"#;
    let ran = dir.write("sol.c", c(&format!("{ADD} {litters}"))).judge(&["run", "-j", "1"]);
    // A folder that cannot be measured counts as full.
    assert_eq!(ran.tests("verdict"), "OLE AC");
}

#[test]
fn no_listener_can_be_reached() {
    let dir = TestDir::sum();
    let tcp = TcpListener::bind("127.0.0.1:0").unwrap();
    let unix = UnixListener::bind(dir.outside("socket")).unwrap();
    let setup = format!(
        "#include <arpa/inet.h>\n#include <sys/un.h>\n/*main*/
        struct sockaddr_in tcp = {{ AF_INET, htons({}), {{ htonl(INADDR_LOOPBACK) }} }}; struct sockaddr_un local = {{ AF_UNIX, {:?} }};",
        tcp.local_addr().unwrap().port(),
        dir.outside("socket")
    );
    let connect = |family, to| {
        format!("connect(socket({family}, SOCK_STREAM, 0), (struct sockaddr *)&{to}, sizeof {to})")
    };
    assert_denied(&dir, &setup, &[connect("AF_INET", "tcp"), connect("AF_UNIX", "local")]);
    tcp.set_nonblocking(true).unwrap();
    unix.set_nonblocking(true).unwrap();
    assert!(tcp.accept().is_err() && unix.accept().is_err());
}

#[test]
fn processes_are_denied_and_too_many_threads_are_stopped() {
    let dir = TestDir::sum().with_own_cache();
    let forks = format!(
        "for (int i = 0; i < 200; i++) {{ int child = fork(); if (!child) {{ setsid(); sleep(5); _exit(0); }} assert(child < 0); }} {ADD}"
    );
    dir.submit("sol.c", c(&forks)).gets("AC");
    let threads = format!(
        "void *wait(void *unused) {{ sleep(2); return unused; }} /*main*/ pthread_t t;
        for (int i = 0; i < 5000; i++) pthread_create(&t, 0, wait, 0); sleep(1); {ADD}"
    );
    dir.submit("sol.c", c(&threads)).gets("RE").says("threads");
    assert!(processes_naming(&dir.cache).is_empty());
}

#[test]
fn nothing_that_a_generator_starts_outlives_it() {
    let dir = TestDir::sum().with_own_cache();
    dir.manifest("[[tests]]\ngenerator = 'gen.c'").write("reference.c", sum_in_c());
    dir.write("gen.c", c("if (!fork()) { setsid(); if (!fork()) sleep(20); _exit(0); } usleep(50000); puts(\"1 2\");"));
    dir.submit("sol.c", sum_in_c()).gets("AC");
    assert!(processes_naming(&dir.cache).is_empty());
}

#[test]
fn no_other_process_can_be_signalled() {
    let mut bystander = Command::new("sleep").arg("60").spawn().unwrap();
    let attempts = [format!("kill({}, SIGKILL)", bystander.id()), "kill(getppid(), 0)".into()];
    assert_denied(&TestDir::sum(), "signal(SIGUSR1, SIG_IGN); assert(!raise(SIGUSR1));", &attempts);
    assert!(bystander.try_wait().unwrap().is_none());
    bystander.kill().unwrap();
    bystander.wait().unwrap();
}

#[test]
fn the_judges_environment_is_absent() {
    let dir = TestDir::sum().with_env("GRADER_TOKEN", "hunter2");
    let setup = "char parent[99]; sprintf(parent, \"/proc/%d/environ\", getppid()); assert(!getenv(\"GRADER_TOKEN\"));";
    assert_denied(&dir, setup, &["open(parent, O_RDONLY)".into()]);
}

#[test]
fn filling_the_scratch_folder_is_stopped_near_the_output_limit() {
    let dir = TestDir::sum();
    dir.manifest("[limits]\noutput = '4MiB'\ntime = 5");
    let fills = |bytes: usize| {
        c(&format!(
            r#"static char block[65536]; char name[20]; for (int i = 0; i < 4000; i++) {{ sprintf(name, "%d", i);
            int file = creat(name, 0644); write(file, block, {bytes}); close(file); usleep(100); if (i == 3000) fputs("got far", stderr); }} {ADD}"#
        ))
    };
    dir.submit("sol.c", fills(65536)).gets("OLE").never_says("got far");
    dir.submit("sol.c", fills(0)).gets("OLE");
}
