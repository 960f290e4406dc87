"""The tuned solutions beside GMP and primesieve: whole processes, text to text."""

import json
import random
import string
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from timing import Ratio, medians
from workloads import PROGRAMS, compiled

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
    goal: float


def build_tuned(problem: str) -> str:
    """Builds as the judge does, with no flags for this processor."""
    command = ["cargo", "build", "--release", "--quiet", "--package=solutions"]
    command += [f"--bin={problem}-tuned", "--message-format=json-render-diagnostics"]
    built = subprocess.run(command, cwd=HERE, stdout=subprocess.PIPE, check=True)
    paths = (json.loads(line).get("executable") for line in built.stdout.splitlines())
    return str(next(path for path in paths if path))


def build_peer(name: str, folder: Path) -> list[str]:
    return [compiled(PROGRAMS / f"{name}.c", folder / name, "-lgmp")]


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
            8,
        ),
        Contest(
            "600,000 ÷ 300,000 digits",
            "big-divide",
            f"{number(600_000)} {number(300_000)}\n",
            "GMP",
            build_peer("gmp_divide", folder),
            2,
        ),
        Contest(
            "the 10^8-th prime",
            "nth-prime",
            f"{PRIME_INDEX}\n",
            "`primesieve -t1`",
            ["primesieve", "-t1", "--quiet", "-n", str(PRIME_INDEX)],
            10,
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


def measure(contest: Contest, folder: Path) -> Ratio:
    source = folder / f"{contest.problem}.in"
    source.write_text(contest.text)
    own, peer = [build_tuned(contest.problem)], contest.peer_command
    if timed(own, source)[1] != timed(peer, source)[1]:
        raise RuntimeError(f"{contest.work}: our output is not {contest.peer}'s")
    ours, theirs = medians(
        lambda: timed(own, source)[0], lambda: timed(peer, source)[0], repeats=REPEATS
    )
    return Ratio(contest.work, ours, contest.peer, theirs, contest.goal)


def solutions(_judge: str, root: Path) -> Iterator[Ratio]:
    folder = root / "solutions"
    folder.mkdir()
    return (measure(contest, folder) for contest in contests(folder))
