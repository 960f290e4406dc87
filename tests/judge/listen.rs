//! `judge listen`, spoken to as the browser extension does.

use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::{Value, json};

use crate::support::background::Background;
use crate::support::programs::{c, sum_in_c};
use crate::support::test_dir::TestDir;

const USUAL: &str =
    "Host: localhost:1\r\nOrigin: moz-extension://a\r\nContent-Type: application/json";

fn listening(dir: &TestDir) -> (Background, String) {
    let mut judge = dir.start(&["listen", "--port=0"]);
    let said = judge.awaits("Listening");
    let address = said.split([' ', ';']).find(|word| word.starts_with("127.0.0.1:")).unwrap();
    (judge, address.into())
}

fn status(address: &str, request: &str) -> String {
    let (mut stream, mut reply) = (TcpStream::connect(address).unwrap(), String::new());
    stream.write_all(request.as_bytes()).unwrap();
    stream.read_to_string(&mut reply).unwrap();
    reply.split(' ').nth(1).unwrap().into()
}

fn post(address: &str, headers: &str, body: &impl ToString) -> String {
    let body = body.to_string();
    status(
        address,
        &format!("POST / HTTP/1.1\r\n{headers}\r\nContent-Length: {}\r\n\r\n{body}", body.len()),
    )
}

fn problem(name: &str, url: &str) -> Value {
    json!({"name": name, "group": "Round 1", "url": url, "timeLimit": 1500, "memoryLimit": 64, "testType": "single",
        "tests": [{"input": "1 2\n", "output": "3\n"}, {"input": "4 4\n", "output": "8\n"}],
        "input": {"type": "stdin"}, "output": {"type": "stdout"}, "batch": {"id": "x", "size": 3}})
}

#[test]
fn a_contest_becomes_problems_that_run() {
    let dir = TestDir::new();
    let (mut judge, address) = listening(&dir);
    let _idle = TcpStream::connect(&address).unwrap();
    let mut with_files = problem("../../B: \"Файлы\"\n", "b");
    with_files["input"] = json!({"type": "file", "fileName": "b.in"});
    with_files["output"] = json!({"type": "file", "fileName": "../b.out"});
    let mut interactive = problem("C", "c");
    interactive["interactive"] = true.into();
    std::thread::scope(|scope| {
        for offer in [problem("A. Sum", "a"), with_files, interactive] {
            let address = &address;
            scope.spawn(move || assert_eq!(post(address, USUAL, &offer), "200"));
        }
    });
    dir.write("sol.c", sum_in_c())
        .judge(&["run", "a-sum", "sol.c"])
        .gets("AC")
        .says("2 tests, 1.5 s, 64 MiB");
    dir.write(
        "files.c",
        c(&format!("freopen(\"b.in\", \"r\", stdin); {}", crate::support::programs::ADD)),
    );
    dir.judge(&["run", "b-файлы", "files.c"]).gets("AC");
    dir.judge(&["run", "c", "sol.c"]).exits(2);

    dir.write("a-sum/samples/1.ans", "mine");
    assert_eq!(post(&address, USUAL, &problem("A. Sum", "a")), "200");
    judge.awaits("a-sum: there already");
    assert_eq!(post(&address, USUAL, &format!("json\n{}", problem("A. Sum", "other"))), "200");
    assert_eq!(
        [dir.read("a-sum/samples/1.ans"), dir.read("a-sum-2/samples/1.ans")],
        ["mine", "3\n"]
    );
    judge.signal(rustix::process::Signal::INT).ends_with(Some(130));
}

#[test]
fn pages_and_bad_requests_are_refused() {
    let dir = TestDir::new();
    let ((_judge, address), good) = (listening(&dir), problem("A", "a"));
    for (from, to, code) in [
        ("moz-extension://a", "https://a.example", "403"),
        ("moz-extension://a", "null", "403"),
        ("localhost:1", "localhost.a.example", "403"),
        ("application/json", "text/plain", "415"),
    ] {
        assert_eq!(post(&address, &USUAL.replace(from, to), &good), code);
    }
    assert_eq!(status(&address, "OPTIONS / HTTP/1.1\r\n\r\n"), "405");
    assert_eq!(
        status(
            &address,
            &format!("POST / HTTP/1.1\r\n{USUAL}\r\nContent-Length: 99999999\r\n\r\n")
        ),
        "413"
    );
    assert_eq!(status(&address, &"x".repeat(40_000)), "400");
    assert_eq!(post(&address, USUAL, &"[1]"), "400");
    assert_eq!(std::fs::read_dir(&dir.root).unwrap().count(), 0);
    assert_eq!(post(&address, USUAL, &good), "200");
    dir.plain(&["listen", "--port", address.split(':').nth(1).unwrap()]).exits(2).says("--port");
}

#[test]
fn a_problem_that_is_sent_again_gets_its_new_samples_and_keeps_the_users_work() {
    let dir = TestDir::new();
    dir.write("judge.toml", "[templates]\nc = 'start.c'").write("start.c", "// mine\n");
    let (mut judge, address) = listening(&dir);
    let mut offer = problem("A", "a");
    offer["tests"][0]["output"] = "4\n".into();
    assert_eq!(post(&address, USUAL, &offer), "200");
    assert_eq!(dir.read("a/sol.c"), "// mine\n");
    dir.write("a/sol.c", sum_in_c())
        .write("a/statement.md", "notes")
        .write("a/samples/3.in", "5 5")
        .write("a/samples/3.ans", "10");
    offer["tests"] = json!([{"input": "1 2\n", "output": "3\n"}, {"input": "4 4\n", "output": "8\n"}, {"input": "0 0\n", "output": "0\n"}]);
    assert_eq!(post(&address, USUAL, &offer), "200");
    judge.awaits("updated to 3 samples");
    dir.judge(&["run", "a/sol.c"]).gets("AC").says("4 tests");
    assert_eq!(dir.read("a/samples/3.in"), "5 5");

    dir.plain(&["new", "b"]).exits(0);
    dir.plain(&["new", "c.c"]).exits(0);
    assert_eq!([dir.read("b/sol.c"), dir.read("c.c")], ["// mine\n"; 2]);
    dir.judge(&["run", "b/sol.c"]).exits(2).says("judge add");
    dir.plain(&["new", "c.c"]).exits(2).says("not overwritten");
}
