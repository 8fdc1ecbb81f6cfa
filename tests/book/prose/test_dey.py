"""The chapter on the inverted exponential, against routes that do not use lifecore."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import lifecore as lc
from lifecore_book.calculus import turning_point
from lifecore_book.papers.dey import ASYMMETRY, EFFICIENCIES, MEANS, RISKS, cells, paper, reference
from lifecore_book.papers.dey.risks import ROWS
from lifecore_book.papers.dey.tables import cut
from lifecore_book.stored import read_derived


@pytest.fixture(scope="module")
def page(open_page):
    return open_page("dey")


@pytest.fixture(scope="module")
def exact(page):
    rows = {(name, n): row for name, table in page.vars.exact.items() for n, row in table.items()}
    return pd.DataFrame(rows).T.rename_axis(["table", "n"])


@pytest.fixture(scope="module")
def rows(page):
    audit = page.vars.chapter.audit
    audit.run(audit.paper.claims)
    return audit.rows().set_index("where")


def test_the_drawn_loss(page):
    delta = page.vars.delta
    for a in ASYMMETRY.values():
        assert_allclose(lc.bayes.Linex(a)(1 + delta, 1), reference.linex(delta, a), atol=1e-12)


def test_the_tables_agree_with_numerical_integration(page, exact):
    assert page.vars.ASYMMETRY == ASYMMETRY
    expected = pd.DataFrame([reference.row(*design) for design in ROWS])
    assert_allclose(exact, expected[exact.columns], rtol=1e-6)


@pytest.mark.parametrize(("n", "a"), ROWS)
def test_the_tables_agree_with_a_long_simulation(page, n, a):
    samples = 1 / np.random.default_rng([n, ROWS.index((n, a))]).exponential(size=(10_000, n))
    sb, lb = page.vars.estimates(samples, a).values()
    errors = np.array([lb, sb]) - 1
    run = np.array([sb, lb, *reference.linex(errors, a), *errors**2]).T
    expected = [page.vars.exact_table(a)[n][name] for name in MEANS + RISKS]
    assert (np.abs(run.mean(axis=0) - expected) < 4 * stats.sem(run)).all()


def test_the_corrected_table_agrees_with_numerical_integration():
    usable = read_derived("corrected", "dey-risks")
    columns = RISKS + EFFICIENCIES
    assert list(zip(usable["n"].astype(int), usable["a"].astype(float), strict=True)) == ROWS
    expected = pd.DataFrame([reference.row(*design) for design in ROWS])
    assert_allclose(usable[columns].astype(float), expected[columns], rtol=5e-5)


def test_the_two_printed_means_of_a_row_are_in_their_exact_ratio(page, exact):
    printed, multiple = page.vars.printed, exact["theta_LB"] / exact["theta_SB"]
    digits = [Decimal(paper.published[where]).as_tuple().exponent for where in cells(MEANS)]
    of_sb, of_lb = 0.5 * 10.0 ** np.reshape(digits, (-1, 2)).T
    gap = (printed["theta_LB"] - multiple * printed["theta_SB"]).abs()
    assert (gap <= of_lb + multiple * of_sb).all()


def test_no_comparison_changes(page, exact):
    for source in (page.vars.printed, exact):
        assert (source[EFFICIENCIES] > 1).all(axis=None)
        assert list(source["RE_L"] > source["RE_S"]) == [a > 0 for _, a in ROWS]
    assert (page.vars.printed / exact - 1)[EFFICIENCIES].abs().max(axis=None) < 0.01


@pytest.mark.parametrize(("n", "a"), [(10, 2), (10, -2), (30, 0.5)])
def test_each_relative_error_estimator_is_the_best_multiple_under_its_own_loss(n, a):
    def general_form(c):
        return np.exp(-a) * (1 - a * c) ** -n - a * (n * c - 1) - 1, n * c**2 + (n * c - 1) ** 2

    assert_allclose(general_form(0.9 / n), reference.risks_of_multiple(0.9 / n, n, a))
    best = [turning_point(lambda c, k=k: general_form(c)[k], 0.5 / n, 1.5 / n) for k in (0, 1)]
    symmetric = reference.bayes_estimate(lambda guess, theta: (guess / theta - 1) ** 2, n, 1)
    assert_allclose(best, [reference.linex_estimate(n, 1, a), symmetric], rtol=1e-6)
    assert_allclose(symmetric, 1 / (n + 1), rtol=1e-6)
    assert general_form(1 / n)[1] < general_form(1 / (n - 1))[1]


def test_the_curves_of_efficiency(page):
    for curve in page.vars.curves.values():
        assert (curve["RE_L"] >= 1).all()
        assert (curve["RE_S"].iloc[[0, -1]] < 1).all()


def test_the_table_of_three_estimators(page):
    for a, found in zip(ASYMMETRY.values(), page.vars.three.to_numpy(), strict=True):
        multiples = (1 / 9, 1 / 11, reference.linex_estimate(10, 1, a))
        expected = np.array([reference.risks_of_multiple(c, 10, a) for c in multiples])
        assert_allclose(found, expected.T.ravel(), rtol=1e-6)
        assert found[4] < found[5] < found[3]


def test_the_estimates_from_the_repair_times(page):
    found = page.vars
    n, s = len(found.TIMES), np.sum(1 / found.TIMES)
    linex = [reference.linex_estimate(n, s, a) for a in (-2, -1, 1, 2)]
    assert_allclose(found.found, [s / n, s / (n - 1), s / (n + 1), *linex], rtol=1e-6)
    assert_allclose(found.medians, stats.invgamma.median(1, scale=1 / found.found))
    assert_allclose(stats.gamma.sf([s / found.lower, s / found.upper], n), [0.025, 0.975])


def test_the_entropy_loss_has_its_closed_forms(page):
    own, n, s = page.vars.own, len(page.vars.TIMES), np.sum(1 / page.vars.TIMES)
    assert_allclose(own["estimate of θ"], [s / n, (s + 2) / (n + 3)], rtol=1e-4)
    deys, informed = own.to_numpy()[:, 1:]
    assert_allclose(deys, np.log(10) - special.digamma(10), rtol=1e-4)
    expected = stats.gamma(10).expect(lambda g: (g + 2) / 13 - np.log((g + 2) / 13) - 1)
    assert_allclose(informed[1], expected, rtol=1e-4)
    assert list(informed < deys) == [False, True, False]


def test_the_answers(page):
    assert_allclose(reference.linex_estimate(10, 1, page.vars.lowest), 1 / 9, rtol=1e-6)
    assert_allclose(reference.row(10, page.vars.highest)["RE_S"], 1, rtol=1e-6)
    assert abs(page.vars.covered.mean() - 0.95) < 3 * stats.sem(page.vars.covered)


def test_the_verdicts_that_the_prose_states(rows):
    differing = rows.query("verdict == 'differs' and impact != 'rounding'")
    assert differing["impact"].to_dict() == {
        "Eq. 7": "result",
        "Table 1, n=10, R_S(LB)": "transcription",
        "Table 2, n=30, RE_L": "transcription",
        "Table 3, n=30, theta_SB": "result",
        "Table 3, n=30, theta_LB": "result",
        "Section 2.2, the estimator is Bayes for the error estimate - theta": "result",
        "Section 4, comparing risks singles out the asymmetric loss": "conclusion",
    }
    assert "uncheckable" not in set(rows["verdict"])
    assert not rows.query("impact == 'rounding'")["cause"].str.startswith("unknown").any()
    assert (rows.loc[cells(RISKS), "impact"] == "rounding").sum() == 8


def test_the_numbers_in_the_prose(page, exact):
    found, printed = page.vars, page.vars.printed
    first, true, odd = printed.iloc[0], exact.iloc[0], printed.loc["Table 2", 30]
    assert round(first["R_S(SB)"] / cut(true["R_S(LB)"]), 4) == first["RE_S"]
    scatter, clusters = (found.theirs**2).sum(), stats.f_oneway(*found.theirs.unstack().to_numpy())
    assert stats.chi2.sf(scatter, len(printed)) < 0.001
    sb, symmetric, lb = found.three.to_numpy().T[:3]
    gains = (sb - symmetric) / (sb - lb)
    assert list(gains > 0.9) == [a != -2 for a in ASYMMETRY.values()]
    assert list(found.theirs.index[found.theirs.abs() > 3]) == [("Table 3", 30)]
    page.says(
        f"over the paper's {found.REPLICATIONS} simulated samples",
        "efficiencies by under 1%",
        "out by as much as 1%",
        "in Table 1 at $n = 10$, and $RE_L$ in Table 2 at $n = 30$",
        f"the printed risks give {odd['R_L(SB)'] / odd['R_L(LB)']:.5f}",
        f"right in all {len(printed)} printed rows",
        "Table 3 at $n = 30$",
        "the mean estimate at $n = 30$",
        f"{-found.theirs['Table 3', 30]:.1f} standard errors",
        f"F = {clusters.statistic:.1f}, p = {clusters.pvalue:.3f}",
        f"sum to {scatter:.1f} where about {len(printed)} is expected",
        "Here are the risks at $n = 10$",
        "achieves over 90%",
        f"it achieves {gains[-1]:.0%}",
        f"the {len(found.TIMES)} repair times",
        "At $n = 10$, find",
        "the central 95% interval",
        f"reads {first['R_S(LB)']} for {true['R_S(LB)']:.4f}",
        f"in Table 2 reads {odd['RE_L']}",
    )
    assert page.unheld_numbers() == []
