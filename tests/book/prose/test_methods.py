"""The sentences of methods.md, against the stored measurements that fill its tables."""

import re
from pathlib import Path

import measurements
import numpy as np
import pytest

import lifecore as lc

ROOT = Path(__file__).resolve().parents[3]
PAGE = " ".join((ROOT / "book" / "methods.md").read_text(encoding="utf-8").split())
TABLES = measurements.read()


def rows(name, **match):
    found = [row for file in TABLES[name] for row in file["rows"]]
    found = [row for row in found if match.items() <= row.items()]
    assert found, (name, match)
    return found


def shares(name, **match):
    """Every percentage in the matching rows, except that of refusals."""
    columns = {column for file in TABLES[name] for column in file["units"]} - {"refused"}
    return np.array([row[key] for row in rows(name, **match) for key in columns & row.keys()])


def test_the_page_shows_every_stored_table_and_no_other():
    assert set(re.findall(r"{{ measured\.(\w+) }}", PAGE)) == {*TABLES, "machines"}


def test_a_table_is_formatted_by_its_units():
    stored = {
        "units": {"time": "seconds", "ratio": "times"},
        "rows": [
            {"work": "a", "time": 0.0123, "ratio": 1449.3, "n": 10_000},
            {"work": "b", "time": 12.3, "ratio": 0.8, "n": None},
        ],
    }
    assert measurements.table([stored]).replace("\xa0", " ").splitlines()[1:] == [
        "| :-- | --: | --: | --: |",
        "| a | 12 ms | 1,449× | 10,000 |",
        "| b | 12 s | 0.80× | – |",
    ]


@pytest.mark.parametrize(
    ("phrase", "script", "code"),
    [
        ("30% of them right censored", "timing", '0.3 if kind == "right censored"'),
        (
            "the fit test with 999 resamples",
            "bench",
            "goodness_of_fit, lc.fit(family, data), rng=0",
        ),
        ("by more than 1e-6, and by more than 0.01", "bench", "in (1e-6, 1e-2)"),
        ("samples of 50 that miss", "bench", "censored(rng, 50, titles[title])"),
        ("Each design has 200 samples", "choice", "SAMPLES = 2026, 200"),
        ("has 399 resamples", "calibration", '"resamples": 399'),
        ("with 199 resamples", "calibration", "resamples=199"),
        ("times, with 99.", "calibration", "rejects(fit, rng, 99)"),
        ("Weibull of shape 1.5", "calibration", "lc.Weibull(1.5, 1)"),
        ("complete samples of 50", "calibration", "def complete(truth, rng, n=50)"),
    ],
)
def test_the_page_describes_the_scripts(phrase, script, code):
    assert phrase in PAGE
    assert code in (ROOT / "tests" / "benchmarks" / f"{script}.py").read_text(encoding="utf-8")


def test_what_is_said_of_speed():
    assert f"with all {len(lc.MODELS)} laws" in PAGE
    assert rows("fits", work="One Weibull fit, n = 50")[0]["speed-up"] > 20
    assert max(row["cost"] for row in rows("ranking")) < 5


def test_what_is_said_of_coverage():
    for name in ("coverage", "boundary"):
        for method in ("profile", "bootstrap"):
            assert np.abs(shares(name, method=method) - 95).max() <= 4
    worst = {m: shares("few", method=m).min() for m in ("profile", "Wald", "bootstrap")}
    assert max(worst, key=worst.get) == "profile"
    five = shares("few", method="profile", data="Weibull, 5 units, all failed")
    assert np.abs(five - 90).max() < 3


def test_what_is_said_of_a_choice_of_model():
    for row in rows("choice"):
        is_the_exception = (row["true law"], row["life"]) == ("Gompertz", "mean")
        assert (row["across covers"] < 90) == is_the_exception
    for row in rows("choice", life="median"):
        assert row["winner covers"] < 50 or not row["data"].startswith("fleet")
    assert min(row["shown within 10×"] or 100 for row in rows("estimates")) >= 95


def test_what_is_said_of_the_tests():
    true = [row for name in ("size", "rounded") for row in rows(name)]
    true = [row for row in true if not row.get("true law", "").startswith("lognormal")]
    sizes = [row[test] for row in true for test in ("KS", "CvM", "AD")]
    sizes += [row["`fit_groups`"] for row in rows("groups", truth="equal")]
    assert min(sizes) >= 3 and max(sizes) <= 8
