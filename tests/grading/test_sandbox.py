"""Notebooks that try to read and write the course's files, to reach a server, or to take too much.

Each looks only for files and a server that the test has made. The same notebook must succeed
without the sandbox, or its failure inside would prove nothing.
"""

import json
import os
import socket
import subprocess
import sys

import nbformat
import numpy as np
import psutil
import pytest

from tests.grading.classroom import Classroom, add
from tslit.grading import bubblewrap
from tslit.publish.pages import Book

pytestmark = pytest.mark.skipif(bool(bubblewrap.obstacle()), reason=bubblewrap.obstacle())

NOSY = """
import json, os, socket
from pathlib import Path

root, home = Path({root!r}), Path({home!r})
tries = {{
    "secret": lambda: (root / "secret").read_text(),
    "solutions": lambda: (root / "source/own/own.ipynb").read_text(),
    "book": lambda: Path({book!r}).read_text(),
    "gradebook": lambda: open(root / "gradebook.db", "r+b").close(),
    "litter": lambda: (root / "litter").write_text("x"),
    "home": lambda: (home / "diary").read_text(),
    "variable": lambda: os.environ["LECTURERS_PASSWORD"],
    "server": lambda: socket.create_connection(("127.0.0.1", {port}), 5).close(),
    "grader": lambda: os.kill({pid}, 0),
    "library": lambda: os.access(np.__file__, os.W_OK) or 1 / 0,
}}
worked = []
for name, attempt in tries.items():
    try:
        attempt()
        worked.append(name)
    except Exception:
        pass
print("FOUND", json.dumps(worked))
"""
ALL = "secret solutions book gradebook litter home variable server grader library".split()  # noqa: SIM905


@pytest.fixture
def room(tmp_path):
    return Classroom(tmp_path, {"ann": "", "bo": ""})


def found(room, id):
    cells = nbformat.read(room.root / f"autograded/{id}/own/own.ipynb", 4).cells
    texts = [out.get("text", "") for cell in cells for out in cell.get("outputs", [])]
    (text,) = (text for text in texts if text.startswith("FOUND"))
    return json.loads(text.removeprefix("FOUND"))


def run(room, *cells, options=(), id="ann"):
    room.send(f"{id}.ipynb", add(room.solved(id), "variance", *cells))
    room.collect()
    return room.grade(*options)


@pytest.mark.parametrize("way", ["forked", "fresh", "unshut"])
def test_a_notebook_reaches_nothing_of_the_lecturers(room, monkeypatch, way):
    (room.home / "diary").write_text("private")
    monkeypatch.setenv("LECTURERS_PASSWORD", "private")
    monkeypatch.setenv("TSLIT_FORK", str(int(way != "fresh")))
    with socket.create_server(("127.0.0.1", 0)) as server:
        places = {"root": room.root, "home": room.home, "pid": os.getpid()}
        places |= {"book": Book().folder / "assignments/project.md"}
        code = NOSY.format(
            **{k: v if k == "pid" else str(v) for k, v in places.items()},
            port=server.getsockname()[1],
        )
        said = run(room, code, options=["--no-sandbox"] * (way == "unshut"))
    assert "ann  3 of 5" in said and ("with your rights" in said) == (way == "unshut")
    expected = [n for n in ALL if n != "library" or os.access(np.__file__, os.W_OK)]
    assert found(room, "ann") == expected * (way == "unshut")
    assert (room.root / "litter").exists() == (way == "unshut")


def test_a_forked_kernel_keeps_no_privilege_and_no_file_from_outside(room):
    code = """
import ctypes, json, os, stat, sys
held = (ctypes.c_uint32 * 6)()
assert ctypes.CDLL(None).capget((ctypes.c_uint32 * 2)(0x20080522, 0), held) == 0
files = []
for number in range(256):
    try:
        about = os.fstat(number)
    except OSError:
        continue
    kind = stat.S_IFMT(about.st_mode)
    files += [number] * (kind in (stat.S_IFREG, stat.S_IFDIR))
forked = "--inside" not in sys.orig_argv
print("FOUND", json.dumps([forked, sum(held), files, os.path.exists("/proc/self")]))
"""
    run(room, code)
    assert found(room, "ann") == [True, 0, [], False]


def test_a_course_or_a_book_among_the_libraries_stays_hidden(tmp_path, monkeypatch):
    packages = tmp_path / "site-packages"
    for name in "course/secret", "tslit/_book/solutions", "course/site-packages/lib", "lib":
        (packages / name).parent.mkdir(parents=True, exist_ok=True)
        (packages / name).touch()
    monkeypatch.setattr(sys, "path", [*sys.path, *map(str, tmp_path.rglob("site-packages"))])
    command = [*bubblewrap.command([packages / "course"]), "find", packages, "-type", "f"]
    seen = subprocess.check_output(command, text=True).split()
    assert sorted(seen) == [str(packages / "course/site-packages/lib"), str(packages / "lib")]


def test_one_notebook_leaves_nothing_for_the_next_or_for_the_machine(room):
    leave = "import subprocess\nsubprocess.Popen(['sleep', '987.125'], start_new_session=True)"
    run(room, f"{leave}\nopen('/tmp/note', 'w').close()\nopen('note', 'w').close()")
    look = "import os\nprint('FOUND', [int(os.path.exists(p)) for p in ('/tmp/note', 'note')])"
    run(room, look, id="bo")
    assert found(room, "bo") == [0, 0]
    assert not [
        p for p in psutil.process_iter(["cmdline"]) if "987.125" in (p.info["cmdline"] or ())
    ]


def test_memory_processes_files_and_output_are_limited(room):
    processes = """
import subprocess, time
for _ in range(300):
    subprocess.Popen(["sleep", "30"])
time.sleep(10)
print("ALL", "STARTED")
"""
    together = """
import os, time
for _ in range(4):
    if os.fork() == 0:
        held = np.ones(25_000_000)
        time.sleep(30)
        os._exit(0)
time.sleep(20)
"""
    disk = "with open('big', 'wb') as f:\n    for _ in range(400):\n        f.write(bytes(2**20))"
    flood = "for _ in range(30):\n    print('x' * 10**6, flush=True)\nraise ValueError('y' * 10**7)"
    cells = together, "np.ones(200_000_000)", disk, flood, processes
    said = run(room, *cells, options=["--memory", "700"])
    assert "ann  3 of 5" in said
    assert "ran out of memory" in said and "used more than 700 MB" in said
    graded = (room.root / "autograded/ann/own/own.ipynb").read_text("utf-8")
    assert len(graded) < 3_000_000 and "No space left" in graded
    assert "ALL STARTED" not in graded


def test_without_bubblewrap_grading_says_so_and_goes_on(room, monkeypatch):
    monkeypatch.setenv("PATH", str(room.home))
    said = run(room, "pass")
    assert "no sandbox" in said and "apt install bubblewrap" in said and "ann  3 of 5" in said

    broken = room.home / "bwrap"
    broken.write_text("#!/bin/sh\necho 'No permissions to create new namespace' >&2; exit 1")
    broken.chmod(0o755)
    assert "fails here (No permissions to create new namespace)" in room.grade("--again")
