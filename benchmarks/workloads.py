"""The small problems and programs that the benchmarks give to the judge and its peers."""

import subprocess
from pathlib import Path

PROGRAMS = Path(__file__).resolve().parent / "programs"

SUM = """#include <iostream>
int main() { long a, b; std::cin >> a >> b; std::cout << a + b << "\\n"; }
"""
EDITED_SUM = """#include <bits/stdc++.h>
using namespace std;
int main() {
    vector<long> terms(2);
    for (auto &term : terms) cin >> term;
    cout << accumulate(terms.begin(), terms.end(), 0L) << "\\n";
}
"""
EDITED_TEMPLATE = """#pragma GCC optimize("O3,unroll-loops")
#pragma GCC target("avx2,bmi,bmi2,lzcnt,popcnt")
#include <bits/stdc++.h>
using namespace std;
#ifdef LOCAL
#define debug(x) cerr << #x << " = " << (x) << endl
#else
#define debug(x)
#endif
using ll = long long;
#define all(v) (v).begin(), (v).end()
void solve() {
    vector<ll> terms(2);
    for (auto &term : terms) cin >> term;
    sort(all(terms));
    debug(terms[0]);
    cout << accumulate(all(terms), 0LL) << "\\n";
}
int main() { ios::sync_with_stdio(false); cin.tie(nullptr); solve(); }
"""
GENERATOR = """#include <cstdio>
#include <cstdlib>
int main(int count, char **words) {
    srand(count > 1 ? atoi(words[1]) : 1);
    printf("%d %d\\n", rand() % 1000, rand() % 1000);
}
"""
PYTHON_GENERATOR = """import random, sys
random.seed(int(sys.argv[1]))
print(random.randint(0, 999), random.randint(0, 999))
"""
PYTHON_SUM = "print(sum(map(int, input().split())))\n"
JAVA_SUM = """public class Main {
    public static void main(String[] words) {
        java.util.Scanner in = new java.util.Scanner(System.in);
        System.out.println(in.nextLong() + in.nextLong());
    }
}
"""
JAVASCRIPT_SUM = """const [a, b] = require("fs").readFileSync(0, "utf8").split(" ");
console.log(Number(a) + Number(b));
"""
STUDENT = """#include <stdio.h>
int main(void) { long a, b; scanf("%ld %ld", &a, &b); printf("%ld", a + b + (a < FAILS)); }
"""
# 100 MB in lines of ten bytes, each followed by END.
FLOOD = """#include <stdio.h>
int main(void) {
    static char block[1000 * 16];
    int size = 0;
    for (int i = 0; i < 1000; i++) size += sprintf(block + size, "%09d" END, i * 999331);
    for (int i = 0; i < 10000; i++) fwrite(block, 1, size, stdout);
}
"""


def compiled(source: Path, program: Path, *flags: str) -> str:
    compiler = "g++" if source.suffix == ".cpp" else "cc"
    subprocess.run([compiler, "-O2", source, *flags, "-o", program], check=True)
    return str(program)


def sum_problem(root: Path, tests: int) -> Path:
    folder = root / f"sum-{tests}"
    if not folder.exists():
        (folder / "tests").mkdir(parents=True)
        (folder / "sol.cpp").write_text(SUM)
        for number in range(tests):
            (folder / f"tests/{number}.in").write_text(f"{number} {number}\n")
            (folder / f"tests/{number}.out").write_text(f"{2 * number}\n")
    return folder


def class_of(root: Path, students: int) -> Path:
    """Distinct C programs, which fail from none to nearly all of 20 tests."""
    folder = root / f"class-{students}"
    folder.mkdir(parents=True)
    for student in range(students):
        own = STUDENT.replace("FAILS", str(student % 20))
        (folder / f"{student}.c").write_text(f"// {folder} {student}\n{own}")
    return folder
