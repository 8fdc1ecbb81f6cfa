"""The two laws that rest on the normal distribution: lognormal and inverse Gaussian."""

from typing import Any, ClassVar, Self

import numpy as np
from scipy import special

from .._checks import Array, Mask
from .._numerics import Terms
from .forms import TailLaw
from .interface import Extent, Scan
from .ranges import REAL, Range
from .weibull import best_wear

_LOG_ROOT_TWO_PI = np.log(2 * np.pi) / 2
# Beyond this z, 1 - z M(z) has lost three digits, and eight terms of its series are exact.
_SERIES_FROM = 30
# Changing tails at this score a keeps the inverse Gaussian's "smaller" tail below 3/4.
_CHANGE_OF_TAILS = -0.6
# Over a relative gap this small, a difference of Mills' ratios has lost three digits, and
# Gauss-Legendre quadrature of the derivative on three nodes is exact.
_CLOSE = 1e-3
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)
# SciPy's Bessel function fails not far above this argument, where one term of its series is exact.
_BESSEL_LIMIT = 1e8


def _mills(z: Array) -> Array:
    """Mills' ratio M(z): the normal upper tail over the normal density."""
    return np.sqrt(np.pi / 2) * special.erfcx(z / np.sqrt(2))


def _mills_decline(z: Array) -> Array:
    """-M'(z) = 1 - z M(z), which for a large z is (1 - 3/z² + 15/z⁴ - ...) / z²."""
    series = np.ones_like(z)
    for odd in range(15, 1, -2):
        series = 1 - odd * series / z**2
    return np.where(z > _SERIES_FROM, series / z**2, 1 - z * _mills(z))


class LogNormal(TailLaw):
    r"""The law whose log is normal.

    With :math:`z = (\log t - \mu)/\sigma`, and the standard normal :math:`\phi` and :math:`\Phi`,

    .. math::
        f(t) = \frac{\phi(z)}{\sigma t}, \qquad S(t) = \Phi(-z), \qquad h(t) = f(t)/S(t).

    The hazard rises from 0 to a hump, and falls back to 0. Its reciprocal is lognormal too.

    Parameters
    ----------
    mu : float or array_like
        :math:`\mu`, the mean of log T: any real number.
    sigma : float or array_like
        :math:`\sigma > 0`, the standard deviation of log T.

    Examples
    --------
    >>> law = lc.LogNormal(mu=0, sigma=1)
    >>> print(f"{law.median():.4f} {law.mean():.4f}")
    1.0000 1.6487
    """

    mu: Any
    sigma: Any
    _ranges: ClassVar = {"mu": REAL}
    _narrows = True

    def _logpdf(self, y: Array) -> Array:
        return -(((y - self.mu) / self.sigma) ** 2) / 2 - y - np.log(self.sigma) - _LOG_ROOT_TWO_PI

    def _log_mills_ratio(self, y: Array) -> tuple[Mask, Array]:
        """The smaller tail over the density is σ t M(|z|)."""
        return y > self.mu, y + np.log(self.sigma * _mills(np.abs(y - self.mu) / self.sigma))

    def _log_quantile(self, log_cdf: Array, log_sf: Array) -> Array:
        negative_z = special.ndtri_exp(np.minimum(log_cdf, log_sf))
        return self.mu + self.sigma * np.where(log_cdf < log_sf, negative_z, -negative_z)

    def _moment_range(self) -> tuple[Any, Any]:
        return -np.inf, np.inf

    def _log_moment(self, order: Array) -> Array:
        """E(T^r) = exp(rμ + r²σ²/2)."""
        return order * self.mu + (order * self.sigma) ** 2 / 2

    def _relative_variance(self) -> Array:
        return np.expm1(self.sigma**2)

    @classmethod
    def _at(cls, centre: Array, log_shape: Array, wear: Array) -> Self:
        """The shape is 1/σ, and the wear is the normal score of the centre."""
        return cls._unchecked({"sigma": -log_shape}, mu=centre - wear * np.exp(-log_shape))

    @classmethod
    def _fast_path(cls, terms: Terms) -> list[Array] | None:
        """For exact rows. y is normal, so μ is its mean, which is 0, and σ² its mean square."""
        if terms.keys() != {"exact"}:
            return None
        failed = terms["exact"]
        variance = failed.total(failed.y**2) / failed.units
        return [-np.log(variance) / 2, np.zeros_like(variance)]


class InverseGaussian(TailLaw):
    r"""The time at which a Brownian motion with drift first reaches a barrier.

    With :math:`d = \sqrt{\lambda/t}` and :math:`a = d\,(t/\mu - 1)`, and the standard normal
    :math:`\phi` and :math:`\Phi`,

    .. math::
        f(t) = \frac{d}{t}\,\phi(a), \qquad
        S(t) = \Phi(-a) - e^{2\lambda/\mu}\,\Phi(-a - 2d), \qquad h(t) = f(t)/S(t).

    At :math:`\mu = \infty` it is Lévy's law, an inverse gamma of shape ½. Censored data can put the
    maximum of the likelihood there.

    Parameters
    ----------
    mu : float or array_like
        The mean :math:`\mu > 0`, which may be ``inf``.
    lam : float or array_like
        :math:`\lambda > 0`. The variance is :math:`\mu^3/\lambda`.

    References
    ----------
    Chhikara and Folks (1977), *The inverse Gaussian distribution as a life time model*,
    Technometrics 19, 461–468.

    Examples
    --------
    >>> law = lc.InverseGaussian(mu=2, lam=4)
    >>> print(f"{law.mean():.4f} {law.var():.4f}")
    2.0000 2.0000
    """

    mu: Any
    lam: Any
    _ranges: ClassVar = {"mu": Range(0, np.inf, "positive", (np.inf,))}
    _boundaries = ("InverseGamma",)
    _narrows = True

    def _scores(self, y: Array) -> tuple[Array, Array]:
        """a and d."""
        d = np.exp((np.log(self.lam) - y) / 2)
        return d * np.expm1(y - np.log(self.mu)), d

    def _logpdf(self, y: Array) -> Array:
        a, _ = self._scores(y)
        return (np.log(self.lam) - 3 * y - a**2) / 2 - _LOG_ROOT_TWO_PI

    def _log_mills_ratio(self, y: Array) -> tuple[Mask, Array]:
        """S/f = t {M(a) - M(a + 2d)} / d, and F/f = t {M(-a) + M(a + 2d)} / d."""
        a, d = np.broadcast_arrays(*self._scores(y))
        upper = a > _CHANGE_OF_TAILS
        sign = np.where(upper, 1, -1)
        ratio = np.asarray((_mills(sign * a) - sign * _mills(a + 2 * d)) / d)
        # Where that difference cancels, integrate the derivative across the gap.
        close = upper & (d < _CLOSE * np.maximum(1, a))
        if close.any():
            points = a[close][:, None] + d[close][:, None] * (1 + _GAUSS_NODES)
            ratio[close] = _mills_decline(points) @ _GAUSS_WEIGHTS
        return upper, y + np.log(ratio)

    def _log_typical(self) -> Array:
        """The median is near μ for a narrow law, and near 2λ for a wide one."""
        return -np.log(1 / self.mu + 1 / (2 * self.lam))

    def _log_sample(self, size: tuple[int, ...], rng: np.random.Generator) -> Array:
        """a² is χ² with one degree of freedom. Draw it, solve for t, and choose between the roots.

        This is the method of Michael, Schucany and Haas (1976, The American Statistician 30,
        88-90), arranged to hold at μ = inf as well.
        """
        half = rng.standard_normal(size) ** 2 / (2 * self.lam)
        smaller_root = 1 / (1 / self.mu + half + np.sqrt(half * (half + 2 / self.mu)))
        take_smaller = rng.random(size) * (1 + smaller_root / self.mu) <= 1
        log_smaller = np.log(smaller_root)
        return np.where(take_smaller, log_smaller, 2 * np.log(self.mu) - log_smaller)

    def _moment_range(self) -> tuple[Any, Any]:
        return -np.inf, np.where(self.mu == np.inf, 0.5, np.inf)

    def _log_moment(self, order: Array) -> Array:
        """E(T^r) = μ^r K(r - ½, λ/μ) / K(½, λ/μ), where K is the modified Bessel function.

        For Lévy's law it is (λ/2)^r Γ(½ - r) / Γ(½).
        """
        phi = self.lam / self.mu
        bessel = np.log(special.kve(order - 0.5, phi) / special.kve(0.5, phi))
        bessel = np.where(phi > _BESSEL_LIMIT, order * (order - 1) / (2 * phi), bessel)
        levy = order * np.log(self.lam / 2) + special.gammaln(0.5 - order) - special.gammaln(0.5)
        closed_form = np.where(self.mu == np.inf, levy, order * np.log(self.mu) + bessel)
        overflowed = closed_form == np.inf
        if overflowed.any():
            return np.where(overflowed, super()._log_moment(order), closed_form)
        return closed_form

    def _relative_variance(self) -> Array:
        return self.mu / self.lam

    @classmethod
    def _at(cls, centre: Array, mix: Array, wear: Array) -> Self:
        """The mix is log(λ/μ). The scale μλ/(μ + λ) stays finite at the boundary μ = inf."""
        spread = np.sqrt(special.expit(-mix))  # about the standard deviation of log T
        log_scale = centre - wear * spread
        log_mu = log_scale - special.log_expit(mix)
        return cls._unchecked({"mu": log_mu, "lam": log_scale - special.log_expit(-mix)})

    @classmethod
    def _scan(cls, extent: Extent) -> Scan:
        """λ/μ is the square of a shape, so its hills are twice as wide, and the step is longer."""
        return Scan((extent.low - extent.high) / 2, 2 * np.maximum(extent.log_shape, 0) + 2, step=1)

    @classmethod
    def _fast_path(cls, terms: Terms) -> list[Array] | None:
        """For exact rows.

        The law is an exponential family, so its one stationary point is the maximum. There μ is the
        mean time, and μ/λ is the mean of t/μ + μ/t - 2.
        """
        if terms.keys() != {"exact"}:
            return None
        failed = terms["exact"]
        log_mean = -best_wear(failed, failed, 1.0)
        excess = 4 * np.sinh((failed.y - log_mean[:, None]) / 2) ** 2  # t/μ + μ/t - 2, with no loss
        ratio = failed.total(excess) / failed.units
        return [-np.log(ratio), (np.log1p(ratio) - log_mean) * np.sqrt(1 + 1 / ratio)]
