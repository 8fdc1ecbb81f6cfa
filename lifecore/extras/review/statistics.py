"""The statistics that papers on new laws print, with their usual variants."""

import numpy as np
from scipy import special, stats

from lifecore._checks import Array
from lifecore._numerics import quiet
from lifecore.distributions import Distribution
from lifecore.estimators import loglik
from lifecore.lifetimes import Lifetimes

from . import anderson_darling

# Chen and Balakrishnan's statistics standardise the times, which needs at least three.
FEWEST_TIMES = 3

Statistics = dict[str, float]


def criteria(log_likelihood: float, k: int, data: Lifetimes) -> Statistics:
    """The criteria of a fit with k parameters, as far as they are defined. Lower is better.

    Papers use "CAIC" for both the corrected AIC (AICc) and the consistent AIC.
    """
    n = data.n
    failures = data.count[~data.right_censored].sum()
    deviance = -2 * log_likelihood
    aic = deviance + 2 * k
    found = {
        "loglik": log_likelihood,
        "-loglik": -log_likelihood,
        "-2loglik": deviance,
        "AIC": aic,
        "AICc": aic + 2 * k * (k + 1) / (n - k - 1) if n > k + 1 else np.nan,
        "consistent AIC": deviance + k * (np.log(n) + 1),
        "BIC": deviance + k * np.log(n),
        "BIC of the failures": deviance + k * np.log(failures) if 0 < failures < n else np.nan,
        "HQIC": deviance + 2 * k * np.log(np.log(n)) if n > 1 else np.nan,
    }
    return _defined(found)


def _defined(found: Statistics) -> Statistics:
    return {name: float(value) for name, value in found.items() if not np.isnan(value)}


def _quadratic_distances(log_u: Array, log_rest: Array) -> tuple[float, float]:
    """Cramér-von Mises W² and Anderson-Darling A², from log u and log(1 - u) with u sorted.

    W² = 1/(12n) + Σ(uᵢ - (2i - 1)/(2n))², and A² = -n - Σ(2i - 1)(log uᵢ + log(1 - uₙ₊₁₋ᵢ))/n.
    """
    n = len(log_u)
    odd = 2 * np.arange(1, n + 1) - 1
    w_squared = 1 / (12 * n) + np.sum((np.exp(log_u) - odd / (2 * n)) ** 2)
    a_squared = -n - odd @ (log_u + log_rest[::-1]) / n
    return float(w_squared), float(a_squared)


def _chen_balakrishnan(log_u: Array, log_rest: Array) -> tuple[float, float]:
    """W* and A* of Chen and Balakrishnan (1995).

    Each u becomes a normal score. The scores are standardised and tested for normality, with
    W* = W² (1 + 0.5/n) and A* = A² (1 + 0.75/n + 2.25/n²).
    """
    n = len(log_u)
    scores = np.where(log_u < log_rest, special.ndtri_exp(log_u), -special.ndtri_exp(log_rest))
    z = (scores - scores.mean()) / scores.std(ddof=1)
    w_squared, a_squared = _quadratic_distances(special.log_ndtr(z), special.log_ndtr(-z))
    return w_squared * (1 + 0.5 / n), a_squared * (1 + 0.75 / n + 2.25 / n**2)


def distances(model: Distribution, times: Array) -> Statistics:
    """The distances of sorted times from a law, and the p-values that take the law as known."""
    n = len(times)
    log_u = np.asarray(model.logcdf(times))
    log_rest = np.asarray(model.logsf(times))
    ks = stats.ks_1samp(np.exp(log_u), stats.uniform.cdf, method="asymp").statistic
    with quiet():
        cvm, ad = _quadratic_distances(log_u, log_rest)
        w_star, a_star = _chen_balakrishnan(log_u, log_rest)
        return {
            "KS": ks,
            "CvM": cvm,
            "AD": ad,
            "W*": w_star,
            "A*": a_star,
            "sqrt(n) KS": ks * np.sqrt(n),
            "KS p-value": stats.kstwobign.sf(ks * np.sqrt(n)),
            "exact KS p-value": stats.kstwo.sf(ks, n),
            "CvM p-value": stats.cramervonmises(np.exp(log_u), "uniform").pvalue,
            "AD p-value": anderson_darling.pvalue(ad, n) if np.isfinite(ad) else 0.0,
        }


def is_complete(data: Lifetimes) -> bool:
    """Whether every unit was watched from new until it failed at a known time."""
    return bool(data.exact.all() and not data.late.any())


def statistics_at(model: Distribution, data: Lifetimes) -> Statistics:
    """Every statistic and variant that these data define, at one setting of the parameters."""
    log_likelihood = loglik(model, data)
    found = criteria(log_likelihood, len(model.params), data)
    if is_complete(data) and data.n >= FEWEST_TIMES and np.isfinite(log_likelihood):
        found |= distances(model, np.sort(np.repeat(data.lower, data.count)))
    return _defined(found)
