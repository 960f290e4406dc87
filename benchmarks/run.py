#!/usr/bin/env python3
"""Installs the judge's peers, and measures it beside them on this machine."""

import argparse
import os
import subprocess
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

import building
import hardening
import judging
import peers
import scaling
import tuned
import workers
from timing import Ratio

PARTS: list[Callable[[str, Path], Iterable[Ratio | str]]] = [
    judging.many_tests,
    judging.stress,
    judging.slow_languages,
    hardening.hardening,
    judging.editing,
    judging.discovering,
    judging.rerunning,
    judging.comparing,
    tuned.solutions,
    workers.queue,
    scaling.tests,
    scaling.students,
    scaling.fairness,
    building.first_command,
    building.wheel,
]


def built_judge() -> str:
    checkout = Path(__file__).resolve().parent.parent
    subprocess.run(["cargo", "build", "--release"], cwd=checkout, check=True)
    return str(checkout / "target/release/judge")


def main() -> None:
    parts = {part.__name__: part for part in PARTS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--only", action="append", choices=parts, help="may be repeated"
    )
    parser.add_argument("--judge", type=os.path.abspath, help="in place of a new build")
    arguments = parser.parse_args()
    peers.install()
    judge = arguments.judge or built_judge()
    print("| work | judge | peer | ratio | goal |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        os.environ["JUDGE_CACHE_DIR"] = str(root / "cache")
        for part in arguments.only or parts:
            for line in parts[part](judge, root):
                print(line.row() if isinstance(line, Ratio) else line, flush=True)


if __name__ == "__main__":
    main()
