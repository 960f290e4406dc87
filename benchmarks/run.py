#!/usr/bin/env python3
"""Measures the judge beside the plain way of doing the same work.

Usage: benchmarks/run.py [JUDGE]. Without JUDGE, the release binary is built and used.
It needs g++, bash and GNU time.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Sequence
from pathlib import Path

REPEATS = 7
SUM = """#include <iostream>
int main() { long a, b; std::cin >> a >> b; std::cout << a + b << "\\n"; }
"""
STUDENT = """#include <stdio.h>
int main(void) { long a, b; scanf("%ld %ld", &a, &b); printf("%ld", a + b + (a < FAILS)); }
"""
LOOP = 'for t in tests/*.in; do ./sol <"$t" >out; cmp -s out "${t%.in}.out"; done'


def run(command: Sequence[str], folder: Path) -> None:
    subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL, check=True)


def seconds(command: Sequence[str], folder: Path) -> float:
    """The median of several runs, after one that warms the caches."""
    times = timeit.repeat(lambda: run(command, folder), number=1, repeat=REPEATS + 1)
    return statistics.median(times[1:])


def peak_mib(command: Sequence[str], folder: Path) -> float:
    """By GNU time, since a child of this script would report Python's memory."""
    run(["time", "--format=%M", "--output=peak", *command], folder)
    return int((folder / "peak").read_text()) / 1024


def sum_problem(root: Path, tests: int) -> Path:
    folder = root / f"sum-{tests}"
    (folder / "tests").mkdir(parents=True)
    (folder / "sol.cpp").write_text(SUM)
    for number in range(tests):
        (folder / f"tests/{number}.in").write_text(f"{number} {number}\n")
        (folder / f"tests/{number}.out").write_text(f"{2 * number}\n")
    return folder


def against_a_loop(judge: str, root: Path) -> None:
    folder = sum_problem(root, 500)
    subprocess.run(["g++", "-O2", "sol.cpp", "-o", "sol"], cwd=folder, check=True)
    loop = seconds(["bash", "-c", LOOP], folder)
    own = seconds([judge, "run", "sol.cpp"], folder)
    print(f"500 tests: judge {own:.3f} s, bash loop {loop:.3f} s, {loop / own:.1f}x")


def growth(judge: str, root: Path) -> None:
    for tests in (1_000, 10_000):
        work = [judge, "run", "sol.cpp"], sum_problem(root, tests)
        print(f"{tests} tests: {seconds(*work):.3f} s, {peak_mib(*work):.1f} MiB")


def class_of(root: Path, students: int) -> Path:
    """Distinct C programs, which fail from none to nearly all of 20 tests."""
    folder = root / f"class-{students}"
    folder.mkdir()
    for student in range(students):
        source = STUDENT.replace("FAILS", str(student % 20))
        (folder / f"{student}.c").write_text(f"// {folder.name} {student}\n{source}")
    return folder


def grading(judge: str, root: Path) -> None:
    """Timed once, since a second run would find every build in the cache."""
    problem = sum_problem(root, 20)
    for students in (300, 3_000):
        submissions = class_of(root, students)
        grade = [judge, "grade", ".", f"--submissions={submissions}"]
        grade.append(f"--out={submissions}-marks")
        start = timeit.default_timer()
        peak = peak_mib(grade, problem)
        first = timeit.default_timer() - start
        again = seconds(grade, problem)
        print(f"{students} students: {first:.1f} s, {peak:.1f} MiB; again {again:.2f} s")


def built_judge() -> str:
    checkout = Path(__file__).resolve().parent.parent
    subprocess.run(["cargo", "build", "--release"], cwd=checkout, check=True)
    return str(checkout / "target/release/judge")


def main() -> None:
    judge = os.path.abspath(sys.argv[1]) if len(sys.argv) > 1 else built_judge()
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        os.environ["JUDGE_CACHE_DIR"] = str(root / "cache")
        against_a_loop(judge, root)
        growth(judge, root)
        grading(judge, root)


if __name__ == "__main__":
    main()
