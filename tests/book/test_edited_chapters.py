"""What the chapters on Srinivasa Rao, Afify and Dey say of a reader's own data and design."""

import re

import numpy as np
import pytest
from scipy import stats

import lifecore as lc
from lifecore_book.running import run_notebook

CHAPTERS = ["rao", "afify", "dey"]
# In a large unit and with a bathtub hazard, so that the answers are not those of the repair times.
BATHTUB = 1e5 * lc.HyperLinearExponential(0.7, 0.8, 1.5).ppf((np.arange(300) + 0.5) / 300)
EDITS = {"SEED": 5, "REPLICATIONS": 20, "SIZES": [12, 5], "TIMES": list(BATHTUB)}


@pytest.fixture(scope="module")
def runs():
    return {name: run_notebook(name, **EDITS) for name in CHAPTERS}


def text_of(run):
    return "\n".join(run.shown)


@pytest.mark.parametrize("name", CHAPTERS)
def test_no_output_speaks_of_the_books_data(runs, name):
    text = text_of(runs[name])
    assert not re.search(r"repair|Von Alven|\bnan\b", text)


@pytest.mark.parametrize("name", CHAPTERS)
@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"TIMES": [1.0, 2.0, 3.0]}, "too few times"),
        ({"SIZES": [2]}, "SIZES"),
        ({"REPLICATIONS": 1}, "REPLICATIONS"),
    ],
)
def test_too_little_gets_a_clear_message(name, edit, message):
    with pytest.raises(ValueError, match=message):
        run_notebook(name, **edit)


def test_rao_checks_only_the_sizes_that_its_table_has(runs):
    assert re.search(r"The 5% column rejects [\d.]+% of 20 samples", text_of(runs["rao"]))


def test_rao_gives_a_new_size_no_printed_number(runs):
    rows = [line for line in text_of(runs["rao"]).splitlines() if re.match(r"\| n.=.12 ", line)]
    assert rows and all("| ours |" in row for row in rows)


def test_afify_says_that_the_model_wins_where_it_does(runs):
    shape, _, scale = stats.weibull_min.fit(BATHTUB / 1e5, floc=0)
    weibull = stats.weibull_min.logpdf(BATHTUB, shape, scale=1e5 * scale).sum()
    lead = 2 * (runs["afify"].variables["fitted"].loglik - weibull) - 2
    text = text_of(runs["afify"])
    assert "has both a higher likelihood and a lower AIC than its parent" in text
    assert f"Its AIC is {lead:.1f} below the Weibull's" in text
    assert "the hyper linear exponential has the lowest AIC." in text
    assert "theta = 0\n" not in text  # a small rate is not shown as a boundary


def test_dey_gives_the_spread_of_the_readers_estimates(runs):
    n = len(BATHTUB)
    extremes = 1 / (n - 1) + np.expm1(-2 / (n + 1)) / 2
    width = 1 / stats.gamma.ppf(0.025, n) - 1 / stats.gamma.ppf(0.975, n)
    text = text_of(runs["dey"])
    assert f"estimates span {extremes / width:.0%} of the width" in text
