"""Start kernels of this Python, whatever others the user has registered.

Importing the scientific libraries takes longer than running most pages. So on Linux, where forking
is safe, kernels come from ``forker.py``, which imports them once. ``TSLIT_FORK=0`` turns that off.
"""

import atexit
import json
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner
from jupyter_core.utils import ensure_event_loop

# Kernels run side by side, so each gets one thread.
ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
}


def may_fork() -> bool:
    off = os.environ.get("TSLIT_FORK", "").lower() in ("0", "no", "off", "false")
    return sys.platform == "linux" and not off


def manager(kind: type = AsyncKernelManager, **options: Any) -> Any:
    """A kernel manager of the class ``kind``, with its kernel not yet started."""
    made = kind(**{"kernel_spec_manager": KernelSpecManager(kernel_dirs=[])} | options)
    if may_fork():
        made.provisioner = _Forking(kernel_spec=made.kernel_spec, parent=made)
    return made


@contextmanager
def workers(count: int | None = None) -> Iterator[ThreadPoolExecutor]:
    """Threads to run kernels in. On leaving, the jobs still waiting are cancelled.

    Jupyter gives each thread an event loop and never closes it, so that is done here.
    """
    loops = []
    pool = ThreadPoolExecutor(
        count or _side_by_side(), initializer=lambda: loops.append(ensure_event_loop())
    )
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)
        for loop in loops:
            loop.close()


def _side_by_side() -> int:
    """How many kernels to run at once: one to a core, within reason."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 8)


class Forker:
    """The process of the module ``program``, which starts when the first kernel is wanted."""

    def __init__(
        self,
        program: str = "tslit.publish.forker",
        environment: Callable[[], dict[str, str]] = lambda: os.environ | ENVIRONMENT,
    ) -> None:
        self.program, self.environment = program, environment
        self.lock = threading.Lock()
        self.process: Any = None
        atexit.register(self.close)

    def fork(self, **request: Any) -> int | None:
        """The process id of a new kernel, or None if the forker has failed."""
        with self.lock, suppress(BrokenPipeError, ValueError):
            if self.process is None or self.process.poll() is not None:
                self.close()
                self.process = subprocess.Popen(
                    [sys.executable, "-P", "-m", self.program],
                    env=self.environment(),
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    text=True,
                    start_new_session=True,
                )
            print(json.dumps(request), file=self.process.stdin, flush=True)
            return int(self.process.stdout.readline())
        return None

    def close(self) -> None:
        if self.process is not None:
            with suppress(BrokenPipeError), self.process:  # which closes its pipes, and waits
                self.process.kill()


_FORKER = Forker()


class Forked:
    """What a provisioner asks of a ``Popen``. The exit status of a grandchild is lost."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self.process = psutil.Process(pid)

    def poll(self) -> int | None:
        with suppress(psutil.NoSuchProcess):
            # A process shows as a zombie once its first thread ends, while others may still run.
            busy = self.process.status() != psutil.STATUS_ZOMBIE or self.process.num_threads() > 1
            if busy and self.process.is_running():
                return None
        return 0

    def wait(self) -> int | None:
        return self.poll()  # it is called only once the kernel has ended

    def send_signal(self, number: signal.Signals) -> None:
        with suppress(psutil.NoSuchProcess):
            self.process.send_signal(number)


class _Forking(LocalProvisioner):
    process: Any

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> Any:
        cwd = os.path.abspath(kwargs.get("cwd") or ".")
        pid = _FORKER.fork(arguments=cmd[cmd.index("-f") :], cwd=cwd, env=kwargs["env"])
        if pid is None:  # an import failed, say; an ordinary kernel will report why
            return await super().launch_kernel(cmd, **kwargs)
        self.process = Forked(pid)
        self.pid = self.pgid = pid
        return self.connection_info
