"""Information matrices in closed form, for many samples at once, in the order α, λ, θ."""

from typing import Any

import numpy as np

from .reference import base


def _time_at(u: Any, lam: Any, theta: Any) -> np.ndarray:
    return 2 * u / (lam + np.sqrt(lam**2 + 2 * theta * u))


def quantile(q: Any, alpha: Any, lam: Any, theta: Any) -> np.ndarray:
    """The solution of Eq. 2.4."""
    return _time_at((-np.log1p(-q)) ** (1 / alpha), lam, theta)


def observed(times: np.ndarray, alpha: Any, lam: Any, theta: Any, weights: Any = 1) -> np.ndarray:
    """Minus the true second derivatives. A sample lies along the last axis of ``times``."""
    u, v = base(times, lam, theta), lam + theta * times
    log_u, z = np.log(u), u**alpha
    a, b = np.array([1 / v, times / v]), np.array([times, times**2 / 2]) / u
    terms = np.empty((3, 3, *z.shape))
    terms[0, 0] = 1 / alpha**2 + z * log_u**2
    terms[0, 1:] = terms[1:, 0] = (z + alpha * z * log_u - 1) * b
    terms[1:, 1:] = a * a[:, None] + (alpha - 1) * (1 + alpha * z) * b * b[:, None]
    return np.moveaxis((terms * weights).sum(axis=-1), (0, 1), (-2, -1))


def expected(alpha: Any, lam: Any, theta: Any) -> np.ndarray:
    """The information in one lifetime, by the trapezium rule over the log cumulative hazard."""
    log_z, step = np.linspace(-22, 3.3, 256, retstep=True)
    times = _time_at(np.exp(log_z / alpha), lam, theta)
    return observed(times, alpha, lam, theta, step * np.exp(log_z - np.exp(log_z)))
