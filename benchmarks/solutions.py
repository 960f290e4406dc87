#!/usr/bin/env python3
"""Measures the tuned solutions beside GMP and primesieve: whole processes, text to text.

Usage: benchmarks/solutions.py
It needs cargo, cc, and Debian's libgmp-dev and primesieve.
"""

import json
import random
import statistics
import string
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
REPEATS = 15
SEED = 1
PRIME_INDEX = 10**8


class Contest(NamedTuple):
    work: str
    problem: str
    text: str
    peer: str
    peer_command: Sequence[str]


def build_tuned(problem: str) -> str:
    """Builds as the judge does, with no flags for this processor."""
    command = ["cargo", "build", "--release", "--quiet", "--package=solutions"]
    command += [f"--bin={problem}-tuned", "--message-format=json-render-diagnostics"]
    built = subprocess.run(command, cwd=HERE, stdout=subprocess.PIPE, check=True)
    paths = (json.loads(line).get("executable") for line in built.stdout.splitlines())
    return str(next(path for path in paths if path))


def build_peer(name: str, folder: Path) -> list[str]:
    source, program = HERE / "peers" / f"{name}.c", folder / name
    subprocess.run(["cc", "-O2", source, "-lgmp", "-o", program], check=True)
    return [str(program)]


def contests(folder: Path) -> list[Contest]:
    rng = random.Random(SEED)

    def number(length: int) -> str:
        rest = rng.choices(string.digits, k=length - 1)
        return str(rng.randint(1, 9)) + "".join(rest)

    return [
        Contest(
            "600,000 × 600,000 digits",
            "big-multiply",
            f"{number(600_000)} {number(600_000)}\n",
            "GMP",
            build_peer("gmp_multiply", folder),
        ),
        Contest(
            "600,000 ÷ 300,000 digits",
            "big-divide",
            f"{number(600_000)} {number(300_000)}\n",
            "GMP",
            build_peer("gmp_divide", folder),
        ),
        Contest(
            "the 10^8-th prime",
            "nth-prime",
            f"{PRIME_INDEX}\n",
            "primesieve -t1",
            ["primesieve", "-t1", "--quiet", "-n", str(PRIME_INDEX)],
        ),
    ]


def timed(command: Sequence[str], source: Path) -> tuple[float, bytes]:
    """The wall-clock seconds of one run from a file to a file, and its output."""
    with source.open("rb") as stdin, tempfile.TemporaryFile(dir=source.parent) as out:
        start = time.perf_counter()
        subprocess.run(command, stdin=stdin, stdout=out, check=True)
        seconds = time.perf_counter() - start
        out.seek(0)
        return seconds, out.read()


def measure(contest: Contest, folder: Path) -> tuple[str, float, str, float]:
    """Takes turns, so that a change in the machine's load falls on both sides."""
    source = folder / f"{contest.problem}.in"
    source.write_text(contest.text)
    command = [build_tuned(contest.problem)]
    ours, theirs = [], []
    for _ in range(REPEATS + 1):
        own_seconds, own_output = timed(command, source)
        peer_seconds, peer_output = timed(contest.peer_command, source)
        if own_output != peer_output:
            raise RuntimeError(f"{contest.work}: our output is not {contest.peer}'s")
        ours.append(own_seconds)
        theirs.append(peer_seconds)
    # The first round only warms the caches.
    own, peer = statistics.median(ours[1:]), statistics.median(theirs[1:])
    return contest.work, own, contest.peer, peer


def compare(root: Path) -> list[tuple[str, float, str, float]]:
    """Rows of (work, our seconds, peer's name, peer's seconds). Writes under `root`."""
    folder = root.resolve() / "solutions"
    folder.mkdir(parents=True, exist_ok=True)
    return [measure(contest, folder) for contest in contests(folder)]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        for work, ours, peer, theirs in compare(Path(name)):
            times = f"tuned {ours * 1000:.1f} ms, {peer} {theirs * 1000:.1f} ms"
            print(f"{work}: {times}, {theirs / ours:.1f}x")


if __name__ == "__main__":
    main()
