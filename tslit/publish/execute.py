"""Run pages in fresh kernels, several at a time."""

import os
import re
import subprocess
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import as_completed
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from tqdm import tqdm

from tslit.publish import kernels
from tslit.publish.errors import BookError
from tslit.publish.pages import Page

CELL_TIMEOUT = 600


def code_cells(page: Page, capture: str) -> list[Any]:
    """The page's code, after one cell that calls ``capture``, a function of that module."""
    preamble = f"__import__('importlib').import_module('tslit.publish.capture').{capture}()"
    sources = [preamble, *page.code]
    return [nbformat.v4.new_code_cell(code, id=f"cell-{i}") for i, code in enumerate(sources)]


def run(page: Page, capture: str) -> Any:
    """The executed notebook of ``code_cells``. Any error or warning raises ``BookError``."""
    notebook = nbformat.v4.new_notebook(cells=code_cells(page, capture))
    client = NotebookClient(
        notebook,
        kernels.manager(),
        timeout=CELL_TIMEOUT,
        startup_timeout=180,
        record_timing=False,
        coalesce_streams=True,
        shutdown_kernel="immediate",
        extra_arguments=["--HistoryManager.enabled=False"],
    )
    try:
        client.execute(
            env=os.environ | kernels.ENVIRONMENT, stderr=subprocess.DEVNULL, cleanup_kc=True
        )
    except (CellExecutionError, CellTimeoutError, DeadKernelError, RuntimeError) as error:
        raise _failure(page, str(error)) from None
    for cell in notebook.cells:
        for output in cell.outputs:
            # IPython reports an error in drawing as an output, and carries on.
            if output.output_type == "error" or output.get("name") == "stderr":
                problem = output.get("text") or "\n".join(output.traceback)
                raise _failure(page, f"{cell.source}\n\n{problem}")
    notebook.metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    return notebook


def run_all(pages: Sequence[Page], job: Callable[[Page], Any]) -> Iterator[tuple[Page, Any]]:
    """Do ``job`` for each page, one to a core. The first failure cancels those still waiting."""
    if not pages:
        return
    with kernels.workers() as pool:
        jobs = {pool.submit(job, page): page for page in pages}
        for done in tqdm(as_completed(jobs), "Running pages", len(jobs), unit="page", disable=None):
            yield jobs[done], done.result()


def _failure(page: Page, detail: str) -> BookError:
    plain = re.sub(r"\x1b\[[0-9;]*m", "", detail)
    return BookError(f"{plain.strip()}\n\nA cell failed in book/{page.name}.md.")
