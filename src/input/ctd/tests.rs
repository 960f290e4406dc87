//! Tests what scripts accept, and that no script makes the interpreter fail.

use std::time::Duration;

use proptest::prelude::*;
use proptest::sample::select;

use super::{Script, Stop};
use crate::base::testing::seeded;

fn check(script: &str, input: &str) -> Result<(), Stop> {
    let script = Script::parse(script.as_bytes()).map_err(Stop::Fault)?;
    script.check(input.as_bytes(), Duration::from_millis(200))
}

#[test]
fn each_script_accepts_its_first_input_and_no_other() {
    for (script, inputs) in [
        (
            "INT(-10^30, 7 / 2) NEWLINE # no more",
            &["-1000000000000000000000000000000\n", "4\n", "03\n", "-0\n", "3", "3\n\n"][..],
        ),
        ("INT(1, 9, n) REP(n, SPACE) STRING(\"\\141\\\"\") END", &["2a\" a\"", "2a\"a\"", "1a\" "]),
        (
            "FLOAT(0, 0.1 + 0.2, x, FIXED) ASSERT(x * 10 == 3)",
            &["0.30", "0.30000000000000000001", "3e-1", ".3"],
        ),
        ("FLOAT(1 / 2., 1e40000, x) ASSERT(x < 3 ^ -(-2))", &["5e0", "0.4", "9", "5e00", "5."]),
        ("FLOATP(0, 1e3, 1, 2)", &["1.25e2", "12.5e1", "1", "1.250"]),
        (
            "REGEX(\"[a-z]{1,3}\", s) ASSERT(STRLEN(s) > 1 && !(s >= \"b\" || ISEOF)) NEWLINE",
            &["ab\n", "a\n", "bb\n", "abcd\n"],
        ),
        (
            "WHILEI(i, !ISEOF, SPACE) INT(0, 9, a[i]) END ASSERT(UNIQUE(a) && (i - 1) * 2 == 4)",
            &["1 2 3", "1 2 1", "1 2"],
        ),
        (
            "SET(a[1, 2] = 5) IF(MATCH(\"+-\")) REGEX(\".\") ELSE UNSET(a) END INT(0, 9, x) ASSERT(INARRAY(x, a))",
            &["+5", "5", "-4"],
        ),
    ] {
        assert_eq!(check(script, inputs[0]), Ok(()), "{script}");
        for input in &inputs[1..] {
            assert!(
                matches!(check(script, input), Err(Stop::Mismatch(_))),
                "{script} on {input:?}"
            );
        }
    }
}

#[test]
fn a_mistake_in_a_script_is_not_blamed_on_the_input() {
    for (script, cause) in [
        ("SPACE\nINT(1 2)", "line 2: expected `,`"),
        ("REP(2) SPACE", "expected `END`"),
        ("INT(1, n)", "`n` has no value"),
        ("SET(x = 1 / 0)", "divides by zero"),
        ("WHILE(1 < 2) END", "out of time"),
    ] {
        assert!(
            matches!(check(script, "1"), Err(Stop::Fault(said)) if said.contains(cause)),
            "{script}"
        );
    }
}

const PIECES: &str = "INT(0,9,a[1]) FLOAT( REGEX( SET(a= REP( IF( ASSERT( UNIQUE( END ELSE SPACE ( ) , a [ ] 0 9 1e9 - ^ % < ! && \" \\ é #";

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn an_error_always_names_a_line(pieces in prop::collection::vec(select(Vec::from_iter(PIECES.split(' '))), 0..12), input in "[-0-9. eé\n]{0,6}") {
        if let Err(Stop::Fault(said) | Stop::Mismatch(said)) = check(&pieces.join(" "), &input) {
            prop_assert!(said.starts_with("line "), "{said}");
        }
    }
}
