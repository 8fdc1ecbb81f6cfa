"""Parameters that no data could tell apart, such as a and b in H = (a + b) t^k.

A family is redundant if some change of its parameters leaves the whole law as it is. Then the
matrix of derivatives of log H, with a row for each time and a column for each parameter, lacks full
rank whatever the parameters. This is the derivative-matrix test of Catchpole, Morgan and Viallefont
(2002, Journal of Applied Statistics 29, 625-636), made numerically.

Full rank at any one law clears the family. So it is called redundant only if every law that was
tried agrees, each on enough times.
"""

import numpy as np

from ..._checks import Array
from ..existence import Refusal
from . import messages
from .sensitivity import law_at, sensitivities
from .surface import Uncharted

# This many laws are tried, with coordinates within this distance of 0.
_LAWS = 6
_SPREAD = 0.8
# The log times run from -27 to 27, and crowd near 0.
_LOG_TIMES = np.sinh(np.linspace(-4, 4, 48))
# A law has a say only if its derivatives are known at this many times for each parameter.
_TIMES_FOR_EACH = 3
# A singular value below this share of the largest is zero. Trusted derivatives are ten times more
# accurate than that, and laws of six parameters that can be told apart stay far above it.
_ZERO = 1e-8
# A parameter takes part in a change that leaves the law alone if its share of it exceeds this.
_TAKES_PART = 1e-4
# A parameter with no slope is also moved this far in its link, to see if it acts in steps.
_LARGE_MOVE = 5


def redundancy(surface: Uncharted) -> Refusal | None:
    """The refusal that holds for any data, if the free parameters have one."""
    size = len(surface.free)
    links = np.random.default_rng(0).uniform(-_SPREAD, _SPREAD, (_LAWS, size))
    y = _times(surface)
    matrices = sensitivities(surface.family, surface.fixed, links, y)[..., :-1]
    known = [change for change in map(_idle_changes, matrices) if change is not None]
    fewest = min(map(len, known), default=0)
    if not fewest:
        return None
    names = np.array(surface.free)
    unused = ~(np.abs(matrices) > 0).any(axis=(0, 1))

    moves = _LARGE_MOVE * np.eye(size + 1, size, k=-1)[:, None]  # none, and then along each link
    laws = law_at(surface.family, surface.fixed, links + moves)
    before, *after = laws._log_cumulative_hazard(y) + np.zeros((size + 1, 1, 1))
    stepped = unused & (np.abs(after - before) > 0).any(axis=(1, 2))
    if stepped.any():
        return messages.stepped(tuple(names[stepped].tolist()))

    shares = np.max([np.linalg.norm(idle, axis=0) for idle in known if len(idle) == fewest], 0)
    confounded = (shares > _TAKES_PART) & ~unused
    return messages.redundant(tuple(names[unused].tolist()), tuple(names[confounded].tolist()))


def _times(surface: Uncharted) -> Array:
    """Log times across the support, which crowd both near the time 1 and near the data."""
    low, high = surface.family._support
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
