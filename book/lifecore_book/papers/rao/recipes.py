"""A search for a slip behind Table 4.1. It draws its own samples, so it can be run alone."""

import numpy as np
import pandas as pd

import lifecore as lc

from . import paper
from .ratios import Array, bracket, closed_forms, finite, ratios_of
from .study import COLUMNS, PAPER_RUN, percentiles_matched, printed

SAMPLES = 2000
CONTROL, UNCHANGED = "Control", "Closed forms, unchanged"


def _slips(lam: int, nu: int, n: int, rng: np.random.Generator) -> dict[str, Array]:
    """The ratios under each change to the paper's formulas, or to its sampler."""
    shock = rng.exponential(size=(SAMPLES, n))
    wear = rng.gamma(2, size=(SAMPLES, n))
    t = np.minimum(shock / lam, wear / nu)
    mixed = np.where(rng.random((SAMPLES, n)) < 0.5, shock / lam, wear / nu)
    mean = t.mean(axis=1, keepdims=True)
    pair = closed_forms(t)
    lam_hat, nu_hat = pair
    described = ratios_of(t, pair)
    return {
        UNCHANGED: described,
        "Ratio inverted": 1 / described,
        "Negative estimates kept": ratios_of(t, pair, keep_negative=True),
        "The two estimates exchanged": ratios_of(t, (nu_hat, lam_hat)),
        "Eq. 3.7 without its −1": ratios_of(t, (lam_hat, nu_hat + 1)),
        "True rates in L₀": ratios_of(t, (lam, nu)),
        "True λ in L₁": ratios_of(t, pair, exponential_rate=lam),
        "Estimated λ + ν in L₁": ratios_of(t, pair, exponential_rate=lam_hat + nu_hat),
        "ν for ν² in L₀": ratios_of(t, pair, factor=lambda t, a, b: a + (a + 1) * b * t),
        "D taken at the mean": ratios_of(t, pair, factor=lambda t, a, b: bracket(mean, a, b)),
        "Times: sum of the components": ratios_of(shock / lam + wear / nu),
        "Times: equal mixture of the components": ratios_of(mixed),
        "Times: rates used as scales": ratios_of(np.minimum(shock * lam, wear * nu)),
        "Times: exponential, of rate λ + ν": ratios_of(shock / (lam + nu)),
    }


def percentile_readings() -> pd.Series:
    """How many cells of Table 4.1 each slip matches.

    The control puts a run of our own in place of the printed table, and so shows what the right
    recipe would score.
    """
    rng = np.random.default_rng(paper.design["SEED"])
    levels = COLUMNS["Table 4.1"]
    counts = []
    for (lam, nu, n), theirs in printed("Table 4.1").items():
        tried = {name: finite(ratios) for name, ratios in _slips(lam, nu, n, rng).items()}
        fresh = ratios_of(lc.ExponentialGamma(lam, nu).rvs((PAPER_RUN, n), rng))
        control = pd.Series(np.nanquantile(fresh, levels), levels)
        counts.append(
            {CONTROL: percentiles_matched(tried[UNCHANGED], control).sum()}
            | {name: percentiles_matched(ratios, theirs).sum() for name, ratios in tried.items()}
        )
    return pd.DataFrame(counts).sum()
