"""Maximum likelihood for any state-space model, and a search in one dimension."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from tslit.core.checks import Array, as_choice, as_number, as_positive
from tslit.core.estimate import covariance_near, fitted, named
from tslit.core.fit import Fit
from tslit.core.labels import in_common_terms, shown
from tslit.core.notices import warn
from tslit.core.optimise import maximise
from tslit.core.series import SeriesLike, as_whole_series
from tslit.statespace.model import StateSpace


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StateSpaceFit(Fit[StateSpace]):
    """A fit that knows with which time the first entries of its matrices go."""

    def _model_for(self, x: SeriesLike) -> StateSpace:
        if self.model.time_varying:
            own, new = (as_whole_series(data, even=False).times for data in (self.data, x))
            if own is None or new is None:
                return self.model
            first, given = in_common_terms(own[:1], new[:1])
            if not first.equals(given):
                raise ValueError(
                    f"The model's time-varying {', '.join(self.model.time_varying)} must start "
                    f"where the series starts, so x must start at {shown(own[0])}."
                )
        return self.model


def fit_state_space(
    x: SeriesLike,
    build: Callable[..., StateSpace],
    start: Mapping[str, float],
    *,
    variances: Sequence[str] = (),
) -> Fit[StateSpace]:
    """Estimate the parameters of a state-space model of your own, by maximum likelihood.

    Parameters
    ----------
    x : array_like or Series
        The observations, which may have gaps.
    build : callable
        Takes the parameters by name and returns a :class:`StateSpace`. Values for which it raises
        ``ValueError`` count as impossible.
    start : dict
        A first guess at each parameter. The search is local and takes its units from the
        guesses, so they should be of the right order of size. Centre a series whose mean is a
        parameter and is large beside its spread.
    variances : sequence of str
        The names of the parameters that cannot be negative.

    Returns
    -------
    Fit
        Its residuals are the standardised innovations. A variance estimated as zero has NaN for
        its standard error.

    Examples
    --------
    >>> fit = fit_state_space([1, -3, 1, 3, 0], lambda R: StateSpace(0, 1, 0, R), {"R": 1})
    >>> round(float(fit.params["R"]), 3)
    4.0
    """
    guess, is_variance = _as_guess(start, variances)
    names = list(start)

    def model_at(values: Array) -> StateSpace:
        return build(**dict(zip(names, values.tolist(), strict=True)))

    if not callable(build) or not isinstance(first := model_at(guess), StateSpace):
        raise ValueError("build must be a function that returns a ts.StateSpace.")
    needed = first.skip + len(names) + 2
    x = first._checked(x, min_length=needed, purpose="this model", varying=True)
    first.loglik(x.values)  # a fault in the model should be reported, not stepped around

    def loglik(values: Array) -> float:
        try:
            return model_at(values).loglik(x.values)
        except ValueError:
            return -math.inf

    # A level far above the changes leaves rounding in the filter, which a short step would magnify.
    seen = x.values[~np.isnan(x.values)]
    step = math.sqrt(np.finfo(float).eps * np.abs(seen).max() / np.abs(np.diff(seen)).mean())

    def search(guess: Array) -> tuple[Array, bool]:
        unit = np.where(guess == 0, 1.0, np.abs(guess))

        def values(u: Array) -> Array:  # variances move on the scale of standard deviations
            return unit * np.where(is_variance, u * u, u)

        top = maximise(lambda u: loglik(values(u)), [np.sign(guess)], step=step)
        return values(top.point), top.converged

    best, converged = search(guess)
    if not converged or (np.abs(best) > 30 * np.abs(guess)).any():
        best, converged = search(best)  # again, in better units
    for i in np.flatnonzero(is_variance):
        without = np.where(np.arange(len(best)) == i, 0.0, best)
        if loglik(without) > loglik(best) - 1e-6:
            best = without
            warn(f"{names[i]} is estimated as zero, so it has no standard error.")

    unit = np.where(is_variance, best, np.maximum(np.abs(best), np.abs(guess) + (guess == 0)))
    return fitted(
        "State-space model by maximum likelihood",
        model_at(best),
        x,
        named(names, best),
        covariance_near(loglik, best, unit),
        kind=StateSpaceFit,
        converged=converged,
        advice="Try other starting values, or fewer parameters.",
    )


def highest(f: Callable[[float], float], grid: Array) -> float:
    """Where ``f`` is largest between the ends of ``grid``: every peak on the grid is refined.

    >>> round(highest(lambda u: -((u - 0.3) ** 2), np.linspace(0, 1, 5)), 6)
    0.3
    """
    values = np.array([f(u) for u in grid])
    padded, last = np.r_[-np.inf, values, -np.inf], len(grid) - 1
    best, top = grid[values.argmax()], values.max()
    for i in np.flatnonzero((values > padded[:-2]) & (values >= padded[2:])).tolist():
        low, high = grid[max(i - 1, 0)], grid[min(i + 1, last)]
        options = {"xatol": 1e-6 * (high - low)}
        peak = minimize_scalar(lambda u: -f(u), bounds=(low, high), options=options)
        if -peak.fun > top + 1e-12 * abs(top):  # rounding must not pull a peak off the boundary
            best, top = peak.x, -peak.fun
    return float(best)


def _as_guess(start: Mapping[str, float], variances: Sequence[str]) -> tuple[Array, Array]:
    if not isinstance(start, Mapping) or not start:
        raise ValueError("start must give a guess for each parameter, as in {'Q': 1.0}.")
    listed = variances if np.iterable(variances) and not isinstance(variances, str) else [variances]
    positive = [as_choice(name, "A name in variances", list(start)) for name in listed]
    guess = [
        (as_positive if name in positive else as_number)(value, f"The start of {name}")
        for name, value in start.items()
    ]
    return np.array(guess), np.array([name in positive for name in start])
