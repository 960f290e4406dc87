# Checks the syntax of a program. This file is passed with -c. Its arguments are the main file and
# the folder of copies.
#
# Some installers, such as `uv`, leave libraries without bytecode. A confined run cannot save
# bytecode, and would compile such a library on every test. So those libraries are imported once
# here.

import sys

sys.path[:] = filter(None, sys.path)

import _ast
import os
from _frozen_importlib_external import PathFinder

# Importing these modules has side effects.
NEVER_IMPORTED = {
    "__main__",
    "antigravity",
    "idlelib",
    "test",
    "tests",
    "this",
    "turtledemo",
}


def parse(path: str) -> _ast.AST:
    with open(path, "rb") as file:
        tree: _ast.AST = compile(file.read(), path, "exec", _ast.PyCF_ONLY_AST)
    return tree


def imported_by(node: _ast.AST) -> "list[str]":
    if isinstance(node, _ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, _ast.ImportFrom) and node.module and not node.level:
        return [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    blocks = [getattr(node, field, []) for field in ("body", "orelse", "handlers")]
    return [name for block in blocks for inner in block for name in imported_by(inner)]


def lacks_bytecode(name: str) -> bool:
    spec, folders = None, sys.path
    for part in name.split("."):
        spec = PathFinder.find_spec(part, folders)
        if spec is None or part in NEVER_IMPORTED:
            return False
        folders = list(spec.submodule_search_locations or [])
    if spec is None or spec.cached is None or os.path.exists(spec.cached):
        return False
    return os.access(os.path.dirname(spec.origin or ""), os.W_OK)


def save_bytecode_for(path: str) -> None:
    for name in imported_by(parse(path)):
        if name not in sys.modules and lacks_bytecode(name):
            __import__(name)


main, copies = sys.argv[1:]
try:
    with open(main, "rb") as source:
        compile(source.read(), main, "exec")
except (SyntaxError, ValueError) as error:
    import traceback

    sys.exit("".join(traceback.format_exception_only(type(error), error)))

for folder, _, names in os.walk(copies):
    for file_name in names:
        try:
            if file_name.endswith(".py"):
                save_bytecode_for(os.path.join(folder, file_name))
        except BaseException:  # noqa: BLE001, S110
            # Saving bytecode only saves time, and the run will show any real failure.
            pass
