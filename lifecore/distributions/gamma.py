"""The gamma law and its reciprocal. Throughout, k is the shape and z = t/s."""

from typing import Any, Self

import numpy as np
from scipy import special

from .._checks import Array, Mask
from .._numerics import LOG_TINY, x_minus_log1p
from .constructions import Reciprocal
from .forms import TailLaw

# From this shape on the terms of log f cancel, and three terms of Stirling's series are exact.
_LARGE_SHAPE = 100
# SciPy's tails lose digits beyond _FAR_OUT standard deviations once the shape is this large.
_HUGE_SHAPE = 1e4
_FAR_OUT = 4
# From that far out, this many terms of a continued fraction give full precision.
_TERMS = 60
# Below this log of t f(t), SciPy's tails are close to underflow.
_LOG_FAINT = -500
# Values of z outside these are close to underflow and overflow.
_SMALLEST = 1e-300
_LARGEST = 1e300
# Below this shape, 1 + k has lost four digits of k, and three terms of a series are exact.
_TINY_SHAPE = 1e-4
# A float whose log is within this has neither overflowed nor lost digits to underflow.
_LOG_SAFE = 700


class Gamma(TailLaw):
    r"""The gamma law. For a whole shape, it is the time to that many events of a Poisson process.

    .. math::
        f(t) = \frac{t^{k-1} e^{-t/s}}{\Gamma(k)\,s^k}, \qquad
        S(t) = \frac{\Gamma(k, t/s)}{\Gamma(k)}, \qquad h(t) = f(t)/S(t),

    where :math:`\Gamma(k, z)` is the upper incomplete gamma function. It is the exponential at
    :math:`k = 1`. For any shape the hazard tends to :math:`1/s`.

    Parameters
    ----------
    shape : float or array_like
        :math:`k > 0`. The hazard falls if it is below 1, and rises if it is above.
    scale : float or array_like
        :math:`s > 0`. The mean is :math:`ks`.

    Examples
    --------
    >>> law = lc.Gamma(shape=3, scale=2)
    >>> print(f"{law.mean():.4f} {law.var():.4f}")
    6.0000 12.0000
    """

    shape: Any
    scale: Any
    _narrows = True

    def _logpdf(self, y: Array) -> Array:
        k = self.shape
        log_z = y - self._log("scale")
        direct = (k - 1) * log_z - np.exp(log_z) - special.gammaln(k) - self._log("scale")
        if np.all(k < _LARGE_SHAPE):
            return direct
        # With u = t/mean, t f = sqrt(k/2π) exp{-k (u - 1 - log u) - Stirling's correction}.
        log_u = log_z - np.log(k)
        excess = np.expm1(log_u)
        deviance = np.where(log_u > -1, x_minus_log1p(excess), excess - log_u)
        correction = (1 / 12 - (1 / 360 - 1 / (1260 * k * k)) / (k * k)) / k
        about_the_mean = np.log(k / (2 * np.pi)) / 2 - correction - k * deviance - y
        return np.where(k < _LARGE_SHAPE, direct, about_the_mean)

    def _log_mills_ratio(self, y: Array) -> tuple[Mask, Array]:
        """By SciPy's incomplete gamma functions, and by continued fractions where those fail."""
        z = np.exp(y - self._log("scale"))
        k, z, y, log_density = np.broadcast_arrays(self.shape, z, y, self._logpdf(y))
        rough_median = np.maximum(k * 0.5 ** (1 / k), _SMALLEST)
        upper = z > rough_median
        underflows = (log_density + y < _LOG_FAINT) | (z < _SMALLEST)
        loses_digits = (k > _HUGE_SHAPE) & (np.abs(z - k) > _FAR_OUT * np.sqrt(k))
        scipy_fails = underflows | loses_digits
        log_ratio = np.empty(z.shape)
        for side, tail, fraction in (
            (upper, special.gammaincc, _upper_fraction),
            (~upper, special.gammainc, _lower_fraction),
        ):
            near = side & ~scipy_fails
            log_ratio[near] = np.log(tail(k[near], z[near])) - log_density[near]
            far = side & scipy_fails
            if far.any():
                log_ratio[far] = y[far] - np.log(fraction(k[far], np.minimum(z[far], _LARGEST)))
        return upper, log_ratio

    def _log_quantile(self, log_cdf: Array, log_sf: Array) -> Array:
        """Near zero F = z^k / Γ(1 + k). A tiny shape puts nearly all of its quantiles there."""
        log_z = (log_cdf + _log_factorial(self.shape)) / self.shape
        near_zero = log_z < LOG_TINY
        y = log_z + self._log("scale")
        if np.all(near_zero):
            return y
        # The solver is given an easy quantile in place of each that is known already.
        easy_sf = 1e-10
        solved = super()._log_quantile(
            log_cdf=np.where(near_zero, -easy_sf, log_cdf),
            log_sf=np.where(near_zero, np.log(easy_sf), log_sf),
        )
        return np.where(near_zero, y, solved)

    def _log_typical(self) -> Array:
        return self._log_moment(np.array(1.0))

    def _log_sample(self, size: tuple[int, ...], rng: np.random.Generator) -> Array:
        return np.log(rng.standard_gamma(self.shape, size)) + self._log("scale")

    def _moment_range(self) -> tuple[Any, Any]:
        return -self.shape, np.inf

    def _log_moment(self, order: Array) -> Array:
        """E(T^r) = s^r Γ(k + r) / Γ(k)."""
        exact = np.log(special.poch(self.shape, order))  # keeps its digits, but may overflow
        rough = special.gammaln(self.shape + order) - special.gammaln(self.shape)
        return order * self._log("scale") + np.where(np.abs(exact) < _LOG_SAFE, exact, rough)

    def _relative_variance(self) -> Array:
        return 1 / self.shape

    @classmethod
    def _at(cls, centre: Array, log_shape: Array, wear: Array) -> Self:
        """The wear counts the spreads, in log time, by which the centre lies past (1 + k) s."""
        k = np.exp(log_shape)
        # About the standard deviation of log T, but bounded: a tiny shape leaves a sharp upper end.
        spread = np.sqrt(1 + k) / (k + 0.3)
        return cls._unchecked({"scale": centre - wear * spread - np.log1p(k)}, shape=k)


def _log_factorial(k: Array) -> Array:
    """log Γ(1 + k), by its Taylor series where 1 + k would round."""
    series = k * (k * (np.pi**2 / 12 - k * special.zeta(3) / 3) - np.euler_gamma)
    return np.where(k < _TINY_SHAPE, series, special.gammaln(1 + k))


def _upper_fraction(k: Array, z: Array) -> Array:
    """z^k exp(-z) over the upper incomplete gamma function, by Legendre's continued fraction."""
    rest = np.zeros_like(z)
    for j in range(_TERMS, 0, -1):
        rest = j * (k - j) / (z - k + 2 * j + 1 + rest)
    return z - k + 1 + rest


def _lower_fraction(k: Array, z: Array) -> Array:
    """z^k exp(-z) over the lower incomplete gamma function: k - z + z/(k - z + 1 + 2z/(...))."""
    rest = np.zeros_like(z)
    for j in range(_TERMS, 0, -1):
        rest = j * z / (k - z + j + rest)
    return k - z + rest


class InverseGamma(Reciprocal):
    r"""The reciprocal of a gamma lifetime.

    .. math::
        f(t) = \frac{s^k}{\Gamma(k)}\,t^{-k-1} e^{-s/t}, \qquad
        S(t) = 1 - \frac{\Gamma(k, s/t)}{\Gamma(k)}, \qquad h(t) = f(t)/S(t).

    It is the inverted exponential at :math:`k = 1`, and Lévy's law at :math:`k = 1/2`. Moments of
    order :math:`k` and above are infinite.

    Parameters
    ----------
    shape : float or array_like
        :math:`k > 0`.
    scale : float or array_like
        :math:`s > 0`.

    References
    ----------
    Kayid and Alsayed (2022), *Modeling reliability engineering data using scale-invariant
    quasi-inverse Lindley model*, Eq. 4, with :math:`\nu = k` and :math:`\theta = s`.

    Examples
    --------
    >>> lc.InverseGamma(shape=[1, 3], scale=4).mean().round(4)
    array([inf,  2.])
    """

    shape: Any
    scale: Any
    _narrows = True

    def _base(self) -> Gamma:
        return Gamma._unchecked({"scale": -self._log("scale")}, shape=self.shape)

    def _relative_variance(self) -> Array:
        return np.divide(1, self.shape - 2)

    @classmethod
    def _at(cls, centre: Array, log_shape: Array, wear: Array) -> Self:
        base = Gamma._at(-centre, log_shape, wear)
        return cls._unchecked({"scale": -base._log("scale")}, shape=base.shape)
