from itertools import groupby

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import lifecore as lc
from lifecore_book import ratio_limit
from lifecore_book.parents import PARENTS, in_words


@pytest.fixture(scope="module")
def page(open_page):
    return open_page("family")


def trend(law):
    moves = np.sign(np.diff(law.hazard(np.geomspace(0.03, 300, 400))))
    return [move for move, _ in groupby(moves) if move]


def test_every_identity_and_limit_agrees_with_scipy(page):
    assert page.vars.checks["agrees"].tolist() == [True] * 36
    assert page.vars.limits["agrees"].tolist() == [True] * 10
    assert not page.vars.agree(lc.Exponential(1.000001), stats.expon().sf)


def test_each_law_becomes_its_parent_where_the_table_says(page):
    rows = {
        "θ = 0 | yes": (lc.InvertedLinearExponential(3, 0), lc.InvertedExponential(3)),
        "α = θ | no": (lc.QuasiInverseLindley(3, 3), lc.InverseLindley(3)),
        "ν = 0 | yes": (lc.ExponentialGamma(3, 0), lc.Exponential(1 / 3)),
        "α = 1 | no": (lc.HyperLinearExponential(1, 2, 3), lc.LinearExponential(2, 3)),
    }
    assert {type(law): type(parent) for law, parent in rows.values()} == PARENTS
    for where, (law, parent) in rows.items():
        assert page.vars.agree(law, parent.sf)
        names = [in_words(type(model).__name__) for model in (law, parent)]
        page.says(" | ".join([*names, where]))


def test_what_is_said_of_the_limit(page):
    rows = pd.read_csv(ratio_limit.FILE)
    excess = (rows["rejected"] / rows["level"]).groupby(rows["n"]).max()
    assert excess.index[excess <= 1.2].tolist() == [1000, 3000, 10_000]
    (at_30,) = rows.query("n == 30 and level == 0.05")["rejected"]
    samples = ratio_limit.SAMPLES
    error = 100 * np.sqrt(0.05 * 0.95 / samples[300])
    page.says(
        "may be used from about n = 1,000.",
        "the three rows from there on, each test rejects at most about 1.2 times",
        f"At n = 30, the 5% test rejects {at_30:.1%}",
        f"{samples[100]:,} samples up to n = 100, and on {samples[300]:,} beyond. A share near 5%",
        f"at most {error:.1f} points",
        # test_proofs.py holds these.
        "the times 1, 2, 100 and 200",
        r"$10\{\log(1 + w) - w\}$",
        r"$\log(1 + 9w + 10w^2) - 9w$",
    )


def test_the_hazards_have_the_shapes_described(page):
    assert trend(page.vars.model) == [-1, 1]
    shapes = [trend(lc.HyperLinearExponential(alpha, 1, 2)) for alpha in (0.5, 0.55, 0.9, 1)]
    assert shapes == [[-1], [-1, 1], [-1, 1], [1]]
    reciprocals = [
        lc.InvertedRayleigh(1),
        lc.InvertedLinearExponential(1, 2),
        lc.InvertedExponential(1),
        lc.QuasiInverseLindley(2, 3),
        lc.InverseGamma(2, 1),
    ]
    assert [trend(law) for law in reciprocals] == [[1, -1]] * 5
    assert trend(lc.ExponentialGamma(1, 2)) == [1]
    assert page.unheld_numbers() == []


@pytest.mark.parametrize(
    "law",
    [lc.InvertedExponential(2), lc.InvertedLinearExponential(1, 2), lc.QuasiInverseLindley(2, 3)],
    ids=repr,
)
def test_each_decade_of_the_tail_adds_as_much_to_the_mean(law):
    near, far = (integrate.quad(law.sf, start, 10 * start)[0] for start in (1e6, 1e12))
    assert_allclose(far, near, rtol=1e-5)
    assert law.mean() == np.inf
