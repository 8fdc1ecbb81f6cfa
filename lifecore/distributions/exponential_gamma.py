"""The exponential-gamma law, and the inverse Lindley laws, which are its reciprocals."""

from typing import Any, ClassVar, Self

import numpy as np
from scipy import special

from .._checks import Array
from .._numerics import LOG_TINY, Rows, Terms, best_share, x_minus_log1p
from .constructions import Reciprocal, Series
from .forms import HazardLaw
from .interface import Extent, Scan
from .ranges import RATE, Range
from .weibull import Exponential, best_wear

# The exponential-gamma's slope is read at these shares. They crowd near 1, where it turns fastest.
_SHARES = np.r_[np.linspace(0, 0.9, 25), 0.93, 0.96, 0.98, 0.995, 1]


class _GammaTwo(HazardLaw):
    """The gamma law of shape 2 and rate ν. With z = νt, h = νz/(1 + z) and H = z - log(1 + z)."""

    log_rate: Any

    def _log_hazard(self, y: Array) -> Array:
        return self.log_rate + special.log_expit(y + self.log_rate)

    def _logsf(self, y: Array) -> Array:
        return -x_minus_log1p(np.exp(y + self.log_rate))

    def _log_cumulative_hazard(self, y: Array) -> Array:
        log_z = y + self.log_rate
        near_zero = 2 * log_z - np.log(2)  # H = z²/2, which may underflow
        return np.where(log_z < LOG_TINY, near_zero, np.log(-self._logsf(y)))

    def _log_sample(self, size: tuple[int, ...], rng: np.random.Generator) -> Array:
        return np.log(rng.standard_gamma(2, size)) - self.log_rate

    def _moment_range(self) -> tuple[Any, Any]:
        return -2.0, np.inf


class ExponentialGamma(Series):
    r"""An exponential and a gamma of shape 2 in series, of Srinivasa Rao and others.

    .. math::
        h(t) = \lambda + \frac{\nu^2 t}{1 + \nu t}, \qquad
        S(t) = (1 + \nu t)\,e^{-(\lambda + \nu)t}, \qquad f(t) = h(t)\,S(t).

    It is the exponential at :math:`\nu = 0`, and the gamma of shape 2 at :math:`\lambda = 0`. It is
    also a mixture of those two laws, both with the rate :math:`\lambda + \nu`, in the proportions
    :math:`\lambda : \nu`.

    Parameters
    ----------
    lam : float or array_like
        :math:`\lambda \ge 0`, the rate of the exponential part.
    nu : float or array_like
        :math:`\nu \ge 0`, the rate of the gamma part. The two may not both be 0.

    References
    ----------
    Srinivasa Rao, Kantam, Rosaiah and Sridhar Babu (2013), *Exponential-gamma additive failure rate
    model*, Eq. 2.3 (S), Eq. 2.4 (f) and Eq. 2.6 (h).

    Examples
    --------
    >>> lc.ExponentialGamma(lam=1, nu=2).hazard([0, 0.5, np.inf]).round(4)
    array([1., 2., 3.])
    """

    lam: Any
    nu: Any
    _ranges: ClassVar = {"lam": RATE, "nu": RATE}
    _boundaries = "Exponential", "Gamma"

    def _parts(self) -> tuple[HazardLaw, HazardLaw]:
        constant = Exponential._unchecked({"scale": -self._log("lam")})
        rising = _GammaTwo._unchecked(log_rate=self._log("nu"))
        return constant, rising

    def _log_moment(self, order: Array) -> Array:
        """From the mixture, E(T^r) = {λ Γ(1 + r) + ν Γ(2 + r)} / (λ + ν)^(1 + r)."""
        log_lam = self._log("lam")
        log_nu = self._log("nu")
        # At λ = 0 the first term is absent, even where its gamma function is infinite.
        first = np.where(log_lam > -np.inf, log_lam + special.gammaln(1 + order), -np.inf)
        second = log_nu + special.gammaln(2 + order)
        return np.logaddexp(first, second) - (1 + order) * np.logaddexp(log_lam, log_nu)

    def _log_typical(self) -> Array:
        return self._log_moment(np.array(1.0))

    @classmethod
    def _at(cls, centre: Array, mix: Array, wear: Array) -> Self:
        """The mix is log(ν/λ), and (λ + ν) t = exp(wear) at the centre."""
        return cls._unchecked(_quasi_lindley(-mix, wear - centre)._logs)

    @classmethod
    def _scan(cls, extent: Extent) -> Scan:
        """Below a mix of -2 the law is all but exponential. A small λ can fit one early failure."""
        return Scan(-2, extent.high - extent.low + np.log(extent.units) / 2)

    @classmethod
    def _fast_path(cls, terms: Terms) -> list[Array] | None:
        """For exact rows.

        With the rate ρ = λ + ν and the share w = ν/ρ, the density is ρ (1 - w + w ρ t) exp(-ρ t).
        The two likelihood equations together give ρ = (1 + w) / mean(t), and so does the one for ρ
        at w = 0 or 1. So the maximum lies on that curve. With z = (1 + w) t / mean(t), the
        log-likelihood per unit along it is a constant plus

            mean of log{(1 + w) (1 - w + w z)} - w,

        and its slope is

            2w/(1 + w) × [1 - mean of (z - 1)² / (1 - w + w z)].

        The slope is zero at w = 0 for every sample, so only the bracket is used. The curve is not
        concave, and has two peaks in about 1% of samples. So every change of sign on a grid is
        solved for, and the highest peak is taken.
        """
        if terms.keys() != {"exact"}:
            return None
        failed = terms["exact"]
        log_rate = best_wear(failed, failed, 1.0)  # -log mean(t)
        scaled = Rows(np.exp(failed.y + log_rate[:, None]), failed.weight / failed.units[:, None])

        def profile(times: Rows, w: Array) -> Array:
            return times.total(np.log((1 + w) * (1 - w + w * (1 + w) * times.y)) - w)

        def slope(times: Rows, w: Array) -> Array:
            z = (1 + w) * times.y
            return 1 - times.total((z - 1) ** 2 / (1 - w + w * z))

        share = best_share(scaled, profile, slope, _SHARES)
        return [special.logit(share), log_rate + np.log1p(share)]


def _quasi_lindley(log_alpha: Array, log_theta: Array) -> ExponentialGamma:
    """The exponential-gamma law with λ/ν = α and λ + ν = θ."""
    log_lam = log_theta + special.log_expit(log_alpha)
    log_nu = log_theta + special.log_expit(-log_alpha)
    return ExponentialGamma._unchecked({"lam": log_lam, "nu": log_nu})


class QuasiInverseLindley(Reciprocal):
    r"""The reciprocal of an exponential-gamma lifetime, of Kayid and Alsayed.

    .. math::
        F(t) = \left\{1 + \frac{\theta}{(\alpha + 1)\,t}\right\} e^{-\theta/t}, \qquad
        f(t) = \frac{\theta\,(\alpha t + \theta)}{(\alpha + 1)\,t^3}\,e^{-\theta/t},

    with :math:`S = 1 - F` and :math:`h = f/S`. The exponential-gamma has
    :math:`\lambda + \nu = \theta` and :math:`\lambda/\nu = \alpha`.

    It is an inverse gamma of shape 2 at :math:`\alpha = 0`, the inverted exponential at
    :math:`\alpha = \infty`, and the inverse Lindley at :math:`\alpha = \theta`. The mean is
    infinite unless :math:`\alpha = 0`.

    Parameters
    ----------
    alpha : float or array_like
        The shape :math:`\alpha`, from 0 to ``inf``, both included.
    theta : float or array_like
        The scale :math:`\theta > 0`.

    References
    ----------
    Kayid and Alsayed (2022), *Modeling reliability engineering data using scale-invariant
    quasi-inverse Lindley model*, Eq. 2 (F), Eq. 3 (f) and Eq. 5 (the moments).

    Examples
    --------
    >>> lc.QuasiInverseLindley(alpha=[0, 1, np.inf], theta=1).cdf(1).round(4)
    array([0.7358, 0.5518, 0.3679])
    """

    alpha: Any
    theta: Any
    _ranges: ClassVar = {"alpha": Range(0, np.inf, "zero or more", (0, np.inf))}
    _base_family = ExponentialGamma
    _boundaries = "InvertedExponential", "InverseGamma"

    def _base(self) -> ExponentialGamma:
        return _quasi_lindley(self._log("alpha"), self._log("theta"))

    @classmethod
    def _at(cls, centre: Array, mix: Array, wear: Array) -> Self:
        return cls._unchecked({"alpha": -mix, "theta": wear + centre})


class InverseLindley(Reciprocal):
    r"""The quasi-inverse Lindley law with :math:`\alpha = \theta`.

    .. math::
        F(t) = \left\{1 + \frac{\theta}{(1 + \theta)\,t}\right\} e^{-\theta/t}, \qquad
        f(t) = \frac{\theta^2}{1 + \theta}\,\frac{1 + t}{t^3}\,e^{-\theta/t},

    with :math:`S = 1 - F` and :math:`h = f/S`. The mean is infinite. It is not a scale family, so
    its fit depends on the unit of time.

    Parameters
    ----------
    theta : float or array_like
        :math:`\theta > 0`.

    References
    ----------
    Kayid and Alsayed (2022), *Modeling reliability engineering data using scale-invariant
    quasi-inverse Lindley model*, Eq. 1, who credit Sharma and others.

    Examples
    --------
    >>> print(f"{lc.InverseLindley(theta=1).cdf(1):.4f}")
    0.5518
    """

    theta: Any

    def _base(self) -> ExponentialGamma:
        return _quasi_lindley(self._log("theta"), self._log("theta"))

    @classmethod
    def _at(cls, centre: Array, wear: Array) -> Self:
        return cls._unchecked({"theta": wear + centre})


class _PowerLindley(HazardLaw):
    """The law for which T^α is Lindley's: an exponential-gamma with λ + ν = λ/ν = θ."""

    alpha: Any
    theta: Any

    def _lindley(self) -> HazardLaw:
        return _quasi_lindley(self._log("theta"), self._log("theta"))

    def _log_hazard(self, y: Array) -> Array:
        log_jacobian = np.log(self.alpha) + (self.alpha - 1) * y
        return self._lindley()._log_hazard(self.alpha * y) + log_jacobian

    def _logsf(self, y: Array) -> Array:
        return self._lindley()._logsf(self.alpha * y)

    def _log_cumulative_hazard(self, y: Array) -> Array:
        return self._lindley()._log_cumulative_hazard(self.alpha * y)

    def _log_time_at(self, log_cumulative: Array) -> Array:
        return self._lindley()._log_time_at(log_cumulative) / self.alpha

    def _log_sample(self, size: tuple[int, ...], rng: np.random.Generator) -> Array:
        return self._lindley()._log_sample(size, rng) / self.alpha

    def _moment_range(self) -> tuple[Any, Any]:
        return -self.alpha, np.inf

    def _log_moment(self, order: Array) -> Array:
        return self._lindley()._log_moment(order / self.alpha)


class PowerInverseLindley(Reciprocal):
    r"""The law for which :math:`T^\alpha` is inverse Lindley.

    .. math::
        F(t) = \left\{1 + \frac{\theta}{(1 + \theta)\,t^\alpha}\right\} e^{-\theta t^{-\alpha}},
        \qquad f(t) = \frac{\alpha\theta^2}{1 + \theta}\,\frac{1 + t^\alpha}{t^{2\alpha + 1}}\,
        e^{-\theta t^{-\alpha}},

    with :math:`S = 1 - F` and :math:`h = f/S`. It is the inverse Lindley at :math:`\alpha = 1`.
    Moments of order :math:`\alpha` and above are infinite. It is not a scale family, so its fit
    depends on the unit of time.

    Parameters
    ----------
    alpha : float or array_like
        The power :math:`\alpha > 0`.
    theta : float or array_like
        :math:`\theta > 0`.

    References
    ----------
    Kayid and Alsayed (2022), *Modeling reliability engineering data using scale-invariant
    quasi-inverse Lindley model*, Section 5, where it is a rival to their law.

    Examples
    --------
    >>> lc.PowerInverseLindley(alpha=2, theta=1).cdf([1, 2]).round(4)
    array([0.5518, 0.8762])
    """

    alpha: Any
    theta: Any
    _base_family = _PowerLindley
    _narrows = True

    @classmethod
    def _at(cls, centre: Array, log_shape: Array, wear: Array) -> Self:
        return cls._unchecked({"alpha": log_shape, "theta": wear + np.exp(log_shape) * centre})

    @classmethod
    def _scan(cls, extent: Extent) -> Scan:
        return Scan(extent.log_shape - 1, extent.log_shape + 1)
