"""The program that becomes a kernel in a sandbox. ``sandbox.py`` starts it, in one of two ways.

With ``--inside``, bubblewrap has started it, and it imports the libraries there. That takes longer
than most notebooks do. So otherwise it stays outside as a forker, and each child joins the
namespaces of a sandbox that stands ready, as ``nsenter`` would, and gives up every privilege.
"""

import ctypes
import fcntl
import json
import os
import re
import resource
import sys
from pathlib import Path
from typing import Any

from tslit.publish import forker

# From Linux's headers nsfs.h, prctl.h and capability.h.
NS_GET_USERNS = 0xB701
PR_CAPBSET_DROP, PR_SET_NO_NEW_PRIVS = 24, 38
CAPABILITY_VERSION_3 = 0x20080522


def _join(request: dict[str, Any]) -> None:
    """Any failure raises an error, so a kernel never runs half shut in."""
    last_capability = int(Path("/proc/sys/kernel/cap_last_cap").read_text())
    spaces = {
        kind: os.open(f"/proc/{request['sandbox']}/ns/{kind}", os.O_RDONLY)
        for kind in ("net", "ipc", "uts", "pid", "mnt", "user")
    }
    # bubblewrap may nest a second user namespace in the one that owns the others.
    owner = fcntl.ioctl(spaces["mnt"], NS_GET_USERNS)
    if os.path.sameopenfile(owner, spaces["user"]):
        os.close(spaces.pop("user"))
    for space in (owner, *spaces.values()):
        _call("setns", space, 0)
        os.close(space)
    for capability in range(last_capability + 1):
        _call("prctl", PR_CAPBSET_DROP, capability, 0, 0, 0)
    _call("prctl", PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)
    _call("capset", (ctypes.c_uint32 * 2)(CAPABILITY_VERSION_3, 0), (ctypes.c_uint32 * 6)())
    forker.silence()  # with the sandbox's own /dev/null
    if child := os.fork():  # only a child gets a process id of the sandbox's
        os.waitpid(child, 0)
        os._exit(0)
    os.setsid()


def _call(function: str, *arguments: Any) -> None:
    wide = [ctypes.c_ulong(each) if isinstance(each, int) else each for each in arguments]
    if getattr(ctypes.CDLL(None, use_errno=True), function)(*wide) != 0:
        raise OSError(ctypes.get_errno(), function)


def _limit(limits: dict[str, int]) -> None:
    # Before Linux 5.14 this limit counted all of the user's processes, not just the sandbox's.
    if [int(part) for part in re.findall(r"\d+", os.uname().release)[:2]] < [5, 14]:
        del limits["NPROC"]
    for name, most in limits.items():
        kind = getattr(resource, f"RLIMIT_{name}")
        if (allowed := resource.getrlimit(kind)[1]) != resource.RLIM_INFINITY:
            most = min(most, allowed)
        resource.setrlimit(kind, (most, most))


if __name__ == "__main__":
    request = json.loads(input()) if "--inside" in sys.argv else forker.serve(_join)
    forker.silence()
    _limit(request["limits"])
    Path(request["file"]).write_text(json.dumps(request["connection"]))
    forker.become_kernel(["-f", request["file"], *request["arguments"]], **request["place"])
