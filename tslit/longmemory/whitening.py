r"""The exact Gaussian law of n values of an ARFIMA process, at a cost of order n log n.

Let Y be fractional noise, so that :math:`\phi(B) X_t = \theta(B) Y_t`. The best predictors of Y
are known in closed form, and one convolution W turns Y into white noise.

Let Φ and Θ be the two filters, started from zeros. The vectors ΦX and ΘY agree after their first
r = max(p, q) entries, so their covariance matrices differ only in r rows and columns. Hence
:math:`U = W \Theta^{-1} \Phi X` has the covariance matrix :math:`I + G^\top M G`, where G has 2r
rows and M swaps the two halves of a vector. Every question about X becomes one about 2r × 2r
matrices. Throughout, the mean is 0 and the noise has variance 1.
"""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
from scipy import linalg
from scipy.signal import lfilter

from tslit.core.checks import Array
from tslit.core.polynomials import largest_root, monic, padded
from tslit.linear.arma import square_root
from tslit.longmemory.fractional import convolve, fractional_weights

BLOCK = 1_000_000  # numbers held at a time where a whole matrix would be too big
TINY = 1e-100  # added to a dying filter's input, since subnormal numbers are very slow


def fractional_acvf(d: float, nlags: int) -> Array:
    """γ(0), ..., γ(nlags) of fractional noise with σ² = 1."""
    h = np.arange(1, nlags + 1)
    variance = math.gamma(1 - 2 * d) / math.gamma(1 - d) ** 2
    return np.cumprod(np.append(variance, (h - 1 + d) / (h - d)))


def arfima_acvf(d: float, ar: Array, ma: Array, nlags: int) -> Array:
    """γ(0), ..., γ(nlags): those of fractional noise, filtered forwards and then backwards."""
    m = len(ar) + len(ma) + int(45 / (1 - largest_root(ar)))  # lags until the start is forgotten
    gamma = fractional_acvf(d, nlags + m) + TINY
    forwards = run(monic(ma), monic(-ar), np.append(gamma[m:0:-1], gamma))[m:]
    return run(monic(ma), monic(-ar), forwards[::-1])[::-1][: nlags + 1]


def run(b: Array, a: Array, x: Array) -> Array:
    """Apply b(B) / a(B) to each row of ``x``, from zeros."""
    return x if len(a) == len(b) == 1 else lfilter(b, padded(a, max(len(a), 2)), x)


class FractionalNoise:
    """The map between n values of fractional noise and their standardised innovations."""

    def __init__(self, d: float, n: int) -> None:
        t = np.arange(1, n)
        self.d, self.pi = d, fractional_weights(d, n - 1)
        self.w = np.cumsum(self.pi)
        self.v = np.cumprod(np.append(fractional_acvf(d, 0), 1 - (d / (t - d)) ** 2))
        self.scale = self.w * np.sqrt(self.v)

    def whiten(self, y: Array) -> Array:
        """The innovations of the first values ``y``, each divided by its standard deviation."""
        n = y.shape[-1]
        return convolve(self.pi, self.w[:n] * y) / self.scale[:n]

    def colour(self, u: Array, first: int = 0) -> Array:
        """The inverse: the values from position ``first`` on, if all before it are zero."""
        psi = fractional_weights(-self.d, u.shape[-1] - 1)
        return convolve(psi, self.scale[first:] * u) / self.w[first:]


class Law:
    """The joint law of n consecutive values of a causal, invertible ARFIMA process."""

    def __init__(self, d: float, ar: Array, ma: Array, n: int) -> None:
        self.d, self.ar, self.ma, self.n = d, ar, ma, n
        self.phi, self.theta, self.noise = monic(-ar), monic(ma), FractionalNoise(d, n)
        self.r = min(max(len(ar), len(ma)), n)
        self.M = np.roll(np.eye(2 * self.r), self.r, axis=0)

    @cached_property
    def G(self) -> Array:
        n, r, one = self.n, self.r, np.ones(1)
        if r == 0:
            return np.empty((0, n))

        def first_rows(gamma: Array, polynomial: Array) -> Array:
            corner = np.tril(linalg.toeplitz(padded(polynomial, r)))
            return run(polynomial, one, corner @ linalg.toeplitz(gamma[:r], gamma))

        # Cov(ΦX) - Cov(ΘY) = D'E + E'D, where E holds the first r rows of the identity.
        D = first_rows(arfima_acvf(self.d, self.ar, self.ma, n - 1), self.phi)
        D -= first_rows(fractional_acvf(self.d, n - 1), self.theta)
        D[:, :r] /= 2
        G = self.noise.whiten(run(one, self.theta, np.vstack([D, np.eye(r, n)]) + TINY))
        if np.abs(G).max() * np.abs(G[r:]).max() > 1e10:  # too few digits would be left
            raise ValueError(
                "φ(z) or θ(z) has several roots so close to the unit circle that rounding spoils "
                "the result. Use fewer terms, or another number of differences."
            )
        return G

    def whiten(self, x: Array) -> Array:
        """U, from the first values ``x``."""
        return self.noise.whiten(run(self.phi, self.theta, x))

    def colour(self, u: Array, first: int = 0) -> Array:
        """X, from the last values ``u``, if U is zero before position ``first``."""
        return run(self.theta, self.phi, self.noise.colour(u, first))

    def gram(self, X: Array) -> tuple[Array, float]:
        """X Γ⁻¹ X' for the series in the rows of ``X``, and log det Γ, by Woodbury's identity."""
        U = self.whiten(X)
        Q, log_det = U @ U.T, np.log(self.noise.v).sum()
        if self.r:
            S, b = self.M + self.G @ self.G.T, self.G @ U.T
            Q, log_det = Q - b.T @ np.linalg.solve(S, b), log_det + np.linalg.slogdet(S)[1]
        return Q, float(log_det)

    def innovations(self, x: Array) -> Array:
        """The one-step prediction errors of ``x``, each divided by its standard deviation."""
        return self.errors(x)[0]

    def errors(self, x: Array) -> tuple[Array, Array]:
        """The ``innovations`` of ``x``, and the standard deviations that they were divided by."""
        u, k = self.whiten(x), 2 * self.r
        if k == 0:
            return u, np.sqrt(self.noise.v)
        rows, errors, variances = np.vstack([self.G, u]).T, [], []
        before = np.column_stack([self.M, np.zeros(k)])
        for block in np.array_split(rows, 1 + self.n * k * k // BLOCK):
            g, u = block[:, :k], block[:, k]
            # Row t holds M + Σ g g' and Σ g u, summed over the times before t.
            sums = np.concatenate([[before], g[:, :, None] * block[:, None]]).cumsum(axis=0)
            gain = np.linalg.solve(sums[:-1, :, :k], g[:, :, None])[..., 0]
            predicted, variance = (gain * sums[:-1, :, k]).sum(1), 1 + (gain * g).sum(1)
            errors.append((u - predicted) / np.sqrt(variance))
            variances.append(variance)
            before = sums[-1]
        return np.concatenate(errors), np.sqrt(self.noise.v * np.concatenate(variances))

    def given(self, x: Array) -> tuple[Array, Array, Array]:
        """The mean of the values after ``x``, and Q, C such that their U has covariance I + Q'CQ.

        The rows of Q are orthonormal.
        """
        n, u = len(x), self.whiten(x) if len(x) else x
        past, future = self.G[:, :n], self.G[:, n:]
        S = self.M + past @ past.T
        mean = self.colour(np.append(u, np.linalg.solve(S, past @ u) @ future))[n:]
        Q, R = np.linalg.qr(future.T)
        return mean, Q.T, R @ np.linalg.solve(S, R.T)

    def forecast(self, x: Array) -> tuple[Array, Array]:
        """The conditional means and variances of the values after ``x``."""
        (mean, Q, C), n, h = self.given(x), len(x), self.n - len(x)
        L, size = self.colour(Q, n) if self.r else Q, 1 + BLOCK // h
        variance = (L * (C @ L)).sum(axis=0)
        for k in range(0, h, size):  # the effect of each future innovation in turn
            variance += (self.colour(np.eye(min(size, h - k), h, k), n) ** 2).sum(axis=0)
        return mean, variance

    def draw(self, x: Array, z: Array) -> Array:
        """The values after ``x`` that each row of standard normal numbers ``z`` leads to."""
        mean, Q, C = self.given(x)
        I = np.eye(len(C))
        return mean + self.colour(z + z @ Q.T @ (square_root(I + C) - I) @ Q, len(x))
