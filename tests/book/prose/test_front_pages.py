"""The front page and the Findings say no more than the ledger and its rules do."""

import re

import pytest
from scipy.stats import norm

import lifecore as lc
from lifecore import claims as rules
from lifecore_book.labels import is_under
from lifecore_book.parents import PARENTS
from lifecore_book.running import run_notebook
from lifecore_book.tally import count, findings, ledgers

# For each paper, what the front page says holds, and what it says does not.
SUMMARIES = {
    "mahmoud": (["Section 2.5.1, lambda", "Section 2.5.1, theta"], ["Eq. 2.3", "Fig. 3a"]),
    "dey": (
        ["Eq. 9", "Eq. 14", "Eq. 15", "Eq. 18"],
        ["Section 4, comparing risks singles out the asymmetric loss"],
    ),
    "rao": (["Eq. 2.4", "Eq. 2.7", "Eq. 2.10"], ["Eq. 3.6", "Eq. 3.7", "Table 4.1"]),
    "afify": ([], ["Eq. 3.3", "Eq. 3.4", "Eq. 3.5", "Section 2, hazard shape, 1/2<alpha<1"]),
    "kayid": (
        ["Eq. 2", "Eq. 3", "Eq. 5"],
        ["Section 4, five-step EM is consistent", "Section 5, best model by AIC"],
    ),
}


@pytest.mark.parametrize("key", SUMMARIES)
def test_the_summary_of_a_paper(key):
    claims = ledgers().query("paper == @key")
    holds, fails = (
        [set(claims["verdict"][[is_under(w, label) for w in claims["where"]]]) for label in labels]
        for labels in SUMMARIES[key]
    )
    assert all(verdicts == {"reproduced"} for verdicts in holds)
    assert all("differs" in verdicts and "reproduced" not in verdicts for verdicts in fails)


def test_the_front_page(open_page):
    claims = ledgers()
    formulas = count(claims[claims["kind"] == "formula"])
    assert (formulas["reproduced"] > formulas.sum(axis=1) / 2).all()
    assert count(claims)["conclusion"].between(1, 4).all()
    times = lc.datasets.repair_times()
    assert all(lc.fit(new, times).aic > lc.fit(old, times).aic for new, old in PARENTS.items())
    page = open_page("index")
    page.says(f"one set of {len(times)} repair times. On those times, [the extra parameters do not")
    assert page.unheld_numbers() == []


def test_each_finding_is_shown_and_only_the_smaller_ones_are_folded():
    shown = "\n".join(run_notebook("findings").shown)
    unfolded = re.sub(r"(?s)<details.*?</details>", "", shown)
    for finding in findings(ledgers()):
        assert finding.correction.text in shown
        assert (finding.correction.text in unfolded) == (finding.impact == "conclusion")


def test_the_rules_on_the_findings_page(open_page):
    page = open_page("findings")
    page.says(
        f"allowed {rules.STANDARD_ERRORS} standard errors",
        f"one simulated number in {1 / (2 * norm.sf(rules.STANDARD_ERRORS)):.0f} will",
        {(1e-6, 1e-9): "one part in a million or within $10^{-9}$"}[
            rules.FORMULA_RELATIVE, rules.FORMULA_ABSOLUTE
        ],
    )
    times = lc.datasets.repair_times()
    assert all(lc.fit(new, times).aic > lc.fit(old, times).aic for new, old in PARENTS.items())
    page.says(f"Von Alven's {len(times)} repair times")
    assert page.unheld_numbers() == []
    assert page.vars.numbered["reproduced"] > page.vars.numbered.sum() / 2
