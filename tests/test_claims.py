"""The ledger itself: a planted wrong value must flip its verdict."""

import numpy as np
import pytest

from lifecore.claims import Ledger


def row(method, *arguments, **options):
    ledger = Ledger()
    getattr(ledger, method)("Eq. 1", *arguments, **options)
    return ledger.to_frame().iloc[0]


@pytest.mark.parametrize(
    ("printed", "right", "wrong"),
    [
        ("1.061", 1.0615, 1.06151),
        ("2.50", 2.504, 2.506),
        ("2.354e-2", 0.023544, 0.023546),
        ("8", 8.4, np.inf),
    ],
)
def test_a_value_is_held_to_half_its_last_digit(printed, right, wrong):
    assert row("value", printed, right, cause="a slip")[["verdict", "cause"]].tolist() == [
        "reproduced",
        "",
    ]
    assert row("value", printed, wrong)[["verdict", "cause"]].tolist() == ["differs", "unknown"]


def test_a_simulated_value_gets_three_standard_errors():
    assert row("value", "1.00", 1.30, standard_error=0.1)["verdict"] == "reproduced"
    assert row("value", "1.00", 1.31, standard_error=0.1)["verdict"] == "differs"


def test_a_slip_is_the_cause_only_if_it_gives_the_printed_number():
    assert row("value", "1.87", 1.918, slips={"near": 1.88, "39/40": 1.8705})["cause"] == "39/40"
    assert row("value", "1.87", 1.918, slips={"near": 1.88, "none": np.nan})["cause"] == "unknown"


def test_a_formula_must_hold_at_every_point():
    points = [{"x": 1.0}, {"x": np.array([3.0, 2.0])}]
    assert row("formula", lambda x: x * (1 + 5e-7), lambda x: x, points)["verdict"] == "reproduced"
    assert row("formula", lambda x: x * (1 + 2e-6), lambda x: x, points)["verdict"] == "differs"
    worst = row("formula", lambda x: x**2, lambda x: x, points)
    assert worst[["printed", "recomputed", "verdict"]].tolist() == ["9", "3", "differs"]


@pytest.mark.parametrize(
    ("printed", "truth", "expected"),
    [
        (np.nan, 1, "differs"),
        (1, np.inf, "differs"),
        (np.inf, 1, "differs"),
        (np.inf, np.inf, "reproduced"),
    ],
)
def test_formulas_that_are_not_finite(printed, truth, expected):
    assert row("formula", lambda: printed, lambda: truth, [{}])["verdict"] == expected


@pytest.mark.parametrize("method", ["statement", "figure"])
def test_words_must_be_equal(method):
    assert row(method, True, np.True_)["verdict"] == "reproduced"
    assert row(method, "decreasing", "bathtub")["verdict"] == "differs"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("value", 1.5, 1.5), "as text"),
        (("value", "1.5", np.nan), "NaN"),
        (("formula", lambda: 1, lambda: np.nan, [{}]), "NaN"),
        (("formula", lambda: 1, lambda: 1, []), "no points"),
        (("uncheckable", "value", ""), "needs a cause"),
    ],
)
def test_a_check_that_checks_nothing_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        row(*arguments)
