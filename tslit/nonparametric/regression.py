"""Kernel and local linear regression."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tslit.core.checks import Array
from tslit.core.printing import number
from tslit.core.series import SeriesLike
from tslit.nonparametric.bandwidth import choose
from tslit.nonparametric.kernels import smooth
from tslit.nonparametric.sample import Predictors, as_method, as_sample


@dataclass(frozen=True, eq=False, repr=False)
class KernelRegression:
    """An estimated regression function, made by :func:`kernel_regression`. Call it at points.

    Attributes
    ----------
    bandwidth : float
        In the units of the predictor.
    kernel : str
        The name of the kernel.
    degree : int
        0 for Nadaraya-Watson, and 1 for local linear.
    """

    bandwidth: float
    kernel: str
    degree: int
    _x: Predictors
    _y: Array

    def __call__(self, at: ArrayLike) -> Any:
        """The estimate at a number, a list of them, or the rows of a table."""
        heights = self._y.mean() + self._smooth(at, self.degree)[0]
        return heights if np.ndim(at) else heights.item()

    def slope(self, at: ArrayLike) -> Any:
        """The slope of the local line; with several predictors, one column for each."""
        slopes = self._smooth(at, 1)[1] @ self._x.whiten.T
        slopes = slopes[:, 0] if slopes.shape[1] == 1 else slopes
        return slopes if np.ndim(at) else slopes.item()

    def _smooth(self, at: ArrayLike, degree: int) -> tuple[Array, Array]:
        x, y, h = self._x, self._y - self._y.mean(), self.bandwidth / self._x.spread
        return smooth(x.u, y, x.standardise(at), h, self.kernel, degree)

    def __repr__(self) -> str:
        return (
            f"{method_name(self.degree)} regression, n = {len(self._y)}: "
            f"{self.kernel.title()} kernel, bandwidth {number(self.bandwidth, 3)}"
        )


def kernel_regression(
    x: SeriesLike,
    y: SeriesLike,
    *,
    bandwidth: float | str = "cv",
    kernel: str = "gaussian",
    degree: int = 1,
) -> KernelRegression:
    r"""Estimate :math:`m(x) = \mathbb{E}(Y \mid X = x)` by a weighted fit around each point.

    .. math:: \min_{a, b} \sum_t K_h(x_t - x) \big(y_t - a - b (x_t - x)\big)^2

    Where Epanechnikov's window holds no observation, the estimate is the nearest response.

    Parameters
    ----------
    x : array, Series or DataFrame
        The predictor, or several in columns. Distances then follow their covariance matrix,
        scaled to have determinant one.
    y : array or Series
        The responses, paired with ``x`` by date if both have the same dates, and otherwise by
        position. Rows at either end that lack a value, as ``shift`` leaves them, are dropped.
    bandwidth : float, "cv" or "reference"
        A number in the units of ``x``, the minimiser of :func:`cross_validation` within a factor
        of about 20 of :func:`reference_bandwidth`, or that reference itself.
    kernel : {"gaussian", "epanechnikov"}
        The kernel :math:`K`.
    degree : {1, 0}
        1 for local linear regression. 0 sets :math:`b = 0`, which gives Nadaraya-Watson.

    Returns
    -------
    KernelRegression

    Examples
    --------
    >>> m = kernel_regression([0, 1, 2, 3], [1, 3, 5, 7], bandwidth=1)
    >>> round(m(0.25), 3), round(m.slope(0.25), 3)
    (1.5, 2.0)
    """
    (predictors, response), (kernel, degree) = as_sample(x, y), as_method(kernel, degree)
    h = choose(bandwidth, predictors, response, kernel, degree)
    return KernelRegression(h * predictors.spread, kernel, degree, predictors, response)


def method_name(degree: int) -> str:
    """What the estimator of this degree is called."""
    return "Local linear" if degree else "Nadaraya-Watson"
