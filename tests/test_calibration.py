"""The stored simulations of tests/benchmarks meet what the library promises."""

import json
from pathlib import Path

FOLDER = Path(__file__).parents[1] / "data" / "benchmarks"


def rows(table):
    files = FOLDER.glob(f"{table}.*json")
    found = [row for file in files for row in json.loads(file.read_bytes())["rows"]]
    assert found
    return found


def test_the_fit_test_holds_its_size_and_its_power_on_rounded_times():
    *true, rounded, exact = rows("rounded")
    for name in ("KS", "CvM", "AD"):
        assert all(3 <= row[name] <= 8 for row in true)
        assert rounded[name] > 0.9 * exact[name] > 50


def test_the_fit_test_holds_its_size_under_censoring():
    for row in rows("size"):
        assert all(3 <= row[name] <= 8 for name in ("KS", "CvM", "AD")), row


def test_the_group_test_holds_its_size():
    for row in rows("groups"):
        share = row["`fit_groups`"]
        assert 3 <= share <= 8 if row["truth"] == "equal" else share > 50


def test_an_estimate_that_is_shown_is_within_a_factor_of_ten():
    for row in rows("estimates"):
        assert not row["shown"] or row["shown within 10×"] >= 95, row
