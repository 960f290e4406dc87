"""Grading through NATS, beside grading on one machine."""

import re
import shutil
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from timing import Ratio, medians, seconds, shown
from workloads import class_of, sum_problem

STUDENTS = 100
EMPTY_JOBS = 2000
# A language with nothing to build or interpret leaves the queue most of a job's cost.
EMPTY_LANGUAGE = """[languages.empty]
extensions = ["empty"]
tools = ["true"]
run = ["{tool}"]
"""


@contextmanager
def running(command: list[str], log: Path, ready: str) -> Iterator[str]:
    """Gives the first match of `ready` in what the command prints."""
    with log.open("w") as file:
        process = subprocess.Popen(command, stdout=file, stderr=file)
    try:
        while not (found := re.search(ready, log.read_text())):
            if process.poll() is not None:
                raise RuntimeError(log.read_text())
            time.sleep(0.05)
        yield found[0]
    finally:
        process.terminate()
        process.wait()


def queue(judge: str, root: Path) -> Iterator[Ratio | str]:
    folder = root / "queue"
    folder.mkdir()
    config = folder / "config.toml"
    config.write_text(EMPTY_LANGUAGE)
    judge_with = ["env", f"JUDGE_CONFIG={config}"]
    program = shutil.which("nats-server") or "/usr/sbin/nats-server"
    server = [program, "-js", "-a", "127.0.0.1", "-p", "-1", "-sd", str(folder)]

    def grade(problem: Path, submissions: Path, *flags: str) -> float:
        places = [f"--submissions={submissions}", f"--out={submissions}-marks"]
        return seconds([*judge_with, judge, "grade", ".", *places, *flags], problem)

    def new_class(*flags: str) -> float:
        """New sources each time, so that no build is cached."""
        submissions = class_of(folder / str(time.time_ns()), STUDENTS)
        return grade(sum_problem(root, 20), submissions, *flags)

    with running(server, folder / "log", r"127\.0\.0\.1:\d+") as address:
        nats = f"--nats={address}"

        first, second = (
            running(
                [
                    *judge_with,
                    f"JUDGE_CACHE_DIR={folder / name}",
                    judge,
                    "worker",
                    nats,
                    "-j1",
                ],
                folder / f"{name}.log",
                "takes jobs",
            )
            for name in "ab"
        )
        with first, second:
            ours, local = medians(
                lambda: new_class(nats), lambda: new_class("-j2"), repeats=3
            )
            work = f"{STUDENTS} students on two one-job workers"
            yield Ratio(work, ours, "`grade -j 2`", local, 0.85)

            empty = folder / "empty"
            empty.mkdir()
            for number in range(EMPTY_JOBS):
                (empty / f"{number}.empty").write_text(str(number))
            taken = grade(sum_problem(root, 1), empty, nats)
            rate = EMPTY_JOBS / taken
            yield f"{EMPTY_JOBS:,} empty jobs: {shown(taken)}, {rate:.0f} a second"
