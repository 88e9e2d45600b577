r"""Missing values in an ARMA or ARIMA series, exactly and in linear time.

Fill the gaps with guesses, which fall short of the truth by :math:`u`. The differenced and
transformed series is then :math:`w + Cu`, where each column of :math:`C` is a short run of
filter coefficients, and it has the banded covariance matrix :math:`K`. Integrating :math:`u`
out of its density leaves the likelihood of what was observed, and all that this takes is in

.. math:: \begin{pmatrix} K & C \\ C^\top & 0 \end{pmatrix}
          \begin{pmatrix} \lambda \\ -u \end{pmatrix} = \begin{pmatrix} w \\ 0 \end{pmatrix}.

With its unknowns in order of time this system is banded too. Gaussian elimination in that order
is the innovations algorithm again: the pivot of an observed time is its prediction variance.

Gaps among the ``d`` values that start the differences have no past to be predicted from. They
are eliminated last, which estimates them from the whole series.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg import LinAlgError
from scipy.sparse.linalg import splu

from tslit.core.checks import Array
from tslit.linear.banded import Indices, covariance_band, polynomial, transformed


class Gaps(NamedTuple):
    """Where the unknowns of a series with missing values stand in the order of elimination."""

    delta: Array  # the differencing polynomial, of degree d
    times: Indices  # the missing times, counted from the first difference: below 0 at the start
    rows: Indices  # the place of each difference
    unknowns: Indices  # the place of each missing value
    observed: Indices  # the places of the differences that end in an observed value


def find_gaps(x: Array, delta: Array) -> Gaps:
    """Lay out the NaNs of ``x``, and refuse a pattern that leaves its level undetermined."""
    d = len(delta) - 1
    missing = np.isnan(x)
    times = np.flatnonzero(missing) - d
    later, early = missing[d:], int(missing[:d].sum())
    rows = np.arange(len(later)) + np.cumsum(later) - later
    last = len(later) + later.sum() + np.arange(early)
    if early and not _determined(missing, delta):
        raise ValueError(
            "The gaps in x hide a level that differencing needs, as when one season is never "
            "observed. Fill one of those gaps, or take fewer differences."
        )
    return Gaps(delta, times, rows, np.r_[last, rows[later] + 1], rows[~later])


def _determined(missing: NDArray[np.bool_], delta: Array) -> bool:
    """Whether zero is the only solution of delta(B) x = 0 that vanishes where x is observed."""
    d = len(delta) - 1
    free = np.flatnonzero(missing[:d])
    x = np.zeros((len(missing), len(free)))
    x[free, np.arange(len(free))] = 1
    for t in range(d, len(x)):
        x[t] = -delta[:0:-1] @ x[t - d : t]
        if t & (t - 1) == 0 or t == len(x) - 1:  # look at doubling lengths: an early yes is usual
            seen = x[: t + 1][~missing[: t + 1]]
            if len(seen) and np.linalg.matrix_rank(seen) == len(free):
                return True
    return False


def filled(x: Array) -> Array:
    """``x`` with straight lines across its gaps. Any guess would do; a near one rounds least."""
    seen = np.flatnonzero(~np.isnan(x))
    return np.interp(np.arange(len(x)), seen, x[seen])


def _eliminate(ar: Array, ma: Array, gaps: Gaps) -> Any:
    """Factorise the system without exchanging rows, with one diagonal block for each model."""
    n, size = len(gaps.rows), len(gaps.rows) + len(gaps.times)
    p, d, m = ar.shape[1], len(gaps.delta) - 1, max(ar.shape[1], ma.shape[1])

    band = covariance_band(ar, ma, n)
    t, h = np.nonzero(band.any(axis=0))
    K = np.where(h == 0, 0.5, 1) * band[:, t, h]  # the transpose brings the other half

    phi, delta = polynomial(-ar, p + 1), np.r_[gaps.delta, np.zeros(p)]
    both = np.array([np.convolve(row, gaps.delta) for row in phi])
    lags = np.flatnonzero(both.any(axis=0) | (delta != 0))
    reached = gaps.times[:, None] + lags
    g, k = np.nonzero((reached >= 0) & (reached < n))
    s, lag = reached[g, k], lags[k]
    C = np.where(s < m, delta[: p + d + 1][lag], both[:, lag])

    offset = size * np.arange(len(ar))[:, None]
    i = (np.r_[gaps.rows[t + h], gaps.rows[s]] + offset).ravel()
    j = (np.r_[gaps.rows[t], gaps.unknowns[g]] + offset).ravel()
    half = sparse.csc_array((np.hstack([K, C]).ravel(), (i, j)), shape=(size * len(ar),) * 2)
    try:
        options = {"SymmetricMode": True, "Equil": False}
        return splu(half + half.T, "NATURAL", 0.0, relax=1, panel_size=1, options=options)
    except RuntimeError:
        raise LinAlgError("An autoregressive root is too close to the unit circle.") from None


def whiten_with_gaps(w: Array, ar: Array, ma: Array, gaps: Gaps) -> tuple[Array, Array]:
    """As ``whiten``, at the observed times only; ``w`` is the filled series, differenced."""
    models, size = ar.shape[:-1], len(gaps.rows) + len(gaps.times)
    W = transformed(w, ar, max(ar.shape[-1], ma.shape[-1]))
    lu = _eliminate(np.atleast_2d(ar), np.atleast_2d(ma), gaps)
    U = lu.U
    pivots = U.diagonal().reshape(*models, size)
    r, early = pivots[..., gaps.observed], gaps.unknowns[gaps.times < 0]
    if not ((r > 0).all() and (pivots[..., early] < 0).all()):
        raise LinAlgError("An autoregressive root is too close to the unit circle.")

    right = np.zeros((*W.shape[:-1], size))
    right[..., gaps.rows] = W
    solution = lu.solve(right.reshape(-1, lu.shape[0]).T).T.reshape(right.shape)
    solution[..., early] = 0  # so that the next line gives the innovations with these estimated
    innovations = (U @ solution.reshape(-1, lu.shape[0]).T).T.reshape(right.shape)
    logdet = np.log(r).sum(axis=-1) + np.log(-pivots[..., early]).sum(axis=-1)
    return innovations[..., gaps.observed] / np.sqrt(r), logdet


def predict_with_gaps(x: Array, ar: Array, ma: Array, h: int, delta: Array) -> tuple[Array, Array]:
    """As ``predict``, for any past: the next ``h`` values are just some more gaps."""
    x = np.r_[x, np.full(h + max(len(delta) - 1 - len(x), 0), np.nan)]
    gaps, guess = find_gaps(x, delta), filled(x)
    lu, future = _eliminate(ar[None], ma[None], gaps), gaps.unknowns[-h:]
    right = np.zeros((lu.shape[0], h + 1))
    right[gaps.rows, h] = transformed(np.convolve(guess, delta, "valid"), ar, max(len(ar), len(ma)))
    right[future, np.arange(h)] = 1
    solution = -lu.solve(right)[future]
    return guess[-h:] + solution[:, h], solution[:, :h]


def variances_with_gaps(ar: Array, ma: Array, gaps: Gaps) -> Array:
    """The variances of the one-step errors at the observed times, over that of the noise."""
    return _eliminate(ar[None], ma[None], gaps).U.diagonal()[gaps.observed]
