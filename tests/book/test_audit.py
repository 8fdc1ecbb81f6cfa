"""The audit's frame, on a small invented paper: each guard must be able to fail."""

from contextlib import nullcontext

import numpy as np
import pytest
import sympy as sp

from lifecore.claims import Ledger
from lifecore_book import labels, tables
from lifecore_book.audit import Audit
from lifecore_book.chapter import Chapter
from lifecore_book.checks import Statement, Value
from lifecore_book.comparison import Cell
from lifecore_book.formulas import Formula, grid, numeric, total
from lifecore_book.paper import Paper
from lifecore_book.papers import PAPERS
from lifecore_book.readings import Reading, check_kindest
from lifecore_book.typos import one_character_apart

a, t = sp.symbols("a t")
POINTS = grid([{"a": 2.0}], t=[1.0, 3.0])


def square(a, t):
    return (a + t) ** 2


def entered(formula):
    ledger = Ledger()
    evidence = formula.enter(ledger, "Eq. 1", None)
    return ledger.to_frame().iloc[0], evidence


def test_a_formula_that_differs_shows_both_forms_and_the_worst_point():
    row, evidence = entered(Formula("y", a**2 + t**2, square, POINTS, correct=(a + t) ** 2))
    assert row[["printed", "recomputed", "verdict", "impact"]].tolist() == [
        "13",
        "25",
        "differs",
        "result",
    ]
    assert evidence["printed_form"] == "a^{2} + t^{2}"
    assert evidence["correct_form"] == r"\left(a + t\right)^{2}"
    assert evidence["point"] == "a = 2, t = 3"


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        (Formula("y", a, square, POINTS, correct=(a + t) ** 3), "given as correct fails"),
        (Formula("y", a, square, POINTS, cause="a slip", slip=t), "slip does not lead"),
        (Formula("y", square, square, POINTS), "its own check"),
    ],
)
def test_what_is_not_demonstrated_is_refused(formula, message):
    with pytest.raises(ValueError, match=message):
        entered(formula)


@pytest.mark.parametrize(
    ("printed", "near"),
    [((a - t) ** 2, True), (a + t, True), (-((a + t) ** 2), True), ((a - t) ** 3, False)],
)
def test_one_character_makes_the_impact_transcription(printed, near):
    assert one_character_apart(printed, (a + t) ** 2) == near
    row, _ = entered(Formula("y", printed, square, POINTS, correct=(a + t) ** 2))
    assert (row["impact"] == "transcription") == near


@pytest.mark.parametrize("lost", [sp.gamma(a), 1 + sp.log(a)])
def test_a_lost_function_is_more_than_one_character(lost):
    assert not one_character_apart(t, t / lost)


def test_sums_and_abbreviations_are_evaluated():
    u = sp.Symbol("u")
    assert numeric(total(u**2), {u: a * t})(a=2, t=np.array([1, 3]), unused=0) == 4 + 36


@pytest.fixture
def paper(monkeypatch):
    design = {"SIZES": [5], "TIMES": [1, 2]}
    invented = Paper("rao", "Nobody", "law", "", "", design, {"Fit": ["Table 1"]})
    vars(invented)["published"] = {"Table 1, n=5, mean": "2.00", "Section 1, rate": "0.50"}

    @invented.table("Table 1")
    def means(study):
        return {(f"n={n}", "mean"): Value(mean) for n, mean in study.items()}

    @invented.table("Section 1", result="fit", requires=["TIMES"])
    def rate(fit):
        return {"rate": Value(fit)}

    vars(invented)["claims"] = invented._claims
    monkeypatch.setitem(PAPERS, "rao", invented)
    return invented


@pytest.fixture
def shown(monkeypatch):
    texts = []
    monkeypatch.setattr(tables, "display", lambda data, raw: texts.append(data["text/markdown"]))
    return texts


def test_a_table_reaches_the_ledger_and_the_page_in_one_call(paper, shown):
    chapter = Chapter("rao", SIZES=[5], TIMES=np.array([1, 2]))
    chapter.table("Table 1", {5: 2.75})
    assert chapter.audit.rows()[["where", "verdict"]].values.tolist() == [
        ["Table 1, n=5, mean", "differs"]
    ]
    assert "**2.00**\xa0≠" in shown[0] and "| ours | 2.75 |" in shown[0]
    assert "left the paper's design" not in "".join(shown)


def test_another_design_compares_only_what_can_be_compared(paper, shown):
    chapter = Chapter("rao", SIZES=[5, 7], TIMES=[1, 2, 3, 4, 5])
    frame = chapter.table("Table 1", {5: 2.0, 7: 3.125})
    assert frame[["ours", "printed"]].to_dict("index") == {
        ("n=5", "mean"): {"ours": 2.0, "printed": "2.00"},
        ("n=7", "mean"): {"ours": 3.125, "printed": ""},
    }
    chapter.table("fit", 0.875)
    text = "\n".join(shown)
    assert "you changed SIZES and TIMES" in text
    assert text.count("| printed |") == 1 and "3.125" in text
    assert "0.875" in text and "0.50" not in text
    assert chapter.audit.rows()["where"].tolist() == ["Table 1, n=5, mean"]


def test_one_character_brings_the_caveat_on_the_copy(paper):
    for ours, caveat in [(3.0, True), (3.75, False)]:
        audit = Audit(paper)
        audit.results["Table 1"] = {5: ours}
        audit.run(paper.claims[:1])
        assert ("copy may be at fault" in audit.rows()["cause"].item()) == caveat


def test_two_functions_cannot_share_a_row(paper):
    @paper.claim("Section 2")
    def first():
        return Statement(True, True)

    @paper.claim("Section 2")
    def second():
        return Statement(True, False)

    with pytest.raises(ValueError, match="two functions"):
        Audit(paper).run(paper.claims[2:])


def test_a_number_that_the_paper_does_not_print_is_no_row(paper):
    @paper.claim("Section 2, our own count")
    def ours():
        return Value(3)

    with pytest.raises(ValueError, match="prints no such number"):
        Audit(paper).run(paper.claims[2:])


def test_a_repeat_keeps_its_row_but_not_the_conclusion(paper):
    @paper.claim("Abstract, it is best")
    @paper.claim("Section 2, it is best")
    def best():
        return Statement(True, False, impact="conclusion")

    paper.repeats = {"Abstract, it is best": "Section 2, it is best"}
    audit = Audit(paper)
    audit.run(paper.claims[2:])
    assert audit.rows()[["where", "impact", "same_as"]].values.tolist() == [
        ["Abstract, it is best", "result", "Section 2, it is best"],
        ["Section 2, it is best", "conclusion", ""],
    ]


@pytest.mark.parametrize(
    ("ours", "holds", "refusal"),
    [
        (3.75, False, None),
        (3.75, True, "only if it fails under every reading"),
        (3.75, None, "only if it fails under every reading"),
        (2.0, True, None),
        (2.0, None, "only if it holds under some reading"),
    ],
)
def test_a_verdict_must_be_that_of_the_kindest_reading(paper, ours, holds, refusal):
    @paper.readings("Table 1", needs=["Table 1"])
    def means(study):
        return [Reading("it is a sum", "it is 10", False), Reading("it is a mean", "so", holds)]

    audit = Audit(paper)
    audit.results["Table 1"] = {5: ours}
    audit.run(paper.claims[:1])
    with pytest.raises(ValueError, match=refusal) if refusal else nullcontext():
        check_kindest(audit.rows(), audit.readings())


@pytest.mark.parametrize(
    ("ours", "error", "text"),
    [
        (1234.5678, 80, "1230"),
        (0.012345, 0.0004, "0.0123"),
        (0.0000312, 0.000037, "0.000031"),
        (0.00000031, 0.000037, "0.000000"),
        (1234.5678, np.inf, "1200"),
    ],
)
def test_a_simulated_cell_ends_where_its_error_begins(ours, error, text):
    assert Cell((), ours, "1.000000", "result", error).our_text() == text


def test_labels_are_ordered_by_number():
    places = ["Section 1", "Table 2, n=5", "Eq. 2.10", "Eq. 2.9"]
    assert sorted(places, key=labels.order) == places[::-1]
