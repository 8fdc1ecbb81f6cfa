import math

import numpy as np
import pytest
from clean_paper import FORMULAS, LAW, TIMES, density, errors, grades, rows, says
from scipy import special

import lifecore as lc
from lifecore.review import check_paper


@pytest.mark.parametrize(
    ("key", "formula", "words"),
    [
        ("pdf", lambda t, alpha, lam: density(t, alpha, lam) / lam, "at 63 of the 63 points"),
        ("hazard", lambda t, alpha, lam: alpha * lam / np.expm1(lam * t), "At t ="),
        ("ppf", lambda p, lam: math.log(-p) / lam, "it gives nan"),
        ("mean", lambda alpha, lam: (special.digamma(alpha) + np.euler_gamma) / lam, "At alpha ="),
        ("mode", lambda: 0, "it gives 0,"),
        ("var", lambda **law: 1.01 * FORMULAS["var"](**law), "at 9 of the 9 points"),
    ],
)
def test_a_planted_error_is_found_and_described(key, formula, words):
    report = check_paper(LAW, TIMES, formulas=FORMULAS | {key: formula})
    assert errors(report) == {key}
    assert says(report, words)


def test_an_error_that_the_papers_estimates_hide_is_found_and_placed():
    def mean(alpha, lam):
        return FORMULAS["mean"](max(alpha, 1), lam)

    cause = rows(check_paper(LAW, TIMES, formulas={"mean": mean})).at["mean", "cause"]
    assert "at alpha = 0." in cause


def test_an_error_is_found_in_any_unit_of_time():
    def wrong_when_slow(t, alpha, lam):
        return density(t, alpha, lam) * (3 if lam < 1e-9 else 1)

    assert errors(check_paper(LAW, TIMES * 1e12, formulas={"pdf": wrong_when_slow})) == {"pdf"}


def test_a_rounded_constant_is_harmless():
    formulas = {"mean": lambda alpha, lam: (special.digamma(alpha + 1) + 0.5772) / lam}
    assert grades(check_paper(LAW, TIMES, formulas=formulas)) == {"mean": "rounding"}


def test_a_moment_is_judged_only_where_it_exists():
    formulas = {
        "mean": lambda shape, scale: scale / (shape - 1),
        "moment": lambda r, shape, scale: scale**r * math.gamma(shape - r) / math.gamma(shape),
    }
    report = check_paper(lc.InverseGamma, TIMES, formulas=formulas)
    assert set(grades(report).values()) == {"reproduced"}
    assert says(report, "where the true value is infinite")


def test_a_formula_for_a_moment_that_never_exists_is_wrong():
    report = check_paper(lc.InvertedExponential, TIMES, formulas={"mean": lambda beta: beta})
    assert errors(report) == {"mean"}
    assert says(report, "the law gives inf")


@pytest.mark.parametrize("b", ["0.1", "0.15", "0.2"])
def test_a_right_formula_is_not_faulted_for_losing_its_digits(b):
    def pdf(t, a, b, s):
        base = 1 - np.exp(-t / s)
        return a * b / s * np.exp(-t / s) * base ** (a - 1) * (1 - base**a) ** (b - 1)

    def ppf(p, a, b, s):
        return -s * np.log(1 - (1 - (1 - p) ** (1 / b)) ** (1 / a))

    law = lc.define(
        "KwExponential", cdf=lambda t, a, b, s: 1 - (1 - (1 - np.exp(-t / s)) ** a) ** b
    )
    printed = {"a": "3", "b": b, "s": "5"}
    found = grades(check_paper(law, TIMES, formulas={"pdf": pdf, "ppf": ppf}, printed=printed))
    assert [found["pdf"], found["ppf"]] == ["reproduced", "reproduced"]
