"""ARCH, GARCH and integrated GARCH processes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import integrate

from tslit.core.checks import Array, as_count, as_positive
from tslit.core.filters import carried_over, feed_back, feed_back_varying
from tslit.core.polynomials import arma_acvf, largest_root, padded
from tslit.linear.arma import ARMA
from tslit.volatility.likelihood import Slopes, VarianceEquation
from tslit.volatility.model import VolatilityModel, steps_to_forget


@dataclass(eq=False)
class GarchEquation(VarianceEquation):
    """σ_t² = ω + Σ α_j e_{t-j}² + Σ β_j σ_{t-j}²."""

    omega: float
    alpha: Array
    beta: Array

    @property
    def phi(self) -> Array:
        """The sums α_j + β_j."""
        r = max(len(self.alpha), len(self.beta))
        return padded(self.alpha, r) + padded(self.beta, r)

    def forward(self, e: Array, start: float) -> Array:
        """The conditional variances, with e_t² = σ_t² = start before the sample."""
        u = np.full(len(e), self.omega)
        for j, alpha_j in enumerate(self.alpha, 1):
            u[:j] += alpha_j * start
            u[j:] += alpha_j * e[:-j] ** 2
        for j, beta_j in enumerate(self.beta, 1):
            u[:j] += beta_j * start
        return feed_back(u, self.beta)  # σ_t² = u_t + Σ β_j σ_{t-j}²

    def backward(self, e: Array, start: float, sigma2: Array, w: Array) -> Slopes:
        """Turn the derivatives w in the variances into derivatives in what made them."""
        v = feed_back(w[::-1], self.beta)[::-1].copy()  # v_t = w_t + Σ β_j v_{t+j}
        by_params, by_e, by_start = [v.sum()], np.zeros(len(e)), 0.0
        for j, alpha_j in enumerate(self.alpha, 1):
            early, ve = v[:j].sum(), v[j:] * e[:-j]
            by_params.append(early * start + ve @ e[:-j])
            by_e[:-j] += 2 * alpha_j * ve
            by_start += alpha_j * early
        for j, beta_j in enumerate(self.beta, 1):
            early = v[:j].sum()
            by_params.append(early * start + v[j:] @ sigma2[:-j])
            by_start += beta_j * early
        return Slopes(by_params, by_e, by_start)

    def ahead(self, e: Array, start: float, sigma2: Array, z: Array) -> Array:
        """Continue by σ_t² = ω + Σ (α_j z_{t-j}² + β_j) σ_{t-j}², for each row of z."""
        h, r = z.shape[1], len(self.phi)
        u = self.omega + carried_over(e**2, self.alpha, h, start)
        u += carried_over(sigma2, self.beta, h, start)
        alpha, beta = padded(self.alpha, r), padded(self.beta, r)
        c = alpha[:, None, None] * z**2 + beta[:, None, None]
        return feed_back_varying(np.broadcast_to(u, z.shape), c)

    def warm_up(self) -> tuple[float, int]:
        gap = 1 - self.phi.sum()
        if gap > 1e-9:
            return self.omega / gap, steps_to_forget(largest_root(self.phi))
        floor = self.omega / (1 - self.beta.sum()) if self.beta.sum() < 1 else self.omega
        return floor, 2000 if gap > -1e-9 else 0


@dataclass(frozen=True, repr=False)
class GARCH(VolatilityModel):
    r"""A GARCH(p, q) process; ARCH(p) without ``beta``, and ARMA-GARCH with ``ar`` or ``ma``.

    .. math::

        \varepsilon_t = \sigma_t Z_t, \qquad \sigma_t^2 = \omega
        + \sum_{j=1}^p \alpha_j \varepsilon_{t-j}^2 + \sum_{j=1}^q \beta_j \sigma_{t-j}^2

    A persistence above 1 is accepted. Such a process may have no stationary state, so its
    simulation has no warm-up and starts from the lowest variance that it can reach.

    Parameters
    ----------
    omega : float
        The constant :math:`\omega > 0`.
    alpha, beta : sequence of float
        The non-negative weights on past squared shocks and on past variances.
    mean, ar, ma, nu
        The mean equation and the noise, by keyword: see ``VolatilityModel``.

    Examples
    --------
    >>> model = GARCH(omega=0.2, alpha=[0.1], beta=[0.7])
    >>> round(model.variance, 3), round(model.kurtosis, 3)
    (1.0, 3.176)
    >>> model.forecast_variance([2.0], 3)
    array([2.98  , 2.584 , 2.2672])
    """

    omega: float
    alpha: Sequence[float] | Array = ()
    beta: Sequence[float] | Array = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "omega", as_positive(self.omega, "omega"))
        self._store_coefficients("alpha", "beta")
        if min((*self.alpha, *self.beta), default=0) < 0:
            raise ValueError("alpha and beta must not be negative, or the variance could be.")

    @property
    def persistence(self) -> float:
        r"""The sum :math:`\alpha(1) + \beta(1)` of the coefficients."""
        total = math.fsum((*self.alpha, *self.beta))
        return 1.0 if abs(total - 1) < 1e-15 else total  # in binary, 0.01 + 0.29 + 0.7 < 1

    @property
    def variance(self) -> float:
        r"""The variance :math:`\omega / (1 - \alpha(1) - \beta(1))` of the shocks, or infinity."""
        return self.omega / (1 - self.persistence) if self.persistence < 1 else math.inf

    @property
    def half_life(self) -> float:
        """The steps in which a variance forecast closes half its gap to the long-run level.

        Above order (1, 1) this is the rate at long horizons.
        """
        if self.persistence >= 1:
            return math.inf
        rate = largest_root(self._equation.phi)
        return math.log(0.5) / math.log(rate) if rate else 0.0

    @property
    def kurtosis(self) -> float:
        r"""The kurtosis of the shocks; infinity if they have no fourth moment.

        It is :math:`\kappa / (1 - (\kappa - 1) \sum_{j \ge 1} \psi_j^2)`, where :math:`\kappa` is
        that of the noise and :math:`\psi` holds the weights of the ARMA process of the squares.
        """
        kappa, equation = self._noise.kurtosis, self._equation
        if self.persistence >= 1 or math.isinf(kappa):
            return math.inf
        psi_squared = float(arma_acvf(equation.phi, -equation.beta, 0)[0]) - 1
        room = 1 - (kappa - 1) * psi_squared
        return kappa / room if room > 0 else math.inf

    @property
    def lyapunov(self) -> float:
        r""":math:`\mathbb{E} \log(\alpha Z^2 + \beta)`, for orders up to (1, 1).

        The equations have a strictly stationary solution exactly when this is negative.
        """
        if max(len(self.alpha), len(self.beta)) > 1:
            raise ValueError("lyapunov needs at most one alpha and one beta.")
        alpha, beta, noise = sum(self.alpha), sum(self.beta), self._noise
        if alpha == 0:
            return math.log(beta) if beta else -math.inf

        def integrand(z: float) -> float:
            return math.log(alpha * z**2 + beta) * math.exp(noise.log_density(np.array(z**2)))

        return 2 * (integrate.quad(integrand, 0, 1)[0] + integrate.quad(integrand, 1, math.inf)[0])

    def squares(self) -> ARMA:
        """The ARMA process that the squared shocks follow, if they have a variance."""
        if math.isinf(self.kurtosis):
            raise ValueError(
                "The shocks have no fourth moment, so their squares are not a stationary ARMA "
                "process; lower alpha or beta, or raise nu."
            )
        equation, fourth = self._equation, self.kurtosis * self.variance**2
        var_eta = fourth * (1 - 1 / self._noise.kurtosis)
        return ARMA(ar=equation.phi, ma=-equation.beta, sigma2=var_eta, mean=self.variance)

    def weights(self, n: int) -> Array:
        r"""The weights of :math:`\varepsilon_{t-j}^2` in :math:`\sigma_t^2`, for j = 0, ..., n."""
        alpha = padded(np.append(0.0, self.alpha), as_count(n, "n", 0, 10**7) + 1)
        return feed_back(alpha, np.array(self.beta))

    @property
    def _equation(self) -> GarchEquation:
        return GarchEquation(self.omega, np.array(self.alpha), np.array(self.beta))


@dataclass(frozen=True, repr=False)
class IGARCH(GARCH):
    """An integrated GARCH process: one whose ``alpha`` and ``beta`` sum to 1.

    It takes the parameters of ``GARCH``. With ``alpha=[1]`` and no ``beta`` it is I-ARCH.

    Examples
    --------
    >>> IGARCH(omega=0.5, alpha=[0.25], beta=[0.75]).forecast_variance([2.0], 3)
    array([4.875, 5.375, 5.875])
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        total = math.fsum((*self.alpha, *self.beta))
        if abs(total - 1) > 1e-9:
            raise ValueError(f"alpha and beta must sum to 1, not {total:.10g}; or use GARCH.")

    @property
    def persistence(self) -> float:
        """The sum of the coefficients, which is 1."""
        return 1.0
