"""The p-value of the Anderson-Darling statistic for a fully specified law, which SciPy lacks.

The approximation and its coefficients are those of Marsaglia and Marsaglia (2004).
"""

import numpy as np
from numpy.polynomial import Polynomial

_SMALL = Polynomial([2.00012, 0.247105, -0.0649821, 0.0347962, -0.011672, 0.00168691])
_LARGE = Polynomial([1.0776, -2.30695, 0.43424, -0.082433, 0.008056, -0.0003146])
_MIDDLE_ERROR = Polynomial([-0.00022633, 6.54034, -14.6538, 14.458, -8.259, 1.91864])
_UPPER_ERROR = Polynomial([-130.2137, 745.2337, -1705.091, 1950.646, -1116.360, 255.7844])


def _limiting_cdf(statistic: float) -> float:
    if statistic < 2:
        return float(np.exp(-1.2337141 / statistic) / np.sqrt(statistic) * _SMALL(statistic))
    return float(np.exp(-np.exp(_LARGE(statistic))))


def _correction(limit: float, n: int) -> float:
    """What a sample of n adds to the limiting distribution function."""
    knot = 0.01265 + 0.1757 / n
    if limit > 0.8:
        return float(_UPPER_ERROR(limit) / n)
    if limit >= knot:
        return float(_MIDDLE_ERROR((limit - knot) / (0.8 - knot)) * (0.04213 + 0.01365 / n) / n)
    x = limit / knot
    return float(np.sqrt(x) * (1 - x) * (49 * x - 102) * (0.0037 / n**2 + 0.00078 / n + 6e-5) / n)


def pvalue(statistic: float, n: int) -> float:
    limit = _limiting_cdf(statistic)
    return float(np.clip(1 - limit - _correction(limit, n), 0, 1))
