"""Where a ridge goes next, from the points that a walk has found on it.

Far out, each coordinate of a ridge moves like some power of the distance along it: in proportion,
like its root or its log, or closing in on a value like its reciprocal. So each is extrapolated
along a straight line in the Box-Cox transform of the distance, (distance^p - 1) / p, for the power
p that best explains the last three points.
"""

import numpy as np
from scipy.special import boxcox

from ..._checks import Array

_POWERS = np.linspace(-2, 1, 25)


def along_a_power(distances: Array, points: Array, target: Array, power: Array | float) -> Array:
    """The points (J, d) at a target distance (J,), from the last two of a walk's points (n, J, d).

    They are NaN unless every distance is positive.
    """
    before, last, wanted = (boxcox(x[:, None], power) for x in (*distances[-2:], target))
    return points[-1] + (points[-1] - points[-2]) * (wanted - last) / (last - before)


def best_powers(distances: Array, points: Array) -> Array:
    """For each coordinate (J, d), the power that best predicts the first of three points."""
    predicted = [along_a_power(distances, points, distances[0], power) for power in _POWERS]
    misses = np.nan_to_num(np.abs(np.array(predicted) - points[0]), nan=np.inf)
    return _POWERS[misses.argmin(axis=0)]
