"""The statistics that papers on new laws print, with their usual variants."""

import numpy as np
from scipy import special, stats

from lifecore._checks import Array
from lifecore._numerics import quiet
from lifecore.distributions import Distribution, LogNormal
from lifecore.estimators import loglik
from lifecore.inference.goodness import edf_statistics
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


def _chen_balakrishnan(log_u: Array, log_rest: Array) -> Statistics:
    """W* and A* of Chen and Balakrishnan (1995), from log F and log S at each time.

    Each F becomes a normal score. The scores are standardised and tested for normality, with
    W* = W² (1 + 0.5/n) and A* = A² (1 + 0.75/n + 2.25/n²).
    """
    n = len(log_u)
    scores = np.where(log_u < log_rest, special.ndtri_exp(log_u), -special.ndtri_exp(log_rest))
    times = np.exp((scores - scores.mean()) / scores.std(ddof=1))
    if np.ptp(scores) == 0 or not np.isfinite(times).all():
        return {}
    plain = edf_statistics(LogNormal(0, 1), times)
    return {"W*": plain["CvM"] * (1 + 0.5 / n), "A*": plain["AD"] * (1 + 0.75 / n + 2.25 / n**2)}


def distances(model: Distribution, times: Array) -> Statistics:
    """The distances of the times from a law, and the p-values that take the law as known."""
    n = len(times)
    plain = edf_statistics(model, times)
    ks, ad = plain["KS"], plain["AD"]
    with quiet():
        log_u = model._logcdf(np.log(times))
        return {
            **plain,
            **_chen_balakrishnan(log_u, model._logsf(np.log(times))),
            "sqrt(n) KS": ks * np.sqrt(n),
            "KS p-value": stats.kstwobign.sf(ks * np.sqrt(n)),
            "exact KS p-value": stats.kstwo.sf(ks, n),
            "CvM p-value": stats.cramervonmises(np.exp(log_u), "uniform").pvalue,
            "AD p-value": 0.0 if ad == np.inf else anderson_darling.pvalue(ad, n),
        }


def is_complete(data: Lifetimes) -> bool:
    """Whether every unit was watched from new until it failed at a known time."""
    return bool(data.exact.all() and not data.late.any())


def statistics_at(model: Distribution, data: Lifetimes) -> Statistics:
    """Every statistic and variant that these data define, at one setting of the parameters."""
    log_likelihood = loglik(model, data)
    found = criteria(log_likelihood, len(model.params), data)
    if is_complete(data) and data.n >= FEWEST_TIMES and np.isfinite(log_likelihood):
        found |= distances(model, np.repeat(data.lower, data.count))
    return _defined(found)
