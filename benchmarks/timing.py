"""How the benchmarks time commands and state ratios."""

import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

REPEATS = 7

Measure = Callable[[], float]


class Ratio(NamedTuple):
    """Our seconds against a peer's, and how many times faster we mean to be."""

    work: str
    ours: float
    peer: str
    theirs: float
    goal: float

    def row(self) -> str:
        speed = self.theirs / self.ours
        if self.goal >= 1:
            ratio, goal = f"{speed:.1f}× faster", f"{self.goal:g}×"
        else:
            ratio, goal = f"{1 / speed:.2f}× its time", f"at most {1 / self.goal:.3g}×"
        goal += "" if speed >= self.goal else ", missed"
        peer = f"{self.peer}: {shown(self.theirs)}"
        return f"| {self.work} | {shown(self.ours)} | {peer} | {ratio} | {goal} |"


def shown(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


def seconds(command: Sequence[str], folder: Path) -> float:
    """One run, which has to succeed."""
    start = time.perf_counter()
    ran = subprocess.run(
        command,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        check=False,
    )
    elapsed = time.perf_counter() - start
    if ran.returncode != 0:
        raise RuntimeError(f"{command} failed: {ran.stderr.decode()[-2000:]}")
    return elapsed


def timed(command: Sequence[str], folder: Path, steps: int = 1) -> Measure:
    return lambda: seconds(command, folder) / steps


def medians(*measures: Measure, repeats: int = REPEATS) -> list[float]:
    """They take turns, so that a change in load falls on all. A first round warms up."""
    rounds = [[measure() for measure in measures] for _ in range(repeats + 1)]
    return [statistics.median(own[1:]) for own in zip(*rounds, strict=True)]


def peak_mib(command: Sequence[str], folder: Path) -> float:
    """By GNU time, since a child of this script would report Python's memory."""
    seconds(["time", "--format=%M", "--output=peak", *command], folder)
    return int((folder / "peak").read_text()) / 1024
