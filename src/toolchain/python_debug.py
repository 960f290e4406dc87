"""Runs a solution on one input, and opens pdb where it raises. Arguments: SOURCE INPUT."""

import os
import pdb  # noqa: T100
import sys
import traceback


def main() -> None:
    source, test = sys.argv[1:]
    keyboard = os.fdopen(os.dup(0))
    os.dup2(os.open(test, os.O_RDONLY), 0)
    sys.argv[:] = [source]
    sys.path.append(os.path.dirname(source))
    with open(source, "rb") as file:
        code = compile(file.read(), source, "exec")
    try:
        exec(code, {"__name__": "__main__", "__file__": source})  # noqa: S102
    except Exception as error:  # noqa: BLE001
        frames = error.__traceback__ and error.__traceback__.tb_next
        traceback.print_exception(type(error), error, frames)
        debugger = pdb.Pdb(stdin=keyboard, stdout=sys.__stdout__)
        debugger.use_rawinput = False
        debugger.reset()
        debugger.interaction(None, frames)


main()
