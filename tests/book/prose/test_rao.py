"""The chapter on Srinivasa Rao et al.: its prose, and its results by independent routes."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import lifecore as lc
from lifecore_book.formulas import numeric
from lifecore_book.labels import is_under
from lifecore_book.papers.rao import (
    closed_forms,
    conclusions,
    estimators,
    long_run,
    moments,
    powers,
    ratios,
    reference,
    study,
)
from lifecore_book.papers.rao.reference import RATES, TIMES
from lifecore_book.readings import read_readings
from lifecore_book.stored import read_derived

PERCENTILES, POWERS = (pd.DataFrame(study.printed(f"Table 4.{k}")).T for k in (1, 2))
every_rate = pytest.mark.parametrize("rates", RATES, ids=str)


@pytest.fixture(scope="module")
def page(open_page):
    return open_page("rao")


def outcomes(*labels):
    rows = read_derived("claims", "rao")
    under = rows[[any(is_under(where, label) for label in labels) for where in rows["where"]]]
    return (under["impact"].where(under["impact"] != "", under["verdict"])).value_counts().to_dict()


def readings(label):
    return read_readings("rao").query("where == @label")


def span(values):
    return f"{np.min(values):.2f} to {np.max(values):.2f}"


def hold_the_formulas(page):
    right = [f"Eq. 1.{k}" for k in range(1, 6)] + [f"Eq. 3.{k}" for k in (2, 3, 4, 5, 8)]
    right += [f"Eq. 2.{k}" for k in (*range(1, 8), *range(10, 14))]
    assert outcomes(*right) == {"reproduced": len(right)}
    assert outcomes("Eq. 2.8") == {"reproduced": 1, "result": 1}
    assert outcomes("Eq. 2.9", "Eq. 3.9", "Eq. 3.10") == {"result": 2, "transcription": 1}
    median, printed_mode = moments.half_life(1, 1), numeric(moments.mode().printed)(lam=1, nu=2)
    page.says(
        f"gives the median as {median:.4f}",
        f"The printed {median:.4f} is the median",
        f"gives {printed_mode:.2f}, and the mode is {moments.peak_of_density(1, 2):.2f}",
    )


def hold_the_estimators(page):
    run = page.vars
    assert outcomes("Eq. 3.6", "Eq. 3.7") == {"conclusion": 1, "result": 1}
    assert outcomes("Section 3") == {"reproduced": 2, "definition": 1}
    true, closed, by_ml = np.split(run.estimates.to_numpy(), 3, axis=1)
    forms = estimators.CLOSED_LAM, estimators.CLOSED_NU
    limit = [numeric(form, estimators.LARGE_SAMPLE) for form in forms]
    limits = [[rate(lam=lam, nu=nu, n=1) for rate in limit] for lam, nu in true]
    assert by_ml == pytest.approx(true, abs=0.1)
    assert closed == pytest.approx(np.array(limits), abs=0.03)
    first = "{:.6g} and {:.6g}".format(*limits[0])
    page.says(
        f"{run.sample.size:,} lifetimes from each setting",
        f"their limits are exactly {first}",
        f"tend to {first}",
        f"{len(run.fits):,} samples of {run.LARGE:,} lifetimes",
    )


def hold_the_percentiles(page):
    run, cells = page.vars, outcomes("Table 4.1")
    assert cells.keys() == {"result", "uncheckable"}
    assert max(found.max() for found in run.by_ml.values()) == 1
    assert np.allclose(POWERS * study.PAPER_RUN, np.round(POWERS * study.PAPER_RUN))
    dropped = pd.Series({case: np.isnan(found).mean() for case, found in run.closed.items()})
    too_low = 0
    for case, row in PERCENTILES.iterrows():
        floor = np.quantile(run.by_ml[case], row.index) - study.HALF_DIGIT
        too_low += sum((row < floor - 3 * study.percentile_error(run.by_ml[case], row)).iloc[3:])
    roots = [row ** (1 / n) for (*_, n), row in PERCENTILES[0.05].items() if n <= 10]
    assert run.percentiles[1, 1, 30][0.95] > 1000  # off the figure's scale
    page.says(
        f"the table reaches {PERCENTILES.max(axis=None):,.0f}",
        f"multiples of {1 / study.PAPER_RUN}",
        f"sampling error of {study.PAPER_RUN:,} samples",
        "The {2:.3f} column (triangles pointing up) and the {3:.3f} column".format(*run.LEVELS),
        f"the 0.050 column lies between ${min(roots):.2f}^n$ and ${max(roots):.2f}^n$",
        f"(e^{{4/3}}/5)^n = {np.exp(4 / 3) / 5:.3f}^n",
        f"at most {dropped.loc[1, 1].max():.0%} of the samples",
        f"about {dropped.drop((1, 1)).max():.0%} or fewer elsewhere",
        f"{cells['result']} of its {PERCENTILES.size} cells differ",
        f"The other {cells['uncheckable']} are uncheckable",
        f"{too_low} of the {PERCENTILES.size // 2} printed lower percentiles",
    )
    page.quotes("Table 4.1", "matches {} cells", "98")


def hold_the_powers(page):
    run = page.vars
    same_mean = pd.Series(run.best["the model's mean"])
    assert outcomes("Table 4.2") == {"uncheckable": POWERS.size}
    assert same_mean.max() < POWERS.min(axis=None)
    within = powers.attainable(run.best["rate 1"])
    assert set(within.index[~within].droplevel(2)) == {(1, 1)}
    assert (POWERS[0.975] > POWERS[0.95]).all()

    found = readings("Table 4.2")["found"]
    gaps = found.str.extract(r"median gap is ([\d.]+)")[0].astype(float)
    assert gaps.argmin() == 0  # the chapter's reading is the nearest
    ours = pd.DataFrame(run.shares).T
    assert (ours - POWERS).abs().median(axis=None) == pytest.approx(gaps.min(), abs=0.005)
    assert (ours - POWERS).drop((1, 1)).abs().max(axis=None) < 0.15
    assert (ours < POWERS).loc[1, 1].all(axis=None)

    limits = run.brackets
    assert limits["entry"].between(limits["least"], limits["most"]).all()
    upper, lower = run.LEVELS[2:4]
    size = np.mean(
        [np.mean(ratios.finite(run.closed[c]) > row[lower]) for c, row in run.percentiles.items()]
    )
    page.says(
        f"powers, of {span(POWERS)}",
        f"powers of {span(POWERS)}",
        f"no {lower:.0%} test can exceed about {same_mean.max():.1f}",
        f"reaches only about {same_mean.max():.1f}, even with {same_mean.idxmax()[2]} lifetimes",
        f"attains {within.sum()} of the {len(within)} entries",
        f"have means of {span([reference.mean(*rates) for rates in study.SETTINGS])}",
        f"the {lower} column",
        f"the {upper} column",
        f"the {upper:.3f} column",
        f"The {upper:.3f} column",
        f"a {1 - run.LEVELS[1]:.1%} test",
        f"{lower:.0%} test",
        f"{lower:.0%} level",
        f"reject a true model {size:.0%} of the time",
        f"All {len(limits)} entries",
        f"narrow for only {sum(limits['most'] - limits['least'] < 0.05)} entries",
    )


def hold_the_conclusions(page):
    assert outcomes(powers.ARE_POWERS) == {"conclusion": 1}
    assert outcomes(conclusions.WILL_SERVE) == {"reproduced": 1}
    for phrase, numbers in [
        ("prefers the exponential in {}", "64% to 80%"),
        ("mean squared error {} below", "5% to 26%"),
        ("has a power of {} against", "7% to 20%"),
    ]:
        page.quotes(conclusions.WILL_SERVE, phrase, numbers)
    page.quotes(conclusions.AGREES, "{} as powers, and {} if", "49% to 98%", "2% to 51%")
    page.quotes(conclusions.AGREES, "the table has {}", "49% to 98%")
    assert list(readings(conclusions.AGREES)["outcome"]) == ["fails", "fails"]
    stated = float(study.paper.published[conclusions.CHANCE])
    calibrated = long_run.read("power").query("level == 0.05").set_index("n")["value"]
    assert calibrated[30].max() == pytest.approx(1 / 3, abs=0.03)
    assert sum(long_run.read("percentile").query("level > 0.5")["value"] != 1) == 1
    page.says(
        f"telling the laws apart at {stated:.0%}",
        f"power of {stated:.0%}",
        "which has {:.0%} to {:.0%}".format(*calibrated.loc[:9].agg(["min", "max"])),
        f"With {calibrated.index.max()} lifetimes",
    )


def hold_the_fit_and_the_exercises(page):
    run = page.vars
    assert (run.fit.boundary, run.pvalue) == ("Exponential", 1)
    assert run.quick["nu"] < 0
    assert min(run.planned.values()) < 0.8 < max(run.planned.values())
    shortest = run.TIMES[:40]
    best = optimize.minimize(
        lambda rates: -reference.loglik(shortest, *rates), [0.2, 0.5], bounds=[(1e-6, 5)] * 2
    )
    simple = 2 - 2 * stats.expon.logpdf(shortest, scale=shortest.mean()).sum()
    page.says(
        f"Von Alven's {len(run.TIMES)} repair times",
        f"coefficient of variation is {stats.variation(run.TIMES):.2f}",
        f"the shortest {len(shortest)}",
        f"{4 + 2 * best.fun:.2f} against {simple:.2f}",
    )
    page.says(f"Draw {len(run.hours)} lifetimes", "Try {}, {} and {}".format(*run.planned))


def test_the_prose_states_what_was_computed(page):
    hold_the_formulas(page)
    hold_the_estimators(page)
    hold_the_percentiles(page)
    hold_the_powers(page)
    hold_the_conclusions(page)
    hold_the_fit_and_the_exercises(page)
    assert page.unheld_numbers() == []


def test_the_samples_come_from_the_series_system(page):
    times = page.vars.samples[1, 2, 10].ravel()
    assert stats.kstest(times, lambda t: 1 - reference.survival(t, 1, 2)).pvalue > 0.001


def test_the_maxima_match_a_grid_in_both_rates(page):
    grid = np.linspace(1e-9, 2, 201)
    lam, nu = grid[:, None, None], grid[:, None]
    for sample, ratio in zip(
        page.vars.samples[1, 2, 10][:12], page.vars.by_ml[1, 2, 10], strict=False
    ):
        t = sample / sample.mean()
        best = (np.log(ratios.bracket(t, lam, nu)) - (lam + nu) * t).sum(axis=-1).max()
        assert -1e-6 < -len(t) - best - np.log(ratio) < 1e-3


def test_the_search_starts_from_the_chapters_ratio(page):
    found = ratios.ratios_of(page.vars.samples[1, 1, 10])
    assert np.allclose(found, page.vars.closed[1, 1, 10], equal_nan=True)


def test_the_best_test_has_the_exact_power_for_one_lifetime(page, monkeypatch):
    # Against the rate λ + ν the ratio falls with t, so the best test rejects the shortest 5%.
    run = page.vars
    monkeypatch.setitem(run.samples, (1, 2, 1), run.samples[1, 2, 10].reshape(-1, 1))
    monkeypatch.setitem(run.exponential, 1, run.exponential[10].reshape(-1, 1))
    cutoff = optimize.brentq(lambda t: reference.survival(t, 1, 2) - 0.95, 0, 1)
    assert run.best_power(1, 2, 1, rate=3) == pytest.approx(stats.expon.cdf(3 * cutoff), abs=0.008)


def test_the_best_power_follows_from_the_two_densities(page):
    run, rate = page.vars, 1 / reference.mean(1, 2)
    null, alternative = (
        (stats.expon.logpdf(t, scale=1 / rate) - np.log(reference.density(t, 1, 2))).sum(axis=1)
        for t in (run.samples[1, 2, 30], run.exponential[30] / rate)
    )
    power = np.mean(alternative > np.quantile(null, 0.95))
    assert run.best["the model's mean"][1, 2, 30] == pytest.approx(power, abs=2e-4)


def test_the_standard_exponential_is_the_kindest_rate(page):
    rng, size = np.random.default_rng(0), (20_000, 10)
    model = np.minimum(rng.exponential(1 / 2, size), rng.gamma(2, size=size))
    null, alternative = (
        (stats.expon.logpdf(t) - np.log(reference.density(t, 2, 1))).sum(axis=1)
        for t in (model, rng.exponential(size=size))
    )
    power = np.mean(alternative > np.quantile(null, 0.95))
    assert page.vars.best["rate 1"][2, 1, 10] == pytest.approx(power, abs=0.02)
    counts = {name: powers.attainable(bound).sum() for name, bound in page.vars.best.items()}
    assert max(counts, key=counts.get) == "rate 1"


def test_eq_3_6_in_the_exponentials_likelihood(page):
    null = page.vars.null
    times = null.samples[2, 2, 30][:50]
    lam, nu = ratios.closed_forms(times)
    logs = stats.expon.logpdf(times, scale=1 / lam) - np.log(reference.density(times, lam, nu))
    found = null.readings[2, 2, 30]["the λ of Eq. 3.6 was used in both likelihoods"]
    assert np.allclose(found[:50], np.exp(logs.sum(axis=1)), atol=0)


def test_a_cell_differs_only_if_no_reading_gives_it(page):
    verdicts = read_derived("claims", "rao").set_index("where")["verdict"]
    for case, row in PERCENTILES.iterrows():
        tried = page.vars.null.readings[case].values()
        given = np.any([study.percentiles_matched(found, row) for found in tried], axis=0)
        wheres = [", ".join(("Table 4.1", *study.parts(case, level))) for level in row.index]
        assert list(verdicts[wheres] == "differs") == list(~given)


def test_the_limits_of_the_closed_forms_in_another_unit():
    minutes = 60 * lc.ExponentialGamma(1, 2).rvs(200_000, rng=0)
    found = 60 * np.array(list(lc.exponential_gamma_closed_form(minutes).values()))
    assert closed_forms.limits(1, 2, unit=1 / 60) == pytest.approx(found, rel=0.01)


def test_the_fit_to_the_repair_times_is_the_exponential(page):
    fit, times, nus = page.vars.fit, page.vars.TIMES, page.vars.nus
    assert fit.loglik == pytest.approx(stats.expon(scale=times.mean()).logpdf(times).sum())
    profile = fit.profile("nu", nus)
    held = optimize.minimize_scalar(
        lambda lam: -reference.loglik(times, lam, nus[-1]), bounds=(0, 1)
    )
    assert profile[-1] == pytest.approx(-held.fun)
    assert (np.diff(profile) < 0).all()


def test_the_model_varies_less_than_the_exponential_and_more_than_the_gamma():
    for w in np.linspace(0.01, 0.99, 9):
        spread = np.sqrt(reference.central_moment(2, 1 - w, w)) / reference.mean(1 - w, w)
        assert 2**-0.5 < spread < 1


def test_the_fitted_exponential_solves_both_likelihood_equations():
    for claim in (estimators.score_for_lam, estimators.score_for_nu):
        score = numeric(claim().printed)(t=TIMES, lam=1 / TIMES.mean(), nu=0)
        assert score == pytest.approx(0, abs=1e-12)


def test_a_maximum_at_zero_lam_need_not_solve_the_first_equation():
    times = np.array([0.8, 0.9, 1.0, 1.1, 1.2])
    rates = lc.fit(lc.ExponentialGamma, times).params
    assert rates["lam"] == 0
    assert numeric(estimators.score_for_lam().printed)(t=times, **rates) < -1


@every_rate
def test_lifecore_has_the_law_of_the_series_system(rates):
    law, density = lc.ExponentialGamma(**rates), reference.density(TIMES, **rates)
    assert np.allclose(law.pdf(TIMES), density, rtol=1e-9)
    assert np.allclose(law.hazard(TIMES), density / reference.survival(TIMES, **rates), rtol=1e-9)
    routes = reference.mean, moments.half_life, moments.peak_of_density
    assert np.allclose([law.mean(), law.median(), law.mode()], [f(**rates) for f in routes])


@every_rate
def test_lifecore_has_the_corrected_information(rates):
    law, (lam, nu), t = lc.ExponentialGamma(**rates), rates.values(), TIMES
    assert np.allclose(lc.expected_information(law), reference.information(**rates))
    d = ratios.bracket(t, lam, nu)
    numerators = [
        (1 + nu * t) ** 2,
        nu**2 * t**2 + 2 * nu * t,
        (lam + 2 * nu) ** 2 * t**2 - 2 * t * d,
    ]
    observed = lc.observed_information(law, t)[np.triu_indices(2)]
    assert np.allclose(observed, (numerators / d**2).sum(axis=1))


def test_lifecore_has_the_printed_closed_forms():
    forms = estimators.CLOSED_LAM, estimators.CLOSED_NU
    printed = [numeric(form)(t=TIMES, n=len(TIMES)) for form in forms]
    assert np.allclose(list(lc.exponential_gamma_closed_form(TIMES).values()), printed)
