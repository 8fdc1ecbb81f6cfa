"""The way of one fit, what its result guarantees, and what its pickle holds."""

import pickle
import pickletools
import re
import sys
from pathlib import Path

import brute_force
import numpy as np
import pytest

import lifecore as lc
from lifecore import estimators
from lifecore.estimators.surface import Surface
from lifecore.inference import fits

ROOT = Path(lc.__file__).parent
REPAIRS, FANS = lc.datasets.repair_times(), lc.datasets.generator_fans()


def files_run_by(work):
    names = set()
    before = sys.getprofile()
    sys.setprofile(lambda frame, *_: names.add(frame.f_code.co_filename))
    try:
        work()
    finally:
        sys.setprofile(before)
    return {path.relative_to(ROOT) for path in map(Path, names) if path.is_relative_to(ROOT)}


@pytest.mark.parametrize("data", [REPAIRS, FANS])
def test_a_fit_of_afifys_law_takes_a_short_way(data):
    files = files_run_by(lambda: lc.fit(lc.HyperLinearExponential, data))
    assert Path("distributions/linear_exponential.py") in files
    assert len(files) < 20
    assert not [path for path in files if {"general", "extras"} & set(path.parts)]


def test_the_glossary_is_short():
    glossary = estimators.__doc__.partition("Glossary")[2]
    assert 0 < len(re.findall(r"^\S.*\n    \S", glossary, re.M)) <= 8


@pytest.mark.parametrize("family", lc.MODELS)
def test_the_loglik_is_that_of_the_model_on_the_data(family):
    rng = np.random.default_rng(0)
    tied = 1e4 * np.ceil(80 * rng.weibull(2, 500))
    for data in (FANS, lc.Lifetimes(tied, tied), brute_force.censor(tied, "right", rng)):
        fit = lc.fit(family, data)
        assert fit.loglik == pytest.approx(brute_force.loglik(fit.model, data), rel=1e-10)


def test_a_search_that_the_data_do_not_confirm_is_refused(monkeypatch):
    honest = Surface.values
    monkeypatch.setattr(Surface, "values", lambda *arguments: honest(*arguments) + 0.01)
    with pytest.raises(lc.NoEstimateError, match="not give the same") as refusal:
        lc.fit(lc.Gamma, REPAIRS)
    assert refusal.value.kind == "numerical"


@pytest.mark.parametrize(
    ("family", "data", "fixed"),
    [
        (lc.Weibull, FANS, None),
        (lc.HyperLinearExponential, REPAIRS, None),  # on a boundary
        (lc.Gamma, REPAIRS, {"shape": 2}),
    ],
)
def test_a_pickle_opens_with_no_fitting_and_gives_the_same_limits(family, data, fixed, monkeypatch):
    fit = lc.fit(family, data, fixed)
    summary = str(fit)
    stored = pickle.dumps(fit)
    opened = []
    assert not [
        path
        for path in files_run_by(lambda: opened.append(pickle.loads(stored)))
        if "estimators" in path.parts
    ]
    (again,) = opened
    with monkeypatch.context() as patch:
        patch.delattr(fits, "estimate")
        for name in ("model", "data", "loglik", "aic", "boundary", "fixed", "local_maximum"):
            assert getattr(again, name) == getattr(fit, name)
    assert again.confint() == fit.confint()
    assert str(again) == summary

    words = {word for _, word, _ in pickletools.genops(stored) if isinstance(word, str)}
    modules = {"lifecore.inference.fits", "lifecore.lifetimes", family.__module__}
    assert {word for word in words if word.startswith("lifecore")} == modules
    assert words & {"_logs", "_found", "_uncertainty", "_summary"} == set()


def test_a_stored_fit_keeps_its_estimates_and_says_if_a_new_search_differs():
    law = lc.Weibull(2, 3)
    stored = lc.Fit(law, lc.fit(lc.Weibull, REPAIRS).data, -300.0, None, {}, False, "")
    opened = pickle.loads(pickle.dumps(stored))
    with pytest.warns(UserWarning, match="come from a new search"):
        opened.confint()
    assert opened.model == law


def test_a_local_maximum_is_called_one_wherever_it_is_shown():
    def pdf(t, m, s, r):
        """The first part can narrow onto any failure, so the likelihood is unbounded."""
        bump = np.exp(-(np.log(t / m) ** 2) / (2 * s**2)) / (t * s * np.sqrt(2 * np.pi))
        return (bump + r * np.exp(-r * t)) / 2

    Mixture = lc.define("Mixture", pdf=pdf)
    rng = np.random.default_rng(0)
    times = np.r_[rng.exponential(size=15), 6 * rng.lognormal(0, 0.2, 15)]
    with pytest.warns(UserWarning, match="unbounded"):
        fit = lc.fit(Mixture, times)
    with pytest.warns(UserWarning, match="unbounded"):
        table = lc.compare(times, [Mixture, lc.Weibull])
    with pytest.warns(UserWarning, match="local maximum in 1 of the 1 samples"):
        many = lc.fit_many(Mixture, [times])
    assert fit.local_maximum and many.local_maximum.tolist() == [True]
    assert "local maximum" in str(fit).splitlines()[0]
    assert table["estimates"].str.contains("local maximum").to_dict() == {
        "Mixture": True,
        "Weibull": False,
    }
    assert not lc.fit(lc.Weibull, times).local_maximum
    assert not lc.fit_many(lc.Weibull, [times]).local_maximum.any()


def test_a_failure_at_an_end_of_the_support_gets_its_true_reason():
    Kumaraswamy = lc.define("K", cdf=lambda t, a, b: 1 - (1 - t**a) ** b, support=(0, 1))
    with pytest.raises(lc.NoEstimateError, match="failed at 1, an end") as refusal:
        lc.fit(Kumaraswamy, [0.2, 0.4, 0.5, 0.7, 1])
    assert refusal.value.kind == "data"
