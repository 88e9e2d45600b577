"""What fitting an ARIMA model returns."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslit.arima.model import ARIMA
from tslit.arima.nesting import require_nested_regressors, require_nested_seasons
from tslit.core.fit import Fit, RegressorFit, observed_rows
from tslit.core.series import Observed, SeriesLike, as_series


def akaike_bic(n: int, m: int, sigma2: float, total: float) -> float:
    r"""Akaike's Bayesian criterion for ``m`` ARMA coefficients and a sum of squares ``total``.

    .. math:: (n - m) \log \frac{n \hat\sigma^2}{n - m} + n \big(1 + \log \sqrt{2\pi}\big)
        + m \log \frac{\sum_t x_t^2 - n \hat\sigma^2}{m}

    It is infinite if the coefficients explain nothing.

    >>> round(akaike_bic(100, 1, 1.0, 200.0), 2)
    197.49
    """
    explained = total - n * sigma2
    if m and explained <= 0:
        return math.inf
    fit = (n - m) * math.log(n * sigma2 / (n - m)) + n * (1 + math.log(2 * math.pi) / 2)
    return fit + (m * math.log(explained / m) if m else 0.0)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ARIMAFit(RegressorFit[ARIMA]):
    """A fitted ARIMA model: all that a :class:`Fit` has, and the following.

    Attributes
    ----------
    method : str
        The likelihood that was maximised, ``"exact"`` or ``"conditional"``.
    akaike_bic : float
        Akaike's Bayesian criterion of 1978, for the transformed and differenced series less its
        mean and regressors. ``bic`` is Schwarz's.
    exog : DataFrame or None
        The regressors.
    candidates : DataFrame or None
        From :func:`select_arima`, the models that were tried, best first.
    """

    method: str
    akaike_bic: float
    candidates: pd.DataFrame | None = None

    @property
    def order(self) -> tuple[int, int, int]:
        """The orders ``(p, d, q)``."""
        return self.model.order

    @property
    def seasonal(self) -> tuple[int, int, int, int]:
        """The seasonal orders and the period, ``(P, D, Q, s)``."""
        return self.model.seasonal

    @property
    def _options(self) -> dict[str, Any]:
        return super()._options | {"method": self.method}

    @property
    def _settings(self) -> dict[str, object]:
        shared = {name: getattr(self.model, name) for name in ("lam", "d", "D")}
        return {"method": self.method, **shared}

    @property
    def _fixed(self) -> dict[str, float]:
        given = self.params.drop([*self.cov.index, "sigma2"], errors="ignore").to_dict()
        if len(given) > len(self.params) - self.nparams:
            given.pop("nu", None)  # estimated, but at a limit, where it has no standard error
        return given

    def _observed(self, x: SeriesLike) -> Observed:
        return as_series(x, missing=self.method == "exact")

    def _recomputed(self) -> dict[str, Any]:
        # A gap among the values that start the differences costs a term, but no residual.
        nobs = observed_rows(np.asarray(self.data)) - self.model._orders.lost
        return {"akaike_bic": math.nan} | ({"nobs": nobs} if self.method == "exact" else {})

    def _require_within(self, larger: Fit[Any]) -> None:
        super()._require_within(larger)
        if isinstance(larger, ARIMAFit):
            require_nested_seasons(self.model, larger.model)
            require_nested_regressors(self, larger)
