"""A ledger that sets a paper's printed claims beside recomputed ones.

The tolerances follow from fixed rules, and each verdict from its own row. No caller can set either.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np
import pandas as pd

__all__ = ["Ledger", "verdict"]

COLUMNS = ("where", "kind", "printed", "recomputed", "tolerance", "verdict", "cause")
KINDS = ("value", "formula", "statement", "figure")
STANDARD_ERRORS = 3
FORMULA_RELATIVE = 1e-6
FORMULA_ABSOLUTE = 1e-9


def verdict(printed: str, recomputed: str, tolerance: str) -> str:
    """Judge one row. With a tolerance the sides are numbers; without, they must be equal words."""
    if not tolerance:
        return "reproduced" if printed == recomputed else "differs"
    left, right = Decimal(printed), Decimal(recomputed)
    finite = left.is_finite() and right.is_finite()
    agree = abs(left - right) <= Decimal(tolerance) if finite else left == right
    return "reproduced" if agree else "differs"


def _text(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    return value if isinstance(value, str) else f"{float(value) + 0.0:.10g}"


def _half_unit(where: str, printed: str) -> float:
    try:
        exponent = Decimal(printed).as_tuple().exponent if isinstance(printed, str) else None
    except InvalidOperation:
        exponent = None
    if not isinstance(exponent, int):
        raise ValueError(f"{where}: printed is {printed!r}; give the number as text, as printed")
    return 0.5 * 10.0**exponent


class Ledger:
    """The claims of one paper. Each method adds a row.

    ``where`` starts with the paper's own label and is unique; recording it again replaces the
    row, so a notebook cell can be run twice. ``cause`` is kept only if the claim differs.
    """

    def __init__(self) -> None:
        self._rows: dict[str, tuple[str, ...]] = {}

    def _judge(self, where: str, kind: str, *sides: Any, cause: str) -> None:
        printed, recomputed, tolerance = map(_text, sides)
        if recomputed == "nan":
            raise ValueError(f"{where}: the recomputed side is NaN")
        outcome = verdict(printed, recomputed, tolerance)
        reason = cause if outcome == "differs" else ""
        self._rows[where] = (where, kind, printed, recomputed, tolerance, outcome, reason)

    def value(
        self,
        where: str,
        printed: str,
        recomputed: float,
        *,
        standard_error: float = 0.0,
        slips: Mapping[str, float] | None = None,
        cause: str = "unknown",
    ) -> None:
        """A number, given as text so that its last printed digit is known.

        The tolerance is half a unit of that digit, plus three times ``standard_error``, the Monte
        Carlo error of the difference between the two runs. ``slips`` maps a possible cause to the
        number it gives; the first that reproduces the printed one becomes the cause.
        """
        if not 0 <= standard_error < math.inf:
            raise ValueError(f"{where}: standard_error is {standard_error}")
        tolerance = _text(_half_unit(where, printed) + STANDARD_ERRORS * standard_error)
        for slip, result in (slips or {}).items():
            if verdict(printed, _text(result), tolerance) == "reproduced":
                cause = slip
                break
        self._judge(where, "value", printed, recomputed, tolerance, cause=cause)

    def formula(
        self,
        where: str,
        printed: Callable[..., Any],
        independent: Callable[..., Any],
        points: Iterable[Mapping[str, Any]],
        *,
        cause: str = "unknown",
    ) -> None:
        """A formula typed as printed, against an independent route to the same quantity.

        Both are called with each point as keywords, and may return arrays. They must agree
        everywhere to 1e-6 relative plus 1e-9. The row holds the worst point; a printed NaN differs.
        """
        pairs: list[tuple[float, float]] = []
        for point in points:
            with np.errstate(all="ignore"):
                left, right = np.broadcast_arrays(printed(**point), independent(**point))
            if np.iscomplexobj(left) or np.iscomplexobj(right) or np.isnan(right + 0.0).any():
                raise ValueError(f"{where}: a side is complex, or the check is NaN, at {point}")
            pairs += zip(map(float, left.ravel()), map(float, right.ravel()), strict=True)
        if not pairs:
            raise ValueError(f"{where}: no points were given")

        def tolerance(right: float) -> float:
            return FORMULA_RELATIVE * abs(right) + FORMULA_ABSOLUTE if math.isfinite(right) else 0

        def badness(pair: tuple[float, float]) -> tuple[bool, float]:
            # Rounded, so that noise does not choose between points and the row is reproducible.
            left, right = pair
            if verdict(_text(left), _text(right), _text(tolerance(right))) == "reproduced":
                return False, 0.0
            if not math.isfinite(left - right):
                return True, math.inf
            return True, float(f"{abs(left - right) / tolerance(right):.3g}")

        worst = max(pairs, key=badness)
        self._judge(where, "formula", *worst, tolerance(worst[1]), cause=cause)

    def statement(
        self, where: str, printed: str | bool, recomputed: str | bool, *, cause: str = "unknown"
    ) -> None:
        """A claim in words: the paper's answer and the computed one, which must be equal."""
        self._judge(where, "statement", printed, recomputed, "", cause=cause)

    def figure(
        self, where: str, printed: str | bool, recomputed: str | bool, *, cause: str = "unknown"
    ) -> None:
        """What the paper says that a figure shows, and what the rebuilt figure shows."""
        self._judge(where, "figure", printed, recomputed, "", cause=cause)

    def definition(self, where: str) -> None:
        """A formula that only names something, and so can be neither right nor wrong."""
        self._rows[where] = (where, "formula", "", "", "", "definition", "")

    def uncheckable(self, where: str, kind: str, cause: str, printed: str = "") -> None:
        """A claim for which nothing can be computed, with the reason."""
        if kind not in KINDS or not cause:
            raise ValueError(f"{where}: needs a cause, and a kind from {KINDS}, not {kind!r}")
        self._rows[where] = (where, kind, printed, "", "", "uncheckable", cause)

    def to_frame(self) -> pd.DataFrame:
        """Every row, as text, in the order recorded."""
        return pd.DataFrame(list(self._rows.values()), columns=list(COLUMNS))
