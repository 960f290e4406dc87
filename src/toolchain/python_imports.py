# Lets a program of several files import them as it would outside the judge.
# This code runs before the program, with its own globals. The global `copies` is the folder that
# holds the copies of the program's files.

import os
import sys
from _frozen_importlib_external import PathFinder

TYPE_CHECKING = False
if TYPE_CHECKING:
    import ast
    from importlib.machinery import ModuleSpec

COPIES: str = globals()["copies"]
MAIN = sys.argv[1]
FOLDER = os.path.dirname(MAIN)
# Python 3.8 has no `removeprefix`.
USERS_FOLDER = FOLDER.replace(COPIES, "", 1) if FOLDER.startswith(COPIES) else FOLDER


class CopyFinder:
    """The last finder. Searches copies of the sys.path folders, as the originals are closed."""

    def find_spec(
        self, name: str, path: object = None, _: object = None
    ) -> "ModuleSpec | None":
        if path is not None:
            return None
        # A relative path starts where the user runs the program: in its folder, or one above.
        starts = [os.path.join(USERS_FOLDER, *[".."] * up) for up in range(4)]
        folders = [
            os.path.join(start, str(entry)) for entry in sys.path for start in starts
        ]
        copied = dict.fromkeys(COPIES + os.path.normpath(folder) for folder in folders)
        return PathFinder.find_spec(name, list(copied))


class NeighbourFinder:
    """Decides between a library and a neighbouring file of the same name.

    A student's queue.py is meant to be imported, but a bisect.py may be just another solution.
    So the neighbour is chosen if it defines the names that the importing file uses from it.
    """

    is_deciding = False

    def find_spec(
        self, name: str, path: object = None, _: object = None
    ) -> "ModuleSpec | None":
        if path is not None or self.is_deciding:
            return None
        own = PathFinder.find_spec(name, [FOLDER + "/"])
        if own is None or own.origin in (None, MAIN):
            return None
        usual = PathFinder.find_spec(name)
        if usual is None or usual.origin == own.origin:
            return None
        self.is_deciding = True
        try:
            return own if is_meant(own) else None
        except (OSError, SyntaxError, ValueError):
            return None
        finally:
            self.is_deciding = False


def is_meant(own: "ModuleSpec") -> bool:
    frame = sys._getframe(2)
    while frame.f_back and frame.f_code.co_filename.startswith("<frozen"):
        frame = frame.f_back
    importer = frame.f_code.co_filename
    if not importer.startswith((COPIES, FOLDER)):
        return False
    defined = defined_in(parse(str(own.origin)))
    for folder in own.submodule_search_locations or []:
        defined.update(name.partition(".")[0] for name in os.listdir(folder))
    taken = taken_from(own.name, parse(importer), defined)
    return bool(taken) and taken <= defined


def parse(path: str) -> "ast.Module":
    import ast

    with open(path, "rb") as file:
        return ast.parse(file.read())


def defined_in(module: "ast.Module") -> "set[str]":
    import ast

    names = set()
    for node in module.body:
        if isinstance(node, (ast.FunctionDef, ast.ClassDef)):
            names.add(node.name)
        elif isinstance(node, ast.Assign):
            names.update(one.id for one in node.targets if isinstance(one, ast.Name))
        elif isinstance(node, ast.ImportFrom) and node.level:
            names.update(alias.asname or alias.name for alias in node.names)
    return names


def taken_from(name: str, module: "ast.Module", on_offer: "set[str]") -> "set[str]":
    import ast

    nodes = list(ast.walk(module))
    taken: set[str] = set()
    spellings: set[str] = set()
    for node in nodes:
        if isinstance(node, ast.Import):
            spellings.update(
                one.asname or name for one in node.names if one.name == name
            )
            inner = (one.name.split(".") for one in node.names)
            taken.update(parts[1] for parts in inner if parts[0] == name and parts[1:])
        elif isinstance(node, ast.ImportFrom):
            first, *rest = str(node.module).split(".")
            if first == name:
                taken.update(rest[:1] or (alias.name for alias in node.names))
    for node in nodes:
        if (
            isinstance(node, ast.Attribute)
            and getattr(node.value, "id", "") in spellings
        ):
            taken.add(node.attr)
    if "*" in taken:
        names = [node for node in nodes if isinstance(node, ast.Name)]
        own = {node.id for node in names if isinstance(node.ctx, ast.Store)}
        own.update(getattr(node, "arg", getattr(node, "name", "")) for node in nodes)
        taken = taken - {"*"} | ({node.id for node in names} - own) & on_offer
    return taken


place = [getattr(finder, "__name__", "") for finder in sys.meta_path].index(
    "PathFinder"
)
sys.meta_path.insert(place, NeighbourFinder())
sys.meta_path.append(CopyFinder())
