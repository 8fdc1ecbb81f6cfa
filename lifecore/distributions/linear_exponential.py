"""The linear exponential law, its reciprocal and its hazard power."""

from typing import Any, ClassVar, Self

import numpy as np
from scipy.special import expit, log_expit

from .._checks import Array
from .._numerics import Rows, Terms, best_share
from .constructions import HazardPower, Reciprocal, Series
from .forms import HazardLaw
from .interface import Extent, Scan
from .ranges import RATE
from .weibull import Exponential, Rayleigh, Weibull, all_units, best_wear

# A concave curve has one root, and these shares only shorten the way to it.
_FEW_SHARES = np.array([0, 0.5, 0.9, 1])
# Up to this centred log time, t and the shares of a mix are ordinary floats, and need no logs.
_WIDEST_LOG_TIME = 600


class LinearExponential(Series):
    r"""The law whose hazard is a straight line: an exponential and a Rayleigh in series.

    .. math::
        h(t) = \lambda + \theta t, \qquad S(t) = e^{-\lambda t - \theta t^2/2}, \qquad
        f(t) = h(t)\,S(t).

    It is the exponential at :math:`\theta = 0`, and the Rayleigh at :math:`\lambda = 0`.

    Parameters
    ----------
    lam : float or array_like
        :math:`\lambda \ge 0`, the hazard at time zero.
    theta : float or array_like
        :math:`\theta \ge 0`, the slope of the hazard. The two may not both be 0.

    References
    ----------
    The density is Eq. 1.1 both of Afify and of Mahmoud and Mohie El-Din. Srinivasa Rao and others
    (2013) give f, F, S and h as Eq. 1.2 to 1.5.

    Examples
    --------
    >>> lc.LinearExponential(lam=1, theta=2).hazard([0, 1, 2]).round(4)
    array([1., 3., 5.])
    """

    lam: Any
    theta: Any
    _ranges: ClassVar = {"lam": RATE, "theta": RATE}
    _boundaries = "Exponential", "Rayleigh"

    def _parts(self) -> tuple[HazardLaw, HazardLaw]:
        constant = Exponential._unchecked({"scale": -self._log("lam")})
        rising = Rayleigh._unchecked({"theta": self._log("theta")})
        return constant, rising

    def _log_time_at(self, log_cumulative: Array) -> Array:
        """t = 2H / (λ + sqrt(λ² + 2θH)), the form of the root that has no cancellation."""
        log_lam = self._log("lam")
        log_root = np.logaddexp(2 * log_lam, np.log(2) + self._log("theta") + log_cumulative) / 2
        return np.log(2) + log_cumulative - np.logaddexp(log_lam, log_root)

    @classmethod
    def _at(cls, centre: Array, mix: Array, wear: Array) -> Self:
        """At the centre H = exp(wear), and its terms θt²/2 and λt have the log ratio ``mix``."""
        log_lam = log_expit(-mix) + wear - centre
        log_theta = np.log(2) + log_expit(mix) + wear - 2 * centre
        return cls._unchecked({"lam": log_lam, "theta": log_theta})

    @classmethod
    def _scan(cls, extent: Extent) -> Scan:
        """The two terms of H are equal at the log time -mix, so this covers the data."""
        return Scan(-extent.high - 1, -extent.low + 1)

    @classmethod
    def _fast_path(cls, terms: Terms) -> list[Array] | None:
        """For exact and right-censored rows.

        Multiplying λ and θ by one factor shows that at the maximum Σ H = r. That is the line from
        the exponential fit (λ₀, 0) to the Rayleigh fit (0, θ₀). A share w of the way along it, the
        log-likelihood is a constant plus

            Σ log(1 - w + w q),    q = θ₀ t / λ₀,

        summed over the failures. That is concave in w, so the maximum is the one root of its slope,
        Σ (q - 1) / (1 - w + w q), or else an end.
        """
        units = all_units(terms)
        if units is None:
            return None
        failed = terms["exact"]
        log_linear = best_wear(failed, units, 1.0)  # log λ₀
        log_square = best_wear(failed, units, 2.0)  # log θ₀/2
        ratios = Rows(2 * np.exp(failed.y + (log_square - log_linear)[:, None]), failed.weight)

        def profile(q: Rows, w: Array) -> Array:
            return q.total(np.log(1 - w + w * q.y))

        def slope(q: Rows, w: Array) -> Array:
            return q.total((q.y - 1) / (1 - w + w * q.y))

        share = best_share(ratios, profile, slope, _FEW_SHARES)
        log_linear = log_linear + np.log1p(-share)
        log_square = log_square + np.log(share)
        return [log_square - log_linear, np.logaddexp(log_linear, log_square)]


class InvertedLinearExponential(Reciprocal):
    r"""The reciprocal of a linear exponential lifetime, of Mahmoud and Mohie El-Din.

    .. math::
        F(t) = e^{-\lambda/t - \theta/(2t^2)}, \qquad
        f(t) = \frac{\lambda t + \theta}{t^3}\,F(t), \qquad
        S(t) = 1 - F(t), \qquad h(t) = f(t)/S(t).

    It is the inverted exponential at :math:`\theta = 0`, and the inverted Rayleigh at
    :math:`\lambda = 0`. The mean is infinite unless :math:`\lambda = 0`.

    Parameters
    ----------
    lam : float or array_like
        :math:`\lambda \ge 0`, in units of time.
    theta : float or array_like
        :math:`\theta \ge 0`, in squared units of time. The two may not both be 0.

    References
    ----------
    Mahmoud and Mohie El-Din, *The inverted linear exponential distribution as a life time
    distribution*, Eq. 1.2 (f), Eq. 1.3 (F) and Eq. 1.4 (S).

    Examples
    --------
    >>> law = lc.InvertedLinearExponential(lam=1, theta=2)
    >>> print(f"{law.cdf(1):.4f}", law.mean())
    0.1353 inf
    """

    lam: Any
    theta: Any
    _ranges: ClassVar = {"lam": RATE, "theta": RATE}
    _base_family = LinearExponential
    _boundaries = "InvertedExponential", "InvertedRayleigh"

    @classmethod
    def _at(cls, centre: Array, mix: Array, wear: Array) -> Self:
        return cls._unchecked(LinearExponential._at(-centre, mix, wear)._logs)


class HyperLinearExponential(HazardPower):
    r"""The hazard power of the linear exponential law, of Afify.

    With :math:`u = \lambda t + \theta t^2/2`,

    .. math::
        S(t) = e^{-u^\alpha}, \qquad h(t) = \alpha\,(\lambda + \theta t)\,u^{\alpha-1}, \qquad
        f(t) = h(t)\,S(t).

    It is the linear exponential at :math:`\alpha = 1`. It is a Weibull of shape :math:`\alpha` at
    :math:`\theta = 0`, and a Weibull of shape :math:`2\alpha` at :math:`\lambda = 0`. Those two
    boundaries hold the same laws, and a fit reports them as ``theta = 0``.

    Parameters
    ----------
    alpha : float or array_like
        The power :math:`\alpha > 0`.
    lam : float or array_like
        :math:`\lambda \ge 0`, per unit of time.
    theta : float or array_like
        :math:`\theta \ge 0`, per squared unit of time. The two may not both be 0.

    References
    ----------
    Afify, *Hyper linear exponential distribution as a life distribution*, Eq. 1.4 (S), with which
    the likelihood in Eq. 3.1 agrees. In the copy that we read, Eq. 1.2 (f) and Eq. 1.3 (F) omit or
    misplace the power :math:`\alpha`.

    Examples
    --------
    >>> law = lc.HyperLinearExponential(alpha=2, lam=1, theta=2)
    >>> law.cumulative_hazard([1, 2]).round(4)
    array([ 4., 36.])
    """

    alpha: Any
    lam: Any
    theta: Any
    _ranges: ClassVar = {"lam": RATE, "theta": RATE}
    _boundaries = "Weibull", "Weibull"
    _narrows = True

    def _base_and_power(self) -> tuple[HazardLaw, Any]:
        return LinearExponential._unchecked(**vars(self)), self.alpha

    @classmethod
    def _at(cls, centre: Array, mix: Array, log_shape: Array, wear: Array) -> Self:
        """The shape is α, and at the centre H = u^α = exp(wear)."""
        alpha = np.exp(log_shape)
        return cls._unchecked(LinearExponential._at(centre, mix, wear / alpha)._logs, alpha=alpha)

    _scan = LinearExponential._scan

    @classmethod
    def _fast_profile(cls, terms: Terms, mix: Array) -> tuple[list[Array], Array] | None:
        """For exact and right-censored rows.

        With w = expit(mix), the transformed time u = (1 - w) t + w t² has a Weibull law of shape α.
        So the Weibull's fast path gives the other two coordinates. The maximum, less a constant, is
        the Weibull's log-likelihood of u, plus Σ log du/dt over the failures.
        """
        if not terms.keys() <= {"exact", "right"}:
            return None
        if any(np.abs(rows.y).max() > _WIDEST_LOG_TIME for rows in terms.values()):
            return None
        linear = expit(-mix)[:, None]
        square = expit(mix)[:, None]
        transformed = {}
        for term, (y, weight) in terms.items():
            log_u = y + np.log(linear + square * np.exp(y))
            transformed[term] = Rows(*np.broadcast_arrays(log_u, weight))
        failed = terms["exact"]
        centre = failed.total(transformed["exact"].y) / failed.units
        solved = Weibull._fast_path({term: rows.less(centre) for term, rows in transformed.items()})
        assert solved is not None  # the terms were checked above
        log_shape, wear = solved
        log_jacobian = failed.total(np.log(linear + 2 * square * np.exp(failed.y)))
        value = failed.units * (log_shape + wear - centre) + log_jacobian
        return [mix, log_shape, wear - np.exp(log_shape) * centre], value
