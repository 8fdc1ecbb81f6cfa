"""Like cases are graded alike in all five ledgers, by the rules on the Findings page."""

import inspect
import re

import pytest

from lifecore_book.checks import UNSEEN
from lifecore_book.labels import head, is_under
from lifecore_book.papers import PAPERS
from lifecore_book.readings import check_kindest, read_readings
from lifecore_book.stored import read_derived
from lifecore_book.tally import findings, ledgers

pytestmark = pytest.mark.parametrize("key", PAPERS)


def ledger(key):
    return ledgers().query("paper == @key").merge(read_derived("evidence", key))


def functions(key):
    return {claim.name: claim.function for claim in PAPERS[key].claims}


def count_readings(key, where):
    """Those of the claim, of a table that holds it, or of any claim under it."""
    labels = read_readings(key)["where"]
    return sum(is_under(where, label) or is_under(label, where) for label in labels)


def test_the_kindest_reading_decides(key):
    check_kindest(ledger(key), read_readings(key))


def test_a_conclusion_says_what_was_tried_and_what_would_still_hold(key):
    for where in ledger(key).query("impact == 'conclusion'")["where"]:
        assert count_readings(key, where) >= 2, where
    for finding in findings(ledgers()):
        if finding.paper.key == key and finding.impact == "conclusion":
            assert finding.correction.stands, finding.correction.title


def test_a_repeated_claim_is_counted_once(key):
    rows = ledger(key).set_index("where")
    repeats = rows[rows["same_as"] != ""]
    assert repeats["same_as"].to_dict() == dict(PAPERS[key].repeats)
    for where, row in repeats.iterrows():
        counted = rows.loc[row["same_as"]]
        assert counted["same_as"] == "", where
        assert row["verdict"] == counted["verdict"], where
        assert row["impact"] == counted["impact"].replace("conclusion", "result"), where


def test_no_statement_is_counted_in_two_sections(key):
    counted = ledger(key).query("same_as == '' and kind == 'statement'")
    wording = counted["where"].str.partition(", ")[2]
    again = counted.assign(wording=wording).duplicated(["wording", "printed"])
    assert list(counted["where"][again & (wording != "")]) == []


def test_a_conclusion_is_drawn_from_a_table_and_is_never_a_cell(key):
    assert list(ledger(key).query("cell and impact == 'conclusion'")["where"]) == []


def test_a_number_that_follows_from_printed_ones_is_not_called_wrong(key):
    wrong = ledger(key).query("kind == 'value' and impact in ['result', 'conclusion']")
    inherited = wrong["cause"].str.contains("follows from the printed|ratio of the two printed")
    assert list(wrong["where"][inherited]) == []


def test_an_unseen_figure_is_never_reproduced(key):
    rows = ledger(key).query("kind == 'figure'")
    for row in rows[rows["where"] == rows["where"].map(head)].itertuples():
        cannot_be_drawn = (row.verdict, row.recomputed) == ("differs", "infinite")
        assert cannot_be_drawn or row.cause.startswith(UNSEEN), row.where


def test_a_table_that_we_do_not_reproduce_was_tried_under_several_readings(key):
    cells = ledger(key).query("cell")
    for label, table in cells.groupby(cells["where"].map(head)):
        unconfirmed = table["outcome"].isin(["result", "uncheckable"])
        if unconfirmed.mean() > 1 / 4:
            for where in table["where"][unconfirmed]:
                assert count_readings(key, where) >= 2, (label, where)


def test_a_pass_does_not_rest_on_looking_up_the_paper(key):
    """Only a claim about the printed numbers themselves may be settled by reading them."""
    passes = ledger(key).query("kind == 'statement' and verdict == 'reproduced'")
    for row in passes.itertuples():
        source = inspect.getsource(functions(key)[row.check])
        if re.search(r"paper\.published|\bprinted\w*\(", source):
            assert re.search("printed|table|listed", row.where, re.IGNORECASE), row.where


def test_a_pass_does_not_rest_on_one_threshold_of_our_own(key):
    """Vague words pass only if they hold at each of several yardsticks."""
    readings = read_readings(key)
    vague = r"\b(reasonabl[ey]|near one|nearly|almost|overlap|robust|well)\b"
    passes = ledger(key).query("kind in ['statement', 'figure'] and verdict == 'reproduced'")
    for row in passes.itertuples():
        says = inspect.getdoc(functions(key)[row.check])
        if re.search(vague, f"{row.where} {says.splitlines()[0]}"):
            outcomes = [r.outcome for r in readings.itertuples() if is_under(row.where, r.where)]
            assert len(outcomes) >= 2 and set(outcomes) == {"holds"}, row.where
