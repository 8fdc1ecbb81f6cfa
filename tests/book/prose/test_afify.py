"""The chapter on Afify's paper: its prose, its formulas, and the causes that its ledger names."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import lifecore as lc
from lifecore_book.calculus import course, root
from lifecore_book.formulas import numeric
from lifecore_book.papers.afify import (
    N,
    chi_square,
    covariance,
    estimates,
    hazard,
    likelihood,
    matrices,
    mode,
    moments,
    notation,
    paper,
    reference,
    samples,
)
from lifecore_book.papers.afify.estimates import PRINTED, TRUTH
from lifecore_book.stored import read_derived

Hyper = lc.HyperLinearExponential
ROWS = read_derived("claims", "afify").set_index("where")


def verdicts(*starts):
    return list(ROWS["verdict"][ROWS.index.str.startswith(starts)])


def printed_side(check):
    return numeric(check.printed, check.where)


def score(t, alpha, lam, theta):
    """The chapter's form of the score, with a column for each lifetime."""
    u, v = reference.base(t, lam, theta), lam + theta * t
    a, b = np.array([1 / v, t / v]), np.array([t, t**2 / 2]) / u
    of_rates = a + (alpha - 1 - alpha * u**alpha) * b
    return np.array([1 / alpha + (1 - u**alpha) * np.log(u), *of_rates])


def check_the_model(page):
    true = dict(page.vars.shapes[["shape", "the true hazard"]].to_numpy())
    for shape, alpha in {"1/2 < α < 1": 0.7, "α ≥ 1": 1.5}.items():
        assert course([reference.hazard(hazard.AGES, alpha, 2, 3)]) == true[shape]
    assert true["α = 1/2"] == "falls to √(θ/2)" and true["α < 1/2"] == "falls to zero"
    assert_allclose(reference.hazard(1e30, np.array([0.5, 0.3]), 2, 3), [1.5**0.5, 0], atol=1e-9)
    assert list(page.vars.shapes["agree"]) == [True, False, False, True]
    model = page.vars.model
    page.says(f"at λ = {model.lam} and θ = {model.theta}")
    assert course([model.hazard(page.vars.lowest * np.array([0.999, 1, 1.001]))]) == (
        "falls, then rises"
    )


def check_the_estimates(page):
    truth, fit, run = page.vars.truth, page.vars.fit, page.vars.study[N]
    count = len(run["times"])
    page.says(
        rf"draws {N} lifetimes at $\alpha = {truth.alpha}$, $\lambda = {truth.lam:g}$ and "
        rf"$\theta = {truth.theta:g}$",
        f"{len(page.vars.ideal)} evenly spaced quantiles",
        f"{stats.norm.ppf(0.975):.2f} printed standard errors",
        f"draw {count:,} random samples",
        f"± {stats.norm.ppf(0.975):.2f} standard errors",
    )
    assert list(truth.params.values()) == list(TRUTH)
    assert list(page.vars.printed.params.values()) == list(PRINTED)
    assert_allclose(list(fit.params.values()), TRUTH, rtol=0.1)
    relative = np.array(list(fit.stderr.values())) / TRUTH
    assert relative[0] < 0.15 and (relative[1:] > 0.75).all() and (relative[1:] < 1.25).all()
    below = (estimates.estimates_of(run) < PRINTED).mean(axis=0)
    assert (np.abs(below - 0.5) < 0.4).all()
    assert verdicts("Section 4, estimate") == ["uncheckable"] * 3


def check_the_variances(page):
    run, scatter = page.vars.study[N], page.vars.scatter[N]
    matrix, required = covariance.printed_matrix(), N * PRINTED[0] ** 2
    errors = np.sqrt(np.diag(matrix))
    floors = np.floor(100 * PRINTED[1:] / np.sqrt(required)) / 100
    page.says(
        f"right side {required:.1f}",
        f"left side {covariance.information_on_scale(PRINTED, matrix):.0f}",
        "at least {:.2f} and {:.2f}".format(*floors),
        "are {:.2f} and {:.2f}".format(*errors[1:]),
        "standard errors of {:.2f} and {:.2f}".format(*errors[1:]),
        f"Any sample of {N}",
        f"a sample of 50 large. Yet at {N}",
        "usual 95% interval",
        rf"In {np.mean(run['theta'] > 10 * TRUTH[2]):.0%} of the samples $\hat\theta$ is over ten",
        rf"in {np.mean(run['lam'] < TRUTH[1] / 100):.0%} $\hat\lambda$ is under a hundredth",
    )
    widths = errors / scatter["simulated s.d."].to_numpy()
    assert widths[0] > 4 and (widths[1:] < 1 / 10).all()

    fitted, matrices_of_fits = covariance.interior_fits(run)
    assert len(fitted) == len(run["times"])
    identity = list(map(covariance.information_on_scale, fitted, matrices_of_fits))
    assert_allclose(identity, N * fitted[:, 0] ** 2, rtol=1e-4)
    assert (np.sqrt(covariance.variances(matrices_of_fits))[:, 1:] >= least_errors(fitted)).all()

    # The sign of a covariance does not depend on our rescaling.
    positive = (matrices_of_fits > 0).mean(axis=0)
    assert 0.05 < positive[0, 1] < 0.95 and 0.05 < positive[1, 2] < 0.95 and positive[0, 2] < 0.01
    judged = [ROWS["verdict"][f"{covariance.LABEL}, {name}"] for name in covariance.ENTRIES]
    assert judged == [*["differs"] * 3, "uncheckable", "differs", "uncheckable"]

    excess = scatter["simulated s.d."] / scatter["predicted s.d."]
    assert (excess > 1).all() and excess["θ"] > 3 and (scatter["coverage"] < 0.9).all()
    assert np.sort(run["theta"])[:-10].std() < 0.7 * run["theta"].std()


def least_errors(fitted):
    return fitted[:, 1:] / (np.sqrt(N) * fitted[:, :1])


def check_the_chi_square(page):
    total = chi_square.implied_total()
    critical = stats.chi2.isf(0.05, chi_square.DEGREES)
    known = np.mean(page.vars.statistics[N] > critical)
    estimated = np.mean(page.vars.with_fitted[N] > critical)
    most = N / chi_square.CELLS
    page.says(
        f"that total {N} is at most {most:.1f}",
        f"A total of {total} gives the printed {chi_square.LEAST}",
        f"can give {chi_square.STATISTIC} if they total {total}, and cannot if they total {N}",
        f"does not match a sample of {N}",
        f"With {N} values in nine cells, the smallest expected count is at most {most:.1f}",
        f"prints {chi_square.LEAST}",
        f"fit a total of {total}",
    )
    assert abs(known - 0.05) < 0.02 and estimated < 0.025
    assert round(chi_square.nearest_attainable(total), 3) == chi_square.STATISTIC
    assert round(chi_square.nearest_attainable(N), 3) != chi_square.STATISTIC
    assert verdicts("Section 4, chi-square, p-value") == ["reproduced"]
    assert verdicts(chi_square.ACCEPTED) == ["uncheckable"]

    usable = read_derived("corrected", "afify-chi-square").set_index("cells from")
    points = usable["5% critical value"].astype(float)
    # With three estimates from the raw times, the law lies between χ² on 5 and on 8 degrees.
    assert points["true law"] == pytest.approx(critical, abs=1)
    assert stats.chi2.isf(0.05, 5) < points["fitted law"] < critical


def check_the_equations(page):
    page.says(
        rf"need $\sum H = {2 * N}$",
        rf"below $n\alpha = {N * PRINTED[0]:.0f}$",
        "implies {:.0f} and {:.0f}".format(*covariance.information_on_rates()),
    )
    assert_allclose(page.vars.sums, estimates.hazard_totals(page.vars.study[N]["times"]))
    assert abs(page.vars.sums.mean() - N) < page.vars.sums.std()


def check_the_repair_times(page):
    times, repairs = page.vars.TIMES, page.vars.fitted
    page.says(f"Von Alven's {len(times)} repair times")
    shape, _, scale = stats.weibull_min.fit(times, floc=0)
    assert repairs.boundary == "Weibull"
    assert_allclose(list(repairs.params.values()), [shape, 1 / scale, 0], rtol=1e-4)
    assert_allclose(repairs.loglik, stats.weibull_min.logpdf(times, shape, scale=scale).sum())
    # With ρ = θ/2λ fixed, t + ρt² is Weibull, which gives the whole profile by another route.
    rho = np.geomspace(1e-4, 1e3, 141)[:, None]
    weibull = lc.fit_many(lc.Weibull, times + rho * times**2)
    profile = weibull.loglik + np.log(1 + 2 * rho * times).sum(axis=1)
    assert (profile < repairs.loglik).all()
    assert_allclose(profile[[0, -1]], repairs.loglik, atol=0.02)
    assert page.vars.ranking.index[0] == "InverseGaussian" and page.vars.gap > 10
    assert course([page.vars.rival.model.hazard(page.vars.t)]) == "rises, then falls"


def check_the_things_to_try(page):
    small, large, awkward = page.vars.scatter[N], page.vars.large, page.vars.awkward
    page.says("on samples of 1,000 lifetimes")
    excess = [rows["simulated s.d."] / rows["predicted s.d."] for rows in (small, large)]
    assert (excess[1] > 1).all() and excess[1]["θ"] < excess[0]["θ"] / 2
    assert (large["coverage"] > small["coverage"]).all()
    closed_form = matrices.observed(page.vars.times, *awkward.params.values())
    assert_allclose(awkward.covariance, np.linalg.inv(closed_form), rtol=1e-4)
    assert awkward.params["lam"] + 100 * awkward.stderr["lam"] < TRUTH[1]
    assert page.vars.drop < stats.chi2.ppf(0.95, 3) / 2


def test_the_prose(open_page):
    page = open_page("afify")
    check_the_model(page)
    check_the_estimates(page)
    check_the_variances(page)
    check_the_chi_square(page)
    check_the_equations(page)
    check_the_repair_times(page)
    check_the_things_to_try(page)
    assert page.unheld_numbers() == []


def test_the_verdicts_that_the_prose_states():
    holding = ("Eq. 1.4", "Eq. 2.4", "Eq. 2.5", "Eq. 3.1", "Eq. 3.2", "Section 1")
    special = ("quantile", "median", "hazard of", "linear", "mode of the lin", "mode of the Ray")
    assert set(verdicts(*holding, *(f"Section 2, {name}" for name in special))) == {"reproduced"}
    assert verdicts("Section 3, second derivative") == ["differs"] * 5
    for correction in paper.corrections:
        assert all("differs" in verdicts(label) for label in correction.labels)
    in_our_copy = paper.places["Slips that may be in our copy"]
    assert set(ROWS.index[ROWS["impact"] == "transcription"]) == set(in_our_copy)
    shapes = ROWS["recomputed"].filter(like="hazard shape").rename(lambda w: w.split(", ")[-1])
    assert shapes["alpha<1/2"] == "decreasing, from ∞ to 0"
    assert shapes["alpha=1/2"] == "decreasing, from ∞ to a constant"
    assert shapes["1/2<alpha<1"].startswith("bathtub")
    assert shapes["1/2<alpha<1 and lambda=0"].startswith("increasing")


@pytest.mark.parametrize("law", notation.LAWS)
def test_the_library_and_the_chapters_closed_forms_agree_with_numerics(law):
    model, (alpha, lam, theta), t = Hyper(**law), law.values(), np.linspace(0.004, 2.5, 30)
    assert_allclose(model.pdf(t), reference.fall_of_survival(t, **law), rtol=1e-9)
    assert_allclose(model.hazard(t), reference.hazard(t, **law), rtol=1e-9)
    for age in (0.3, 0.9, 1.6):
        assert_allclose(model.cdf(age), reference.area_under_density(age, **law), rtol=1e-8)
    mean = reference.moment(1, **law)
    short = 2 * (special.gamma(1 + 1 / alpha) - lam * mean) / theta
    assert_allclose(model.mean(), mean, rtol=1e-6)
    assert_allclose([model.moment(2), short], reference.moment(2, **law), rtol=1e-6)
    assert_allclose([model.ppf(0.3), matrices.quantile(0.3, **law)], reference.quantile(0.3, **law))
    u = reference.base(t, lam, theta)
    rise = np.sign(model.hazard(t * (1 + 1e-6)) - model.hazard(t))
    assert (rise == np.sign((2 * alpha - 1) * theta * u - (1 - alpha) * lam**2)).all()


def test_the_printed_moments_hold_at_alpha_one():
    for law in moments.with_true_mean(notation.fixing(notation.LAWS, alpha=1)):
        assert_allclose(printed_side(moments.mean())(**law), law["mu_1"], rtol=1e-6)
        second = moments.second_moment()
        assert_allclose(printed_side(second)(**law), second.check(**law), rtol=1e-6)


def test_the_first_stationary_point_is_a_peak_only_above_alpha_one():
    t = np.geomspace(1e-6, 2.5, 400)
    for law in mode.PEAKED:
        assert_allclose(Hyper(**law).mode(), reference.mode(**law), rtol=1e-6)
        assert course([np.log(reference.density(t, **law))]) == "rises, then falls"
    for law in [(0.9, 0.2, 2), (0.8, 0.1, 1.5)]:
        assert course([reference.density(t, *law)]) == "falls, then rises, then falls"


@pytest.mark.parametrize("ratio", np.logspace(-2.75, 1.75, 10))
def test_alpha_alone_decides_the_shape_of_the_hazard(ratio):
    for alpha in np.arange(0.05, 1.4, 0.1):
        law = Hyper(alpha, np.sqrt(1.7 * ratio), 1.7)
        rates = law.hazard(hazard.AGES)
        shape = "decreasing" if alpha < 0.5 else "bathtub" if alpha < 1 else "increasing"
        assert hazard.shape_of(rates) == shape
        if shape == "bathtub":
            lowest = law.lam / law.theta * ((2 * alpha - 1) ** -0.5 - 1)
            assert_allclose(hazard.AGES[rates.argmin()], lowest, rtol=0.024)  # one step of the grid
            early = (ratio * (1 - alpha) / (2 * alpha - 1)) ** alpha  # so it grows with the ratio
            assert_allclose(law.cumulative_hazard(lowest), early)


@pytest.mark.parametrize("family", [Hyper, lc.LinearExponential])
def test_the_estimating_equations_are_tried_at_maxima_off_the_boundary(family):
    for point in likelihood.maxima(linear=family is not Hyper):
        fit = lc.fit(family, point["t_i"])
        assert fit.boundary is None
        assert_allclose(list(fit.params.values()), [point[name] for name in fit.params], rtol=1e-4)
        assert_allclose(fit.model.cumulative_hazard(point["t_i"]).sum(), point["n"], rtol=1e-6)


def test_eq_3_4_and_3_5_double_the_cumulative_hazards():
    for_lam, for_theta = map(
        printed_side, (likelihood.lambda_equation(), likelihood.theta_equation())
    )
    for point in samples.ANYWHERE:
        times, law = samples.unpack(**point)
        # Both ratios are 1 where the equations hold.
        ratios = point["lam"] / for_lam(**point) + point["theta"] / for_theta(**point)
        assert_allclose(Hyper(*law).cumulative_hazard(times).sum(), point["n"] * ratios)


def test_three_slips_lead_to_eq_3_3():
    printed = printed_side(likelihood.shape_equation())
    for times in 20 * samples.SAMPLES:  # long lives, at which Eq. 3.3 has a real value
        lam, theta = 0.7, 0.3
        logarithms = np.sum(np.log(lam * times) + np.log(theta * times**2 / 2))
        total = reference.base(times, lam, theta).sum()
        solved = root(
            lambda alpha, rest=times.size + logarithms, u=total: rest - u**alpha * np.log(u), -5, 5
        )
        assert_allclose(printed(**samples.point(times, 1, lam, theta)), solved)
    with np.errstate(invalid="ignore"):
        assert all(np.isnan(printed(**point)) for point in likelihood.maxima())


def test_the_closed_forms_of_the_score_and_the_information():
    for point in samples.ANYWHERE:
        t, law = samples.unpack(**point)
        observed = matrices.observed(t, *law)
        assert_allclose(score(t, *law).sum(axis=1), samples.gradient(samples.loglik, t, law))
        assert_allclose(observed, -samples.hessian(samples.loglik, t, law), rtol=1e-6)
        assert_allclose(observed, lc.observed_information(Hyper(*law), t), rtol=1e-5)
        assert_allclose(matrices.expected(*law), lc.expected_information(Hyper(*law)), rtol=1e-5)
        g, alpha = law * [0, 1, 1], law[0]
        of_hazards = alpha * (alpha - 1) * Hyper(*law).cumulative_hazard(t).sum()
        assert_allclose(g @ observed @ g, t.size * alpha + of_hazards)


def test_the_expected_information_is_the_mean_product_of_scores():
    scores = score(Hyper(*TRUTH).rvs(500_000, rng=2026), *TRUTH)
    exact = matrices.expected(*TRUTH)
    assert_allclose(lc.expected_information(Hyper(*TRUTH)), exact, rtol=1e-5)
    for j, k in covariance.ENTRIES.values():
        products = scores[j] * scores[k]
        assert abs(products.mean() - exact[j, k]) < 3 * stats.sem(products)


def test_the_corrected_covariances_invert_the_information_in_closed_form():
    usable = read_derived("corrected", "afify-covariances")
    for column, law in {"at the printed estimates": PRINTED, "at the true values": TRUTH}.items():
        matrix = np.linalg.inv(N * matrices.expected(*law))
        expected = [matrix[place] for place in covariance.ENTRIES.values()]
        assert_allclose(usable[column].astype(float), expected, rtol=0.005)


def test_the_other_law_is_that_of_eq_1_3():
    t, law = np.array([0.3, 0.9, 1.6]), (0.7, 0.8, 1.5)
    slope = reference.complex_slope(
        lambda s: (1 - np.exp(-reference.base(s, *law[1:]))) ** law[0], t
    )
    assert_allclose(reference.other_density(t, *law), slope)


def test_the_readings_use_the_printed_equations_and_solve_them():
    sides = map(printed_side, (likelihood.lambda_equation(), likelihood.theta_equation()))
    times = matrices.quantile((np.arange(10_000) + 0.5) / 10_000, *TRUTH)
    rates = likelihood.solution_in_a_large_sample()
    assert_allclose([side(**samples.point(times, TRUTH[0], *rates)) for side in sides], rates)
