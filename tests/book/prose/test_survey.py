import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifecore as lc
from lifecore_book import running, stored, survey
from lifecore_book.design import design_of
from lifecore_book.parents import in_words
from lifecore_book.survey import answers, chance, collection, contest, converse, report
from lifecore_book.survey.laws import FIRST_CAP, FIRST_STANDARD, NAMES, NEW, RIVALS, STANDARD

ILE, IE, EG, HLE, QIL = NAMES
INVERTED = [ILE, IE, QIL]
MODIFIED = "ModifiedWeibull"


@pytest.fixture(scope="module")
def page(open_page):
    return open_page("survey")


@pytest.fixture(scope="module")
def aic(page):
    return contest.by_set(page.vars.results)


def wins_of(page, law):
    return set(page.vars.leads.index[page.vars.leads[law] > 2])


def test_the_headline(page, aic):
    wins = page.vars.leads > 2
    assert list(wins[[HLE, EG, ILE, IE, QIL]].sum()) == [6, 1, 1, 0, 0]
    assert wins.any(axis=1).sum() == 7 and aic.notna().all(axis=None)
    assert (collection.read_index()["field"] == "medical").mean() > 0.5
    *others, last = map(in_words, STANDARD)
    page.says(
        f"the same {len(page.vars.sets)} public data sets",
        f"all {len(lc.MODELS)} built-in laws",
        f"all ten **standard laws**: the {', '.join(others)} and {last}.",
        "at least 10 events",  # held for each set in test_collection.py
    )


def test_the_rules_that_were_changed(page):
    v = page.vars
    large = collection.read_index().query("units > @FIRST_CAP").index
    assert list(large) == ["flchain", "nafld1", "support2"]
    assert list(v.leads.max(axis=1).nlargest(2).index) == list(large[:2])
    first, six, ten, _, *longer = v.by_rule.to_numpy().tolist()
    assert (first, six, ten) == ([1, 1, 0, 4, 0], [1, 1, 1, 6, 0], [1, 0, 1, 6, 0])
    assert [sum(row) for row in longer] == [5, 3]
    before = contest.leads_over_standard(v.results, FIRST_STANDARD)[ILE].max()
    on_mgus = contest.leads_over_standard(v.uncounted).loc["mgus"]
    page.says(
        f"a cap of {FIRST_CAP:,} units",
        f"from {before:.1f} to {v.leads[ILE].max():.1f}",
        f"leads by {on_mgus[HLE]:.1f}, and the exponential-gamma by {on_mgus[EG]:.1f}",
    )


def test_boundaries_parents_and_early_failures(page, aic):
    v = page.vars
    counts = contest.tally(v.results)
    assert (counts.loc[NEW, "boundary"] > len(v.sets) / 2).all() and not counts.loc[IE, "boundary"]
    over_parent = contest.leads_over_parents(v.results)[NEW] > 2
    assert over_parent.any().all() and (v.leads[NEW][over_parent].median() < 0).all()
    assert v.leads[INVERTED].median().max() < v.leads[[EG, HLE]].median().min()
    failures = {name: np.repeat(d.lower[d.exact], d.count[d.exact]) for name, d in v.sets.items()}
    early = [name for name, times in failures.items() if times.min() < np.median(times) / 10]
    assert (v.leads.loc[early, INVERTED] < -10).all(axis=None)
    page.says(f"In {len(early)} sets, the first", "by more than 10")


def test_the_rivals(page, aic):
    results = page.vars.results
    for law in NAMES:
        record = contest.rival_tally(results, law)
        assert list(record["losses"] > record["wins"]) == [law != IE] * 2
    limits = results[results["boundary"] == contest.LIMIT]
    assert set(limits["model"]) == {"ExponentiatedWeibull"}
    page.says(f"no distinct maximum on {len(limits)} of the sets")


def test_the_wins_of_the_hyper_linear_exponential(page, aic):
    bathtubs, rising = ["flchain", "mgus2", "aarset"], ["armature_bars", "irradiated_mice"]
    assert wins_of(page, HLE) == {*bathtubs, *rising, "nafld1"}
    falls = {}
    for name in wins_of(page, HLE):
        data = page.vars.sets[name]
        ages = np.linspace(data.lower.min(), data.lower.max(), 999)
        hazard = lc.fit(lc.HyperLinearExponential, data).model.hazard(ages)
        assert hazard[-1] > 1.3 * hazard.min()
        falls[name] = hazard[0] / hazard.min() - 1
    assert min(map(falls.get, bathtubs)) > 1 and max(map(falls.get, rising)) == 0
    assert falls["nafld1"] < 0.05
    cohorts, others = bathtubs[:2], ["aarset", "nafld1", *rising]
    assert (aic.loc[cohorts, RIVALS[HLE]].min(axis=1) > aic.loc[cohorts, HLE] + 2).all()
    assert (aic.loc[others, MODIFIED] < aic.loc[others, HLE] - 2).all()

    cohort = page.vars.sets["flchain"]
    later = cohort.lower >= 1
    assert cohort.count[~later].sum() == 3
    rest = lc.Lifetimes(cohort.lower[later], cohort.upper[later], cohort.count[later])
    scores = lc.compare(rest)["aic"]
    page.says(f"the lead is {scores[STANDARD].min() - scores[HLE]:.1f}")


def test_the_win_of_the_exponential_gamma(page, aic):
    assert wins_of(page, EG) == {"nafld1"}
    cohort, scores = page.vars.sets["nafld1"], aic.loc["nafld1"]
    assert scores["LinearExponential"] < scores[EG] - 2
    lead = scores[STANDARD].min() - scores["LinearExponential"]
    page.says(f"a cohort of {cohort.n:,} people", f"standard laws by {lead:.1f}")

    # The hazard lam + nu² t / (1 + nu t) gives the likelihood that wins.
    lam, nu = lc.fit(lc.ExponentialGamma, cohort).params.values()
    t = cohort.lower
    terms = (
        cohort.exact * np.log(lam + nu**2 * t / (1 + nu * t)) - (lam + nu) * t + np.log1p(nu * t)
    )
    assert_allclose(scores[EG], 4 - 2 * cohort.count @ terms)


def test_the_win_of_the_inverted_linear_exponential(page, aic):
    v = page.vars
    assert wins_of(page, ILE) == {"breast_onset"}
    assert aic.loc["breast_onset", STANDARD].idxmin() == "InverseWeibull"
    onset = v.sets["breast_onset"]
    events = onset.count[onset.exact].sum()
    assert 200 <= events < onset.n / 2
    page.says(f"fell ill before {onset.lower[onset.exact].min():.0f}")

    # The closed form F = exp(-lam/t - theta/(2 t^2)) gives the likelihood that wins.
    lam, theta = lc.fit(lc.InvertedLinearExponential, onset).params.values()
    t = onset.lower
    cdf = np.exp(-lam / t - theta / (2 * t**2))
    terms = np.where(onset.exact, (lam * t + theta) / t**3 * cdf, 1 - cdf)
    assert_allclose(aic.loc["breast_onset", ILE], 4 - 2 * onset.count @ np.log(terms))


def test_the_standard_laws_against_scipy(page, aic):
    times = np.repeat(page.vars.sets["aarset"].lower, page.vars.sets["aarset"].count)
    laws = {
        "Weibull": stats.weibull_min,
        "Gamma": stats.gamma,
        "LogNormal": stats.lognorm,
        "LogLogistic": stats.fisk,
        "InverseGaussian": stats.invgauss,
    }
    for name, law in laws.items():
        loglik = law.logpdf(times, *law.fit(times, floc=0)).sum()
        assert_allclose(aic.loc["aarset", name], 4 - 2 * loglik, atol=1e-3)


def test_chance(page):
    tests, simulated = page.vars.chance, page.vars.precomputed.read("chance")
    assert tests.loc[HLE, "p_wins"] < 0.01 and simulated["lead"].max() < tests.loc[EG, "greatest"]
    assert tests.loc[ILE, "p_greatest"] < 0.05
    as_far = simulated[simulated["lead"] >= tests.loc[ILE, "greatest"]]["survey"].nunique()
    page.says(
        f"We ran {chance.SURVEYS} such surveys",
        f"So {1 / (chance.SURVEYS + 1)} is the least",
        f"as well in {as_far / chance.SURVEYS:.0%} of",
    )


@pytest.mark.parametrize(
    ("name", "laws"),
    [("flchain", [HLE]), ("nafld1", [HLE, EG]), ("mgus2", [HLE]), ("breast_onset", [ILE])],
)
def test_the_wins_on_large_sets_do_not_come_from_rounding(page, name, laws):
    nearest = list(contest.by_set(page.vars.results).loc[name, STANDARD].nsmallest(3).index)
    data = collection.read_set(name)
    for below in (0, 1):  # the times may have been rounded down, or up
        lower = np.where(data.exact, np.maximum(np.floor(data.lower) - below, 0), data.lower)
        intervals = lc.Lifetimes(lower, np.where(data.exact, lower + 1, np.inf), data.count)
        aic = lc.compare(intervals, [getattr(lc, law) for law in nearest + laws])["aic"]
        assert aic[laws].max() < aic[nearest].min() - 2


def test_the_converse(page):
    needed = page.vars.needed
    sizes = needed.set_index(["model", "where", "against"])["prefer"].sort_index()
    mahmoud, kayid = (report.rounded_size(sizes[law, "estimate"].item()) for law in (ILE, QIL))
    rao, afify = sizes[EG], sizes[HLE, "simulation"]
    assert afify["LinearExponential"] == converse.SMALLEST
    assert rao.min() > 2 * max(design_of("rao")["SIZES"]) == 2 * page.vars.samples.shape[1]
    beats_weibull = needed.query("against == 'Weibull'")["beat"].item()
    page.says(
        f"from about {round(rao.min(), -1):.0f} to {report.rounded_size(rao.max())} lifetimes",
        f"about {mahmoud} repairs to prefer the inverted linear exponential, and {kayid} to",
        f"beats the Weibull from about {report.rounded_size(beats_weibull)} lifetimes",
    )

    # A share's standard error, over its slope in log n, is the relative error of a size.
    errors = []
    for _, ladder in page.vars.precomputed.read("converse").groupby(["parameters", "against"]):
        near = ladder[ladder["prefer"].between(0.65, 0.92)]
        if len(near) > 1:
            slope = np.polyfit(np.log(near["n"]), near["prefer"], 1)[0]
            errors.append(np.sqrt(0.8 * 0.2 / converse.SAMPLES) / slope)
    page.says(f"error of about {np.median(errors):.0%}")


def test_the_advice(page, aic):
    v = page.vars
    assert (aic["InverseGamma"] - aic[QIL] <= 1e-6).all()
    assert v.needed.query("model == @EG")["prefer"].median() > 200
    assert all(
        np.isinf(setting.law.mean()) == (type(setting.law).__name__ in INVERTED)
        for setting in converse.SETTINGS
    )
    times = lc.datasets.repair_times()
    for law, depends in ((lc.InverseLindley, True), (lc.QuasiInverseLindley, False)):
        change = (
            lc.fit(law, 60 * times).loglik + len(times) * np.log(60) - lc.fit(law, times).loglik
        )
        assert (abs(change) > 1e-3) == depends


def test_the_line_that_the_advice_shows_makes_the_modified_weibull(page, aic):
    assert answers.MODIFIED_WEIBULL in answers.answer("afify", page.vars.results)
    names = {"lc": lc, "np": np}
    exec(answers.MODIFIED_WEIBULL, names)
    fit = lc.fit(names["law"], page.vars.sets["aarset"])
    assert_allclose(fit.aic, aic.loc["aarset", MODIFIED], atol=1e-3, rtol=0)


def test_every_number_in_the_prose_is_held(page):
    assert page.unheld_numbers() == []


def test_the_other_pages_quote_this_run(page):
    for key in answers.ADVICE:
        assert answers.answer(key, answers.read_results()) == answers.answer(key, page.vars.results)
    assert "best standard law on 6," in answers.answer("afify", page.vars.results)


def test_a_readers_sets_change_nothing_that_is_said_of_the_books(page, monkeypatch, tmp_path):
    v = page.vars
    fit_laws = survey.fit_laws
    monkeypatch.setattr(  # the book's own fits are known, and take most of the time
        survey,
        "fit_laws",
        lambda sets, laws: v.built_in if sets == v.sets else fit_laws(sets, laws),
    )
    monkeypatch.setattr(stored, "DERIVED", tmp_path / "data" / "derived")
    for folder in ("book", "data"):
        (tmp_path / folder).mkdir()
    (tmp_path / "_config.yml").touch()
    own = {
        "a win": list(np.repeat(v.sets["aarset"].lower, v.sets["aarset"].count)),
        "inspected": lc.Lifetimes([0, 1, 2, 3, 4, 5], [1, 2, 3, 4, 5, np.inf], [9, 3, 2, 4, 8, 5]),
    }
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        run = running.run_notebook("survey", tmp_path / "book", OWN=own, SEED=1)
    shown = "\n".join(run.shown)

    pd.testing.assert_frame_equal(run.variables["results"], v.results)
    assert all(answers.answer(key, v.results) in shown for key in answers.ADVICE)
    assert shown.count("This run has left the") == 1 and " nan " not in shown
    assert f"out of {len(v.sets) + 2}" in shown and "**a win** has 50 units" in shown
    assert survey.leads_over_standard(run.variables["own_results"]).loc["a win", HLE] > 2
    assert not stored.DERIVED.exists()
