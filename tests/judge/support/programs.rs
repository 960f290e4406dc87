//! Sources that several tests use.

use crate::support::test_dir::has;

/// A C program whose `main` has this body.
pub fn c(body: &str) -> String {
    let headers = [
        "assert", "errno", "fcntl", "pthread", "signal", "stdio", "stdlib", "string", "time",
        "unistd", "sys/mman", "sys/stat",
    ];
    let includes: String = headers.iter().map(|name| format!("#include <{name}.h>\n")).collect();
    let (before, body) = body.split_once("/*main*/").unwrap_or(("", body));
    format!(
        "#define _GNU_SOURCE\n{includes}{before}\nint main(int argc, char **argv) {{\n{body}\nreturn 0; }}\n"
    )
}

pub const ADD: &str =
    r#"long a, b; if (scanf("%ld %ld", &a, &b) != 2) return 9; printf("%ld\n", a + b);"#;

/// Defines `spin(seconds)`, which uses that much of the calling thread's CPU time.
pub const SPIN: &str = "static void spin(double seconds) { struct timespec t; do { for (volatile int i = 0; i < 99999; i++);
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t); } while (t.tv_sec + t.tv_nsec * 1e-9 < seconds); }";

pub const ECHO: &str = "static char buffer[65536]; for (long n; (n = read(0, buffer, sizeof buffer)) > 0;) fwrite(buffer, 1, n, stdout);";

/// A C program that reads `n` and `a[n]`, runs `body`, and prints `r`.
pub fn on_array(body: &str) -> String {
    let (before, body) = body.split_once("/*main*/").unwrap_or(("", body));
    c(&format!(
        r#"#define FOR(i, n) for (long i = 0; i < (n); i++)
        {before} /*main*/ static long a[200000]; long n, r = 0;
        scanf("%ld", &n); FOR(i, n) scanf("%ld", a + i); {body} printf("%ld\n", r);"#
    ))
}

pub fn sum_in_c() -> String {
    c(ADD)
}

/// A+B in a second thread: the extension, the tool that it needs, and the source.
const THREADED: [(&str, &str, &str); 6] = [
    (
        "c",
        "cc",
        r#"#include <pthread.h>
#include <stdio.h>
long a, b; void *add(void *unused) { a += b; return unused; }
int main(void) { pthread_t t; if (scanf("%ld %ld", &a, &b) != 2 || pthread_create(&t, 0, add, 0)) return 1;
    pthread_join(t, 0); printf("%ld\n", a); }"#,
    ),
    (
        "cpp",
        "c++",
        r#"#include <cstdio>
#include <thread>
int main() { long a, b; if (scanf("%ld %ld", &a, &b) != 2) return 1; std::thread([&] { a += b; }).join(); printf("%ld\n", a); }"#,
    ),
    (
        "rs",
        "rustc",
        r#"fn main() { let text = std::io::read_to_string(std::io::stdin()).unwrap();
    let sum = std::thread::spawn(move || text.split_whitespace().map(|n| n.parse::<i64>().unwrap()).sum::<i64>());
    println!("{}", sum.join().unwrap()); }"#,
    ),
    (
        "py",
        "python3",
        "import threading\nthreading.Thread(target=lambda: print(sum(map(int, input().split())))).start()\n",
    ),
    (
        "java",
        "javac",
        r#"public class Main { public static void main(String[] args) { java.util.Scanner in = new java.util.Scanner(System.in);
    new Thread(() -> System.out.println(in.nextLong() + in.nextLong())).start(); } }"#,
    ),
    (
        "js",
        "node",
        r#"const { Worker, isMainThread, workerData, parentPort } = require("worker_threads");
if (isMainThread) new Worker(__filename, { workerData: require("fs").readFileSync(0, "utf8") }).on("message", console.log);
else parentPort.postMessage(String(workerData.split(" ").reduce((sum, n) => sum + Number(n), 0)));"#,
    ),
];

/// The extension and source of a threaded A+B in each installed language.
pub fn threaded_sums() -> impl Iterator<Item = (&'static str, &'static str)> {
    THREADED
        .into_iter()
        .filter(|(_, tool, _)| has(tool))
        .map(|(extension, _, source)| (extension, source))
}

/// Those of the sources, given by file name, whose language is installed.
pub fn installed<'a, const N: usize>(
    sources: [(&'a str, &'a str); N],
) -> impl Iterator<Item = (&'a str, &'a str)> {
    let tool = |name: &str| {
        THREADED
            .iter()
            .find(|(extension, ..)| name.rsplit('.').next() == Some(extension))
            .unwrap()
            .1
    };
    sources.into_iter().filter(move |(name, _)| has(tool(name)))
}
