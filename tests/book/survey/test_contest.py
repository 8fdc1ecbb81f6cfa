"""The counts, and the rivals' maxima."""

import mpmath
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from rival_oracle import highest_loglik

import lifecore as lc
from lifecore_book.survey import collection, contest, figures, precomputed, rivals


# The sets of the chapter's wins, and one each with a limit, a boundary and late entry.
@pytest.mark.parametrize(
    "name", ["aarset", "armature_bars", "mgus2", "irradiated_mice", "gastric", "aids_cohort"]
)
def test_the_stored_rivals_are_the_highest_likelihoods(name):
    data = collection.read_set(name)
    stored = precomputed.read("rivals").query("data == @name")
    by_scipy = [highest_loglik(model, data) for model in stored["model"]]
    assert_allclose(stored["loglik"], by_scipy, atol=2e-3, rtol=0)
    assert_allclose(stored["aic"], 6 - 2 * stored["loglik"], atol=2e-4, rtol=0)
    fresh = contest.fit_rivals({name: data})
    assert_allclose(fresh["loglik"], by_scipy, atol=2e-3, rtol=0)
    assert list(fresh["boundary"]) == list(stored["boundary"])


def test_the_exponentiated_weibull_does_approach_the_limit_that_it_is_credited_with():
    data = collection.read_set("aarset")
    times = [mpmath.mpf(time) for time in np.repeat(data.lower, data.count)]
    k = len(times) / sum(mpmath.log(86 / time) for time in times)
    shape = mpmath.mpf(10) ** 8
    scale, power = 86 * mpmath.exp(15 / shape), k / shape

    def log_density(time):
        z = (time / scale) ** shape
        return mpmath.log(k * z / time) - z + (power - 1) * mpmath.log(-mpmath.expm1(-z))

    reached = float(sum(map(log_density, times)))
    assert_allclose(rivals.exponentiated_weibull_limit(data), reached, atol=1e-4, rtol=0)


def test_the_limit_is_found_for_inspected_data():
    data = lc.Lifetimes([0, 1, 2, 3], [1, 2, 3, 4], [10, 10, 10, 10])
    # The uniform law on (0, 4) gives each interval its observed share, which nothing can exceed.
    assert_allclose(rivals.exponentiated_weibull_limit(data), 40 * np.log(0.25), atol=1e-4)


def results_of(**aic):
    """One set, on which every other law has an AIC of 100."""
    names = [law.__name__ for law in lc.MODELS] + ["ModifiedWeibull", "ExponentiatedWeibull"]
    scores = [aic.get(name, 100.0) for name in names]
    return pd.DataFrame({"data": "a", "model": names, "aic": scores, "boundary": ""})


@pytest.mark.parametrize(
    ("aic", "expected"),
    [
        ({"HyperLinearExponential": 97.9}, [1, 1, 0]),
        ({"HyperLinearExponential": 97.9, "LogLogistic": 99}, [1, 0, 0]),
        ({"HyperLinearExponential": 97.9, "LinearExponential": 90}, [0, 1, 0]),
        ({"HyperLinearExponential": 102 + 1e-9}, [0, 0, 0]),
        ({"HyperLinearExponential": 102.1}, [0, 0, 1]),
        ({"HyperLinearExponential": np.nan}, [0, 0, 0]),
    ],
)
def test_what_counts_as_a_win(aic, expected):
    counts = contest.tally(results_of(**aic)).loc["HyperLinearExponential"]
    assert list(counts[["beats parent", "beats standard", "loses to standard"]]) == expected


def test_a_standard_law_is_judged_against_the_others():
    wins = contest.wins(results_of(InvertedExponential=97, InvertedLinearExponential=96))
    assert (wins["InvertedExponential"], wins["InvertedLinearExponential"]) == (1, 0)


def test_the_observed_hazard_is_events_over_time_at_risk():
    times = [*range(1, 11), 20]
    data = lc.Lifetimes(times, [*range(1, 11), np.inf], entry=[0] * 10 + [7])
    edges, heights = figures.observed_hazard(data)
    assert list(edges) == [0, 5, 10]
    assert_allclose(heights, [5 / (15 + 25), 5 / (15 + 3)])
