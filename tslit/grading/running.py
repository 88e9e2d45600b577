"""Run a student's notebook so that a cell which hangs or crashes costs no more than it must."""

import os
import signal
import subprocess
import tempfile
import textwrap
from itertools import groupby
from pathlib import Path
from typing import Any
from weakref import WeakSet

from nbclient.exceptions import DeadKernelError
from nbformat import v4
from nbgrader.preprocessors import Execute
from traitlets import Bool, Integer

from tslit.grading import bubblewrap
from tslit.grading.returned import cell_name
from tslit.publish import kernels
from tslit.publish.execute import CELL_TIMEOUT

MAX_STOPS = 5  # cells that hang or crash, after which the rest of the notebook is not run
MAX_OUTPUT = 2_000_000  # characters kept from one cell
MAX_OUTPUTS = 20_000_000  # and from all of them
SHOWN = ("text/plain", "image/png", "image/jpeg")  # none of these can hold a script
# A leftover "!pip install" must not change the packages that grade everyone else.
NO_INSTALLS = {"PIP_DRY_RUN": "1", "PIP_NO_INDEX": "1"}


_UNDER_WAY: "WeakSet[Run]" = WeakSet()


def cancel() -> None:
    """End the notebooks that are running. They are left not graded."""
    for run in list(_UNDER_WAY):
        run.cancelled = True
        if process := run.km and getattr(run.km.provisioner, "process", None):
            process.send_signal(getattr(signal, "SIGKILL", signal.SIGTERM))


class Run(Execute):
    sandbox = Bool(True, help="Run each notebook in a sandbox, where there is one.", config=True)
    memory = Integer(2048, help="Megabytes for each notebook in a sandbox.", config=True)
    cancelled = False

    def preprocess(self, nb: Any, resources: Any = None, km: Any = None) -> tuple[Any, Any]:
        if "tslit" not in nb.metadata:
            return super().preprocess(nb, resources, km)
        self.nb, self.stopped = nb, dict[int, str]()
        code = {i: cell for i, cell in enumerate(nb.cells) if cell.cell_type == "code"}
        _UNDER_WAY.add(self)
        while not self._run(code):
            pass
        for i, cell in code.items():
            which = f"The cell {cell_name(cell)}" if cell_name(cell) else "An added cell"
            if i in self.stopped:
                cell.outputs = [_error("Stopped", f"This cell {self.stopped[i]}.")]
                nb.metadata.tslit.notes.append(f"{which} {self.stopped[i]}.")
            elif any(output.get("ename") == "MemoryError" for output in cell.outputs):
                nb.metadata.tslit.notes.append(f"{which} ran out of memory.")
            elif cell.execution_count is None:
                cell.outputs = [_error("Stopped", "This cell was not run.")]
            cell.outputs = _tidy(cell)
        if len(self.stopped) >= MAX_STOPS:
            nb.metadata.tslit.notes.append(f"After {MAX_STOPS} such cells the rest were not run.")
        nb.metadata.tslit.finished = True
        return nb, resources

    def _run(self, code: dict[int, Any]) -> bool:
        """Run the cells that have not been stopped, in a new kernel. False if it is lost."""
        for cell in code.values():
            cell.update(outputs=[], execution_count=None)
        if len(self.stopped) >= MAX_STOPS:
            return True
        self.reset_execution_trackers()
        self.km, self.room = self._manager(), MAX_OUTPUTS
        self.kc, self.shutdown_kernel, self.startup_timeout = None, "immediate", 180
        # A kernel that writes fast drops messages, and may drop the one that ends a cell's output.
        self.record_timing = self.raise_on_iopub_timeout = False
        with (
            tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
            self.setup_kernel(
                cwd=folder,
                env=os.environ | kernels.ENVIRONMENT | NO_INSTALLS,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                cleanup_kc=True,
            ),
        ):
            opening = True  # none of the student's code has run, so a failure is not theirs
            for count, (i, cell) in enumerate(code.items(), 1):
                opening &= cell.metadata.get("tslit", {}).get("kind") in ("given", "data")
                if i in self.stopped or len(self.stopped) >= MAX_STOPS:
                    continue
                alive = self._run_cell(cell, i, count, CELL_TIMEOUT if opening else self.timeout)
                errors = [f"{out.ename}: {out.evalue}" for out in cell.outputs if "ename" in out]
                if opening and (errors or not alive):
                    raise RuntimeError(f"the assignment's own opening failed. {' '.join(errors)}")
                if not alive and len(self.stopped) < MAX_STOPS:
                    return False
        return True

    def _manager(self) -> Any:
        if not self.sandbox or bubblewrap.obstacle():
            return kernels.manager()
        from tslit.grading import sandbox

        return sandbox.manager(Path(self.config.CourseDirectory.root), self.memory, NO_INSTALLS)

    def _run_cell(self, cell: Any, i: int, count: int, seconds: int) -> bool:
        self.timeout_func, self.written, self.idle = lambda cell: seconds, 0, False
        provisioner = self.km.provisioner
        try:
            self.execute_cell(cell, i, store_history=False)
        except DeadKernelError:
            if self.cancelled:
                raise
            self.stopped[i] = getattr(provisioner, "excess", "") or "crashed Python"
            return False
        cell.execution_count = count
        if any(output.get("ename") == "CellTimeoutError" for output in cell.outputs):
            self.stopped[i] = f"did not finish in {seconds} seconds"
            return self.idle  # or else it has ignored the interrupt
        return True

    def process_message(self, msg: Any, cell: Any, cell_index: int) -> Any:
        self.idle = msg["content"].get("execution_state") == "idle"
        return super().process_message(msg, cell, cell_index)

    def on_cell_executed(self, **kwargs: Any) -> None:
        payloads = kwargs["execute_reply"]["content"].get("payload", [])
        if any(payload.get("source") == "ask_exit" for payload in payloads):
            raise DeadKernelError("exit() was called")
        _shorten(kwargs["execute_reply"]["content"])
        super().on_cell_executed(**kwargs)

    def output(self, outs: list[Any], msg: Any, display_id: Any, cell_index: int) -> Any:
        if "tslit" in self.nb.metadata:
            size = len(str(_shorten(msg["content"])))
            self.written += size
            # An error that is dropped here comes again in the kernel's reply.
            if self.written > MAX_OUTPUT or size > self.room:
                return None
            self.room -= size
        return super().output(outs, msg, display_id, cell_index)


def _shorten(content: dict[str, Any]) -> dict[str, Any]:
    for key, most in {"text": MAX_OUTPUT // 20, "ename": 100, "evalue": 5000}.items():
        if key in content:
            content[key] = content[key][:most]
    if "traceback" in content:
        content["traceback"] = [line[:2000] for line in content["traceback"][-20:]]
    return content


def _tidy(cell: Any) -> list[Any]:
    """nbgrader would take a warning for a failed check, and a traceback would show hidden ones."""
    if cell.metadata.get("tslit", {}).get("kind") == "check":
        errors = [_error(out.ename, out.evalue) for out in cell.outputs if "ename" in out]
        return errors[:1] or [v4.new_output("stream", name="stdout", text="Passed.\n")]
    for output in cell.outputs:
        if "data" in output:
            output.data = {kind: output.data[kind] for kind in SHOWN if kind in output.data}
            width = output.metadata.get("image/png", {}).get("width")
            output.metadata = {"image/png": {"width": width}} if type(width) is int else {}
    tidy: list[Any] = []
    for name, outputs in groupby(cell.outputs, lambda output: output.get("name")):
        if name is None:
            tidy += outputs
        else:  # nbclient can do this too, but takes minutes over one very long line
            lines = "".join(output.text for output in outputs).split("\n")
            text = "\n".join(line.rstrip("\r").rpartition("\r")[2] for line in lines)
            tidy.append(v4.new_output("stream", name=name, text=text))
    return tidy


def _error(name: str, message: str) -> Any:
    plain = name in ("CheckFailed", "NotFromScratch", "Stopped")
    text = message if plain else f"{name}: {message}"
    return v4.new_output("error", ename=name, evalue=message, traceback=[textwrap.fill(text, 80)])
