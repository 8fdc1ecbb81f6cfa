"""The exponential law, its hazard powers, and their reciprocals."""

from typing import Any, Self

import numpy as np
from scipy import special

from .._checks import Array
from .._numerics import Rows, Terms, increasing_root
from .constructions import HazardPower, Reciprocal
from .forms import HazardLaw

# After a Newton step this short, the error in the Weibull's log shape is near 1e-12.
_LAST_STEP = 1e-6
# k m(k) is held above this, so that its log stays finite when a step falls far short of the root.
_LEAST_PRODUCT = 0.1
# The first shape is at most this over the latest log time, so that one term cannot swamp the sums.
_LARGEST_EXPONENT = 13


def all_units(terms: Terms) -> Rows | None:
    """The failures and the units still running together, if there are no other rows."""
    if not terms.keys() <= {"exact", "right"}:
        return None
    if "right" not in terms:
        return terms["exact"]
    failed = terms["exact"]
    running = terms["right"]
    return Rows(np.hstack([failed.y, running.y]), np.hstack([failed.weight, running.weight]))


def best_wear(failed: Rows, units: Rows, shape: Array | float) -> Array:
    """The best log c for the cumulative hazard H = c t^k, with the shape k known.

    Apart from a constant the log-likelihood is r log c - c Σ t^k, summed over all units. That is
    concave in c, and its slope is zero at c = r / Σ t^k.
    """
    exponent = shape * units.y
    largest = np.maximum.reduce(exponent, 1)  # taken out of the sum, against overflow
    return np.log(failed.units / units.total(np.exp(exponent - largest[:, None]))) - largest


class Exponential(HazardLaw):
    r"""The law with a constant hazard.

    .. math::
        f(t) = e^{-t/s}/s, \qquad S(t) = e^{-t/s}, \qquad h(t) = 1/s.

    Parameters
    ----------
    scale : float or array_like
        The mean life :math:`s > 0`.

    References
    ----------
    Srinivasa Rao and others (2013), *Exponential-gamma additive failure rate model*, Eq. 2.1,
    with :math:`\lambda = 1/s`.

    Examples
    --------
    >>> lc.Exponential(scale=4).hazard([1, 100]).round(4)
    array([0.25, 0.25])
    """

    scale: Any

    def _log_hazard(self, y: Array) -> Array:
        return -self._log("scale")

    def _log_cumulative_hazard(self, y: Array) -> Array:
        return y - self._log("scale")

    def _log_time_at(self, log_cumulative: Array) -> Array:
        return log_cumulative + self._log("scale")

    def _moment_range(self) -> tuple[Any, Any]:
        return -1.0, np.inf

    def _log_moment(self, order: Array) -> Array:
        """E(T^r) = s^r Γ(1 + r)."""
        return order * self._log("scale") + special.gammaln(1 + order)

    @classmethod
    def _at(cls, centre: Array, wear: Array) -> Self:
        return cls._unchecked({"scale": centre - wear})

    @classmethod
    def _fast_path(cls, terms: Terms) -> list[Array] | None:
        """For exact and right-censored rows: ``best_wear`` with the shape 1."""
        units = all_units(terms)
        return None if units is None else [best_wear(terms["exact"], units, 1.0)]


class _ExponentialPower(HazardPower):
    """H = (t/s)^k, in any parameters."""

    def _log_moment(self, order: Array) -> Array:
        """E(T^r) = s^r Γ(1 + r/k)."""
        base, power = self._base_and_power()
        return order * base._log("scale") + special.gammaln(1 + order / power)


class Weibull(_ExponentialPower):
    r"""The hazard power of the exponential law.

    .. math::
        S(t) = e^{-(t/s)^k}, \qquad h(t) = \frac{k}{s} \left(\frac{t}{s}\right)^{k-1}, \qquad
        f(t) = h(t)\,S(t).

    It is the exponential at :math:`k = 1`, and a Rayleigh at :math:`k = 2`.

    Parameters
    ----------
    shape : float or array_like
        :math:`k > 0`. The hazard falls if it is below 1, and rises if it is above.
    scale : float or array_like
        :math:`s > 0`, the time by which 63.2% have failed.

    Examples
    --------
    >>> lc.Weibull(shape=2, scale=10).sf([5, 10]).round(4)
    array([0.7788, 0.3679])
    """

    shape: Any
    scale: Any
    _narrows = True

    def _base_and_power(self) -> tuple[HazardLaw, Any]:
        return Exponential._unchecked({"scale": self._log("scale")}), self.shape

    def _logpdf(self, y: Array) -> Array:
        """Written out for speed, as the Weibull is fitted more often than any other law."""
        k = self.shape
        log_z = y - self._log("scale")
        return self._log("shape") - self._log("scale") + (k - 1) * log_z - np.exp(k * log_z)

    @classmethod
    def _at(cls, centre: Array, log_shape: Array, wear: Array) -> Self:
        """H = (t/s)^k = exp(wear) at the centre."""
        return cls._unchecked({"shape": log_shape, "scale": centre - wear * np.exp(-log_shape)})

    @classmethod
    def _fast_path(cls, terms: Terms) -> list[Array] | None:
        """For exact and right-censored rows.

        With the wear at its best (``best_wear``), the profile of the shape k is a constant plus
        r log k - r log Σ exp(k y). Both parts are concave in k, so the maximum is the one root of

            k m(k) = 1,    m(k) = Σ y exp(k y) / Σ exp(k y),

        summed over all units. Newton's method solves log{k m(k)} = 0, nearly a line in log k.
        """
        units = all_units(terms)
        if units is None:
            return None
        failed = terms["exact"]
        # A lone sample sheds its first axis, as arithmetic is quicker on numbers than on arrays.
        batch = 0 if len(units.y) == 1 else slice(None)
        y, weight = units.y[batch], units.weight[batch]
        latest = np.maximum.reduce(y, -1)
        before_latest = y - latest[..., None]
        weighted = weight * y
        powers = np.array([weight, weighted, weighted * y])

        def equation_and_slope(log_shape: Array) -> tuple[Array, Array]:
            shape = np.exp(log_shape)
            sums = np.vecdot(powers, np.exp(shape[..., None] * before_latest))
            mean = sums[1] / sums[0]
            variance = sums[2] / sums[0] - mean * mean  # the derivative of m
            product = np.maximum(shape * mean, _LEAST_PRODUCT)
            return np.log(product), 1 + shape * shape * variance / product

        failures = failed.units[batch]
        # Start from the moment estimate: the standard deviation of log T is π / (k sqrt(6)).
        deviation = (failed.total(failed.y**2)[batch] / failures) ** 0.5
        start = np.minimum(np.pi / 6**0.5 / deviation, _LARGEST_EXPONENT / latest)
        log_shape = increasing_root(equation_and_slope, np.log(start), _LAST_STEP)
        shape = np.exp(log_shape)
        total = np.vecdot(weight, np.exp(shape[..., None] * before_latest))
        wear = np.log(failures / total) - shape * latest  # as ``best_wear`` has it
        return [log_shape.reshape(-1), wear.reshape(-1)]


class Rayleigh(_ExponentialPower):
    r"""The law whose hazard is proportional to the age.

    .. math::
        f(t) = \theta t\,e^{-\theta t^2/2}, \qquad S(t) = e^{-\theta t^2/2}, \qquad
        h(t) = \theta t.

    It is the Weibull of shape 2 and scale :math:`\sqrt{2/\theta}`.

    Parameters
    ----------
    theta : float or array_like
        :math:`\theta > 0`, the slope of the hazard.

    Examples
    --------
    >>> lc.Rayleigh(theta=0.5).hazard([1, 2]).round(4)
    array([0.5, 1. ])
    """

    theta: Any

    def _base_and_power(self) -> tuple[HazardLaw, Any]:
        log_scale = (np.log(2) - self._log("theta")) / 2
        return Exponential._unchecked({"scale": log_scale}), 2.0

    def _log_hazard(self, y: Array) -> Array:
        return self._log("theta") + y

    @classmethod
    def _at(cls, centre: Array, wear: Array) -> Self:
        return cls._unchecked({"theta": np.log(2) + wear - 2 * centre})

    @classmethod
    def _fast_path(cls, terms: Terms) -> list[Array] | None:
        """For exact and right-censored rows: ``best_wear`` with the shape 2."""
        units = all_units(terms)
        return None if units is None else [best_wear(terms["exact"], units, 2.0)]


class InvertedExponential(Reciprocal):
    r"""The reciprocal of an exponential lifetime, as Dey studies it.

    .. math::
        f(t) = \frac{\beta}{t^2}\,e^{-\beta/t}, \qquad S(t) = 1 - e^{-\beta/t}, \qquad
        h(t) = \frac{\beta}{t^2\,(e^{\beta/t} - 1)}.

    It is the inverse gamma of shape 1, and the inverse Weibull of shape 1. Its mean is infinite.

    Parameters
    ----------
    beta : float or array_like
        The scale :math:`\beta > 0`. Dey's :math:`\theta` is :math:`1/\beta`.

    References
    ----------
    Dey, *Inverted exponential distribution as a life distribution model from a Bayesian
    viewpoint*, Eq. 1 (the density) and Eq. 2 (the hazard).

    Examples
    --------
    >>> law = lc.InvertedExponential(beta=2)
    >>> print(f"{law.median():.4f}", law.mean())
    2.8854 inf
    """

    beta: Any
    _base_family = Exponential

    def _base(self) -> Exponential:
        return Exponential._unchecked({"scale": -self._log("beta")})

    @classmethod
    def _at(cls, centre: Array, wear: Array) -> Self:
        return cls._unchecked({"beta": wear + centre})


class InvertedRayleigh(Reciprocal):
    r"""The reciprocal of a Rayleigh lifetime.

    .. math::
        f(t) = \frac{\theta}{t^3}\,e^{-\theta/(2t^2)}, \qquad S(t) = 1 - e^{-\theta/(2t^2)}, \qquad
        h(t) = \frac{\theta}{t^3\,\{e^{\theta/(2t^2)} - 1\}}.

    It is an inverse Weibull of shape 2. Its mean is finite, but its variance is not.

    Parameters
    ----------
    theta : float or array_like
        :math:`\theta > 0`, in squared units of time.

    References
    ----------
    Mahmoud and Mohie El-Din, *The inverted linear exponential distribution as a life time
    distribution*, special case (ii) of Eq. 1.2.

    Examples
    --------
    >>> lc.InvertedRayleigh(theta=2).cdf([1, 2]).round(4)
    array([0.3679, 0.7788])
    """

    theta: Any
    _base_family = Rayleigh

    @classmethod
    def _at(cls, centre: Array, wear: Array) -> Self:
        return cls._unchecked(Rayleigh._at(-centre, wear)._logs)


class InverseWeibull(Reciprocal):
    r"""The reciprocal of a Weibull lifetime, also called Fréchet's law.

    .. math::
        f(t) = \alpha\theta\,t^{-\theta-1} e^{-\alpha t^{-\theta}}, \qquad
        S(t) = 1 - e^{-\alpha t^{-\theta}}, \qquad h(t) = f(t)/S(t).

    It is the inverted exponential at :math:`\theta = 1`, and an inverted Rayleigh at
    :math:`\theta = 2`. Moments of order :math:`\theta` and above are infinite.

    Parameters
    ----------
    alpha : float or array_like
        :math:`\alpha > 0`. The scale is :math:`\alpha^{1/\theta}`.
    theta : float or array_like
        The shape :math:`\theta > 0`.

    References
    ----------
    Kayid and Alsayed (2022), *Modeling reliability engineering data using scale-invariant
    quasi-inverse Lindley model*, Section 5, whose parameters these are.

    Examples
    --------
    >>> lc.InverseWeibull(alpha=8, theta=3).cdf([2, 4]).round(4)
    array([0.3679, 0.8825])
    """

    alpha: Any
    theta: Any
    _base_family = Weibull
    _narrows = True

    def _base(self) -> Weibull:
        return Weibull._unchecked({"scale": -self._log("alpha") / self.theta}, shape=self.theta)

    @classmethod
    def _at(cls, centre: Array, log_shape: Array, wear: Array) -> Self:
        shape = np.exp(log_shape)
        return cls._unchecked({"alpha": wear + shape * centre}, theta=shape)
