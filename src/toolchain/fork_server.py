# Runs one script many times, each time in a fork of this interpreter. This file is passed with -c.
#
# Stdout is a socket. A request is the CPU limit and the arguments, each ended by NUL, with
# stdin, stdout and stderr attached; the reply is the fork's wait status. The script gets
# the globals and the depth of stack that the `run` command would give it.


def serve() -> "typing.ContextManager[None]":
    """Returns only in a fork, which is then ready for the script."""
    import sys

    del globals()["serve"], sys.argv[0]
    path = globals()["__file__"] = sys.argv[0]
    folder = path.rpartition("/")[0]
    sys.path[:] = [folder, *filter(None, sys.path), folder + "/"]
    sys.path_importer_cache[folder] = None

    import _socket
    import atexit
    import gc
    import os

    # Use `_signal`, because `signal` imports many modules, which would slow every fork.
    signal = __import__("_signal")
    set_timer, cpu_timer = signal.setitimer, signal.ITIMER_PROF

    with open(path, "rb") as file:
        script = compile(file.read(), path, "exec")
    # These modules are safe to import before the fork: they print nothing and keep no state. The
    # exception is `random`, which reseeds itself in each fork.
    for name in (
        "argparse",
        "array",
        "bisect",
        "collections",
        "copy",
        "dataclasses",
        "decimal",
        "fractions",
        "functools",
        "heapq",
        "itertools",
        "json",
        "math",
        "operator",
        "random",
        "re",
        "statistics",
        "string",
        "typing",
    ):
        if name in script.co_names:
            __import__(name)

    class Ending:
        """Skips most of the interpreter's shutdown when the shutdown could print nothing."""

        code: "int | None" = None

        def __enter__(self) -> None:
            pass

        def __exit__(self, _kind: object, error: object, _trace: object) -> None:
            code = error.code if isinstance(error, SystemExit) else error
            if code is None or isinstance(code, int):
                self.code = (code or 0) & 0xFF
            elif isinstance(error, Exception):
                # The interpreter prints the traceback first, and then calls the exit handlers.
                self.code = 1
                return
            # With threads or other exit handlers, `hasten` runs later, as the last exit handler.
            if "threading" not in sys.modules and atexit._ncallbacks() == 1:
                self.hasten()

        def hasten(self) -> None:
            kinds = set(map(type, gc.get_objects()))
            has_finalizers = any(hasattr(kind, "__del__") for kind in kinds)
            if self.code is None or has_finalizers or "_ctypes" in sys.modules:
                # Unfreeze, or the objects that frozen objects hold would never be finalized.
                gc.unfreeze()
                return
            for stream in (sys.stdout, sys.stderr, sys.__stdout__, sys.__stderr__):
                if stream is not None and not getattr(stream, "closed", False):
                    stream.flush()
            os._exit(self.code)

    ending = Ending()
    atexit.register(ending.hasten)
    judge = _socket.socket(fileno=os.dup(1))
    gc.freeze()
    # The server only forks and waits, because each page that it writes to must be copied again.
    while fork := os.fork():
        judge.send(os.waitpid(fork, 0)[1].to_bytes(4, sys.byteorder))

    request, attached, _, _ = judge.recvmsg(4096, _socket.CMSG_SPACE(12))
    if not request:
        os._exit(0)
    os.setsid()
    judge.close()
    for target, stream in enumerate(memoryview(attached[0][2]).cast("i")):
        os.dup2(stream, target)
        os.close(stream)
    seconds, *sys.argv[1:], _ = os.fsdecode(request).split("\0")
    set_timer(cpu_timer, float(seconds))
    globals()["script"] = script
    return ending


if not globals():
    # Only type checkers take this branch. The script must not see any of this file's names.
    import typing

with serve():
    exec(globals().pop("script"))  # noqa: S102
