"""After an edit that a chapter invites, each computed sentence is about the reader's data."""

import re
import warnings

import numpy as np
import pytest
from scipy import stats

import lifecore as lc
from lifecore_book.parents import in_words
from lifecore_book.running import run_notebook

REPAIRS = lc.datasets.repair_times()
SIX = [1.2, 0.4, 3.5, 2.2, 8.1, 5.0]
# Wear-out in another unit, with ties at the top. Their reciprocals vary little, so that α = 0.
WEAR = [412, 655, 701, 733, 790, 802, 845, 870, 905, 960, 960, 960, 1010, 1105, 1180, 1240, 1390]


def shown(key, **edits):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", DeprecationWarning)
        run = run_notebook(key, REPLICATIONS=20, **edits)
    return run.variables, "\n".join(run.shown)


def test_von_alven_on_the_shortest_forty():
    found, text = shown("von-alven", TIMES=REPAIRS[:40])
    aic = found["chapter"].tables["Beside its parent"].set_index("model")["AIC"]
    assert aic["its parent, the exponential"] == pytest.approx(
        2 + 80 * (1 + np.log(REPAIRS[:40].mean()))
    )
    assert "46" not in re.sub(r"\|.*\|", "", text)


def test_von_alven_on_other_times_and_another_seed():
    found, text = shown("von-alven", TIMES=WEAR[::-1], SEED=7)
    shape, _, scale = stats.weibull_min.fit(WEAR, floc=0)
    assert f"AIC favours the **Weibull**, with `shape` = {shape:.3g}" in text
    assert f"`scale` = {round(scale, -1):.0f}" in text
    assert not re.search("repair|hours", text)
    # The sixth longest time is tied with the seventh, and six are censored all the same.
    censored = found["versions"]["censored"]
    assert censored.count[np.isinf(censored.upper)].sum() == 6


def test_von_alven_on_the_fewest_times_that_it_takes_in_a_large_unit():
    _, text = shown("von-alven", TIMES=np.array([*SIX, 0.9, 14, 6.2, 2.9, 0.7]) / 1e4)
    assert "AIC favours" in text and "no fit" not in text


def test_von_alven_on_six_times():
    with pytest.raises(ValueError, match="too few times: TIMES has 6"):
        shown("von-alven", TIMES=SIX)


def test_kayid_where_alpha_is_zero():
    found, text = shown("kayid", TIMES=WEAR, SIZES=[5], SEED=7)
    assert found["alpha"] == 0 and np.argmax(found["profile"]) == 0
    assert "| inverse gamma |\n| its parent, the inverse Lindley" in text
    assert "fitted to your times" in text
    assert "CvM p-value" not in text  # those are at the printed estimates


@pytest.mark.parametrize(("key", "edits"), [("kayid", {"SIZES": [50]}), ("mahmoud", {})])
def test_a_papers_chapter_on_six_times(key, edits):
    _, text = shown(key, TIMES=SIX, **edits)
    assert "its parent, the" in text and " nan " not in text


def test_names_in_computed_sentences():
    names = ["QuasiInverseLindley", "LogLogistic", "InvertedRayleigh"]
    assert [*map(in_words, names)] == ["quasi-inverse Lindley", "log-logistic", "inverted Rayleigh"]
