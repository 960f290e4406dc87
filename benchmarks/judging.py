"""The judge's everyday work, beside other ways of doing it."""

import json
import os
import subprocess
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import peers
import workloads
from timing import Ratio, medians, seconds, timed
from workloads import compiled, sum_problem

CORES = str(len(os.sched_getaffinity(0)))
TEST_LOOP = 'for t in tests/*.in; do ./sol <"$t" >out; cmp -s out "${t%.in}.out"; done'
STRESS_LOOP = """for ((seed = 0; seed < $0; seed++)); do
  $1 $seed >in; $2 <in >answer; ./sol <in >out; cmp -s out answer || exit 1
done"""


def bare_starts(folder: Path, count: int, threads: str) -> list[str]:
    starts = compiled(workloads.PROGRAMS / "starts.c", folder / "starts", "-pthread")
    static = compiled(folder / "sol.cpp", folder / "static", "-static")
    return [starts, static, "tests/0.in", str(count), threads]


def many_tests(judge: str, root: Path) -> Iterator[Ratio]:
    folder = sum_problem(root, 500)
    compiled(folder / "sol.cpp", folder / "sol")
    rivals = [
        (
            f"`oj test -j{CORES}`",
            [peers.OJ, "test", "-dtests", "-c./sol", "-j", CORES],
            15,
        ),
        ("bash loop", ["bash", "-c", TEST_LOOP], 7),
        ("bare static starts", bare_starts(folder, 500, CORES), 1 / 2),
    ]
    commands = [[judge, "run", "sol.cpp"], *(command for _, command, _ in rivals)]
    ours, *theirs = medians(*(timed(command, folder) for command in commands))
    for (peer, _, goal), taken in zip(rivals, theirs, strict=True):
        yield Ratio("500 A+B tests in C++", ours, peer, taken, goal)


def stress(judge: str, root: Path) -> Iterator[Ratio]:
    folder = root / "stress"
    folder.mkdir()
    for name, source in [
        ("sol.cpp", workloads.SUM),
        ("brute.cpp", workloads.SUM + "// The reference.\n"),
        ("gen.cpp", workloads.GENERATOR),
        ("brute.py", workloads.PYTHON_SUM),
        ("gen.py", workloads.PYTHON_GENERATOR),
    ]:
        (folder / name).write_text(source)
        if name.endswith(".cpp"):
            compiled(folder / name, folder / name.removesuffix(".cpp"))

    def own(extension: str, count: int) -> list[str]:
        helpers = [f"--gen=gen.{extension}", f"--reference=brute.{extension}"]
        return [judge, "stress", "sol.cpp", *helpers, f"--iterations={count}"]

    def quicktest(count: int) -> float:
        command = [
            "env",
            f"HOME={folder}",
            peers.QUICKTEST,
            "cmp",
            f"--test-cases={count}",
        ]
        return seconds([*command, "-tsol.cpp", "-cbrute.cpp", "-ggen.cpp"], folder)

    ours, loop, rival = medians(
        timed(own("cpp", 2000), folder, 2000),
        timed(["bash", "-c", STRESS_LOOP, "200", "./gen", "./brute"], folder, 200),
        # It compiles on every call, which is left out.
        lambda: (quicktest(501) - quicktest(1)) / 500,
        repeats=3,
    )
    yield Ratio("a stress iteration, all C++", ours, "bash loop", loop, 6)
    yield Ratio("a stress iteration, all C++", ours, "`quicktest`", rival, 3)

    # Both get the system's Python, which starts sooner than a version manager's.
    path = ["env", f"PATH=/usr/bin:{os.environ['PATH']}"]
    helpers = ["python3 gen.py", "python3 brute.py"]
    ours, loop = medians(
        timed([*path, *own("py", 1000)], folder, 1000),
        timed([*path, "bash", "-c", STRESS_LOOP, "30", *helpers], folder, 30),
        repeats=3,
    )
    yield Ratio("a stress iteration, Python helpers", ours, "bash loop", loop, 12)


def slow_languages(judge: str, root: Path) -> Iterator[Ratio]:
    folder = root / "slow"
    folder.mkdir()
    (folder / "brute.cpp").write_text(workloads.SUM)

    def per_input(program: str, source: str) -> float:
        """Over five seconds, so that the time to start a runtime counts too."""
        flags = ["--format=int(1, 1e9) int(1, 1e9)", "--reference=brute.cpp"]
        command = [program, "stress", source, *flags, "--duration=5s"]
        taken = seconds([*command, "--json=report.json"], folder)
        return taken / int(
            json.loads((folder / "report.json").read_text())["iterations"]
        )

    for language, name, source, goal in [
        ("Python", "sol.py", workloads.PYTHON_SUM, 6),
        ("Java", "Main.java", workloads.JAVA_SUM, 1.5),
        ("JavaScript", "sol.js", workloads.JAVASCRIPT_SUM, 1.5),
    ]:
        (folder / name).write_text(source)
        both = [partial(per_input, own, name) for own in (judge, str(peers.RELEASED))]
        ours, theirs = medians(*both, repeats=3)
        work = f"a stress iteration, {language} solution"
        yield Ratio(work, ours, "the first release", theirs, goal)


def editing(judge: str, root: Path) -> Iterator[Ratio]:
    folder = sum_problem(root, 3)

    def after_an_edit(source: str, command: list[str]) -> float:
        (folder / "edited.cpp").write_text(f"{source}long edited = {time.time_ns()};\n")
        return seconds(command, folder)

    def compared(title: str, source: str, flags: str, goal: float) -> Ratio:
        own = [judge, "run", "edited.cpp", f"--compile-flags={flags}"]
        after_an_edit(source, own)
        # The header is precompiled after the first run, while a person would be typing.
        time.sleep(15)
        plain = ["bash", "-c", f"g++ -O2 {flags} edited.cpp -o sol && {TEST_LOOP}"]
        ours, theirs = medians(
            lambda: after_an_edit(source, own), lambda: after_an_edit(source, plain)
        )
        return Ratio(title, ours, "`g++ -O2` and run", theirs, goal)

    yield compared("edit a `bits/stdc++.h` solution", workloads.EDITED_SUM, "", 3)
    yield compared(
        "edit one with pragmas and `-DLOCAL`", workloads.EDITED_TEMPLATE, "-DLOCAL", 4
    )


def discovering(judge: str, root: Path) -> Iterator[Ratio]:
    def contest(name: str, problems: int) -> Path:
        folder = root / name
        folder.mkdir()
        for number in range(1000, 1000 + problems):
            (folder / f"{number}A.c").write_text(
                workloads.STUDENT.replace("FAILS", "0")
            )
            for test in (1, 2):
                (folder / f"{number}A_{test}.in").write_text("1 2\n")
                (folder / f"{number}A_{test}.ans").write_text("3\n")
        return folder

    command = [judge, "run", "1001A.c"]
    many, few = contest("many", 5000), contest("few", 2)
    ours, theirs = medians(timed(command, many), timed(command, few), repeats=31)
    # The goal is to add less than 50 ms.
    goal = theirs / (theirs + 0.05)
    yield Ratio(
        "run one of 5,000 solutions in a folder", ours, "one of 2", theirs, goal
    )


def rerunning(judge: str, root: Path) -> Iterator[Ratio]:
    folder = sum_problem(root, 3)
    ours, theirs = medians(
        timed([judge, "run", "sol.cpp"], folder),
        timed(bare_starts(folder, 60, "1"), folder, 20),
        repeats=31,
    )
    yield Ratio("rerun 3 tests", ours, "3 bare static starts", theirs, 1 / 10)


def comparing(judge: str, root: Path) -> Iterator[Ratio]:
    folder = root / "flood"
    (folder / "tests").mkdir(parents=True)
    (folder / "problem.toml").write_text("[limits]\noutput = 128\n")
    (folder / "tests/1.in").write_text("")
    for name, end in [("same.c", r"\n"), ("spaces.c", r" \n")]:
        (folder / name).write_text(workloads.FLOOD.replace("END", f'"{end}"'))
    for name in ("tests/1.out", "copy"):
        with (folder / name).open("wb") as file:
            program = compiled(folder / "same.c", folder / "same")
            subprocess.run([program], stdout=file, check=True)

    def beyond_the_run(source: str) -> float:
        whole = seconds([judge, "run", source, "--json=report.json"], folder)
        report = json.loads((folder / "report.json").read_text())
        return whole - float(report["results"][0]["tests"][0]["wall_ms"]) / 1000

    same, spaces, theirs = medians(
        lambda: beyond_the_run("same.c"),
        lambda: beyond_the_run("spaces.c"),
        timed(["cmp", "copy", "tests/1.out"], folder),
    )
    yield Ratio("compare 100 MB, identical", same, "`cmp`", theirs, 1 / 1.5)
    yield Ratio("compare 100 MB, trailing spaces", spaces, "`cmp`", theirs, 1 / 4)
