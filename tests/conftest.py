import gc
import os
from functools import partial

# Workers run side by side, so each gets one thread. nbval's kernels choose their own backend.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("MPLBACKEND", None)

import matplotlib
import nbval.kernel

from tslit.publish import kernels

gc.set_threshold(100_000)  # a worker holds every test and library, so each collection is slow
matplotlib.use("Agg")
nbval.kernel.KernelManager = partial(kernels.manager, nbval.kernel.KernelManager)


# The site's build starts at once, and is over before another worker needs it. Short modules come
# last, so that the workers finish together.
ORDER = (
    "tests/browser/test_pages",
    "tests/baselines/",
    "tests/course/",
    "tests/properties/",
    "tests/browser/",
    "tests/publish/",
    "",
)


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: [*map(item.nodeid.startswith, ORDER)].index(True))
