"""Show printed numbers beside recomputed ones, and verdicts beside claims."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

import pandas as pd

from .labels import anchor, readable
from .paper import Paper, Parts
from .tables import magnitude, markdown, signed, supported, table

# An outcome is the impact of a difference, or else the verdict. The weightiest comes first.
WORDS = {
    "conclusion": "differs, and changes a conclusion",
    "result": "differs",
    "transcription": "differs by one character, perhaps only in our copy",
    "rounding": "differs only by rounding",
    "uncheckable": "uncheckable",
    "reproduced": "reproduced",
    "definition": "a definition",
}
MARKS = {
    "conclusion": "‼",
    "result": "≠",
    "transcription": "†",
    "rounding": "≈",
    "uncheckable": "?",
}
MOST_COLUMNS = 6  # a wider table is turned on its side, to fit the page


def outcomes(rows: pd.DataFrame) -> pd.Series:
    return rows["verdict"].mask(rows["verdict"] == "differs", rows["impact"])


@dataclass(frozen=True)
class Cell:
    """``printed`` and ``outcome`` are empty where there is nothing to compare.

    A cell is ``simulated`` if either side is. ``error`` is the Monte Carlo error of ours.
    """

    parts: Parts
    ours: float | None
    printed: str = ""
    outcome: str = ""
    error: float = 0.0
    simulated: bool = False

    def printed_text(self) -> str:
        text = self.printed.replace("-", "−")
        text = f"**{text}**" if self.outcome in ("conclusion", "result") else text
        return f"{text}\N{NO-BREAK SPACE}{MARKS[self.outcome]}" if self.outcome in MARKS else text

    def our_text(self) -> str:
        """With the printed number of decimals, but at least two digits and at most six.

        A simulated number ends at the first digit of its standard error, or at the second if that
        is needed to show two digits.
        """
        if self.ours is None or math.isnan(self.ours):
            return ""
        size = magnitude(self.ours) if math.isfinite(self.ours) else 0
        if self.error > 0:
            finest = self.error / 100 if math.isfinite(self.error) else 0.0
            text = supported(self.ours, min(max(abs(self.ours) / 100, finest), self.error / 10))
        elif self.printed and "e" not in self.printed.lower() and -5 < size < 7:
            decimals = -int(Decimal(self.printed).as_tuple().exponent)
            fewest = 0 if float(self.ours).is_integer() else 1 - size
            most = 5 - size if self.outcome in ("result", "conclusion", "uncheckable") else decimals
            text = f"{self.ours:z.{max(min(decimals, most), fewest, 0)}f}"
        else:
            text = f"{self.ours:z.4g}"
        return signed(text)


def _name(names: Mapping[str, str], *parts: str) -> str:
    return ", ".join(names.get(part, readable(part)) for part in parts)


def _list(cells: list[Cell], names: Mapping[str, str]) -> pd.DataFrame:
    rows = [[_name(names, *cell.parts), cell.printed_text(), cell.our_text()] for cell in cells]
    frame = pd.DataFrame(rows, columns=["quantity", "printed", "ours"])
    return frame if any(cell.printed for cell in cells) else frame.drop(columns="printed")


def _grid(cells: list[Cell], names: Mapping[str, str]) -> pd.DataFrame:
    """A label's last part is its column, and the one before is its row. Others head a block."""
    on_its_side = len({cell.parts[-1] for cell in cells}) > MOST_COLUMNS
    blocks: dict[Parts, dict[str, dict[str, Cell]]] = {}
    for cell in cells:
        row, column = cell.parts[:-3:-1] if on_its_side else cell.parts[-2:]
        blocks.setdefault(cell.parts[:-2], {}).setdefault(row, {})[_name(names, column)] = cell
    rows = []
    for setting, block in blocks.items():
        if setting:
            # Across two columns, so that it widens neither.
            heading = [f"**{part}**" for part in _name(names, *setting).split(", ", 1)]
            rows.append(dict(zip(["case", "source"], heading, strict=False)))
        for name, found in block.items():
            title = _name(names, name).replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")
            if any(cell.printed for cell in found.values()):
                printed = {column: cell.printed_text() for column, cell in found.items()}
                rows.append({"case": title, "source": "printed", **printed})
                title = ""
            ours = {column: cell.our_text() for column, cell in found.items()}
            rows.append({"case": title, "source": "ours", **ours})
    return pd.DataFrame(rows).fillna("")


def show_cells(paper: Paper, label: str, cells: list[Cell]) -> None:
    """Show one table, and say what its marks mean."""
    layout = _grid if all(len(cell.parts) > 1 for cell in cells) else _list
    table(layout(cells, paper.names))
    found = {cell.outcome for cell in cells}
    if any(found):
        key = [f"{mark} {WORDS[outcome]}" for outcome, mark in MARKS.items() if outcome in found]
        if "reproduced" in found:
            simulated = any(cell.simulated and cell.outcome == "reproduced" for cell in cells)
            key.append("unmarked numbers agree" + ", within any sampling error" * simulated)
        legend = f"Marks: {'; '.join(key)} ([evidence](ledger.md#{anchor(paper.key, label)}))."
        noise = " Our simulated numbers are uncertain in their last digit or two."
        markdown(legend + noise * any(cell.error > 0 for cell in cells))


def to_frame(cells: list[Cell]) -> pd.DataFrame:
    """A row for each cell. The printed number stays text, which keeps its digits."""
    rows = [
        {
            "case": ", ".join(cell.parts[:-1]),
            "quantity": cell.parts[-1],
            "ours": math.nan if cell.ours is None else cell.ours,
            "standard error": cell.error or math.nan,
            "printed": cell.printed,
            "verdict": WORDS.get(cell.outcome, ""),
        }
        for cell in cells
    ]
    return pd.DataFrame(rows).set_index(["case", "quantity"])


def show_verdicts(paper: Paper, rows: pd.DataFrame) -> None:
    """Show a row for each claim, with a link to its evidence."""
    shown = rows.assign(outcome=outcomes(rows))
    shown = shown.sort_values("outcome", key=lambda c: c.map(list(WORDS).index), kind="stable")
    links = [
        f"[{readable(where)}](ledger.md#{anchor(paper.key, where)})" for where in shown["where"]
    ]
    verdicts = [
        f"{MARKS.get(outcome, '')} {WORDS[outcome]}".strip() for outcome in shown["outcome"]
    ]
    table(pd.DataFrame({"claim": links, "verdict": verdicts}))
