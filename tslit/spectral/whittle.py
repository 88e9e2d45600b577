"""Whittle's likelihood: fitting a spectral density to the periodogram."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tslit.core.checks import Array, as_count
from tslit.core.estimate import fitted, from_information, lags_of, named
from tslit.core.fit import Fit
from tslit.core.notices import warn
from tslit.core.optimise import Bounds, maximise
from tslit.core.polynomials import from_inverse_roots, inverse_roots, monic, padded, reflect
from tslit.core.series import Observed, SeriesLike, as_series
from tslit.linear.arma import ARMA
from tslit.linear.preliminary import doubt, hannan_rissanen
from tslit.spectral.periodograms import as_taper, cosine_taper, periodogram, taper_inflation

MAX_TERMS = 100

# Takes the parameters. Returns log g at the frequencies, and its derivatives, one in each column.
LogShape = Callable[[Array], tuple[Array, Array]]


class Ordinates(NamedTuple):
    """The periodogram strictly between 0 and π, and what its taper costs in variance."""

    freq: Array
    power: Array
    inflation: float


def ordinates(x: Array, taper: float = 0.0) -> Ordinates:
    """The ordinates that enter the Whittle likelihood and the cumulative periodogram."""
    raw, m = periodogram(x, taper=taper), (len(x) - 1) // 2
    if raw.power[:m].sum() <= 1e-24 * raw.power.sum():
        raise ValueError("x only alternates between two values, so it has no power below π.")
    return Ordinates(raw.freq[:m], raw.power[:m], taper_inflation(cosine_taper(len(x), taper)))


def whittle_profile(I: Array, log_g: Array, slopes: Array) -> tuple[float, Array]:
    """The log-likelihood of f = c g at the best c, less a constant; its gradient."""
    ratio = I * np.exp(-log_g)
    c = ratio.mean()
    return -len(I) * np.log(c) - log_g.sum(), (ratio / c - 1) @ slopes


def maximise_whittle(
    I: Ordinates, log_shape: LogShape, starts: Iterable[ArrayLike], bounds: Bounds | None = None
) -> tuple[Array, bool]:
    """The parameters of the shape g that fit best, and whether the search converged."""
    power, points = I.power / I.power.mean(), [np.asarray(s, dtype=float) for s in starts]
    if len(points[0]) == 0:
        return points[0], True
    top = maximise(
        lambda beta: whittle_profile(power, *log_shape(beta)),
        points,
        bounds,
        gradient=True,
        runs=len(points),
    )
    return top.point, top.converged


def whittle_variance(I: Ordinates, log_g: Array, slopes: Array) -> tuple[float, Array]:
    """The estimate of σ² in f = σ² g / 2π, and the covariance of the parameters of g."""
    sigma2 = 2 * np.pi * float(np.mean(I.power * np.exp(-log_g)))
    centred = slopes - slopes.mean(axis=0)  # allows for the estimation of σ²
    information = centred.T @ centred / I.inflation
    return sigma2, from_information(information)


def fit_whittle(x: SeriesLike, p: int, q: int = 0, *, taper: float = 0.0) -> Fit[ARMA]:
    r"""Fit an ARMA(p, q) model by maximising the Whittle likelihood.

    .. math:: \ell_W = -\sum_{0 < \lambda_j < \pi}
        \Big(\log f(\lambda_j) + \frac{I_n(\lambda_j)}{f(\lambda_j)}\Big)

    Parameters
    ----------
    x : array_like or Series
        The observations, without gaps.
    p, q : int
        The orders.
    taper : float
        As for :func:`periodogram`. A taper lessens the bias where the density has sharp peaks.

    Returns
    -------
    Fit
        Its mean is the sample mean. Its ``loglik`` is the exact Gaussian log-likelihood at the
        estimates, so that it can be compared with that of other fits.

    Examples
    --------
    >>> from tslit.datasets import lake_huron
    >>> fit_whittle(lake_huron(), 1).params.round(1).to_dict()
    {'ar1': 0.9, 'mean': 579.0, 'sigma2': 0.5}
    """
    p, q = as_count(p, "p", 0, MAX_TERMS), as_count(q, "q", 0, MAX_TERMS)
    name = f"ARMA({p}, {q})"
    x, I = as_whittle_data(x, p + q, name, taper)
    z = np.exp(-1j * np.outer(I.freq, np.arange(1, max(p, q) + 1)))  # z, z², ... in each row

    def log_shape(beta: Array) -> tuple[Array, Array]:
        phi, theta = 1 - z[:, :p] @ beta[:p], 1 + z[:, :q] @ beta[p:]
        slopes = np.hstack([z[:, :p] / phi[:, None], z[:, :q] / theta[:, None]])
        return 2 * np.log(np.abs(theta / phi)), 2 * slopes.real

    # Reflecting a root in the circle only rescales g, so the search needs no constraints.
    beta, converged = maximise_whittle(I, log_shape, _starts(x.values, p, q))
    ar, ma = -_outside(monic(-beta[:p]), len(x)), _outside(monic(beta[p:]), len(x))
    beta = np.append(ar, ma)
    sigma2, cov = whittle_variance(I, *log_shape(beta))
    model = ARMA(ar, ma, sigma2, x.values.mean())
    doubt(model, len(x))
    if (np.abs(model.ma_roots) < 1 + 0.1 / len(x)).any():
        warn("The fitted θ(z) has a root on the unit circle; x may be differenced once too often.")
    names = [f"ar{j + 1}" for j in range(p)] + [f"ma{j + 1}" for j in range(q)]
    return whittle_fit(name, model, x, named(names, beta), lags_of(p, q), cov, converged)


def as_whittle_data(x: SeriesLike, k: int, name: str, taper: float) -> tuple[Observed, Ordinates]:
    """A series with more ordinates than the ``k`` parameters and the variance, and those."""
    x = as_series(x, min_length=2 * k + 5, purpose=f"a Whittle fit of {name}", varying=True)
    return x, ordinates(x.values, as_taper(taper))


def whittle_fit(
    name: str,
    model: Any,
    x: Observed,
    coefficients: dict[str, float],
    lags: Sequence[int],
    cov: Array,
    converged: bool,
) -> Fit[Any]:
    """The ``Fit`` whose estimates are ``coefficients`` at some ``lags``, the mean and σ²."""
    return fitted(
        f"{name} by Whittle likelihood",
        model,
        x,
        coefficients | {"mean": model.mean, "sigma2": model.sigma2},
        cov,
        converged=converged,
        maximised=False,
        arma_terms=len(lags),
        arma_lags=tuple(lags),
    )


def _starts(x: Array, p: int, q: int) -> list[Array]:
    starts = [np.zeros(p + q)]
    if p and q:  # both ends of the ridge where a factor cancels
        starts += [np.append(padded(r, p), padded(-0.8 * r, q)) for r in np.array([[0.9], [-0.9]])]
    try:
        m = min(p + q + int(np.log(len(x)) ** 1.5), len(x) // 4)
        starts.append(np.append(*hannan_rissanen((x - x.mean()) / x.std(), p, q, m)[:2]))
    except ValueError:
        pass  # too short or too regular for the regression
    return starts


def _outside(polynomial: Array, n: int) -> Array:
    """The coefficients after the first, once every root has been moved outside the circle."""
    r = inverse_roots(reflect(polynomial)[0])
    r = r * np.minimum(1, (1 - 0.01 / n) / np.abs(r))
    return padded(from_inverse_roots(r), len(polynomial))[1:]
