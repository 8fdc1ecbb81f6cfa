"""A table to use in place of a printed one, on the page and as a CSV file.

A simulated entry is rounded so that its standard error is at most one unit of its last digit.
If that would leave only zeros, it has one more digit.
"""

import unicodedata

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from . import stored
from .chapter import Chapter
from .exhibits import Exhibit, stem
from .tables import UNKNOWN, markdown, signed, supported, table

FINER = " An entry that would then round to 0 has one more digit, which is uncertain."
# A file spells these out, so that a program can name its columns in plain letters.
SPELLED = {"α": "alpha", "β": "beta", "θ": "theta", "λ": "lambda", "ν": "nu", "μ": "mu"}
SPELLED |= {"χ²": "chi-square", "²": "^2", "−": "-", "–": "-", "×": "x", "∞": "inf", "’": "'"}


def share_error(share: ArrayLike, samples: int) -> np.ndarray:
    """The binomial standard error of a share.

    Two successes and two failures are added, so that a share of 0 or 1 does not seem exact.
    """
    adjusted = (np.asarray(share) * samples + 2) / (samples + 4)
    return np.sqrt(adjusted * (1 - adjusted) / samples)


def quantile_error(values: ArrayLike, levels: ArrayLike) -> np.ndarray:
    """The standard error of sample quantiles, with no estimate of the density.

    The share of values below a true quantile is binomial. So the sample quantiles two binomial
    errors to either side of the level lie about four standard errors apart. The error is infinite
    where there are too few values to reach that far into the tail.
    """
    values, levels = np.asarray(values), np.asarray(levels)
    if values.size == 0:
        return np.full(levels.shape, np.inf)
    reach = 2 * np.sqrt(levels * (1 - levels) / values.size)
    low, high = np.quantile(values, np.clip([levels - reach, levels + reach], 0, 1))
    within = (levels - reach > 0) & (levels + reach < 1)
    return np.where(within, (high - low) / 4, np.inf)


def _entries(values: pd.DataFrame, errors: pd.DataFrame, digits: int) -> pd.DataFrame:
    columns = {}
    for name in values:
        pairs = zip(values[name], errors[name], strict=True)
        columns[name] = [supported(float(v), float(e), digits) for v, e in pairs]
    return pd.DataFrame(columns, values.index)


def _accuracy(samples: int | None, entries: pd.DataFrame) -> str:
    if samples is None:
        return ""
    words = f" Each simulation has {samples:,} samples, and only the digits they support are shown"
    return words + (" (? means none)." if (entries == UNKNOWN).any(axis=None) else ".")


def _spelled(text: object) -> str:
    spelled = str(text)
    for letter, word in SPELLED.items():
        spelled = spelled.replace(letter, word)
    return unicodedata.normalize("NFKC", spelled)  # subscripts become plain digits


def _file_rows(entries: pd.DataFrame, errors: pd.DataFrame | None, **notes: object) -> pd.DataFrame:
    """The page's table, with each error beside its entry, and the notes in every row."""
    rows = entries.index.to_frame(index=False)
    if entries.index.nlevels > 1:
        # A stored table's first column must name its rows.
        cases = rows.astype(str).to_dict("records")
        rows.insert(0, "case", [", ".join(map("=".join, case.items())) for case in cases])
    for name in entries:
        rows[name] = entries[name].replace(UNKNOWN, "").to_numpy()
        if errors is not None:
            rows[f"{name}, standard error"] = [supported(size, digits=2) for size in errors[name]]
    return rows.assign(**notes).map(_spelled).rename(columns=_spelled)


def show(
    chapter: Chapter,
    name: str,
    values: pd.DataFrame,
    *,
    title: str,
    replaces: str,
    method: str,
    errors: pd.DataFrame | np.ndarray | None = None,
    samples: int | None = None,
    digits: int = 4,
) -> None:
    """Show a corrected table. The book's own run also stores it, under ``data/derived/corrected``.

    The file is ``<the chapter's key>-<name>.csv``. The named index of ``values`` says what each row
    is about. ``title``, ``replaces`` and ``method`` say what the table holds, which printed one it
    stands for, and how it was made. They go into the file too, so they must make sense away from
    the page. A simulated table needs each entry's standard error, which is 0 for an exact entry,
    and the ``samples`` in each simulation. No entry shows more than ``digits`` digits.

    A table from a reader's own design replaces nothing.
    """
    if (errors is None) != (samples is None):
        raise ValueError(f"{name}: a simulated table needs both errors and samples")
    if None in values.index.names or not values.index.is_unique:
        raise ValueError(f"{name}: the table needs a named index that tells its rows apart")
    sizes = pd.DataFrame(0.0 if errors is None else errors, values.index, values.columns)
    entries = _entries(values, sizes, digits)
    zeroed = entries.map(lambda text: set(text) == {"0", "."}) & (values != 0)
    entries = entries.mask(zeroed, _entries(values, sizes / 10, digits))
    paper = chapter.audit.paper
    replaces = "" if chapter.changed else replaces
    source = replaces and f'{replaces} of {paper.authors}, "{paper.title}"'
    notes = {"samples": samples or "", "table": title, "replaces": source, "method": method}
    rows = _file_rows(entries, None if errors is None else sizes, **notes)
    chapter.keep(
        Exhibit(name, "corrected table", values, replaces=replaces, title=title, rows=rows)
    )

    link = ""
    if chapter.is_the_books_run:
        file = stem(chapter.key, name)
        stored.store(file, corrected=rows)
        # The book turns a link to a file into a download, and JupyterLab opens it.
        link = f" Download [{file}.csv](../data/derived/corrected/{file}.csv)."
    markdown(f"**{title}, to use in place of {replaces}**" if replaces else f"**{title}**")
    table(entries.map(signed).rename(columns=paper.names))
    markdown(method + _accuracy(samples, entries) + FINER * bool(zeroed.any(axis=None)) + link)
