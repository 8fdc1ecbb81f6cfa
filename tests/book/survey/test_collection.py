"""The public data sets are what their index says, and a reader's own are taken or refused."""

import shutil
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import lifecore as lc
from lifecore_book import survey
from lifecore_book.survey import collection, precomputed

INDEX = collection.read_index()


def test_the_index_credits_every_set_and_the_stored_results_cover_it():
    assert list(survey.book_sets()) == list(INDEX.index)
    assert len(INDEX) >= 50 and INDEX.notna().all(axis=None)


@pytest.mark.parametrize("name", INDEX.index)
def test_a_set_reads_with_no_option_and_meets_the_rules(name):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        data = collection.read_set(name)
    rows = pd.read_csv(collection.FOLDER / f"{name}.csv")
    upper = rows["time"] * rows["status"].map({"failed": 1, "censored": np.inf})
    assert data == lc.Lifetimes(rows["time"], upper, rows["count"], rows.get("entry"))
    events = data.count[data.exact].sum()
    assert (data.n, events) == tuple(INDEX.loc[name, ["units", "events"]])
    assert events >= 10
    assert data.at_most_right_censored and not data.late.all()


def times_of(name):
    data = collection.read_set(name)
    return np.repeat(data.lower, data.count)


def test_sets_give_the_numbers_that_their_sources_print():
    # The help pages of surpyval, for load_bearing_failures and load_lung.
    shape, _, scale = stats.weibull_min.fit(times_of("ball_bearings"), floc=0)
    assert_allclose([scale, shape], [81.875, 2.102], atol=6e-4)
    lung = collection.read_set("lung_ncctg")
    days = np.repeat(lung.lower, lung.count)
    alive = np.repeat(lung.right_censored, lung.count)
    curve = stats.ecdf(stats.CensoredData.right_censored(days, alive)).sf
    assert_allclose(curve.evaluate(365), 0.409, atol=5e-4)

    # The help page GL2 of RelDists prints this deviance for the remission times.
    def deviance(point):
        mu, sigma = point
        x = times_of("bladder_remission")
        mixed = mu * stats.expon.pdf(x, scale=1 / mu) + stats.gamma.pdf(x, sigma, scale=1 / mu)
        return -2 * np.log(mixed / (mu + 1)).sum()

    least = optimize.minimize(deviance, [0.125, 1.19], method="Nelder-Mead").fun
    assert_allclose(least, 826.8288, atol=2e-3)


def test_the_books_other_copies_agree():
    assert_allclose(times_of("repair_times"), lc.datasets.repair_times())
    fans = lc.datasets.generator_fans()
    ours = collection.read_set("generator_fans")
    for column in ("lower", "upper"):
        both = [np.sort(np.repeat(getattr(d, column), d.count)) for d in (fans, ours)]
        assert_allclose(*both)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(collection, "FOLDER", shutil.copytree(collection.FOLDER, tmp_path / "c"))
    return collection.FOLDER


def test_an_added_file_is_a_readers_own(folder):
    (folder / "my pumps.csv").write_text("hours\n5\n8\n13\n21\n34\n")
    own = survey.own_sets({"list": [1, 2, 3, 4, 5], "file": folder / "aarset.csv"})
    assert [own[name].n for name in ("my pumps", "list", "file")] == [5, 5, 50]
    assert list(survey.book_sets()) == list(precomputed.covered())


def test_a_changed_set_is_not_paired_with_stale_results(folder):
    with open(folder / "aarset.csv", "a") as file:
        file.write("90,failed,1\n")
    with pytest.raises(ValueError, match=r"aarset\.csv has changed"):
        survey.book_sets()


@pytest.mark.parametrize(
    ("own", "message"),
    [
        ([1, 2, 3, 4, 5], "must name each set"),
        ({"aarset": [1, 2, 3, 4, 5]}, "another name"),
        ({"a": [1, 2, 2, 2, 3]}, "3 different failure times"),
        ({"a": lc.Lifetimes([1, 2, 3, 4, 5], [np.inf] * 5)}, "0 different failure times"),
        ({"a": [1, 2, 3, 4, -5]}, "positive times"),
        ({"a": 7}, "positive times"),
    ],
)
def test_a_set_that_cannot_be_used_is_refused(own, message):
    with pytest.raises(ValueError, match=message):
        survey.own_sets(own)
