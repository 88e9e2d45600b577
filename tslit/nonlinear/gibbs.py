"""A Gibbs sampler for Markov switching models."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslit.core.checks import Array, Rng, as_count, as_level, as_rng
from tslit.core.fit import Fit
from tslit.core.notices import progress
from tslit.core.series import Dated, SeriesLike
from tslit.nonlinear.hamilton import draw_states, filter_errors, smooth
from tslit.nonlinear.markov import MarkovSwitching
from tslit.nonlinear.markov_design import PARTS, Design, Parameters
from tslit.nonlinear.markov_fit import search, unpack


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Posterior(Fit[MarkovSwitching]):
    """A fit whose estimates are posterior means, and whose ``cov`` is the posterior's.

    Attributes
    ----------
    draws : DataFrame
        One row for each sweep that was kept, with the columns of ``params``.
    in_state_2 : array or Series
        For each time, the share of those sweeps in which the chain was in state 2. After ``given``
        it is the smoothed probability at the posterior means.
    """

    draws: pd.DataFrame
    in_state_2: Dated
    maximised: bool = False

    def table(self, level: float = 0.95) -> pd.DataFrame:
        """As for any fit, but ``lower`` and ``upper`` are quantiles of the draws."""
        tail = (1 - as_level(level)) / 2
        ends = {"lower": self.draws.quantile(tail), "upper": self.draws.quantile(1 - tail)}
        return super().table(level).assign(**ends)

    def _recomputed(self) -> dict[str, Any]:
        smoothed = self.model.probabilities(np.asarray(self.data))["smoothed"].to_numpy()
        return {"in_state_2": self._like_residuals(smoothed)}


def sample_markov_switching(
    x: SeriesLike,
    p: int = 0,
    *,
    switching: str | Sequence[str] = PARTS,
    draws: int = 2000,
    burn: int = 200,
    rng: Rng = 0,
) -> Posterior:
    r"""Draw from the posterior of a two-state switching autoregression.

    .. math:: g(\vartheta, \mathbf{j} \mid x) \propto g(\vartheta) \, L(\vartheta; x, \mathbf{j})

    Here :math:`\mathbf{j}` is the path of the chain, and :math:`g(\vartheta)` the prior. The
    priors are weak, and are set on the standardised series, so that units do not matter. The
    coefficients are :math:`\mathcal{N}(0, 4)`. A variance is inverse gamma with shape 1, and with
    half the residual variance of a linear fit as its scale. The chances of leaving are uniform.
    The sampler starts from the peak of the likelihood, and warns if the two halves of its run
    disagree.

    Parameters
    ----------
    x, p, switching
        As for :func:`fit_markov_switching`. In every draw the states are named so that its path
        agrees best with that of the maximum-likelihood fit.
    draws, burn : int
        The number of sweeps to keep, and to discard before those.
    rng : int, Generator or None
        The default is a fixed seed, so the result is repeatable.

    Returns
    -------
    Posterior
        It forecasts with the posterior means as the parameters.

    Examples
    --------
    >>> x = MarkovSwitching(leave=0.1, intercept=[-2, 2]).simulate(300, rng=0)
    >>> sample_markov_switching(x, draws=200).draws["intercept[2]"].mean().round().item()
    2.0
    """
    draws, burn = as_count(draws, "draws", 20, 10**6), as_count(burn, "burn", 0, 10**6)
    design, rng = Design(x, p, switching), as_rng(rng)
    theta = design.ordered(unpack(design, search(design).point))
    w1, w2 = theta.w.tolist()
    at_peak = smooth(filter_errors(design.errors(theta.b), theta.v[design.v_at], w1, w2)[2], w1, w2)
    kept, visits = [], np.zeros(len(design.y))
    for i in progress(range(burn + draws), "sampling"):
        theta, states = sweep(design, theta, rng)
        if i >= burn:
            swapped = (states - 0.5) @ (at_peak - 0.5) < 0
            kept.append(design.in_units(design.swapped(theta) if swapped else theta))
            visits += 1 - states if swapped else states
    sample = np.array(kept)
    drift = sample[: draws // 2].mean(axis=0) - sample[draws // 2 :].mean(axis=0)
    settled = bool(np.all(np.abs(drift) < 0.6 * sample.std(axis=0)))
    return design.report(
        sample.mean(axis=0),
        np.cov(sample.T),
        "Gibbs sampling",
        Posterior,
        converged=settled,
        advice="The two halves of the run disagree, so the sampler has not settled; raise draws.",
        draws=pd.DataFrame(sample, columns=design.names),
        in_state_2=design.series.dated(visits / draws),
    )


def sweep(design: Design, theta: Parameters, rng: np.random.Generator) -> tuple[Parameters, Array]:
    """Draw the states, the coefficients, the variances and the chances, each given the rest."""
    b, v, w = theta  # the coefficients, the variances and the chances of leaving

    # 1. States, as 0 for state 1 and 1 for state 2.
    filtered = filter_errors(design.errors(b), v[design.v_at], *w.tolist())[2]
    s = draw_states(filtered, w[0], w[1], rng)
    in_state = np.column_stack([1 - s, s])

    # 2. Coefficients. The noise has covariance A, so A^-1 times it has covariance A^-1.
    XX, Xy = design.normal_equations(in_state / v[design.v_at])
    A = XX + np.eye(len(b)) / 4
    noise = np.linalg.cholesky(A) @ rng.normal(size=len(b))
    b = np.linalg.solve(A, Xy + noise).astype(float)

    # 3. Variances.
    count = design.pooled(in_state.sum(axis=0))
    sse = design.pooled(np.sum(in_state * design.errors(b) ** 2, axis=0))
    v = (design.variance + sse) / 2 / rng.gamma(1 + count / 2)

    # 4. Chances, accepted with probability min(1, k(new) / k(w)).
    n11, n12, n21, n22 = np.bincount(2 * s[:-1] + s[1:], minlength=4)
    new = np.array([rng.beta(1 + n12, 1 + n11), rng.beta(1 + n21, 1 + n22)])
    if rng.random() * w[1 - s[0]] / w.sum() < new[1 - s[0]] / new.sum():
        w = new
    return Parameters(b, v, w), s
