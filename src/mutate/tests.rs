//! Tests which mutants are made, and that no text makes the reader fail.

use proptest::prelude::*;
use proptest::sample::select;

use super::{Switched, Syntax, mutants};
use crate::base::testing::seeded;

/// The changed lines of all mutants.
fn changed(source: &str, syntax: Syntax) -> Vec<String> {
    let all = mutants(source, syntax, &["GIVEN".into()]);
    all.iter().map(|mutant| mutant.lines(source)[1].trim().to_owned()).collect()
}

fn in_main(code: &str, syntax: Syntax) -> String {
    match syntax {
        Syntax::C => format!("typedef long long ll;\nint main() {{\n{code}\n}}"),
        Syntax::Java => format!("class A {{ public static void main(String[] a) {{\n{code}\n}} }}"),
        Syntax::Rust => format!("fn main() {{\n{code}\n}}"),
        Syntax::Python => format!("{code}\n"),
    }
}

#[test]
fn the_usual_mistakes_are_made() {
    use Syntax::{C, Java, Python, Rust};
    for (syntax, code, mistake) in [
        (C, "if (a[i] < (int)v.size()) f();", "if (a[i] <= (int)v.size()) f();"),
        (C, "if (n == 1) return 0;", "if (0) return 0;"),
        (C, "for (int i = 0; i < n; i++) f();", "for (int i = 0; i < n - 1; i++) f();"),
        (C, "x = (a - b + MOD) % MOD;", "x = (a - b) % MOD;"),
        (C, "x = a * b % MOD + c;", "x = a * b + c;"),
        (C, "if (c) x %= p; else f();", "if (c) {} else f();"),
        (C, "x = std::min(a, b);", "x = std::max(a, b);"),
        (C, "vector<ll> a; ll sum;", "vector<int> a; int sum;"),
        (C, "x = 1LL * a * b;", "x = 1 * a * b;"),
        (C, "const ll far = 1e18;", "const ll far = 1e9;"),
        (C, "int a[200005];", "int a[100002];"),
        (C, "int best = -INF;", "int best = 0;"),
        (C, "if (x >= 0 && y < n) f();", "if (y < n) f();"),
        (Java, "long sum = Math.abs(a - b);", "long sum = (a - b);"),
        (Java, "int least = Integer.MAX_VALUE;", "int least = 1000000;"),
        (Java, "Arrays.sort(a);", "{}"),
        (Python, "for i in range(1, n + 1): f(i)", "for i in range(1, n): f(i)"),
        (Python, "if not a and b not in c: f()", "if not a: f()"),
        (Python, "print(-1 if x > 10**18 else x)", "print(-1 if x > 10**9 else x)"),
        (Python, "best = a[0]; f(best)", "best = 0; f(best)"),
        (Python, "if(a): f()", "if False: f()"),
        (Rust, "for i in 0..n { f(i); }", "for i in 0..n - 1 { f(i); }"),
        (Rust, "let x: Vec<i64> = f::<i64>();", "let x: Vec<i32> = f::<i32>();"),
        (Rust, "let x = pair.0.max(y);", "let x = pair.0.min(y);"),
    ] {
        let all = changed(&in_main(code, syntax), syntax);
        assert!(all.iter().any(|line| line == mistake), "{code}: {all:#?}");
    }
}

#[test]
fn comments_strings_types_and_code_that_cannot_run_are_left_alone() {
    use Syntax::{C, Java, Python, Rust};
    for (syntax, source) in [
        (
            C,
            "#include <set>\nint main() { /* a < 1 */ f(\"a < 1\", '<', R\"x(\" < 1)x\"); // a < 1 \\\n a < 1;\n}",
        ),
        (C, "int main() { map<int, vector<int>> m; assert(n < 5); cerr << n + 1; return 0; }"),
        (C, "int main() {\n#ifdef LOCAL\nx = 1;\n#elif !defined(GIVEN) || 0\nx = 2;\n#endif\n}"),
        (
            C,
            "#define N 100\nconst int M = 99;\nint f() { return N + 1; }\nint g() { return f() + 1; }\nint main() {}",
        ),
        (C, "struct Tree { bool operator<(Tree t) { return a < t.a; } };\nint main() {}"),
        (
            Java,
            "class A { int f() { return 1; } public static void main(String[] a) { List<List<?>> b; System.err.println(n + 1); } }",
        ),
        (
            Python,
            "MOD = 10**9 + 7\ndef h(x):\n    return x + 1\n\n'''a < 1'''\nassert n < 5\nif __name__ == '__main__':\n    g(f'{a}<1')  # a < 1\n",
        ),
        (
            Rust,
            "fn main() { f::<'a, u8>(r#\"\" < 1\"#, '<'); /* /* */ a < 1 */ }\n#[test]\nfn t() { g(1 + 1); }",
        ),
    ] {
        assert_eq!(changed(source, syntax), [""; 0], "{source}");
    }
}

#[test]
fn an_error_is_traced_to_a_mutant_or_to_its_switch() {
    let source = "int main() {\nf(a < b);\nf(c > d);\n}";
    let all = mutants(source, Syntax::C, &[]);
    let switched = Switched::new(source, Syntax::C, &all, &[0, 1]);
    let line_of = |code| 1 + switched.text.lines().position(|line| line.contains(code)).unwrap();
    let (first, second) = (line_of("a <= b"), line_of("c > d"));
    let said = format!("a.c:{first}:1: error: no\na.c:{second}:1: error: no\na.c:1:1: warning: hm");
    let blame = switched.blame(&all, &said, "a.c");
    assert_eq!((blame.broken, blame.unswitchable), (vec![0], vec![1]));
}

const PIECES: &str = "main if for in not and def fn class struct const typedef using long abs min range assert return x é 0 1 1e9 0x 1LL ( ) [ ] { } < > >> = += % + - ** .. . :: && ; , : ' \" r# R\" /* */ // \\ # \n \n\t \n#define \n#if \n#endif";

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_text_gives_mutants_that_each_change_one_line(
        pieces in prop::collection::vec((select(Vec::from_iter(PIECES.split(' '))), any::<bool>()), 0..40),
        syntax in select(vec![Syntax::C, Syntax::Java, Syntax::Python, Syntax::Rust]),
    ) {
        let source = String::from_iter(pieces.iter().flat_map(|&(piece, is_spaced)| [piece, if is_spaced { " " } else { "" }]));
        let all = mutants(&source, syntax, &[]);
        for mutant in &all {
            let mutated = mutant.applied_to(&source);
            let lines = source.split('\n').zip(mutated.split('\n')).zip(1..);
            let differing = lines.filter(|((old, new), _)| old != new).map(|(_, number)| number);
            prop_assert_eq!(Vec::from_iter(differing), [mutant.line]);
        }
        let switched = Switched::new(&source, syntax, &all, &Vec::from_iter(0..all.len()));
        prop_assert!(switched.members.len() <= all.len());
    }
}
