"""The thresholds that decide when two values tie, and when a climb has converged.

A threshold that only one method needs stands at the top of that method's file.
"""

import numpy as np

from .._checks import Array

# A log-likelihood is a sum of many rounded terms. Its error has a floor, and grows with its size.
_ABSOLUTE_ROUNDING = 1e-9
_RELATIVE_ROUNDING = 1e-14


def rounding(value: Array) -> Array:
    """Log-likelihoods closer than this are equal."""
    return _ABSOLUTE_ROUNDING + _RELATIVE_ROUNDING * np.abs(value)


# Ties

# Log times closer than this are one time, as 0.3 and 0.1 + 0.2 are.
SAME_TIME = 1e-13
# An inner peak must beat a boundary by this much, so that noise never hides the simpler model.
# It is twenty times the floor of rounding, and far below anything that a test could detect.
BOUNDARY_TIE = 2e-8
# A peak that has converged beats one that has not, unless it is lower by this many roundings.
CONVERGED_TIE = 5

# The end of a climb. Gains are in multiples of ``rounding``.

# Newton's method needs about 10 steps near a peak. Only one on a long ridge uses them all.
MOST_STEPS = 200
# A climb has stalled when a step gains less than this.
STALLED_GAIN = 0.1
# It has arrived when the gain that its parabola predicts is less than this, and its move is so
# short that the next would be near 1e-6, as convergence is quadratic.
ARRIVED_GAIN = 10
ARRIVED_MOVE = 1e-3
# Either way, it has converged only if the predicted gain is less than this: about 1e-6.
CONVERGED_GAIN = 1000

# A coordinate past this is a factor of 20,000 from the usual, and has probably run off on a ridge.
# There a climb is only creeping if a step gains less log-likelihood than the second figure.
FRONTIER = 10
CREEPING_GAIN = 0.05
# This many times as far out, even a climb that still gains is left to be followed.
FAR_PAST_FRONTIER = 5

# A parameter whose log is beyond this is within a factor of 2,500 of the largest float, or near
# the denormal ones. It could not be reported, or used in a formula, without overflow.
LARGEST_LOG = 702
