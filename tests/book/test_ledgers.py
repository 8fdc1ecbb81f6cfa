"""The committed ledgers are complete, and each row keeps the ledger's rules."""

import re
from collections import Counter

import nbformat
import pandas as pd
import pytest

from lifecore.claims import IMPACTS, KINDS, REJECTED, TOO_WIDE
from lifecore_book.__main__ import check
from lifecore_book.labels import anchor, head, is_under
from lifecore_book.papers import PAPERS
from lifecore_book.stored import DATA, ROOT, read_derived, read_text_table
from lifecore_book.tally import count, equations, findings, ledgers


def numbered(*sections):
    return [
        f"{section}.{n}" for section, last in enumerate(sections, 1) for n in range(1, last + 1)
    ]


# What each paper prints: equations, cells in each table, and figures.
CONTENTS = {
    "mahmoud": (numbered(5, 20), {}, [f"{n}{side}" for n in range(1, 5) for side in "ab"]),
    "dey": (range(1, 21), dict.fromkeys(range(1, 7), 3 * 8), []),
    "rao": (numbered(5, 13, 10), {"4.1": 4 * 10 * 6, "4.2": 4 * 10 * 2}, []),
    "afify": (numbered(4, 5, 6), {}, []),
    "kayid": (range(1, 27), {1: 2 * 3 * 3 * 4, 3: 5 * 8 + 4}, range(1, 5)),
}
# Things that we noticed, and that no paper says.
OUR_OBSERVATIONS = "exact ratio|by bootstrap|first stationary point|lower power|more often than not"
every_paper = pytest.mark.parametrize("key", PAPERS)


def labels(rows, prefix):
    first = rows["where"].map(head)
    return first[first.str.startswith(prefix)].str.removeprefix(prefix)


def with_evidence(key):
    claims, evidence = read_derived("claims", key), read_derived("evidence", key)
    assert list(claims["where"]) == list(evidence["where"])
    return claims.merge(evidence)


@every_paper
def test_every_equation_cell_and_figure_has_a_row(key):
    equations, cells, figures = CONTENTS[key]
    claims = read_derived("claims", key)
    published = read_text_table(DATA / "published" / f"{key}.csv")
    assert set(labels(claims, "Eq. ")) == set(map(str, equations))
    assert set(labels(claims, "Fig. ")) == set(map(str, figures))
    assert Counter(labels(published, "Table ")) == {str(k): n for k, n in cells.items()}
    recorded = set(zip(claims["where"], claims["printed"], strict=True))
    assert set(zip(published["where"], published["printed"], strict=True)) <= recorded


@every_paper
def test_each_verdict_follows_from_its_row(key):
    claims = read_derived("claims", key)
    assert set(claims["kind"]) <= set(KINDS)
    for row in claims.itertuples():
        assert bool(row.cause) == (row.verdict in ("differs", "uncheckable")), row
        assert row.impact in (IMPACTS if row.verdict == "differs" else [""]), row
        if row.recomputed:
            agree = row.printed == row.recomputed
            if row.tolerance and not agree:
                gap = abs(float(row.printed) - float(row.recomputed))
                agree = gap <= float(row.tolerance) * (1 + 1e-9)
            passed = "uncheckable" if row.cause in (TOO_WIDE, REJECTED) else "reproduced"
            assert row.verdict == (passed if agree else "differs"), row
        else:
            assert row.verdict in ("uncheckable", "definition"), row


@every_paper
def test_a_pass_counts_only_if_the_check_could_have_failed(key):
    passes = read_derived("claims", key).query("verdict == 'reproduced' and tolerance != ''")
    size, tolerance = passes["printed"].astype(float).abs(), passes["tolerance"].astype(float)
    # A formula may rightly be zero, as a score is at the maximum.
    exact_zero = (passes["kind"] == "formula") & (tolerance < 2e-9)
    assert list(passes["where"][(tolerance > size / 4) & ~exact_zero]) == []


def test_no_cell_passes_in_a_simulated_table_whose_recipe_we_do_not_have():
    cells = ledgers().query("cell")
    for key, label in [("rao", "Table 4.1"), ("rao", "Table 4.2"), ("kayid", "Table 1")]:
        verdicts = cells["verdict"][(cells["paper"] == key) & (cells["where"].map(head) == label)]
        assert len(verdicts) and "reproduced" not in set(verdicts)


@every_paper
def test_each_row_is_a_claim_that_the_paper_makes(key):
    """It has a place in the paper, its check states the claim, and a number is a printed one."""
    paper = PAPERS[key]
    says = {claim.name: claim.function.__doc__ for claim in paper.claims}
    place = r"Abstract|(Section|Eq\.|Table|Fig\.|Proposition|Remark) \d[\d.]*[ab]?"
    for row in with_evidence(key).itertuples():
        assert re.fullmatch(place, head(row.where)), row.where
        assert says[row.check], row.where
        assert not re.search(OUR_OBSERVATIONS, row.where)
        if row.kind == "value" and row.recomputed:
            assert row.printed == paper.published[row.where]


@every_paper
def test_a_formula_that_differs_has_both_forms_and_a_point(key):
    wrong = with_evidence(key).query("kind == 'formula' and verdict == 'differs'")
    assert len(wrong)
    incomplete = (wrong[["printed_form", "correct_form", "point"]] == "").any(axis=1)
    assert list(wrong["where"][incomplete]) == []
    assert (wrong["printed_form"] != wrong["correct_form"]).all()


@every_paper
def test_a_light_impact_is_a_small_difference(key):
    differing = read_derived("claims", key).query("verdict == 'differs'")
    for row in differing.itertuples():
        assert ("copy may be at fault" in row.cause) == (row.impact == "transcription"), row
        if row.impact == "rounding":
            assert float(row.printed) == pytest.approx(float(row.recomputed), rel=0.02), row


@every_paper
def test_every_difference_has_a_correction_and_every_correction_a_difference(key):
    differing = read_derived("claims", key).query("verdict == 'differs'")["where"]
    corrected = [label for correction in PAPERS[key].corrections for label in correction.labels]
    assert [w for w in differing if not any(is_under(w, label) for label in corrected)] == []
    assert [label for label in corrected if not any(is_under(w, label) for w in differing)] == []


def test_a_finding_that_changes_a_conclusion_takes_two_sentences_at_most():
    major = [finding for finding in findings(ledgers()) if finding.impact == "conclusion"]
    assert {finding.paper.key for finding in major} == set(PAPERS)
    for finding in major:
        assert len(re.split(r"(?<=\.) (?=[A-Z])", finding.correction.text)) <= 2, finding.correction


@every_paper
def test_each_claim_has_its_own_link_and_a_place_in_the_chapter(key):
    wheres = read_derived("claims", key)["where"]
    assert len({anchor(key, where) for where in wheres}) == len(wheres)
    cells = nbformat.read(ROOT / "book" / f"{key}.ipynb", 4).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    headings = re.findall(r"^#{1,3} (.*)", prose, re.MULTILINE)
    assert {PAPERS[key].heading(where) for where in wheres} <= set(headings)


def test_a_released_ledger_is_read_like_a_new_one():
    old = read_text_table(ROOT / "tests" / "data" / "v1" / "claims" / "afify.csv")
    new = read_derived("claims", "afify")
    assert list(new)[:7] == list(old)
    assert set(new["verdict"]) == set(old["verdict"])
    withdrawn = old["where"][~old["where"].isin(new["where"])]
    assert withdrawn.str.contains("first stationary point|in equal cells").all()


@every_paper
@pytest.mark.parametrize("folder", ["claims", "evidence"])
def test_the_released_columns_stay_first(key, folder):
    released = list(read_text_table(ROOT / "tests" / "data" / "v2" / folder / "afify.csv"))
    assert list(read_derived(folder, key))[: len(released)] == released


@every_paper
def test_every_released_claim_keeps_its_label_its_links_and_its_printed_side(key):
    old = read_text_table(ROOT / "tests" / "data" / "v2" / "claims" / f"{key}.csv")
    new = read_derived("claims", key)
    assert set(old["where"]) <= set(new["where"])
    assert set(new["verdict"]) <= {"reproduced", "differs", "uncheckable", "definition"}

    published = set((ROOT / "tests" / "data" / "permalinks.txt").read_text("utf-8").split())
    assert {anchor(key, where) for where in [*old["where"], *new["where"]]} <= published

    both = old.merge(new, on="where", suffixes=("", " now"))
    assert list(both["kind"]) == list(both["kind now"])
    numbers = both[both["kind"] == "value"]
    assert list(numbers["printed"]) == list(numbers["printed now"])


def test_one_claim_runs_alone():
    # The printed mode at its worst point, by hand: λ = 2.3 and ν = 0.6.
    printed = (0.6 * 2.9**2 - 2.3) / (3.3 * 0.6)
    fields = dict(line.split(maxsplit=1) for line in check("rao", "Eq. 2.9").splitlines())
    assert (fields["verdict"], fields["recomputed"]) == ("differs", "0")
    assert (fields["point"], float(fields["printed"])) == (
        "λ = 2.3, ν = 0.6",
        pytest.approx(printed),
    )
    with pytest.raises(KeyError, match="no claim under"):
        check("rao", "Eq. 9.9")


def test_the_totals():
    claims = ledgers()
    assert count(equations(claims)).sum(axis=None) == 114
    assert claims["cell"].sum() == 580


def test_an_equation_takes_its_weightiest_outcome():
    claims = ledgers()
    planted = claims.assign(outcome=pd.Series("reproduced", claims.index, claims["outcome"].dtype))
    planted.loc[planted["where"] == "Eq. 2.8, median at other parameters", "outcome"] = "rounding"
    counts = count(equations(planted))
    assert (counts.loc["rao", "rounding"], counts["reproduced"].sum()) == (1, 113)
