"""How the judge holds up as the work grows, and beside other work."""

import json
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from timing import medians, peak_mib, shown, timed
from workloads import PROGRAMS, class_of, sum_problem


def tests(judge: str, root: Path) -> Iterator[str]:
    for count in (1_000, 10_000):
        work = [judge, "run", "sol.cpp"], sum_problem(root, count)
        [taken] = medians(timed(*work), repeats=3)
        yield f"{count:,} tests: {shown(taken)}, {peak_mib(*work):.1f} MiB"


def students(judge: str, root: Path) -> Iterator[str]:
    """Timed once, since a second run would find every build in the cache."""
    problem = sum_problem(root, 20)
    for count in (200, 2_000):
        folder = class_of(root, count)
        grade = [
            judge,
            "grade",
            ".",
            f"--submissions={folder}",
            f"--out={folder}-marks",
        ]
        start = time.perf_counter()
        peak = peak_mib(grade, problem)
        first = shown(time.perf_counter() - start)
        again = shown(timed(grade, problem)())
        yield f"{count:,} students: {first}, {peak:.1f} MiB; with all saved, {again}"


def fairness(judge: str, root: Path) -> Iterator[str]:
    """Verdicts near the limit, at -j 8 beside two busy processes."""
    folder = sum_problem(root, 200)
    spin = "import time\nend = time.time() + 900\nwhile time.time() < end: pass"

    def judged(steps: int, *flags: str) -> list[dict[str, float]]:
        source = (PROGRAMS / "steady.c").read_text()
        (folder / "steady.c").write_text(f"#define STEPS {steps}\n{source}")
        command = [judge, "run", "steady.c", "--json=-", *flags]
        ran = subprocess.run(command, cwd=folder, capture_output=True, check=False)
        return list(json.loads(ran.stdout)["results"][0]["tests"])

    alone = judged(10**8, "-j1", "--test=tests/?")
    steps_per_ms = 10**8 / sorted(test["cpu_ms"] for test in alone)[len(alone) // 2]
    busy = [subprocess.Popen([sys.executable, "-c", spin]) for _ in range(2)]
    try:
        for percent in (70, 130):
            runs = judged(int(steps_per_ms * 2 * percent), "-j8", "--time-limit=200ms")
            verdicts = dict(Counter(test["verdict"] for test in runs))
            yield f"{percent}% of the time limit, under load: {verdicts}"
    finally:
        for process in busy:
            process.kill()
            process.wait()
