import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifecore as lc
from lifecore_book.parents import NEW, PARENTS

OLDER = [parent.__name__ for parent in PARENTS.values()]


@pytest.fixture(scope="module")
def page(open_page):
    return open_page("von-alven")


def test_the_ranking(page):
    v = page.vars
    mean = v.times.mean()
    lam = 1 / np.mean(1 / v.times - 1 / mean)
    by_scipy = stats.invgauss(mean / lam, scale=lam).logpdf(v.times).sum()
    assert_allclose(v.fits["InverseGaussian"].loglik, by_scipy)
    assert list(v.ranking.index[:3]) == ["InverseGaussian", "InvertedExponential", "LogNormal"]
    simpler = ["InvertedExponential", "InvertedExponential", "Exponential", "Weibull"]
    assert list(v.ranking.loc[v.NEW, "boundary"]) == simpler
    assert_allclose(v.ranking.loc[v.NEW, "aic"] - v.ranking.loc[simpler, "aic"].to_numpy(), 2)


def test_the_headline(page):
    gains = {
        version: rows.loc[NEW, ["loglik", "aic"]] - rows.loc[OLDER, ["loglik", "aic"]].to_numpy()
        for version, rows in page.vars.rankings.items()
    }
    assert list(gains["kept"]["loglik"] > 0.1) == [False, True, False, True]
    assert all((gains[version]["aic"] > 0).all() for version in ("kept", "censored", "rounded"))


def test_the_two_groups(page):
    v = page.vars
    assert (v.pvalues.iloc[:10] > 0.1).all(axis=None) and (v.pvalues["AD"].iloc[10:] < 0.1).all()
    grid = np.geomspace(v.times.min(), v.times.max(), 200)
    humped = [name for name, fit in v.fits.items() if 0 < np.argmax(fit.model.hazard(grid)) < 199]
    assert set(humped) == {*v.ranking.index[:10], "InvertedRayleigh"}


def test_the_six_longest_repairs(page):
    v = page.vars
    excess, boundary = (
        pd.DataFrame({name: rows[column] for name, rows in v.rankings.items()}).loc[v.ranking.index]
        for column in ("delta_aic", "boundary")
    )
    assert list(boundary.loc[v.NEW, "dropped"] == "") == [True, True, True, False]
    assert (boundary.loc[v.NEW, ["censored", "rounded"]] != "").all(axis=None)
    assert (excess.loc[v.NEW] > 1.99).all(axis=None)
    assert dict(excess.idxmin()) == dict.fromkeys(excess, "InverseGaussian") | {
        "censored": "InvertedExponential"
    }
    assert (excess["rounded"] - excess["kept"]).iloc[:16].abs().max() < 0.5
    assert excess.loc["Gamma", "dropped"] < 2 < 10 < excess.loc["Gamma", "kept"]


def test_the_leaders(page):
    v = page.vars
    assert list(v.wins.index[:3]) == ["InverseGaussian", "InverseLindley", "LogNormal"]
    assert v.wins.iloc[0] > 0.5
    best, inverted, lognormal = (v.fits[name].model for name in v.leaders)
    assert_allclose(best.mean(), v.times.mean())
    assert inverted.mean() == np.inf and inverted.ppf(0.99) > 4 * best.ppf(0.99)
    assert_allclose(lognormal.ppf([0.5, 0.99]), best.ppf([0.5, 0.99]), rtol=0.1)


def test_the_numbers_in_the_prose(page):
    v = page.vars
    n, best = len(v.times), v.fits["InverseGaussian"].model
    dropped = lc.fit(lc.InverseGaussian, v.shorter).model
    dropped_aic = v.rankings["dropped"]["aic"]
    assert dropped_aic[["Gamma", "Weibull"]].max() < dropped_aic["ExponentialGamma"]
    assert dropped_aic["ExponentialGamma"] < dropped_aic["Exponential"]
    page.says(
        f"how long {n} repairs",
        f"Von Alven's {n} times",
        f"all {len(v.ranking)} models",
        "at the 10% level",
        f"the shortest {len(v.shorter)} times, which end at {v.cut:g} hours",
        f"hold {1 - v.shorter.sum() / v.times.sum():.0%} of all",
        f"the nearest {v.step:g}.",
        f"95th percentile falls from {best.ppf(0.95):.1f} to {dropped.ppf(0.95):.1f} hours",
        "less than 1% of the time",
    )
    assert page.unheld_numbers() == []
