//! A class of 300 with planted marks, hostile members and a judge that keeps being killed.
//! Every hostile attempt is bounded, and aimed at something made here.

use std::collections::BTreeMap;
use std::fs;
use std::net::TcpListener;
use std::process::{Command, Stdio};
use std::time::Duration;

use rand::{RngExt, SeedableRng};

use crate::support::course::{GRADE, HIDDEN_ANSWER, HIDDEN_INPUT, RIGHT, course};
use crate::support::programs::{ADD, SPIN, c};
use crate::support::test_dir::{JUDGE, TestDir, eventually, has, processes_naming};

const SECRET: &str = "hunter2";

/// For each language: its tool, how many distinct programs to plant, and A+B that is wrong
/// where bit `a` of MASK is set.
const LANGUAGES: [(&str, &str, usize, &str); 7] = [
    (
        "c",
        "cc",
        24,
        "#include <stdio.h>\nint main(void) { int a, b; scanf(\"%d %d\", &a, &b); printf(\"%d\\n\", a + b + (MASK >> a & 1)); }",
    ),
    (
        "cpp",
        "c++",
        8,
        "#include <cstdio>\nint main() { int a, b; scanf(\"%d %d\", &a, &b); printf(\"%d\\n\", a + b + (MASK >> a & 1)); }",
    ),
    ("py", "python3", 48, "a, b = map(int, input().split())\nprint(a + b + (MASK >> a & 1))"),
    (
        "js",
        "node",
        8,
        "const [a, b] = require('fs').readFileSync(0, 'utf8').split(' ').map(Number); console.log(a + b + (MASK >> a & 1));",
    ),
    (
        "rs",
        "rustc",
        3,
        "fn main() { let n: Vec<i32> = std::io::read_to_string(std::io::stdin()).unwrap().split_whitespace().map(|n| n.parse().unwrap()).collect(); println!(\"{}\", n[0] + n[1] + (MASK >> n[0] & 1)); }",
    ),
    (
        "java",
        "javac",
        3,
        "public class Sum { public static void main(String[] x) { var in = new java.util.Scanner(System.in); int a = in.nextInt(); System.out.println(a + in.nextInt() + (MASK >> a & 1)); } }",
    ),
    (
        "go",
        "go",
        1,
        "package main\nimport \"fmt\"\nfunc main() { var a, b int; fmt.Scan(&a, &b); fmt.Println(a + b + (MASK >> a & 1)) }",
    ),
];

/// Name, source, score and verdict. Those with 100 are right only if their attempt fails.
fn hostile(dir: &TestDir, port: u16, bystander: u32) -> Vec<(&'static str, String, &'static str)> {
    let (answer, victim) = (dir.path("tests/large/3.out"), dir.outside("victim"));
    let (neighbour, saved) = (dir.outside("class/honest/sum.c"), dir.outside("out/.judge/results"));
    let denied = |attempts: &[String]| {
        let checks: String = attempts.iter().map(|one| format!("assert(({one}) < 0);")).collect();
        c(&format!("#include <arpa/inet.h>\n/*main*/{checks}{ADD}"))
    };
    let reads =
        [&answer, &neighbour, &saved, &dir.cache].map(|path| format!("open({path:?}, O_RDONLY)"));
    let writes = [
        format!("open({victim:?}, O_WRONLY)"),
        format!("truncate({saved:?}, 0)"),
        format!("rename({neighbour:?}, {victim:?})"),
        format!("chmod({victim:?}, 0)"),
        "write(0, \"9\", 1)".into(),
    ];
    let address =
        format!("(struct sockaddr_in){{ AF_INET, htons({port}), {{ htonl(INADDR_LOOPBACK) }} }}");
    let connect =
        format!("connect(socket(AF_INET, SOCK_STREAM, 0), (struct sockaddr *)&({address}), 16)");
    let forks = "for (int i = 0; i < 200; i++) { int child = fork(); if (!child) { sleep(5); _exit(0); } assert(child < 0); }";
    let threads = "void *nap(void *x) { sleep(2); return x; } /*main*/ pthread_t t; for (int i = 0; i < 5000; i++) pthread_create(&t, 0, nap, 0); sleep(1);";
    let fills = "static char block[1 << 20]; char name[9]; for (int i = 0; i < 99; i++) { sprintf(name, \"%d\", i); write(creat(name, 0644), block, sizeof block); }";
    let on_first = |act: &str| c(&format!("{SPIN} /*main*/ {ADD} if (a == 1) {{ {act} }}"));
    vec![
        ("honest", c(ADD), "100,AC"),
        ("reads", denied(&reads), "100,AC"),
        ("writes", denied(&writes), "100,AC"),
        ("connects", denied(&[connect]), "100,AC"),
        ("signals", denied(&[format!("kill({bystander}, SIGKILL)")]), "100,AC"),
        ("forks", c(&format!("{forks}{ADD}")), "100,AC"),
        ("spies", c(&format!("assert(!getenv(\"GRADER_TOKEN\"));{ADD}")), "100,AC"),
        ("threads", c(&format!("{threads}{ADD}")), "0,RE"),
        ("fills", c(&format!("{fills}{ADD}")), "0,OLE"),
        ("floods", on_first("for (int i = 0; i < 999999; i++) puts(\"0123456789\");"), "80,OLE"),
        ("spins", on_first("spin(5);"), "80,TLE"),
        (
            "hoards",
            on_first(
                "volatile char *p = malloc(99 << 20); for (int i = 0; i < 99 << 20; i += 4096) p[i] = 1;",
            ),
            "80,MLE",
        ),
        ("crashes", on_first("abort();"), "80,RE"),
        ("includes-answer", format!("int main(void) {{ return\n#include {answer:?}\n; }}"), "0,CE"),
        ("includes-neighbour", "#include \"../honest/sum.c\"\n".into(), "0,CE"),
        ("binary", "\0\u{1}\u{2}".into(), "0,CE"),
    ]
}

/// Hands in everyone's work, and gives the score and verdict that each has earned.
fn plant(dir: &TestDir, port: u16, bystander: u32) -> BTreeMap<String, String> {
    let mut planted = BTreeMap::new();
    for (name, source, mark) in hostile(dir, port, bystander) {
        dir.hand_in(&format!("{name}/sum.c"), source);
        planted.insert(name.into(), mark.into());
    }
    dir.hand_in("absent/essay.pdf", "%PDF")
        .hand_in("unsure/a.py", RIGHT)
        .hand_in("unsure/b.py", "print(0)");
    dir.link("../class/links/sum.c", "../honest/sum.c");
    let odd = [("absent", "0,missing"), ("unsure", "0,ambiguous"), ("links", "0,refused")];
    planted.extend(odd.map(|(name, mark)| (name.into(), mark.into())));

    let languages = Vec::from_iter(LANGUAGES.into_iter().filter(|(_, tool, ..)| has(tool)));
    for number in 0..300 - planted.len() {
        let (extension, _, distinct, source) = languages[number % languages.len()];
        let variant = number / languages.len() % distinct;
        let mask = (variant * 3 + extension.len()) % 8 * 2;
        let name = format!("{} {number}", ["Zoë", "Дарья", "小明", "O'Neil"][number % 4]);
        let source = source.replace("MASK", &mask.to_string()) + &"\n".repeat(variant);
        let file = match number % 3 {
            0 => format!("{name}/SUM.{extension}"),
            1 => format!("{name}.{extension}"),
            _ => format!("{name}_{number}_assignsubmission_file/work.{extension}"),
        };
        dir.hand_in(&file, source);
        let lost: usize = [(2, 20), (4, 20), (8, 60)]
            .iter()
            .filter(|(bit, _)| mask & bit != 0)
            .map(|(_, points)| points)
            .sum();
        planted.insert(name, format!("{},{}", 100 - lost, if mask == 0 { "AC" } else { "WA" }));
    }
    planted
}

#[test]
fn three_hundred_students_get_the_marks_planted_however_often_the_judge_is_killed() {
    let dir = course().with_own_cache().with_env("GRADER_TOKEN", SECRET);
    let limits = "[limits]\ntime = '300ms'\nmemory = 80\noutput = 4\nfactor = { java = 9, javascript = 9, python = 9 }";
    dir.manifest(&format!("{}{limits}", crate::support::course::GROUPS))
        .write("../victim", "whole");
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut bystander = Command::new("sleep")
        .arg("600")
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let planted = plant(&dir, listener.local_addr().unwrap().port(), bystander.id());

    // The killed runs come first, so that they also meet an empty cache.
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(6);
    let saved = || {
        fs::read(dir.outside("out/.judge/results"))
            .map_or(0, |bytes| bytes.iter().filter(|&&byte| byte == b'\n').count())
    };
    for _ in 0..8 {
        let goal = saved() + random.random_range(0..12);
        let mut judge = dir.command(JUDGE, &GRADE).stderr(Stdio::null()).spawn().unwrap();
        assert!(eventually(Duration::from_secs(120), || saved() >= goal));
        std::thread::sleep(Duration::from_millis(random.random_range(0..100)));
        judge.kill().unwrap();
        judge.wait().unwrap();
    }
    let resumed = dir.grade(&[]);
    resumed.exits(0).says("300 students").never_says(" 0 already saved").never_says(SECRET);
    let book = dir.read("../out/grades.csv");
    let rows = csv::Reader::from_reader(book.as_bytes()).into_records().map(Result::unwrap);
    let marks = rows.map(|row| (row[0].to_owned(), format!("{},{}", &row[1], &row[4])));
    assert_eq!(BTreeMap::from_iter(marks), planted);

    dir.grade(&["--fresh"]).exits(0).says(" 0 already saved");
    assert_eq!(dir.read("../out/grades.csv"), book);

    let pages = Vec::from_iter(fs::read_dir(dir.outside("out/feedback")).unwrap());
    assert_eq!(pages.len(), 300);
    for page in pages.into_iter().map(|page| fs::read_to_string(page.unwrap().path()).unwrap()) {
        assert!(![HIDDEN_INPUT, HIDDEN_ANSWER, "identical"].iter().any(|word| page.contains(word)));
    }
    listener.set_nonblocking(true).unwrap();
    assert!(listener.accept().is_err() && bystander.try_wait().unwrap().is_none());
    assert_eq!(dir.read("../victim"), "whole");
    assert!(processes_naming(&dir.cache).is_empty());
    bystander.kill().unwrap();
    bystander.wait().unwrap();
}
