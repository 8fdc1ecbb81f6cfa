"""The stored simulations agree with smaller fresh runs, and with runs that SciPy alone makes."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import lifecore as lc
from lifecore_book.survey import chance, collection, converse, precomputed
from lifecore_book.survey.laws import NEW

RARE = 1e-4  # a p-value below this is a disagreement


def agree(hits, trials, other_hits, other_trials):
    counts = [[hits, trials - hits], [other_hits, other_trials - other_hits]]
    return stats.fisher_exact(counts).pvalue > RARE


def test_the_stored_wins_by_chance_agree_with_a_fresh_run():
    names = ["breast_onset", "lung_ncctg"]  # small sets seldom give a win by chance
    fresh = pd.concat(chance.chance_wins(name, collection.read_set(name), 80, 1) for name in names)
    stored = precomputed.read("chance").query("data in @names")
    assert len(fresh) > 6  # enough that an empty file would show
    for laws in [NEW, *([name] for name in NEW)]:
        hits = [wins["model"].isin(laws).sum() for wins in (fresh, stored)]
        assert agree(hits[0], 80 * len(names), hits[1], chance.SURVEYS * len(names)), laws


def test_a_lead_in_a_redrawn_set_is_what_a_lone_ranking_gives():
    data = collection.read_set("aids_cohort")  # censored, with late entry
    (drawn,) = chance._redrawn(lc.InvertedExponential(2), data, 1, np.random.default_rng(3))
    assert drawn.n == data.n and drawn.count @ drawn.entry == pytest.approx(data.count @ data.entry)
    aic = lc.compare(drawn)["aic"]
    found = chance._leads(lc.Exponential, [lc.InvertedLinearExponential], drawn)
    assert_allclose(found, aic[chance.STANDARD].min() - aic["InvertedLinearExponential"], atol=1e-4)


def test_the_p_values_count_the_real_survey_and_only_its_sets():
    leads = pd.DataFrame({"A": [5.0, 3.0, -1.0], "B": [1.0, 2.0, 0.0]}, index=["x", "y", "z"])
    rows = [("x", "A", 1, 2.5), ("y", "A", 1, 3), ("x", "A", 2, 6), ("z", "B", 3, 9)]
    columns = ["data", "model", "survey", "lead"]
    simulated = pd.DataFrame([*rows, ("other", "A", 4, 50)], columns=columns)
    tests = chance.against_chance(leads, simulated, surveys=9)
    assert_allclose(tests.loc["A"], [2, 3 / 9, 0.2, 5, 0.2])
    assert_allclose(tests.loc["B"], [0, 1 / 9, 1, np.nan, np.nan])
    assert_allclose(tests.loc[chance.POOLED], [2, 4 / 9, 0.2, 5, 0.3])


@pytest.mark.parametrize(
    "setting", converse.SETTINGS, ids=lambda s: f"{s.law!r} against {s.against.__name__}"
)
def test_the_stored_counts_agree_with_a_fresh_run(setting):
    ladders = (
        precomputed.read("converse").set_index(["model", "parameters", "against"]).sort_index()
    )
    ladder = ladders.loc[[(type(setting.law).__name__, setting.label, setting.against.__name__)]]
    rung = ladder[ladder["prefer"] >= converse.TARGET].iloc[0]
    leads = converse.leads_when_true(setting, rung["n"], 150, np.random.default_rng(1))
    for aim, margin in (("prefer", 0), ("beat", 2)):
        stored = round(rung[aim] * rung["samples"])
        assert agree((leads > margin).sum(), 150, stored, rung["samples"])


def test_the_size_needed_gives_four_in_five_by_an_independent_route():
    needed = converse.sizes_needed(precomputed.read("converse")).set_index("parameters")
    n = round(needed.loc["lam=1, nu=2", "prefer"])
    rng = np.random.default_rng(2)
    times = np.minimum(rng.exponential(1, (1000, n)), rng.gamma(2, 1 / 2, (1000, n)))

    def gain(x):
        def deficit(rates):
            lam, nu = np.abs(rates)
            return (lam + nu) * x.sum() - np.log(lam + nu * (lam + nu) * x).sum()

        least = optimize.minimize(deficit, [1, 2], method="Nelder-Mead", tol=1e-2).fun
        return -least + n * (np.log(x.mean()) + 1)

    share = np.mean([gain(x) > 1 for x in times])
    assert abs(share - 0.8) < 4 * np.sqrt(0.16 / 1000 + 0.16 / 2000)


def test_a_size_is_interpolated_in_its_logarithm():
    ladder = pd.DataFrame({"n": [10, 100, 1000], "prefer": [0.9, 0.95, 1], "beat": [0.5, 0.7, 0.9]})
    named = ladder.assign(model="A", parameters="a=1", against="B", where="simulation")
    assert_allclose(converse.sizes_needed(named)[["prefer", "beat"]], [[10, 1000 / 10**0.5]])
