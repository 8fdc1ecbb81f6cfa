"""The p-value of the Anderson-Darling statistic A², as Table 3 has it: for a law given in advance.

SciPy has none. This is the approximation of Marsaglia and Marsaglia (2004): a limit, and a term
in 1/n. The referee's report has its own, so that each can be checked against the other.
"""

import numpy as np


def _limit(z: float) -> float:
    """P(A² ≤ z) in an endless sample, to about five decimals."""
    if z < 2:
        series = np.polyval([0.00168691, -0.011672, 0.0347962, -0.0649821, 0.247105, 2.00012], z)
        return float(series * np.exp(-1.2337141 / z) / np.sqrt(z))
    series = np.polyval([-0.0003146, 0.008056, -0.082433, 0.43424, -2.30695, 1.0776], z)
    return float(np.exp(-np.exp(series)))


def _finite_sample_term(share: float, n: int) -> float:
    """What to add to the limit's ``share`` for a sample of n. It is fitted in three pieces."""
    low, high = 0.01265 + 0.1757 / n, 0.8
    if share < low:
        x = share / low
        shape = np.sqrt(x) * (1 - x) * (49 * x - 102)
        size = 0.00006 + 0.00078 / n + 0.0037 / n**2
    elif share <= high:
        x = (share - low) / (high - low)
        shape = np.polyval([1.91864, -8.259, 14.458, -14.6538, 6.54034, -0.00022633], x)
        size = 0.04213 + 0.01365 / n
    else:
        shape = np.polyval([255.7844, -1116.360, 1950.646, -1705.091, 745.2337, -130.2137], share)
        size = 1
    return float(shape * size / n)


def pvalue(statistic: float, n: int) -> float:
    share = _limit(statistic)
    return float(np.clip(1 - share - _finite_sample_term(share, n), 0, 1))
