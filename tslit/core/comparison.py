"""Several fits of one series, side by side."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tslit.core.fit import Fit
from tslit.core.labels import in_common_terms, read_times

CRITERIA = ["nobs", "nparams", "loglik", "aic", "aicc", "bic", "converged"]


def compare(fits: Mapping[Any, Fit[Any]] | Sequence[Fit[Any]]) -> pd.DataFrame:
    """A table of the likelihoods and the criteria of competing fits.

    Likelihoods can be compared only if they are densities of the same observations, so other fits
    are refused. Differences and conditional methods spend the first values of a series. To level
    that, leave as many out of the other fits, or compare by :func:`rolling_forecast`.

    Parameters
    ----------
    fits : mapping or list
        The fits, under the labels that their rows are to have. In a list they go by their names.

    Returns
    -------
    DataFrame
        A row for each fit, in the order given, with ``nobs``, ``nparams``, ``loglik``, ``aic``,
        ``aicc``, ``bic`` and ``converged``.

    Examples
    --------
    >>> import tslit as ts
    >>> x = ts.datasets.lake_huron()
    >>> fits = {"AR(2)": ts.fit_arima(x, (2, 0, 0)), "ARMA": ts.fit_arima(x, (1, 0, 1))}
    >>> compare(fits)[["nparams", "loglik", "aicc"]].round(1)
           nparams  loglik   aicc
    AR(2)        4  -103.6  215.7
    ARMA         4  -103.2  214.9
    """
    listed = list(fits.values()) if isinstance(fits, Mapping) else fits
    if (
        not isinstance(listed, Sequence)
        or not listed
        or not all(isinstance(f, Fit) for f in listed)
    ):
        raise ValueError('Pass fits under their labels, as in {"AR(2)": one, "ARMA": another}.')
    labels = list(fits) if isinstance(fits, Mapping) else [fit.name for fit in listed]
    for label, fit in zip(labels, listed, strict=True):
        require_comparable(listed[0], fit, f"{labels[0]!r} and {label!r}")
    return pd.DataFrame(
        [[getattr(fit, name) for name in CRITERIA] for fit in listed], labels, CRITERIA
    )


def require_comparable(one: Fit[Any], other: Fit[Any], both: str) -> None:
    """Refuse two fits unless their likelihoods have a term for just the same observations."""
    (a, first), (b, second) = _observations(one), _observations(other)
    n = min(len(a), len(b))
    same = np.array_equal(a[-n:], b[-n:])
    if same and first is not None and second is not None:
        first, second = in_common_terms(first[-n:], second[-n:])
        same = first.equals(second)
    if not same or (len(a) != len(b) and one.nobs != other.nobs):
        raise ValueError(
            f"The fits {both} are of different data; fit both to the same series. To try "
            "logarithms, pass lam=0 to fit_arima, which keeps the likelihood in the data's units."
        )
    if one.nobs != other.nobs:
        raise ValueError(
            f"The fits {both} have likelihoods of {one.nobs} and {other.nobs} terms, which cannot "
            "be compared. Difference both models alike, and use the exact likelihood; or leave the "
            f"first {abs(one.nobs - other.nobs)} value(s) out of the fit that has more."
        )


def _observations(fit: Fit[Any]) -> tuple[np.ndarray, pd.Index | None]:
    """The rows of the data that are not missing, and their times if they have any."""
    values = np.reshape(np.asarray(fit.data), (len(fit.data), -1))
    if isinstance(fit.data, pd.DataFrame):
        values = values[:, np.argsort(fit.data.columns.astype(str))]
    seen, times = ~np.isnan(values[:, 0]), read_times(getattr(fit.data, "index", None))
    return values[seen], None if times is None else times[seen]
