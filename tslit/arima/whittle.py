r"""A cheap approximation to the likelihood of a long series, on which to look for its peaks.

Let :math:`I` be the periodogram and :math:`g = |\theta / \phi|^2` the shape of the spectrum. With
bars for averages over frequency, Whittle's approximation to the profile log-likelihood is

.. math:: \ell \approx \text{constant} - \frac{n}{2} \Big(\log \overline{I / g}
    + \overline{\log g}\Big).

Where :math:`g` is smooth, neighbouring frequencies can share one value of it. So the periodogram
is averaged into bins, whose number grows only as :math:`\sqrt n`.
"""

from __future__ import annotations

import numpy as np
from scipy import fft

from tslit.arima.likelihood import Likelihood
from tslit.arima.newton import STEP, Derivatives, offsets
from tslit.core.checks import Array
from tslit.core.polynomials import inverse_roots, monic


class Whittle:
    """The approximation to a likelihood without seasonal factors, equal to it at ``anchor``.

    A periodogram leaks power from its peaks into its troughs. This one is therefore taken of the
    residuals at ``anchor``, which are nearly white, and multiplied by the spectrum there.
    """

    def __init__(self, likelihood: Likelihood, anchor: Array) -> None:
        self.n, self.coordinates = likelihood.n, likelihood.coordinates
        self.p, self.q = likelihood.orders.degrees
        bins = fft.next_fast_len(int(16 * np.sqrt(self.n)), real=True)
        width = fft.next_fast_len(self.n // bins + 1, real=True)
        centres = np.pi * (np.arange(bins) + 0.5) / bins
        self.z = np.exp(-1j * np.outer(np.arange(1, max(self.p, self.q) + 1), centres))

        exact, g = likelihood(anchor), self.spectra(anchor)[0]
        power = np.abs(fft.rfft(exact.residuals[0], 2 * bins * width)) ** 2
        power = (power[:-1] + power[1:]).reshape(bins, width).mean(axis=1)
        self.periodogram = power * g[0]
        self.constant = exact.loglik[0] + self.misfit(g)[0]

    def spectra(self, u: Array) -> tuple[Array, Array, Array]:
        r""":math:`g`, :math:`\phi` and :math:`\theta` in each bin, for each row of ``u``."""
        c = self.coordinates.coefficients(u)
        phi = 1 - c[:, : self.p] @ self.z[: self.p]
        theta = 1 + c[:, self.p :] @ self.z[: self.q]
        return (theta.real**2 + theta.imag**2) / (phi.real**2 + phi.imag**2), phi, theta

    def misfit(self, g: Array) -> Array:
        """The constant less the log-likelihood, for each row of ``g``."""
        return self.n / 2 * (np.log((self.periodogram / g).mean(axis=1)) + np.log(g).mean(axis=1))

    def values(self, u: Array) -> Array:
        """The approximate log-likelihood at each row of ``u``."""
        return self.constant - self.misfit(self.spectra(u)[0])

    def derivatives(self, u: Array) -> Derivatives:
        r"""Value, gradient and Fisher's information, from the derivatives of :math:`\log g`.

        These are :math:`2 \operatorname{Re}(z^j / \phi)` for :math:`\phi_j`, and
        :math:`2 \operatorname{Re}(z^j / \theta)` for :math:`\theta_j`.
        """
        (count, k), (g, phi, theta) = u.shape, self.spectra(u)
        sides = self.z[: self.p] * (2 / phi[:, None]), self.z[: self.q] * (2 / theta[:, None])
        nearby = u[:, None] + offsets(k)
        c = self.coordinates.coefficients(nearby.reshape(-1, k)).reshape(count, k + 1, k)
        D = (c[:, 1:] - c[:, :1]) / STEP @ np.hstack([side.real for side in sides])
        D -= D.mean(axis=2, keepdims=True)
        ratio = self.periodogram / g
        gradient = np.vecdot(D, ratio[:, None]) / ratio.sum(axis=1, keepdims=True)
        information, value = D @ D.mT / g.shape[1], self.constant - self.misfit(g)
        return Derivatives(value, self.n / 2 * gradient, self.n / 2 * information)

    def hessian(self, u: Array, h: float = 1e-6) -> Array:
        """The second derivatives, which on a ridge are far from minus Fisher's information."""
        k = u.shape[1]
        nearby = u[:, None] + h * np.eye(k + 1, k, -1)
        gradient = np.array([self.derivatives(points).gradient for points in nearby])
        change = (gradient[:, 1:] - gradient[:, :1]) / h
        return (change + change.mT) / 2

    def coarseness(self, u: Array) -> Array:
        """The width of a bin over that of the narrowest bump or dip, for invertible models."""
        c, width = self.coordinates.coefficients(u), np.pi / len(self.periodogram)
        sides = [(monic(-row[: self.p]), monic(row[self.p :])) for row in c]
        radii = [np.abs(inverse_roots(np.convolve(*pair))).max(initial=0) for pair in sides]
        return width / np.maximum(1 - np.array(radii), 1e-9)
