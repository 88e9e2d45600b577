"""The fit at each observation from all the others, without an n by n matrix."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from tslit.core.checks import Array
from tslit.nonparametric.kernels import kernel_shape, smooth

EXACT_UP_TO = 500  # observations; for more, one predictor is binned
STEPS = 64  # grid points in one bandwidth


def leave_one_out(
    u: Array, y: Array, wanted: NDArray[np.bool_], h: float, kernel: str, degree: int
) -> Array:
    """The leave-one-out fits at the ``wanted`` rows of the standardised predictors."""
    fits, todo = np.empty(len(y)), np.flatnonzero(wanted)
    if u.shape[1] == 1 and len(y) > EXACT_UP_TO and np.ptp(u) / h * STEPS < 1e6:
        fits, safe = binned(u[:, 0], y, h, kernel, degree)
        todo = np.flatnonzero(wanted & ~safe)
    fits[todo] = smooth(u, y, u[todo], h, kernel, degree, omit=todo)[0]
    return fits[wanted]


def binned(
    u: Array, y: Array, h: float, kernel: str, degree: int
) -> tuple[Array, NDArray[np.bool_]]:
    """Approximate leave-one-out fits, and which of them have neighbours enough to be trusted.

    Each observation is shared between its two neighbours on a fine grid. The kernel sums on a
    grid are convolutions, which the FFT makes cheap, and are read off by interpolation.
    """
    step = min(h, 1) / STEPS
    position = (u - u.min()) / step
    cell, share = position.astype(int), position % 1
    size = int(cell.max()) + 2
    reach = min(int((8 if kernel == "gaussian" else 1) * h / step), size)
    gaps = np.arange(reach, -reach - 1, -1) * step / min(h, 1)
    K = kernel_shape((gaps * min(h, 1) / h) ** 2, kernel)
    length = 1 << (size + 2 * reach).bit_length()

    def sums(values: Array, powers: int) -> list[Array]:
        mass = np.bincount(cell, values * (1 - share), size) + np.bincount(cell + 1, values * share)
        filters = np.fft.rfft([K * gaps**j for j in range(powers)], length)
        grids = np.fft.irfft(np.fft.rfft(mass, length) * filters, length)[:, reach:]
        return [grid[cell] * (1 - share) + grid[cell + 1] * share for grid in grids]

    s, t = sums(np.ones(len(y)), 1 + 2 * degree), sums(y, 1 + degree)
    s0, t0 = s[0] - 1, t[0] - y  # an observation has weight 1 and gap 0 in its own sums
    safe = s0 > 10
    if degree == 0:
        return t0 / np.where(safe, s0, 1), safe
    determinant = s0 * s[2] - s[1] ** 2
    safe &= determinant > 0.02 * s0**2
    return (s[2] * t0 - s[1] * t[1]) / np.where(safe, determinant, 1), safe
