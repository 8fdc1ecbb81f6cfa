"""A ledger that sets a paper's printed claims beside recomputed ones.

Tolerances and verdicts follow from fixed rules. No caller can set either.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal, InvalidOperation
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

__all__ = ["Ledger", "verdict"]

KINDS = ("value", "formula", "statement", "figure")
IMPACTS = ("conclusion", "result", "transcription", "rounding")  # the weightiest first

# A correct simulated number misses by more than three standard errors once in 370 times.
STANDARD_ERRORS = 3
# Quadrature and finite differences, which check a formula, are good to about these errors.
FORMULA_RELATIVE = 1e-6
FORMULA_ABSOLUTE = 1e-9

# A number that was cut short, or rounded twice, is off by up to this many units of its last digit.
ROUNDING_UNITS = 1.5
# A slip of over a tenth is no rounding, even in the last digit: think of 0.2 for 0.1.
ROUNDING_SHARE = 0.1
# With fewer digits than this, almost any wrong number is one character from the right one.
TRANSCRIPTION_DIGITS = 3

# Agreement within a tolerance of over a quarter of the value confirms nothing.
WIDEST_TOLERANCE = 0.25
# A table with this many misses, in over this share of its cells, came from another recipe.
REJECTING_MISSES = 3
REJECTING_SHARE = 0.25

TOO_WIDE = "the value is consistent with ours, but sampling error is too large to confirm it"
REJECTED = "the value is consistent with ours, but its table as a whole rejects our recipe"


class _Row(NamedTuple):
    where: str
    kind: str
    printed: str = ""
    recomputed: str = ""
    tolerance: str = ""
    verdict: str = ""
    cause: str = ""
    impact: str = ""


COLUMNS = _Row._fields


def verdict(printed: str, recomputed: str, tolerance: str) -> str:
    """Derive a verdict from the text of a ledger's row.

    Parameters
    ----------
    printed, recomputed : str
        The two sides. With a tolerance they are numbers. Without one they are words.
    tolerance : str
        The largest gap that counts as agreement. It is empty if the sides must be equal.

    Returns
    -------
    str
        ``"reproduced"`` or ``"differs"``.

    Examples
    --------
    >>> lc.claims.verdict("3.14", "3.14159", "0.005")
    'reproduced'
    """
    if not tolerance:
        return "reproduced" if printed == recomputed else "differs"
    left = Decimal(printed)
    right = Decimal(recomputed)
    if left.is_finite() and right.is_finite():
        agree = abs(left - right) <= Decimal(tolerance)
    else:
        agree = left == right
    return "reproduced" if agree else "differs"


def _text(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, str):
        return value
    return f"{float(value):z.10g}"


def printed_decimals(where: str, printed: str) -> int:
    """The place of a printed number's last digit: 2 for "1.50", and -2 for "1.5e3"."""
    try:
        exponent = Decimal(printed).as_tuple().exponent if isinstance(printed, str) else None
    except InvalidOperation:
        exponent = None
    if not isinstance(exponent, int):
        raise ValueError(f"{where}: printed is {printed!r}; give the number as text, as printed")
    return -exponent


def is_rounding(printed: str, exact: float, decimals: int) -> bool:
    """Whether a printed number misses the exact one only in its last digit."""
    gap = abs(float(printed) - exact)
    return gap <= min(ROUNDING_UNITS * 10.0**-decimals, ROUNDING_SHARE * abs(float(printed)))


def _impact_of_digits(printed: str, exact: float, decimals: int, cause: str) -> str:
    """What the digits suggest about a printed number that differs from an exact one."""
    if is_rounding(printed, exact, decimals):
        return "rounding"
    if cause == "unknown" and len(Decimal(printed).as_tuple().digits) >= TRANSCRIPTION_DIGITS:
        theirs, ours = (f"{side:+.{max(decimals, 0)}f}" for side in (float(printed), exact))
        if len(theirs) == len(ours) and sum(a != b for a, b in zip(theirs, ours, strict=True)) == 1:
            return "transcription"
    return "result"


def _formula_row(where: str, printed: float, independent: float) -> tuple[float, _Row]:
    """How many tolerances apart the sides are at one point, or 0 if they agree; and their row."""
    finite = math.isfinite(independent)
    tolerance = FORMULA_RELATIVE * abs(independent) + FORMULA_ABSOLUTE if finite else 0
    row = _Row(where, "formula", _text(printed), _text(independent), _text(tolerance))
    if verdict(row.printed, row.recomputed, row.tolerance) == "reproduced":
        return 0.0, row
    gap = abs(printed - independent)
    # Rounded, so that noise does not choose between points and the row is reproducible.
    return float(f"{gap / tolerance:.3g}") if math.isfinite(gap) else math.inf, row


def _table_of(row: _Row) -> str | None:
    """The table that holds a row: "Table 1" for "Table 1, n=10"."""
    return row.where.split(",")[0] if row.where.startswith("Table ") else None


def _unearned(simulated: list[_Row]) -> dict[str, str]:
    """The simulated numbers whose agreement proves nothing, each with the reason."""
    cells = Counter(_table_of(row) for row in simulated if _table_of(row))
    misses = Counter(_table_of(row) for row in simulated if row.verdict == "differs")
    rejected = {
        table
        for table, size in cells.items()
        if misses[table] >= REJECTING_MISSES and misses[table] > REJECTING_SHARE * size
    }
    reasons = {}
    for row in simulated:
        if row.verdict != "reproduced":
            continue
        if _table_of(row) in rejected:
            reasons[row.where] = REJECTED
        elif float(row.tolerance) > WIDEST_TOLERANCE * abs(float(row.printed)):
            reasons[row.where] = TOO_WIDE
    return reasons


class Ledger:
    """The claims of one paper. Each method adds a row, and :meth:`to_frame` shows them.

    The methods share three arguments.

    ``where``
        The claim's label, which starts with the paper's own, such as ``"Table 1, n=10"``.
        Recording a label again replaces its row, so a notebook cell can be run twice.
    ``cause``
        Why the claim differs. It is kept only if the claim does differ.
    ``impact``
        How much a difference matters: ``"conclusion"``, ``"result"``, ``"transcription"`` or
        ``"rounding"``. It too is kept only if the claim differs.

    Examples
    --------
    >>> ledger = lc.claims.Ledger()
    >>> times = lc.datasets.repair_times()
    >>> ledger.value("Table 1, mean", "3.61", times.mean())
    >>> ledger.value("Table 1, median", "2.5", np.median(times))
    >>> ledger.to_frame()[["where", "printed", "verdict"]]
                 where printed     verdict
    0    Table 1, mean    3.61  reproduced
    1  Table 1, median     2.5     differs
    """

    def __init__(self) -> None:
        # Pickles hold these two attributes, with each row as a plain tuple.
        self._rows: dict[str, tuple[str, ...]] = {}
        self._simulated: set[str] = set()

    def _add(self, row: _Row) -> None:
        self._rows[row.where] = tuple(row)
        self._simulated.discard(row.where)

    def _judge(self, row: _Row, cause: str, impact: str) -> None:
        """Add a row that has its two sides, with the verdict that they imply."""
        if row.recomputed == "nan":
            raise ValueError(f"{row.where}: the recomputed side is NaN")
        if impact not in IMPACTS:
            raise ValueError(f"{row.where}: impact must be one of {IMPACTS}, not {impact!r}")
        row = row._replace(verdict=verdict(row.printed, row.recomputed, row.tolerance))
        if row.verdict == "differs":
            row = row._replace(cause=cause, impact=impact)
        self._add(row)

    def value(
        self,
        where: str,
        printed: str,
        recomputed: float,
        *,
        standard_error: float = 0.0,
        slips: Mapping[str, float] | None = None,
        cause: str = "unknown",
        impact: str | None = None,
    ) -> None:
        """Record a number.

        The tolerance is half a unit of the last printed digit, plus three standard errors.

        Parameters
        ----------
        where : str
            The claim's label.
        printed : str
            The number as text, so that its last printed digit is known.
        recomputed : float
            Our value.
        standard_error : float, optional
            For a simulated number, the Monte Carlo error of the difference between the two runs.
        slips : dict, optional
            Possible causes, each with the number that it would give. The first that reproduces
            the printed number becomes the cause.
        cause : str, optional
            The cause, if no slip explains the number.
        impact : str, optional
            By default an exact number that is off by one in its last digit is ``"rounding"``.
            One that is off by another single character, for no known cause, is
            ``"transcription"``. Any other is ``"result"``.

        Raises
        ------
        ValueError
            If ``printed`` is not the text of a finite number, or ``recomputed`` is NaN.
        """
        if not 0 <= standard_error < math.inf:
            raise ValueError(f"{where}: standard_error is {standard_error}")
        decimals = printed_decimals(where, printed)
        tolerance = _text(0.5 * 10.0**-decimals + STANDARD_ERRORS * standard_error)
        for slip, result in (slips or {}).items():
            if verdict(printed, _text(result), tolerance) == "reproduced":
                cause = slip
                break
        if impact is None and standard_error:
            impact = "result"
        elif impact is None:
            impact = _impact_of_digits(printed, recomputed, decimals, cause)
        self._judge(_Row(where, "value", printed, _text(recomputed), tolerance), cause, impact)
        if standard_error:
            self._simulated.add(where)

    def formula(
        self,
        where: str,
        printed: Callable[..., Any],
        independent: Callable[..., Any],
        points: Iterable[Mapping[str, Any]],
        *,
        cause: str = "unknown",
        impact: str = "result",
    ) -> Mapping[str, Any]:
        """Record a formula typed as printed, against an independent route to the same quantity.

        The two must agree at every point to 1e-6 relative, plus 1e-9. A printed NaN differs.

        Parameters
        ----------
        where : str
            The claim's label.
        printed, independent : callable
            Each is called with a point as keywords, and returns a number or an array.
        points : iterable of dict
            The values of the arguments at which to compare them.
        cause, impact : str, optional
            What to record if the formula differs.

        Returns
        -------
        dict
            The point at which the sides differ most. The row holds their values there.

        Raises
        ------
        ValueError
            If there is no point, a side is complex, or the independent side is NaN.
        """
        trials = []
        for point in points:
            with np.errstate(all="ignore"):
                left, right = np.broadcast_arrays(printed(**point), independent(**point))
            if np.iscomplexobj(left) or np.iscomplexobj(right) or np.isnan(right + 0.0).any():
                raise ValueError(f"{where}: a side is complex, or the check is NaN, at {point}")
            for theirs, ours in zip(left.flat, right.flat, strict=True):
                trials.append((*_formula_row(where, float(theirs), float(ours)), point))
        if not trials:
            raise ValueError(f"{where}: no points were given")
        _, row, worst = max(trials, key=lambda trial: trial[0])
        self._judge(row, cause, impact)
        return worst

    def statement(
        self,
        where: str,
        printed: str | bool,
        recomputed: str | bool,
        *,
        cause: str = "unknown",
        impact: str = "result",
    ) -> None:
        """Record a claim in words.

        Parameters
        ----------
        where : str
            The claim's label.
        printed, recomputed : str or bool
            The paper's answer and the computed one, which must be equal.
        cause, impact : str, optional
            What to record if they are not.
        """
        self._judge(_Row(where, "statement", _text(printed), _text(recomputed)), cause, impact)

    def figure(
        self,
        where: str,
        printed: str | bool,
        recomputed: str | bool,
        *,
        cause: str = "unknown",
        impact: str = "result",
    ) -> None:
        """Record what a figure shows.

        Parameters
        ----------
        where : str
            The claim's label.
        printed, recomputed : str or bool
            What the paper says that the figure shows, and what the rebuilt figure shows.
        cause, impact : str, optional
            What to record if they are not equal.
        """
        self._judge(_Row(where, "figure", _text(printed), _text(recomputed)), cause, impact)

    def definition(self, where: str) -> None:
        """Record a formula that only names something, and so can be neither right nor wrong.

        Parameters
        ----------
        where : str
            The formula's label.
        """
        self._add(_Row(where, "formula", verdict="definition"))

    def uncheckable(self, where: str, kind: str, cause: str, printed: str = "") -> None:
        """Record a claim for which nothing can be computed.

        Parameters
        ----------
        where : str
            The claim's label.
        kind : {"value", "formula", "statement", "figure"}
            The kind of claim.
        cause : str
            Why it cannot be checked.
        printed : str, optional
            What the paper prints.

        Raises
        ------
        ValueError
            If the kind is unknown, or the cause is empty.
        """
        if kind not in KINDS or not cause:
            raise ValueError(f"{where}: needs a cause, and a kind from {KINDS}, not {kind!r}")
        self._add(_Row(where, kind, printed, verdict="uncheckable", cause=cause))

    def to_frame(self) -> pd.DataFrame:
        """Give every row, as text, in the order recorded.

        A simulated number that agrees is ``"uncheckable"`` in two cases. Its tolerance may be over
        a quarter of the printed value. Or its table may reject the recipe: at least three of the
        table's simulated cells differ, and over a quarter of them.

        Returns
        -------
        pandas.DataFrame
            The columns are ``where``, ``kind``, ``printed``, ``recomputed``, ``tolerance``,
            ``verdict``, ``cause`` and ``impact``.
        """
        rows = {where: _Row(*row) for where, row in self._rows.items()}
        for where, reason in _unearned([rows[where] for where in self._simulated]).items():
            rows[where] = rows[where]._replace(verdict="uncheckable", cause=reason)
        return pd.DataFrame(list(rows.values()), columns=list(COLUMNS))
