"""Prepare a series for fitting: transform it, difference it and take its units away."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import linalg

from tslit.core.checks import Array
from tslit.core.series import Observed, is_constant
from tslit.linear.gaps import Gaps, filled, find_gaps, whiten_with_gaps
from tslit.trend.transforms import box_cox


class DependentRegressorsError(ValueError):
    """One regressor is a combination of the others, or of those and the mean."""


class Sample(NamedTuple):
    """Differences and their regressors, all with mean square one and at right angles.

    A regression coefficient ``b`` for these is ``origin + basis @ b`` in the user's units.
    """

    x: Observed
    exog: pd.DataFrame | None
    lam: float | None
    columns: Array  # the series in the first row, and the regressors in the others
    gaps: Gaps | None
    scale: float  # of the series
    names: list[str]  # of the regressors whose coefficients are estimated
    origin: Array
    basis: Array


def prepare(
    x: Observed,
    delta: Array,
    mean: bool,
    exog: pd.DataFrame | None,
    lam: float | None,
    fixed: Mapping[str, float],
) -> Sample:
    """Difference ``x`` and ``exog`` by ``delta``, and take out their least-squares regression."""
    y = x.values if lam is None else box_cox(x.values, lam)
    missing = np.isnan(y)
    gaps = find_gaps(y, delta) if missing.any() else None

    def differenced(values: Array) -> Array:
        guess = filled(np.where(missing, np.nan, values)) if gaps else values
        return np.convolve(guess, delta, "valid")

    w, size = differenced(y), np.nanmax(np.abs(y)) * np.abs(delta).sum()
    regressors = {"mean": np.ones(len(w))} if mean else {}
    for name, column in [] if exog is None else exog.items():
        regressors[name] = differenced(column.to_numpy())
        if is_constant(np.r_[0, regressors[name]], column.abs().max() * np.abs(delta).sum()):
            raise ValueError(f"The regressor {name!r} is zero after differencing; leave it out.")
    for name in regressors.keys() & fixed.keys():
        w = w - fixed[name] * regressors.pop(name)

    # Levels go first, because they may dwarf the variation around them.
    X = np.array([*regressors.values(), w])
    level = np.zeros(len(X))
    if "mean" in regressors:
        level[1:] = X[1:].mean(axis=1)
        X -= level[:, None]
    unit = np.maximum(np.abs(X).max(axis=1), np.finfo(float).tiny)
    X /= unit[:, None]
    seen = observed_part(X, gaps)
    R = np.linalg.qr(seen.T, mode="r") / np.sqrt(seen.shape[1])
    R *= np.copysign(1, np.diag(R))[:, None]
    if (np.diag(R)[:-1] < 1e-9).any():
        raise DependentRegressorsError(
            "The regressors are linearly dependent, on each other or on the mean, once they are "
            "differenced. Leave one out, or pass mean=False."
        )
    scale = R[-1, -1] * unit[-1]
    noisy = R[-1, -1] > 1e-13 and scale > np.finfo(float).eps * size
    if not noisy or is_constant(unit[-1] * seen[-1], size):
        raise ValueError(
            "What is left of x after its differences and regressors is constant, so there is no "
            "noise for a model to describe."
        )
    if not 1e-70 < scale < 1e70:  # the variance of sigma2 is a fourth power
        raise ValueError(
            f"x varies by about {scale:.0e}, too extreme for floating point; rescale it."
        )

    columns = np.roll(linalg.solve_triangular(R, X, trans="T"), 1, axis=0)
    R *= unit
    basis = np.linalg.inv(R[:-1, :-1])
    basis[:1] -= level[:-1] @ basis
    origin = basis @ R[:-1, -1]
    origin[:1] += level[-1]
    return Sample(x, exog, lam, columns, gaps, scale, list(regressors), origin, scale * basis)


def observed_part(w: Array, gaps: Gaps | None) -> Array:
    """What the differences ``w`` hold apart from the guesses that filled the gaps."""
    return whiten_with_gaps(w, np.empty(0), np.empty(0), gaps)[0] if gaps else w
