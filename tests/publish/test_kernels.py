"""A forked kernel must be as good as a new process."""

import asyncio
import os
import sys

import nbformat
import psutil
import pytest
from nbclient import NotebookClient

from tslit.publish import kernels

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks its kernels")


def printed(code, **options):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(f"import os\n{code}")])
    client = NotebookClient(notebook, kernels.manager(), shutdown_kernel="immediate")
    client.execute(cleanup_kc=True, **options)
    return "".join(output.text for output in notebook.cells[0].outputs).split()


def test_a_kernel_has_its_own_folder_and_environment_and_leaves_nothing_behind(tmp_path):
    spoil = "import tslit; tslit.acf = None; print(os.environ['MARK'], os.getpid(), os.getppid())"
    mark, pid, parent = printed(
        f"{spoil}; open('here', 'w').close()", cwd=tmp_path, env=os.environ | {"MARK": "mine"}
    )
    assert mark == "mine" and (tmp_path / "here").exists()
    assert int(parent) != os.getpid() and not psutil.pid_exists(int(pid))
    look = "import tslit; print(callable(tslit.acf), 'MARK' in os.environ, os.getppid())"
    assert printed(look) == ["True", "False", parent]


def test_unseeded_random_numbers_differ_between_kernels():
    draw = "import numpy as np; print(np.random.rand(), np.random.default_rng().random())"
    assert not set(printed(draw)) & set(printed(draw))


def test_a_forker_that_has_died_is_replaced():
    (before,) = printed("print(os.getppid())")
    kernels._FORKER.process.kill()
    kernels._FORKER.process.wait()
    assert printed("print(os.getppid())") not in ([before], [str(os.getpid())])


def test_a_forker_that_cannot_start_gives_way_to_an_ordinary_kernel(tmp_path, monkeypatch):
    (tmp_path / "tslit.py").write_text("raise SyntaxError('half-written')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(kernels, "_FORKER", kernels.Forker())
    assert printed("print(os.getppid())") == [str(os.getpid())]


def test_forking_can_be_turned_off(monkeypatch):
    monkeypatch.setenv("TSLIT_FORK", "0")
    assert printed("print(os.getppid())") == [str(os.getpid())]


def test_workers_close_the_event_loops_that_jupyter_opens():
    def job(_):
        printed("print(1)")
        return asyncio.get_event_loop()

    with kernels.workers(2) as pool:
        loops = list(pool.map(job, range(3)))
        assert not any(loop.is_closed() for loop in loops)
    assert all(loop.is_closed() for loop in loops)
