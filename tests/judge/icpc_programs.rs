//! The other programs of an ICPC package: generators, graders, Checktestdata and answer validators.

use crate::icpc::{NEW, faulty, package};
use crate::support::programs::{c, sum_in_c};
use crate::support::test_dir::TestDir;

#[test]
fn generators_yaml_makes_the_tests_with_the_seeds_of_bapctools() {
    let dir = TestDir::new();
    dir.write("problem.yaml", NEW).write("submissions/accepted/sum.c", sum_in_c());
    dir.write("generators/pair.c", c(r#"printf("%s %s\n", argv[1], argv[2]);"#));
    dir.write("generators/manual/own.in", "7 8\n").write(
        "generators/generators.yaml",
        "solution: /submissions/accepted/sum.c
data:
  sample:
    data:
      - : {in: 1 2}
  secret:
    data:
      - own: {copy: manual/own}
      - random: pair.c {seed} 0
      - counted: {generate: 'pair.c {count} 5', count: 2}",
    );
    let ran = dir.judge(&["run"]);
    let names = "sample/1 secret/2-own secret/3-random secret/4-counted-1 secret/5-counted-2";
    assert_eq!(ran.gets("AC").tests("name"), names);
    assert!(!dir.path("data").exists());
    let ran = dir.submit("../sol.c", faulty("b += a == 413698909 || a == 2"));
    assert_eq!(ran.tests("verdict"), "AC AC WA AC WA");
}

#[test]
fn a_custom_grader_scores_its_groups() {
    let dir = package("type: scoring\nlimits: {time_limit: 1}");
    dir.write(
        "data/testdata.yaml",
        "range: 0 100\non_reject: continue\ngrader_flags: ignore_sample",
    );
    dir.write(
        "data/secret/testdata.yaml",
        "grading: custom\ngrader_flags: 5\naccept_score: 2\non_reject: continue",
    );
    let squares = r#"char verdict[9]; double score, sum = 0; while (scanf("%s %lf", verdict, &score) == 2) sum += score;
        printf("AC %f\n", sum * sum * atoi(argv[1]));"#;
    dir.write("graders/square.c", c(squares));
    assert_eq!(dir.submit("../a.c", sum_in_c()).solutions("score"), "80");
    assert_eq!(dir.submit("../a.c", faulty("b += a == 3")).solutions("score"), "20");
    dir.write("graders/square.c", c(r#"puts("AC much");"#));
    dir.submit("../a.c", sum_in_c()).exits(2).says("square.c");
}

#[test]
fn checktestdata_and_answer_validators_find_faults() {
    let dir = package(NEW);
    dir.write("input_validators/pair.ctd", "INT(1, 3, a) SPACE INT(2, a + 1) NEWLINE");
    dir.write("answer_validators/small.c", c("return getchar() <= '5' ? 42 : 43;"));
    dir.write("data/invalid_answer/1.in", "1 2\n").write("data/invalid_answer/1.ans", "9\n");
    dir.judge(&["verify"]).exits(0);
    dir.write("answer_validators/smaller.ctd", "INT(3, 4) NEWLINE");
    dir.judge(&["verify"]).exits(1).says("smaller.ctd").says("secret/9");

    let dir = TestDir::sum();
    dir.write("reference.c", sum_in_c()).write("pair.ctd", "INT(1, 3) SPACE INT(1, 3) NEWLINE");
    dir.write("odd.c", c("return getchar() % 2 == 0;"));
    dir.manifest("validator = 'pair.ctd'\nanswer_validator = 'odd.c'").judge(&["verify"]).exits(0);
    dir.write("tests/1.in", "1 3\n").write("tests/1.out", "4\n");
    dir.judge(&["verify"]).exits(1).says("odd.c");
    dir.write("tests/1.in", "1  2\n").judge(&["verify"]).exits(1).says("pair.ctd");
}
