"""Rows that are no units: totals and other summaries, and codes for "none"."""

import re

import numpy as np

from lifecore._checks import Array

from .cells import NUMBER
from .errors import ReadError, ReadWarning, listed, quoted
from .table import Column, Rows

SUMMARY_FORMULA = "=summary"  # what a workbook's cell becomes if it sums up its own column
_LABEL = re.compile(
    r"(?i)(?=[a-z])(?:(grand |sub[- ]?)?totals?\b|(sum|summe|gesamt|mean|average|avg|median"
    r"|min(imum)?|max(imum)?|count|st(d|andard)?\.? ?dev\w*|mt[bt]f):?$)"
)
_SETTLE = {"if": "you can list the rows that are no units (the list may be empty)", "skip": ...}
_LAST_ROWS = 3  # an unlabelled summary is looked for so far from the end
_FEWEST_SUMMED = 4  # fewer rows match their sum or mean too often by chance
_CLOSE = 5e-4  # a summary is written with three or four digits at least
_NINES = [999, 9999, 99999, 999999, 9999999]
_FAR_ABOVE = 3  # times every other value, for such nines to be taken for a code


def leave_out_totals(rows: Rows, vouched: bool) -> list[ReadWarning]:
    """Take out the rows that are surely summaries, and refuse those that only may be.

    A row is surely one if a formula sums up its column, or if it has a label and no other text
    and is a subtotal or stands at the foot. "Total" may also be a supplier, and "Average" a load.
    """
    labels = {
        number: first
        for number, row in rows.items()
        if _LABEL.match(first := next(filter(None, row), "")) or SUMMARY_FORMULA in row
    }
    last_unit = next((number for number in reversed(rows) if number not in labels), 0)
    among_units = {label for number, label in labels.items() if number < last_unit}
    left_out = []
    for number, label in labels.items():
        bare = sum(not NUMBER.fullmatch(cell) for cell in rows[number] if cell) == 1
        placed = label not in among_units or label.casefold().startswith("sub")
        if SUMMARY_FORMULA in rows[number] or (bare and placed):
            del rows[number]
            left_out.append(number)
        elif not vouched:
            raise ReadError(f"row {number}: {quoted(label)} may mark a summary", _SETTLE)
    message = f"rows that sum up the others were left out: {listed(left_out)}"
    return [ReadWarning(message)] if left_out else []


def refuse_odd_times(column: Column, times: Array, has_status: bool) -> None:
    """Refuse a time such as 9999 far above the others, or one that is their sum or mean."""
    finite = np.isfinite(times)
    nines = np.isin(times, _NINES)
    others = times[finite & ~nines]
    far_above = nines & (times > _FAR_ABOVE * others.max(initial=0)) & (others.size > 0)
    column.refuse(far_above, "may stand for none, for which a cell should be empty", _SETTLE)
    if has_status:  # which a summary would lack
        return
    summary = np.zeros(times.size, bool)
    rows = np.flatnonzero(finite)
    for row in [*rows[:1], *rows[-_LAST_ROWS:]]:
        others = times[rows[1:] if row == rows[0] else rows[rows < row]]
        if others.size >= _FEWEST_SUMMED and np.ptp(others) > 0:
            summary[row] = np.isclose(times[row], [others.sum(), others.mean()], _CLOSE, 0).any()
    column.refuse(summary, "is the sum or the mean of the other rows", _SETTLE)
