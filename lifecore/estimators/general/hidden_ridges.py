"""The search for a ridge that is higher than a peak, though a valley hides it from every start.

Such ridges are common in laws of three or more parameters. The exponentiated Weibull, for example,
tends to a law that ends at the longest life, and that can fit a little better than its peak.
"""

import numpy as np

from ..._checks import Index
from ..newton import Peaks, highest, joined
from ..surface import Surface
from .exploration import chase_ridges, without_spikes

# A coordinate is held this far past the frontier. The others are climbed for this many steps, and
# only to this accuracy, because a promising ridge is then followed.
_JUST_PAST = 0.5
_STEPS = 10
_ROUGHLY = 0.02


def highest_far_point(surface: Surface, owners: Index, peaks: Peaks) -> Peaks:
    """Hold each coordinate of each peak just past each side of the frontier, and climb."""
    sides = np.kron(np.eye(len(surface.free)), [[-1], [1]])
    held = sides != 0
    starts = np.where(held, sides * (surface.frontier + _JUST_PAST), peaks.point[:, None])
    sketch = surface.sketch
    far = sketch.climb(owners, starts, held, enough=_ROUGHLY, most_steps=_STEPS)
    far.converged[:] = False  # the held coordinate is still free to gain

    to_beat = sketch.values(owners, peaks.point[None]).T
    rivals = joined(far, Peaks(peaks.point[:, None], to_beat, np.ones(to_beat.shape, dtype=bool)))
    chase_ridges(sketch, owners, rivals)
    far = rivals.take(np.s_[:, :-1])
    best = highest(without_spikes(sketch, owners, far))
    on_all_rows = surface.values(owners, best.point[None])[0]
    return best._replace(value=np.where(np.isfinite(best.value), on_all_rows, -np.inf))
