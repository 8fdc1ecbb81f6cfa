"""The logs of both tails of the incomplete gamma and beta functions, far past underflow."""

import numpy as np
from scipy import special

from lifecore._checks import Array
from lifecore._numerics import log_complement
from lifecore.distributions.gamma import Gamma

_LOG_FAR = -600.0  # SciPy's results, and its arguments, are trusted down to about exp(-600)
_SMALL_TAIL = 0.05  # below this, taking a tail from 1 would lose more than a digit
_DEPTH = 40  # pairs of terms of the continued fraction, which converges quickly so far out


def log_gamma_tails(shape: Array, log_x: Array) -> tuple[Array, Array]:
    """log P(shape, x) and log Q(shape, x), which are the tails of the built-in gamma law."""
    shape, log_x = np.broadcast_arrays(shape, log_x)
    law = Gamma._unchecked(shape=shape, scale=1.0)
    finite = np.where(np.isinf(log_x), 0.0, log_x)
    ends = [log_x == -np.inf, np.exp(log_x) == np.inf]
    log_lower = np.select(ends, [-np.inf, 0.0], law._logcdf(finite))
    return log_lower, np.select(ends, [0.0, -np.inf], law._logsf(finite))


def upper_beta(a: Array, b: Array, x: Array) -> Array:
    """1 - I_x(a, b). SciPy's ``betaincc`` is six times slower, so it is kept for small results."""
    upper = 1 - special.betainc(a, b, x)
    small = upper < _SMALL_TAIL
    upper[small] = special.betaincc(a[small], b[small], x[small])
    return upper


def log_beta_tails(a: Array, b: Array, log_x: Array, log_rest: Array) -> tuple[Array, Array]:
    """log I_x(a, b) and log(1 - I_x(a, b)), from the logs of x and of 1 - x."""
    # By symmetry, work from whichever of x and 1 - x is the smaller.
    swap = log_x > log_rest
    a, b, log_x, log_rest = np.broadcast_arrays(
        np.where(swap, b, a),
        np.where(swap, a, b),
        np.minimum(log_x, log_rest),
        np.maximum(log_x, log_rest),
    )
    x = np.exp(log_x)
    lower = np.asarray(np.log(special.betainc(a, b, x)))
    upper = np.asarray(log_complement(lower))
    large = lower > np.log(0.5)
    upper[large] = np.log(upper_beta(a[large], b[large], x[large]))

    far = (lower < _LOG_FAR) | (log_x < _LOG_FAR)
    if far.any():
        lower[far] = _log_far_tail(a[far], b[far], log_x[far], log_rest[far])
        upper[far] = log_complement(lower[far])
    far = (upper < _LOG_FAR) & ~far
    if far.any():
        upper[far] = _log_far_tail(b[far], a[far], log_rest[far], log_x[far])
    return np.where(swap, upper, lower), np.where(swap, lower, upper)


def _log_far_tail(a: Array, b: Array, log_x: Array, log_rest: Array) -> Array:
    """log I_x(a, b) far below the mean, by the continued fraction

    I_x(a, b) = x^a (1 - x)^b / (a B(a, b)) / (1 + d1 / (1 + d2 / (1 + ...))), with
    d(2m) = m (b - m) x / ((a + 2m - 1)(a + 2m)),
    d(2m + 1) = -(a + m)(a + b + m) x / ((a + 2m)(a + 2m + 1)).
    """
    x = np.exp(log_x)
    fraction = np.ones_like(x)
    for m in range(_DEPTH if x.any() else 0, -1, -1):
        fraction = 1 - (a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1) * fraction)
        if m > 0:
            fraction = 1 + m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m) * fraction)
    return a * log_x + b * log_rest - np.log(a) - special.betaln(a, b) - np.log(fraction)
