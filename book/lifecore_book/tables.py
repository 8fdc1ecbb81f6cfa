"""Tables as Markdown, which the book, JupyterLab and nbval all read in full."""

import math
import re
from collections.abc import Mapping, Sequence
from numbers import Integral, Real

import numpy as np
import pandas as pd
from IPython.display import display

UNKNOWN = "?"  # an entry whose error leaves no digit to show
PLAIN_POWERS = range(-8, 7)  # a number of another magnitude is written like 1.2e-09
_NUMBER = re.compile(r"[*\s]*[-−+<]?(\d|\.\d|∞)[^A-Za-df-z]*|\?")


def signed(number: str) -> str:
    """A number's text with the printer's signs for minus and infinity."""
    return re.sub("^-", "−", number).replace("inf", "∞")


def _cell(value: object, form: str) -> str:
    if value is None or (isinstance(value, Real) and math.isnan(value)):
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, Real):
        text = f"{value:,}" if isinstance(value, Integral) else format(value, "z" + form)
        return signed(text)
    return str(value).replace("|", r"\|")


def with_index(frame: pd.DataFrame) -> pd.DataFrame:
    """A named index becomes the first columns."""
    return frame.reset_index(drop=not any(frame.index.names))


def table(frame: pd.DataFrame, form: str | Mapping[str, str] = ".4g") -> None:
    """Show every row. Text is Markdown, and may hold maths. A named index is shown too.

    ``form`` formats the floats: one format, or one for each column that needs its own.
    """
    frame = with_index(frame)
    forms = dict.fromkeys(frame, form) if isinstance(form, str) else form
    columns = [[_cell(v, forms.get(name, ".4g")) for v in values] for name, values in frame.items()]
    numeric = [all(_NUMBER.fullmatch(cell) for cell in column if cell) for column in columns]
    rows = [
        [_cell(str(name), "") for name in frame],
        ["--:" if right else ":--" for right in numeric],
        *zip(*columns, strict=True),
    ]
    markdown("\n".join(f"| {' | '.join(row)} |" for row in rows))


def magnitude(number: float) -> int:
    return math.floor(math.log10(abs(number))) if number else 0


def supported(value: float, error: float = 0.0, digits: int = 4) -> str:
    """A number as text, with at most ``digits`` digits, and none that its standard error swamps.

    >>> supported(3.5512, 0.008), supported(3.5512, 0.03), supported(24385.6, 900)
    ('3.55', '3.6', '24000')
    """
    if math.isnan(value):
        return ""
    if math.isinf(value):
        return str(value)
    if not math.isfinite(error):
        return UNKNOWN
    if value == 0 and error == 0:
        return "0"
    last_place = magnitude(value) - digits + 1
    if error > 0:
        last_place = max(last_place, math.ceil(math.log10(error)))
    rounded = round(value, -last_place)
    if rounded == 0 and last_place > 0:
        return UNKNOWN
    if rounded:  # 0.9996 may have become 1, which has one more digit before the point
        last_place = max(last_place, magnitude(rounded) - digits + 1)
    if magnitude(rounded) in PLAIN_POWERS:
        return f"{rounded:z.{max(-last_place, 0)}f}"
    return f"{rounded:.{magnitude(rounded) - last_place}e}"


def markdown(text: str) -> None:
    """Show computed text as part of the page."""
    display({"text/markdown": text}, raw=True)


def joined(words: Sequence[str]) -> str:
    """Such as ``SEED, SIZES and TIMES``."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last
