"""What a sandbox holds, as a command line for bubblewrap, and whether one can be had here."""

import os
import shutil
import site
import subprocess
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from tslit.publish.kernels import ENVIRONMENT
from tslit.publish.pages import PACKAGE

HOME = "/tmp/student"
FILE_BYTES = 256 * 2**20  # the room in /tmp, which is the only place for files, and in /dev/shm
# Not all of /usr: a JupyterHub keeps its exchange in /usr/local/share.
_SYSTEM = """
/usr/bin /usr/lib /usr/lib64 /usr/libexec /usr/local/lib /usr/share/fonts /usr/share/zoneinfo
/bin /lib /lib64 /etc/alternatives /etc/fonts /etc/ld.so.cache /etc/localtime
""".split()  # noqa: SIM905
_PYTHON = ("bin", "lib", "lib64", "pyvenv.cfg", "share/zoneinfo")
_INSTALL = "Install bubblewrap, as with apt install bubblewrap or dnf install bubblewrap."


def command(private: Iterable[Path] = ()) -> list[str]:
    """All but the program to run. ``private`` folders stay out even if they lie in a library's.

    There is no /proc, through which a forked kernel could reach the file of the Python outside.
    """
    program = shutil.which("bwrap") or "bwrap"
    known = _options(program)
    size = ["--size", str(FILE_BYTES)] * ("--size" in known)
    words = [program, "--unshare-all", "--unshare-user", "--cap-drop", "ALL", "--new-session"]
    words += ["--die-with-parent", *["--disable-userns"] * ("--disable-userns" in known)]
    words += ["--dev", "/dev", *size, "--tmpfs", "/dev/shm", *size, "--tmpfs", "/tmp"]
    shown = {path for path in _libraries() if path.exists()}
    # An installed tslit carries the book, and with it the solutions.
    private = [*private, Path.home(), PACKAGE / "_book", *(p / "tslit/_book" for p in _packages())]
    covered = {
        place / folder.resolve().relative_to(place.resolve())
        for folder in private
        for place in shown
        if folder.is_dir() and place.resolve() in folder.resolve().parents
    }
    for path in sorted(shown | covered):  # so a folder comes before those in it
        if path in covered:
            words += ["--tmpfs", str(path)]
        elif max(set(path.parents) & (shown | covered), default=None) not in shown:
            words += ["--ro-bind", str(path), str(path)]
    for fonts in _font_lists():  # matplotlib would take seconds to make a new one
        words += ["--ro-bind", str(fonts), f"{HOME}/.cache/matplotlib/{fonts.name}"]
    for path in [*sorted(covered), Path("/dev"), Path("/")]:
        words += ["--remount-ro", str(path)]
    return [*words, "--dir", HOME, "--chdir", HOME]


def environment() -> dict[str, str]:
    """The user's own variables may hold passwords, so none is passed on."""
    return ENVIRONMENT | {
        "HOME": HOME,
        "USER": "student",
        "LANG": "C.UTF-8",
        "PATH": f"{Path(sys.executable).parent}:/usr/bin:/bin",
        "PYTHONPATH": os.pathsep.join(map(str, [*_packages(), PACKAGE.parent])),
        # Without /proc the linker cannot tell where Python is, and some builds need that.
        "LD_ORIGIN_PATH": str(Path(sys.executable).resolve().parent),
    }


def obstacle() -> str:
    """Why there can be no sandbox here, and what to do about it; empty if there can."""
    if sys.platform != "linux":
        return f"It needs Linux, which may be a virtual machine or WSL 2. There: {_INSTALL}"
    if not shutil.which("bwrap"):
        return _INSTALL
    return _trial(tuple(command()))


@cache
def _trial(words: tuple[str, ...]) -> str:
    program = [*words, sys.executable, "-c", "import numpy, zmq"]
    trial = subprocess.run(program, env=environment(), capture_output=True)
    if trial.returncode == 0:
        return ""
    said = trial.stderr.decode(errors="replace").strip().rpartition("\n")[2]
    return (
        f"bubblewrap is installed, but fails here ({said}). It needs user namespaces, which "
        "containers and some systems forbid: ask your administrator, or use a virtual machine."
    )


@cache
def _options(program: str) -> list[str]:
    """Releases before 0.8 lack some."""
    return subprocess.run([program, "--help"], capture_output=True, text=True).stdout.split()


def _libraries() -> Iterator[Path]:
    """Of a checkout, only the package: the book and perhaps the course lie beside it."""
    yield from map(Path, _SYSTEM)
    yield from [PACKAGE, *_packages()]
    link = Path(sys.executable)
    prefixes = {Path(sys.prefix), Path(sys.base_prefix), Path(sys.base_prefix).resolve()}
    yield from (prefix / part for prefix in prefixes for part in _PYTHON)
    while link.is_symlink():
        link = Path(os.path.normpath(link.parent / link.readlink()))
        yield from (link.parents[1] / part for part in _PYTHON if link.parent.name == "bin")


def _packages() -> list[Path]:
    own = set(site.getsitepackages())
    names = ("site-packages", "dist-packages")
    return [Path(entry) for entry in sys.path if entry in own or Path(entry).name in names]


def _font_lists() -> list[Path]:
    import matplotlib

    return sorted(Path(matplotlib.get_cachedir()).glob("fontlist-*.json"))
