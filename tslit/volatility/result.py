"""What the estimators of this chapter return."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from tslit.core.checks import as_flag
from tslit.core.fit import Fit, coefficient_table
from tslit.core.printing import Summary, number
from tslit.core.series import Dated
from tslit.volatility.model import VolatilityModel
from tslit.volatility.risk import Risk

V = TypeVar("V", bound=VolatilityModel)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class VolatilityFit(Fit[V]):
    r"""A fitted volatility model: a ``Fit`` whose residuals are the standardised ones.

    ``cov`` and ``se`` come from the curvature :math:`H` of the log-likelihood, and assume that
    the law of the noise is right. An estimate on a boundary has NaN for its standard errors.

    Attributes
    ----------
    robust_cov : DataFrame
        The sandwich :math:`H^{-1} S H^{-1}`, where :math:`S` sums the outer products of the
        scores. After a fit with normal noise it holds even if the noise is not normal.
    volatility : array or Series
        The conditional standard deviations :math:`\sigma_t`.
    candidates : DataFrame or None
        After ``select_garch``, the criteria of every order that was tried, best first.
    """

    robust_cov: pd.DataFrame
    volatility: Dated
    candidates: pd.DataFrame | None = None

    @property
    def robust_se(self) -> pd.Series:
        """Standard errors, by name, from ``robust_cov``."""
        return pd.Series(np.sqrt(np.diag(self.robust_cov)), self.robust_cov.index, dtype=float)

    def forecast_variance(self, h: int, *, total: bool = False) -> Dated:
        """The variances of the next ``h`` values, or with ``total`` of their running sums."""
        return self.model.forecast_variance(self.data, h, total=total)

    def risk(self, h: int = 1, level: float = 0.99, **options: Any) -> Risk:
        """Value at risk and expected shortfall over ``h`` steps; ``options`` go to the model."""
        return self.model.risk(self.data, h, level, **options)

    def table(self, level: float = 0.95, *, robust: bool = False) -> pd.DataFrame:
        """Each parameter with its standard error, its test against 0, and its interval.

        With ``robust`` these come from ``robust_se``.
        """
        se = self.robust_se if as_flag(robust, "robust") else self.se
        return coefficient_table(self.params, se, level)

    def _recomputed(self) -> dict[str, Any]:
        return {"volatility": self._like_residuals(self.model.volatility(np.asarray(self.data)))}

    def _summary(self) -> Summary:
        plain = super()._summary()
        if self.cov.empty:
            return plain
        robust = ["robust s.e.", *(number(se, 3) for se in self.robust_se)]
        return plain._replace(rows=[[*row, se] for row, se in zip(plain.rows, robust, strict=True)])
