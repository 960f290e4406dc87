//! The user's compiler flags and the checker's flags.

use crate::support::programs::{c, sum_in_c};
use crate::support::test_dir::{TestDir, has};

fn printing_n() -> String {
    c(r#"printf("%d", N);"#)
}

#[test]
fn flags_come_from_the_config_then_judge_toml_then_the_command_line() {
    let dir = TestDir::sum();
    dir.config("[flags]\nc = '-DN=1'").submit("sol.c", printing_n()).gets("WA");
    dir.write("../lib/n.h", "#undef N\n#define N 3")
        .write("../judge.toml", "[flags]\nc = ['-I', 'lib']");
    dir.submit("sol.c", format!("#include <n.h>\n{}", printing_n())).gets("AC");
    dir.write("../judge.toml", "[flags]\nc = ['-UN', '-DN=3']")
        .submit("sol.c", printing_n())
        .gets("AC");
    let ran = dir.judge(&["run", "sol.c", "--compile-flags", "-UN '-DN=1 + 1'"]);
    ran.gets("WA").says("--compile-flags");
    dir.write("../ann/sol.c", printing_n())
        .judge(&["run", "../ann/sol.c", "--untrusted"])
        .gets("CE");
}

#[test]
fn judge_toml_cannot_make_the_compiler_start_a_program() {
    let dir = TestDir::sum();
    dir.script("wrap", "touch ran").write("judge.toml", "[flags]\nc = ['-wrapper', './wrap']");
    dir.submit("sol.c", sum_in_c())
        .exits(2)
        .says("judge.toml:2")
        .says("`-wrapper`")
        .says("config file");
    assert!(!dir.path("ran").exists());
    dir.write("judge.toml", "[templates]\nc = '../config.toml'")
        .plain(&["new", "b"])
        .exits(2)
        .says("C source file");
}

#[test]
fn a_wrong_flag_is_no_compile_error() {
    let dir = TestDir::sum();
    dir.write("sol.c", sum_in_c());
    dir.judge(&["run", "sol.c", "--compile-flags", "-std=c5"]).exits(2).says("with the flags `");
    dir.judge(&["run", "sol.c", "--compile-flags", "'-O"]).exits(2).says("quote");
    // The warnings that the judge turns on for itself do not become errors.
    dir.write("sol.c", c(r#"int n; if (n = argc); puts("3");"#));
    dir.judge(&["run", "sol.c", "--compile-flags", "-Werror -Wno-parentheses"]).gets("AC");
}

#[test]
fn a_chosen_standard_is_kept() {
    let dir = TestDir::sum();
    dir.write("old.rs", "fn main() { let async = 3; print!(\"{}\", async); }");
    dir.judge(&["run", "old.rs", "--compile-flags", "--edition 2015"])
        .gets("AC")
        .never_says("at first");
    dir.judge(&["run", "old.rs", "--compile-flags", "--edition=2021"]).gets("CE");
}

#[test]
fn the_checkers_keys_are_flags() {
    let dir = TestDir::sum();
    dir.write("tests/1.out", "Yes 0.5\n").write("sol.c", c(r#"puts("YES\n0.50001");"#));
    let loose = ["run", "sol.c", "--ignore-case", "--tolerance", "1e-4"];
    dir.judge(&loose[..3])
        .gets("WA")
        .says("add --tolerance 1e-4")
        .says("--test tests/1 --ignore-case");
    dir.judge(&loose).gets("AC");
    dir.judge(&[&loose[..], &["--compare", "lines"]].concat())
        .gets("WA")
        .says("add --compare tokens");
    dir.write("check.c", c(""))
        .judge(&["run", "sol.c", "--checker", "check.c"])
        .gets("AC")
        .never_says("warning");
    dir.manifest("[checker]\nprogram = 'check.c'").judge(&loose).exits(2).says("--compare tokens");

    let dir = TestDir::new();
    let host = c(r#"int n; puts("2 2"); fflush(stdout); return scanf("%d", &n) != 1 || n != 4;"#);
    dir.write("1.in", "").write("host.c", host).write("sol.c", sum_in_c());
    assert_eq!(
        dir.judge(&["run", "--interactor", "host.c"]).gets("AC").solutions("solution"),
        "sol.c"
    );
}

#[test]
fn a_bundle_compiles_alone_whichever_way_its_conditions_go() {
    if !has("cc") {
        return;
    }
    let dir = TestDir::sum();
    dir.write("judge.toml", "[flags]\nc = ['-Ilib']")
        .write("lib/one.h", "\u{feff}#pragma once\r\nint one = 1;")
        .write("lib/two.h", "#ifndef TWO\n#define TWO\n#include \"one.h\"\nint two = 2;\n#endif")
        .write("lib/term.h", "+ one");
    let opening = "#ifdef LOCAL\n#include <two.h>\n#endif\n#if 0\n#include \"gone.h\"\n#endif\n#include <one.h>\n#include <two.h>\n#include <two.h>\n";
    let body = "printf(\"%d\", two - 1\n#include <term.h>\n#include <term.h>\n);";
    let text = dir
        .write("a.c", format!("{opening}{}", c(body)))
        .plain(&["bundle", "a.c"])
        .exits(0)
        .stdout
        .clone();
    dir.write("../alone/a.c", text);
    for flags in ["-DLOCAL", "-ULOCAL"] {
        dir.judge(&["run", ".", "../alone/a.c", "--compile-flags", flags]).gets("AC");
    }
    dir.write("a.c", "#include \"gone.h\"").plain(&["bundle", "a.c"]).exits(2).says("gone.h");
    dir.write("a.c", "#include \"a.c\"").plain(&["bundle", "a.c"]).exits(2).says("without end");
    dir.write("a.py", "import b")
        .write("b.py", "")
        .plain(&["bundle", "a.py"])
        .exits(2)
        .says("b.py");
}
