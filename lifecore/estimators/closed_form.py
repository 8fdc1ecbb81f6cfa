"""The closed-form exponential-gamma estimators of Srinivasa Rao and others."""

from typing import Any

from numpy.typing import ArrayLike

from .._checks import complete_samples
from .._numerics import quiet


def exponential_gamma_closed_form(times: ArrayLike) -> dict[str, Any]:
    """``lam`` and ``nu`` from the first two power sums, for one sample or each row of a 2-D array.

    For replication only. These estimators are inconsistent, depend on the unit of time, and can be
    negative or infinite. Use :func:`fit` on real data.
    """
    sample = complete_samples(times, "times")
    n, first, second = sample.shape[-1], sample.sum(axis=-1), (sample**2).sum(axis=-1)
    with quiet():
        return {"lam": (n + first - second) / (3 * first - second), "nu": 2 * first / second - 1}
