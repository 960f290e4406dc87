"""Installs the tools that the judge is measured against, from their registries."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

HOME = Path(__file__).resolve().parent.parent / "target/peers"
OJ = str(HOME / "python/bin/oj")
QUICKTEST = str(HOME / "bin/quicktest")
FIRST_RELEASE = "926511c"
RELEASED = HOME / "released/target/release/judge"
DEBIAN = {
    "time": "time",
    "primesieve": "primesieve",
    "nats-server": "nats-server",
    "javac": "default-jdk-headless",
    "node": "nodejs",
}


def is_there(tool: str) -> bool:
    return bool(shutil.which(tool) or shutil.which(tool, path="/usr/sbin"))


def unpack(revision: str, folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    source = subprocess.check_output(
        ["git", "archive", revision], cwd=HOME.parent.parent
    )
    subprocess.run(["tar", "x"], input=source, cwd=folder, check=True)


def install() -> None:
    missing = [package for tool, package in DEBIAN.items() if not is_there(tool)]
    probe = ["cc", "-E", "-include", "gmp.h", "-xc", os.devnull]
    if subprocess.run(probe, capture_output=True, check=False).returncode != 0:
        missing.append("libgmp-dev")
    if missing:
        as_root = [] if os.geteuid() == 0 else ["sudo"]
        subprocess.run([*as_root, "apt-get", "update"], check=True)
        subprocess.run([*as_root, "apt-get", "install", "-y", *missing], check=True)
    if not Path(OJ).exists():
        subprocess.run([sys.executable, "-m", "venv", HOME / "python"], check=True)
        # It imports distutils, which Python 3.12 left to setuptools.
        wanted = ["online-judge-tools", "setuptools"]
        subprocess.run([HOME / "python/bin/pip", "install", "-q", *wanted], check=True)
    if not Path(QUICKTEST).exists():
        subprocess.run(["cargo", "install", "quicktest", "--root", HOME], check=True)
    if not RELEASED.exists():
        folder = HOME / "released"
        unpack(FIRST_RELEASE, folder)
        subprocess.run(["cargo", "build", "--release"], cwd=folder, check=True)
