"""Standard errors, and Wald, profile-likelihood and bootstrap intervals, for one fitted sample."""

from functools import cached_property, partial
from typing import Literal, NamedTuple, get_args

import numpy as np

from .._checks import Array, Seed, whole_number
from .._numerics import normal_score, quiet
from ..distributions import Distribution
from ..estimators import Estimates, hessian
from ..lifetimes import Lifetimes
from .profile import Profile
from .quantities import ONLY_SAMPLE, Quantity
from .resampling import bootstrap, percentile_limits

Method = Literal["profile", "wald", "bootstrap"]

_SLOPE_STEP = 1e-4  # in standard errors, for the central differences of the delta method
_COMPLEX_STEP = 1e-20  # f'(x) = Im f(x + ih) / h, with no cancellation however small h is


class Request(NamedTuple):
    """How limits are to be found. The last three fields are for the bootstrap."""

    level: float = 0.95
    method: Method = "profile"
    resamples: int = 999
    rng: Seed = None
    n_jobs: int | None = None


class Bounds(NamedTuple):
    """Lower and upper limits, shape (2, R), and the method that gave them."""

    limits: Array
    method: Method
    # NaN, but for a profile that could not be followed to its end: the furthest value reached.
    # That side is left open in ``limits``, so that the interval errs on the wide side.
    reached: Array

    def joined(self, other: "Bounds") -> "Bounds":
        limits = np.hstack([self.limits, other.limits])
        return Bounds(limits, self.method, np.hstack([self.reached, other.reached]))


class Uncertainty:
    """All that is known of the error of one fit."""

    def __init__(self, found: Estimates, model: Distribution, data: Lifetimes) -> None:
        self.surface = found.surface
        self._estimate = found.point
        self._model = model
        self._data = data
        self._profile = Profile(found)

    @cached_property
    def _axes(self) -> Array:
        """The principal axes of the inverse observed information, each one standard error long.

        They are NaN on a boundary, and are never repaired.
        """
        size = self._estimate.size
        if np.isfinite(self._estimate).all():
            whole = partial(self.surface.values, ONLY_SAMPLE)
            sketch = partial(self.surface.sketch.values, ONLY_SAMPLE)
            information = -hessian(whole, self._estimate, rough=sketch)
            if np.isfinite(information).all():
                curvatures, directions = np.linalg.eigh(information)
                return (directions / np.sqrt(curvatures)).T[:, None]
        return np.full((size, 1, size), np.nan)

    def _link_loadings(self, quantity: Quantity, arguments: np.ndarray) -> Array:
        """The delta method: each link's change over one standard error along each axis."""
        step = _SLOPE_STEP * self._axes
        forward = quantity.at(self.surface, arguments, self._estimate + step)
        backward = quantity.at(self.surface, arguments, self._estimate - step)
        return (forward - backward) / (2 * _SLOPE_STEP)

    def loadings(self, quantity: Quantity, arguments: np.ndarray) -> Array:
        """A matrix L for which L' L is the covariance of the quantities."""
        if not (arguments.size and self._estimate.size):
            return np.zeros((0, len(arguments)))
        with quiet():
            links = quantity.at(self.surface, arguments, self._estimate)
            slopes = quantity.unlink(links + 1j * _COMPLEX_STEP).imag / _COMPLEX_STEP
            return self._link_loadings(quantity, arguments) * slopes

    def stderr(self, quantity: Quantity, arguments: np.ndarray) -> Array:
        return _column_lengths(self.loadings(quantity, arguments))

    def bounds(self, quantity: Quantity, arguments: np.ndarray, request: Request) -> Bounds:
        level, method, resamples, rng, n_jobs = request
        if method not in get_args(Method):
            raise ValueError(f"method is {method!r}, but must be 'profile', 'wald' or 'bootstrap'")
        z = normal_score(level)
        nothing = np.full((2, len(arguments)), np.nan)
        if not arguments.size:
            return Bounds(nothing, method, nothing)

        with quiet():
            estimates = quantity.at(self.surface, arguments, self._estimate)
            if not self._estimate.size:  # every parameter is fixed
                return Bounds(_unlinked(quantity, np.array([estimates] * 2)), method, nothing)
            if method == "profile":
                return self._profile_bounds(quantity, arguments, z)
            errors = _column_lengths(self._link_loadings(quantity, arguments))
            if np.isnan(errors).any():  # as on a boundary, where only the profile has a meaning
                return self._profile_bounds(quantity, arguments, z)
            if method == "wald":
                links = estimates + np.outer([-z, z], errors)
            else:
                # Each tail must hold one of the resamples + 1 gaps. 1 - level is inexact.
                fewest = int(np.ceil(round(2 / (1 - level), 3))) - 1
                values = bootstrap(
                    self._model,
                    self._data,
                    dict(self.surface.fixed),
                    lambda refits, _: quantity.link(refits, arguments),
                    whole_number(resamples, "resamples", least=fewest),
                    rng,
                    n_jobs,
                )
                links = percentile_limits(values, estimates, level)
            return Bounds(_unlinked(quantity, links), method, nothing)

    def _profile_bounds(self, quantity: Quantity, arguments: np.ndarray, z: float) -> Bounds:
        links, found = self._profile.limits(quantity, arguments, drop=z**2 / 2)
        # A walk may stop where the quantity itself has run out of floating point.
        outward = np.array([[-1], [1]])
        exhausted = (outward * links > 1) & (quantity.unlink(links) == quantity.unlink(2 * links))
        settled = found | exhausted
        limits = _unlinked(quantity, np.where(settled, links, outward * np.inf))
        return Bounds(limits, "profile", np.where(settled, np.nan, quantity.unlink(links)))


def _column_lengths(loadings: Array) -> Array:
    with quiet():  # by hypot, as a sum of squares may overflow where its root does not
        return np.hypot.reduce(loadings, axis=0, initial=0)


def _unlinked(quantity: Quantity, links: Array) -> Array:
    """Infinity means that the data set no bound, so a limit that overflows is the largest float."""
    limits = quantity.unlink(links)
    return np.where(np.isfinite(links), np.minimum(limits, np.finfo(float).max), limits)
