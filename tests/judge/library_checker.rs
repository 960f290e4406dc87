//! A miniature Library Checker problem.

use sha2::{Digest, Sha256};

use crate::support::test_dir::TestDir;

fn cpp(include: &str, body: &str) -> String {
    format!(
        "#include <cstdio>\n#include <cstdlib>\n#include \"{include}\"\nint main(int, char **argv) {{ long a = 0, b = 0; {body} }}"
    )
}

fn package() -> TestDir {
    let mut dir = TestDir::new();
    dir.write("common/shared.h", "#define SHARED 1");
    dir.root = dir.path("math/add");
    dir.write("info.toml", "title = 'Add'\ntimelimit = 1\n[params]\nMOST = 1_000_000_000_000\n
        [[tests]]\nname = 'example.in'\nnumber = 1\n[[tests]]\nname = 'large.cpp'\nnumber = 2\n
        [[solutions]]\nname = 'narrow.cpp'\nexpect = 'WA'\n[[solutions]]\nname = 'part.cpp'\nfunction = true\nallow_tle = true\nwrong = false");
    let adds = |sum: &str| format!(r#"scanf("%ld %ld", &a, &b); printf("%ld\n", (long)({sum}));"#);
    dir.write("gen/example_00.in", "1 2\n")
        .write("gen/large.cpp", cpp("../params.h", r#"printf("%lld %s\n", MOST, argv[1]);"#));
    dir.write("sol/correct.cpp", cpp("shared.h", &adds("a + b")))
        .write("sol/narrow.cpp", cpp("shared.h", &adds("int(a + b)")));
    dir.write("sol/part.cpp", "#include \"solve.h\"\nlong solve(long a, long b) { return a + b; }");
    dir.write("grader/solve.h", "long solve(long, long);")
        .write("grader/grader.cpp", cpp("solve.h", &adds("solve(a, b)")));
    dir.write("verifier.cpp", cpp("params.h", r#"scanf("%ld", &a); return a > MOST;"#));
    dir.write("checker.cpp", cpp("shared.h", r#"fscanf(fopen(argv[2], "r"), "%ld", &a); fscanf(fopen(argv[3], "r"), "%ld", &b); if (a != b) abort();"#));
    let files = [
        ("example_00.in", "1 2\n"),
        ("example_00.out", "3\n"),
        ("large_00.in", "1000000000000 0\n"),
        ("large_00.out", "1000000000000\n"),
        ("large_01.in", "1000000000000 1\n"),
        ("large_01.out", "1000000000001\n"),
    ];
    let hash = |content| {
        Sha256::digest(content).iter().map(|byte| format!("{byte:02x}")).collect::<String>()
    };
    let hashes: serde_json::Map<_, _> =
        files.into_iter().map(|(name, content)| (name.into(), hash(content).into())).collect();
    dir.write("hash.json", serde_json::to_vec(&hashes).unwrap());
    dir
}

#[test]
fn a_problem_is_built_in_place_and_checked_against_its_hashes() {
    let dir = package();
    let ran = dir.judge(&["verify", ".."]);
    assert_eq!(
        (ran.exits(0).solutions("verdict"), ran.tests("name")),
        ("AC WA AC".into(), "example_00 large_00 large_01".into())
    );
    assert!(!dir.path("params.h").exists());
    assert!(dir.judge(&["stress", "narrow.cpp"]).says("never written into").finds("WA").len() < 14);

    let hoards = "static volatile char room[1100 << 20]; for (char volatile *p = room; p < room + sizeof room; p += 4096) *p = 1;";
    let source = dir.read("sol/correct.cpp");
    dir.write("sol/correct.cpp", source.replace("scanf", &format!("{hoards} scanf")));
    dir.write("../mine.cpp", dir.read("sol/correct.cpp"));
    let ran = dir.judge(&[
        "run",
        ".",
        "correct.cpp",
        "../mine.cpp",
        "--test=example_00",
        "--time-limit=20s",
    ]);
    assert_eq!(ran.solutions("verdict"), "AC MLE");
    dir.write("sol/correct.cpp", source);

    dir.write("gen/example_00.in", "2 1\n")
        .judge(&["verify"])
        .exits(1)
        .says("hash.json")
        .says("example_00.in");
    dir.write("params.h", "#define MOST (long long)5\n")
        .judge(&["run"])
        .exits(2)
        .says("out of date");
}

#[cfg(feature = "nats")]
#[test]
fn workers_give_the_same_marks() {
    let dir = package();
    let Some(server) = crate::support::server::Server::start(&dir, &["-js"]) else { return };
    let right = crate::support::programs::sum_in_c();
    dir.hand_in("ann.c", &right).hand_in("bob.c", right.replace("a + b", "a - b"));
    let _worker = server.worker(&dir, "a");
    assert_eq!(dir.grade(&["--nats", &server.address]).exits(0).solutions("verdict"), "AC WA");
}
