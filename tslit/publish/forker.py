"""A process that imports what every notebook needs, and then forks a kernel for each request.

It runs no notebook itself, so every kernel starts from the same state. A request is a line of JSON,
and the reply is the kernel's process id, or an empty line if the kernel could not be set up.
"""

import gc
import json
import os
import signal
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

PRELOADED = ("ipykernel.kernelapp", "ipykernel.debugger", "matplotlib.pyplot", "tslit")


def serve(prepare: Callable[[Any], None] | None = None) -> dict[str, Any]:
    """Returns only in each new process, with its request, and after ``prepare`` has run there."""
    gc.disable()
    for module in PRELOADED:
        import_module(module)
    gc.freeze()  # the collector would copy every page of memory that it inspects
    gc.enable()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # the system then clears away dead kernels
    while line := sys.stdin.readline():
        heard, said = os.pipe()
        if (pid := os.fork()) == 0:
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            os.setsid()  # so that a signal reaches the kernel's own children, and nobody else
            silence()
            request = dict(json.loads(line))
            if prepare:
                prepare(request)
            os.write(said, b"!")
            os.close(said)
            os.close(heard)
            return request
        os.close(said)
        print(pid if os.read(heard, 1) else "", flush=True)
        os.close(heard)
    os._exit(0)


def silence() -> None:
    with open(os.devnull, "r+b") as nothing:
        for stream in (0, 1, 2):
            os.dup2(nothing.fileno(), stream)


def become_kernel(arguments: list[str], cwd: str, env: dict[str, str], parent: int = 0) -> None:
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    import_module("numpy.random").seed()  # or every kernel would draw the same numbers
    sys.argv[1:] = arguments
    import_module("ipykernel.kernelapp").launch_new_instance(parent_handle=parent)


if __name__ == "__main__":
    become_kernel(**serve(), parent=os.getppid())
