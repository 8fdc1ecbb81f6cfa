"""The ways in which a sample can have no maximum likelihood estimate."""

import numpy as np
from scipy.special import xlogy

from .._checks import Array, Mask
from .likelihood import Samples


class NoEstimateError(ValueError):
    """The likelihood has no finite, unique maximum, or none that could be reached."""


NO_FAILURES = "no unit failed, so the likelihood keeps rising as the lifetimes grow"
NO_SURVIVORS = "every unit is left censored, so the likelihood keeps rising as the lifetimes shrink"
NO_SPREAD = (
    "the data show no spread: every unit could have failed at one and the same time, "
    "so the likelihood keeps rising as the model narrows onto it"
)
TOO_FEW_TIMES = "there are fewer distinct inspection times than parameters, so many fits tie"
NO_AGEING = (
    "units inspected later had not failed more often, "
    "so the likelihood keeps rising as the model spreads without limit"
)
NOT_CONVERGED = (
    "the search did not converge; the maximum may lie where a parameter is too large or too "
    "small for floating point"
)
OVERFLOW = (
    "a parameter at the maximum is too large or too small for floating point; "
    "a unit that puts the times near 1 may help"
)


def lacks_spread(samples: Samples) -> Mask:
    """Whether one time agrees with every row."""
    latest_lower, earliest_upper = samples.crossing()
    # Times that differ only by rounding, such as 0.3 and 0.1 + 0.2, count as equal.
    return latest_lower <= earliest_upper + 1e-13


def distinct_times(samples: Samples) -> Array:
    ends = [
        np.where(count > 0, end, np.nan)
        for y, count, width in samples.kinds.values()
        for end in (y, y + width)
    ]
    return 1 + (np.diff(np.sort(np.hstack(ends), axis=1), axis=1) > 1e-13).sum(axis=1)


def ageless_loglik(samples: Samples) -> Array:
    """The supremum as the shape goes to 0, where the chance of having failed ignores the time."""
    left, right = samples.units("left"), samples.units("right")
    binomial = xlogy(left, left / (left + right)) + xlogy(right, right / (left + right))
    return np.where(samples.units("exact", "interval") > 0, -np.inf, binomial)
