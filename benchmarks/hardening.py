"""`judge harden`, beside compiling each mutant and testing it in a shell loop."""

import json
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

import workloads
from timing import Ratio, seconds

PROBLEM = """reference = "sol.cpp"
[input]
format = "n:int(1, 300) k:int(1, n); a:int(-1e6, 1e6)[n]"
"""
TESTS = "[[tests]]\nsize = {}\ncount = 5\n"
LOOP = """g++ -O2 mutant.cpp -o mutant || exit 0
for t in $(find out -name '*.in'); do
  timeout 2 ./mutant <"$t" >printed && cmp -s printed "${t%.in}.ans" || break
done"""
# The shell loop would take ten minutes for all mutants.
SHARE = 8


def hardening(judge: str, root: Path) -> Iterator[Ratio]:
    folder = root / "harden"
    folder.mkdir()
    source = (workloads.PROGRAMS / "hardened.cpp").read_text()
    (folder / "sol.cpp").write_text(source)
    plan = "".join(TESTS.format(size) for size in (1, 4, 10, 50, 300))
    (folder / "problem.toml").write_text(PROBLEM + plan)
    listed = subprocess.check_output([judge, "harden", "--list"], cwd=folder, text=True)
    seconds([judge, "export", ".", "out"], folder)
    mutants = listed.splitlines()
    # The header is precompiled after the first build.
    time.sleep(15)

    start = time.perf_counter()
    command = [judge, "harden", "--duration=2s", "--json=-"]
    ran = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    ours = time.perf_counter() - start
    count = json.loads(ran.stdout)["mutants"]

    def in_a_loop(mutant: str) -> float:
        _, number, text = mutant.split(":", 2)
        lines = source.splitlines()
        lines[int(number) - 1] = text
        (folder / "mutant.cpp").write_text("\n".join(lines))
        return seconds(["bash", "-c", LOOP], folder)

    taken = [in_a_loop(mutant) for mutant in mutants[::SHARE]]
    theirs = sum(taken) / len(taken) * count
    work = f"{count} mutants of a 60-line C++ solution, on 25 tests"
    yield Ratio(work, ours, "`g++ -O2` and a bash loop", theirs, 5)
