"""A process that imports what every notebook needs, and then forks a kernel for each request.

It runs no notebook itself, so every kernel starts from the same state. A request is a line of JSON,
and the reply is the kernel's process id.
"""

import gc
import json
import os
import signal
import sys
from importlib import import_module
from typing import Any

PRELOADED = ("ipykernel.kernelapp", "ipykernel.debugger", "matplotlib.pyplot", "tslit")


def _serve() -> dict[str, Any] | None:
    """Returns in each new process with its request, and in this one when the caller has gone."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # the system then clears away dead kernels
    while line := sys.stdin.readline():
        if (pid := os.fork()) == 0:
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            return dict(json.loads(line))
        print(pid, flush=True)
    return None


def _become_kernel(arguments: list[str], cwd: str, env: dict[str, str]) -> None:
    os.setsid()  # so that a signal reaches the kernel's own children, and nobody else
    with open(os.devnull, "r+b") as nothing:
        for stream in (0, 1):
            os.dup2(nothing.fileno(), stream)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    import_module("numpy.random").seed()  # or every kernel would draw the same numbers
    sys.argv[1:] = arguments
    import_module("ipykernel.kernelapp").launch_new_instance(parent_handle=os.getppid())


if __name__ == "__main__":
    gc.disable()
    for module in PRELOADED:
        import_module(module)
    gc.freeze()  # the collector would copy every page of memory that it inspects
    gc.enable()
    if request := _serve():
        _become_kernel(**request)
    else:
        os._exit(0)
