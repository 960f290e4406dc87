# Runs one script many times, each in a fork of this interpreter. It is passed with -c.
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

    # The `signal` module would bring in much else, and every fork would pay for that.
    signal = __import__("_signal")
    set_timer, cpu_timer = signal.setitimer, signal.ITIMER_PROF

    with open(path, "rb") as file:
        script = compile(file.read(), path, "exec")
    # Importing these prints nothing and keeps no state, but for `random`, which reseeds.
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
        """Skips most of the interpreter's shutdown where nothing could be printed in it."""

        code: "int | None" = None

        def __enter__(self) -> None:
            pass

        def __exit__(self, _kind: object, error: object, _trace: object) -> None:
            code = error.code if isinstance(error, SystemExit) else error
            if code is None or isinstance(code, int):
                self.code = (code or 0) & 0xFF
            # Otherwise it waits its turn, which comes after threads and other handlers.
            if "threading" not in sys.modules and atexit._ncallbacks() == 1:
                self.hasten()

        def hasten(self) -> None:
            kinds = set(map(type, gc.get_objects()))
            has_finalizers = any(hasattr(kind, "__del__") for kind in kinds)
            if self.code is None or has_finalizers or "_ctypes" in sys.modules:
                # Whatever a frozen object holds would never be finalized.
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
    # Each page that the server writes to is copied again, so it does nothing but fork and wait.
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
    # Never at run time: the script must find no name of ours.
    import typing

with serve():
    exec(globals().pop("script"))  # noqa: S102
