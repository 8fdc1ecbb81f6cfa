"""The two laws that rest on the normal distribution: lognormal and inverse Gaussian."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from scipy import special

from .._checks import Array, Mask
from .forms import TailLaw

_LOG_ROOT_TWO_PI = np.log(2 * np.pi) / 2
_GAUSS_RULE = np.polynomial.legendre.leggauss(3)


def _mills(z: Array) -> Array:
    """The normal upper tail over the normal density."""
    return np.sqrt(np.pi / 2) * special.erfcx(z / np.sqrt(2))


def _mills_decline(z: Array) -> Array:
    """Minus the derivative of ``_mills``, by its asymptotic series where 1 - z M(z) cancels."""
    series = np.ones_like(z)
    for odd in range(15, 1, -2):
        series = 1 - odd * series / z**2
    return np.where(z > 30, series / z**2, 1 - z * _mills(z))


@dataclass(frozen=True)
class LogNormal(TailLaw):
    """log X is normal, with mean ``mu`` and standard deviation ``sigma``."""

    mu: Any
    sigma: Any
    _domains: ClassVar = {"mu": "finite"}

    def _logpdf(self, y: Array) -> Array:
        return -(((y - self.mu) / self.sigma) ** 2) / 2 - y - np.log(self.sigma) - _LOG_ROOT_TWO_PI

    def _log_mills_ratio(self, y: Array) -> tuple[Mask, Array]:
        return y > self.mu, y + np.log(self.sigma * _mills(np.abs(y - self.mu) / self.sigma))

    def _log_quantile(self, log_cdf: Array, log_sf: Array) -> Array:
        size = special.ndtri_exp(np.minimum(log_cdf, log_sf))
        return self.mu + self.sigma * np.where(log_cdf < log_sf, size, -size)

    def _moment_range(self) -> tuple[Any, Any]:
        return -np.inf, np.inf

    def _moment(self, order: Array) -> Array:
        return np.exp(order * self.mu + (order * self.sigma) ** 2 / 2)


@dataclass(frozen=True)
class InverseGaussian(TailLaw):
    r""":math:`f(x) = \sqrt{\lambda/(2\pi x^3)}\,\exp\{-\lambda(x - \mu)^2/(2\mu^2 x)\}`.

    The mean ``mu`` may be ``inf``. That is Lévy's law, an inverse gamma of shape ½, and censored
    data can put the maximum there.
    """

    mu: Any
    lam: Any
    _domains: ClassVar = {"mu": "positive"}

    def _scores(self, y: Array) -> tuple[Array, Array]:
        """a and d in F = Φ(a) + exp(2λ/μ) Φ(-a - 2d)."""
        d = np.exp((np.log(self.lam) - y) / 2)
        return d * np.expm1(y - np.log(self.mu)), d

    def _logpdf(self, y: Array) -> Array:
        return (np.log(self.lam) - 3 * y - self._scores(y)[0] ** 2) / 2 - _LOG_ROOT_TWO_PI

    def _log_mills_ratio(self, y: Array) -> tuple[Mask, Array]:
        a, d = np.broadcast_arrays(*self._scores(y))
        upper = a > -0.6  # on either side, the tail taken is below 3/4
        sign = np.where(upper, 1, -1)
        ratio = np.asarray((_mills(sign * a) - sign * _mills(a + 2 * d)) / d)
        # Where that difference cancels, integrate the derivative across the gap.
        close = upper & (d < 1e-3 * np.maximum(1, a))
        if close.any():
            nodes, weights = _GAUSS_RULE
            points = a[close][:, None] + d[close][:, None] * (1 + nodes)
            ratio[close] = _mills_decline(points) @ weights
        return upper, y + np.log(ratio)

    def _log_typical(self) -> Array:
        return -np.log(1 / self.mu + 1 / (2 * self.lam))

    def _log_sample(self, size: tuple[int, ...], rng: np.random.Generator) -> Array:
        # The method of Michael, Schucany and Haas, arranged to hold at mu = inf as well.
        half = rng.standard_normal(size) ** 2 / (2 * self.lam)
        root = 1 / (1 / self.mu + half + np.sqrt(half * (half + 2 / self.mu)))
        smaller = rng.random(size) * (1 + root / self.mu) <= 1
        return np.where(smaller, np.log(root), 2 * np.log(self.mu) - np.log(root))

    def _moment_range(self) -> tuple[Any, Any]:
        return -np.inf, np.where(self.mu == np.inf, 0.5, np.inf)

    def _moment(self, order: Array) -> Array:
        phi = self.lam / self.mu
        bessel = special.kve(order - 0.5, phi) / special.kve(0.5, phi)
        bessel = np.where(phi > 1e8, 1 + order * (order - 1) / (2 * phi), bessel)
        levy = (self.lam / 2) ** order * special.poch(0.5, -order)
        return np.where(self.mu == np.inf, levy, self.mu**order * bessel)
