"""Parameters that no data could tell apart, such as a and b in H = (a + b) t^k.

A family is redundant if some change of its parameters leaves the whole law as it is. Then the
matrix of derivatives of log H, with a row for each time and a column for each parameter, lacks full
rank whatever the parameters. This is the derivative-matrix test of Catchpole, Morgan and Viallefont
(2002, Journal of Applied Statistics 29, 625-636), made numerically.

Full rank at any one law clears the family. So it is called redundant only if every law that was
tried agrees, each on enough times.
"""

from typing import NamedTuple

import numpy as np

from ..._checks import Array
from ..surface import Surface
from .sensitivity import sensitivities

# This many laws are tried, with coordinates within this distance of 0.
_LAWS = 6
_SPREAD = 0.8
# The log times run from -12 to 12, and crowd near 0.
_LOG_TIMES = np.sinh(np.linspace(-3.2, 3.2, 48))
# A law has a say only if its derivatives are known at this many times for each parameter.
_TIMES_FOR_EACH = 3
# A singular value below this share of the largest is zero. Trusted derivatives are ten times more
# accurate than that, and laws of six parameters that can be told apart stay far above it.
_ZERO = 1e-8
# A parameter takes part in a change that leaves the law alone if its share of it exceeds this.
_TAKES_PART = 1e-4


class Redundancy(NamedTuple):
    """The parameters at fault. Both are empty for a family that is not redundant."""

    unused: tuple[str, ...] = ()  # those with no effect at all
    confounded: tuple[str, ...] = ()  # those whose effects can cancel


def redundancy(surface: Surface) -> Redundancy:
    """Test the free parameters of a surface that has no chart."""
    size = len(surface.free)
    links = np.random.default_rng(0).uniform(-_SPREAD, _SPREAD, (_LAWS, size))
    matrices = sensitivities(surface.family, surface.fixed, links, _times(surface)).by_link
    changes = [_idle_changes(matrix) for matrix in matrices]
    known = [change for change in changes if change is not None]
    fewest = min((len(change) for change in known), default=0)
    if not fewest:
        return Redundancy()
    shares = np.max(
        [np.hypot.reduce(np.abs(change)) for change in known if len(change) == fewest], 0
    )
    unused = ~(np.abs(matrices) > 0).any(axis=(0, 1))
    names = np.array(surface.free)
    confounded = (shares > _TAKES_PART) & ~unused
    return Redundancy(tuple(names[unused].tolist()), tuple(names[confounded].tolist()))


def _times(surface: Surface) -> Array:
    """Log times across the support. A formula with a time built in is also tried near the data."""
    low, high = surface.family._support
    if surface.powers:
        return _LOG_TIMES
    if high < np.inf:
        return np.log(low + (high - low) / (1 + np.exp(-_LOG_TIMES)))
    near_the_data = _LOG_TIMES + np.nanmedian(surface.centre)
    return np.log(low + np.exp(np.r_[_LOG_TIMES, near_the_data]))


def _idle_changes(matrix: Array) -> Array | None:
    """An orthonormal basis, by rows, of the changes that alter nothing. None if it is unknown."""
    rows = matrix[np.isfinite(matrix).all(axis=1)]
    if len(rows) < _TIMES_FOR_EACH * matrix.shape[1]:
        return None
    lengths = np.abs(rows).max(axis=1, keepdims=True)
    _, singular, directions = np.linalg.svd(rows / np.where(lengths > 0, lengths, 1))
    return directions[singular <= _ZERO * singular[0]]
