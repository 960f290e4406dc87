"""How long a new user waits: for the README's first command, and for the wheel."""

import os
import resource
import shlex
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import peers
from timing import seconds, shown

CHECKOUT = Path(__file__).resolve().parent.parent


def first_command_cpu(revision: str, folder: Path) -> float:
    """Needs a process of its own, because it counts the CPU time of all its children."""
    peers.unpack(revision, folder)
    readme = (folder / "README.md").read_text()
    command = shlex.split(readme.split("```sh\n")[1].splitlines()[0], comments=True)
    os.environ["JUDGE_CACHE_DIR"] = f"{folder}-cache"
    os.environ.pop("CARGO_TARGET_DIR", None)
    subprocess.run(["cargo", "fetch", "--quiet"], cwd=folder, check=True)
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds(command, folder)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def first_command(_judge: str, root: Path) -> Iterator[str]:
    """Builds the last commit and the first release together, so that both get the same load."""
    revisions = ["HEAD", peers.FIRST_RELEASE]
    with ProcessPoolExecutor(len(revisions)) as pool:
        folders = [root / f"source-{revision}" for revision in revisions]
        ours, theirs = pool.map(first_command_cpu, revisions, folders)
    share = f"{ours / theirs:.0%} of the first release's {theirs:.0f} s"
    yield f"the README's first command: {ours:.0f} s of CPU time, {share}"


def wheel(_judge: str, root: Path) -> Iterator[str]:
    subprocess.run([CHECKOUT / ".ci/dist"], capture_output=True, check=True)
    [file] = (CHECKOUT / "target/dist").glob("*.whl")
    folder = root / "new-user"
    folder.mkdir()
    judge = ["env", f"JUDGE_CACHE_DIR={folder}/cache", "venv/bin/judge"]
    start = time.perf_counter()
    for command in (
        [sys.executable, "-m", "venv", "venv"],
        ["venv/bin/pip", "install", "--no-index", str(file)],
        [*judge, "new", "sum"],
        [*judge, "run", "sum"],
    ):
        seconds(command, folder)
    yield f"from the wheel to a verdict: {shown(time.perf_counter() - start)}"
