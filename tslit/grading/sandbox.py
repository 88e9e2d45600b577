"""A kernel in a sandbox of its own, which ends with it and is watched from outside."""

import json
import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
import zmq
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner

from tslit.grading import bubblewrap
from tslit.publish import kernels

MAX_TASKS = 128  # processes and threads together
MAX_MESSAGE = 64 * 2**20  # bytes; the grader does not read a larger one
_PROGRAM = "tslit.grading.confined"
_SOCKETS = "/tmp/.kernel"
# A child has its parent's memory, so this forker gets none of the user's variables either.
_FORKER = kernels.Forker(
    _PROGRAM, lambda: bubblewrap.environment() | {"HOME": os.path.expanduser("~")}
)


def manager(private: Path, megabytes: int, env: dict[str, str]) -> Any:
    """A kernel manager whose kernel cannot see the folder ``private``, nor much else."""
    made = kernels.manager(_Manager, transport="ipc", ip=_SOCKETS, cache_ports=False)
    made.kernel_spec.interrupt_mode = "message"  # a signal would hit bubblewrap
    made.provisioner = Sandbox(kernel_spec=made.kernel_spec, parent=made)
    made.provisioner.plan(private, megabytes, bubblewrap.environment() | env)
    return made


class _Manager(AsyncKernelManager):
    def client(self, **options: Any) -> Any:
        """A client that holds little of what a kernel may flood it with."""
        made = super().client(**options)
        made.context.setsockopt(zmq.MAXMSGSIZE, MAX_MESSAGE)
        made.context.setsockopt(zmq.RCVHWM, 16)
        made.context.setsockopt(zmq.RECONNECT_IVL, 10)  # milliseconds
        return made


class Sandbox(LocalProvisioner):
    """``excess`` names the limit, if one was the cause of the kernel's end."""

    process: Any
    box: Any = None
    excess = ""

    def plan(self, private: Path, megabytes: int, env: dict[str, str]) -> None:
        self.private, self.megabytes, self.env = private, megabytes, env
        self.roots: list[psutil.Process] = []
        self.ended = threading.Event()

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> Any:
        memory, info = self.megabytes * 2**20, self.connection_info
        request = {
            "file": f"{_SOCKETS}.json",
            "connection": info | {"key": bytes(info["key"]).decode()},  # type: ignore[arg-type]
            "arguments": cmd[cmd.index("-f") + 2 :],
            "limits": {"DATA": memory, "NPROC": MAX_TASKS, "NOFILE": 256, "CORE": 0},
            "place": {"cwd": bubblewrap.HOME, "env": self.env},
        }
        pid = None
        if kernels.may_fork():
            first = self._open("cat")
            if (pid := _FORKER.fork(sandbox=first, **request)) is None:
                self._close()
        if pid is None:
            first = self._open(sys.executable, "-P", "-m", _PROGRAM, "--inside")
            print(json.dumps(request), file=self.box.stdin, flush=True)
        self.process = kernels.Forked(pid or first)
        self.roots += [self.process.process] * bool(pid)
        threading.Thread(target=self._watch, daemon=True).start()
        # With no network and no shared folder, the sockets are reached through the sandbox's root.
        return info | {"ip": f"/proc/{first}/root{_SOCKETS}"}

    async def send_signal(self, signum: int) -> None:
        """Only ever sent to end the kernel."""
        self._kill()

    async def cleanup(self, restart: bool = False) -> None:
        self.ended.set()
        self._close()

    def _open(self, *program: str) -> int:
        """Start bubblewrap, and return the id of its first process once the sandbox stands."""
        self.box = subprocess.Popen(
            [*bubblewrap.command([self.private]), "sh", "-c", 'echo; exec "$@"', "sh", *program],
            env=self.env,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )
        if (said := self.box.stdout.readline()) != "\n":
            self._close()
            raise RuntimeError(f"the sandbox did not start. {said.strip()}")
        self.roots = psutil.Process(self.box.pid).children()
        return self.roots[0].pid

    def _kill(self) -> None:
        """The system ends all the processes of a sandbox with its first."""
        for first in self.roots[:1]:
            with suppress(psutil.NoSuchProcess):
                first.send_signal(signal.SIGKILL)

    def _close(self) -> None:
        self._kill()
        if self.box is not None:
            with suppress(BrokenPipeError), self.box:  # which closes its pipes, and waits
                self.box = None

    def _watch(self) -> None:
        """The system limits each process's memory but not the sum, and root's processes never."""
        while not self.ended.wait(0.1):
            with suppress(psutil.NoSuchProcess):
                inside = [each for root in self.roots for each in root.children(recursive=True)]
                if len(inside) > MAX_TASKS or _sum(inside, psutil.Process.num_threads) > MAX_TASKS:
                    self.excess = f"started more than {MAX_TASKS} processes and threads"
                # Resident memory counts shared pages many times, but is much quicker to read.
                elif all(_sum(inside, use) > self.megabytes * 2**20 for use in (_resident, _share)):
                    self.excess = f"used more than {self.megabytes} MB of memory"
            if self.excess:
                return self._kill()


def _sum(processes: list[psutil.Process], measure: Any) -> int:
    total = 0
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            total += measure(process)
    return total


def _resident(process: psutil.Process) -> int:
    return int(process.memory_info().rss)


def _share(process: psutil.Process) -> int:
    try:
        return int(process.memory_full_info().pss)
    except psutil.AccessDenied:
        return _resident(process)
