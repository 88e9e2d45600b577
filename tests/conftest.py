import gc
import json
import os
from functools import cache, partial
from pathlib import Path

# Workers run side by side, so each gets one thread. nbval's kernels choose their own backend.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("MPLBACKEND", None)

import matplotlib
import nbval.kernel
import pytest

from tslit.publish import kernels

gc.set_threshold(100_000)  # a worker holds every test and library, so each collection is slow
matplotlib.use("Agg")
nbval.kernel.KernelManager = partial(kernels.manager, nbval.kernel.KernelManager)


# The site's build starts at once, and is over before another worker needs it. Short modules come
# last, so that the workers finish together.
ORDER = (
    "tests/browser/test_pages",
    "tests/baselines/",
    "tests/grading/",
    "tests/properties/",
    "tests/browser/",
    "tests/publish/",
    "",
)


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: [*map(item.nodeid.startswith, ORDER)].index(True))


# The folders whose answers from R are in a script of another name.
SCRIPTS = {
    "evaluation": "nonlinear",
    "longmemory": "further",
    "multivariate": "further",
    "chaos": "further",
    "regression": "smoothing",
    "unitroots": "linear",
}


@cache
def reference(name):
    return json.loads((Path(__file__).parent / "reference" / f"{name}.json").read_text())


@pytest.fixture(scope="module")
def r(request):
    """The output of the script in tests/reference that is named after the test's folder."""
    folder = request.path.parent.name
    return reference(SCRIPTS.get(folder, folder))
