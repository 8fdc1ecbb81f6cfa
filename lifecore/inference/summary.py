"""A short report, in text and in HTML."""

from html import escape
from textwrap import fill
from typing import Any, NamedTuple

import numpy as np

LINE_LENGTH = 88
# Between these, a number is printed whole.
_LEAST_WHOLE = 1e3
_LEAST_WITH_EXPONENT = 1e7


class Summary(NamedTuple):
    title: str
    table: Any  # a DataFrame
    notes: list[str]

    def text(self) -> str:
        notes = [fill(note, LINE_LENGTH) for note in self.notes]
        return "\n".join([self.title, "", self.table.to_string(), "", *notes])

    def html(self) -> str:
        title = f"<p><strong>{escape(self.title)}</strong></p>"
        notes = "".join(f"<p>{escape(note)}</p>" for note in self.notes)
        return title + self.table.to_html(border=0) + notes


def number(value: float) -> str:
    """Four significant digits, with no exponent at the sizes that lifetimes usually have."""
    if np.isnan(value):
        return "-"
    if value == np.finfo(float).max:
        return "> 1e+308"
    return f"{value:.0f}" if _LEAST_WHOLE <= abs(value) < _LEAST_WITH_EXPONENT else f"{value:.4g}"
