"""Tell the title, the header and the data apart."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise

from .errors import ReadError, quoted
from .names import UNITS, role_of, words
from .numbers import ABSENT, Column, Stored, is_number
from .status import WORDS
from .table import TOP, Table, check_size


@dataclass
class Layout:
    title: dict[int, str]  # by row number
    names: list[str]  # empty without a header
    columns: list[Column]
    listed: bool = False  # every cell is a time


def _strip(cell: str) -> str:
    return cell if type(cell) is Stored else cell.strip()


def _filled(row: list[str]) -> list[str]:
    return [cell for cell in map(_strip, row) if cell]


def _is_data(cells: list[str]) -> bool:
    """Whether a row has a number, or a damaged or missing one, and so is no title or header."""
    damaged = re.compile(
        r"[-+<>~≥≤]?\s?\.?\d\S*( \S+)?|=.*|#[A-Z/0]+[!?]?|\?+|(?i:unknown|missing)"
    )
    if any(cell.casefold() in ("na", "n/a", "nan", "null") for cell in cells):
        return True
    return any(map(is_number, cells)) or all(
        cell.casefold() in ABSENT or damaged.fullmatch(cell) for cell in cells
    )


def _first_rows(table: Table, asked: Collection[str]) -> tuple[int | None, int]:
    """The index of the header, if there is one, and of the first row of data."""
    top = [_filled(row[:1000]) for row in table.rows[:TOP]]
    data = [index for index, cells in enumerate(top) if _is_data(cells)]
    # A row with its time missing still shares a status with other rows.
    statuses = {cell for index in data for cell in top[index] if cell.casefold() in WORDS}
    data = [index for index, cells in enumerate(top) if index in data or statuses & {*cells}]
    width = len(top[data[len(data) // 2]]) if data else 1
    ranks = {}
    for index, cells in enumerate(top[: data[-1] if data else 1]):
        roles = {"time" if cell.casefold() in asked else role_of(cell) for cell in cells}
        roles -= {None, "label"}
        if len(cells) == 1 and len(words(cells[0])) > 2 and cells[0].casefold() not in asked:
            roles = set()  # reads as a title
        above = [top[before] for before in data if before < index and top[before]]
        bare = [row for row in above if all(map(is_number, row))]
        dated = len(bare) == 1 and re.fullmatch(r"(19|20)\d\d", " ".join(bare[0]))
        timed = bool(roles & {"time", "lower"})
        if index in data and not (timed and len(roles) > 1):
            continue
        if above and (not timed or 2 * len(above) > len(data) + 4):
            continue
        if bare and not dated:
            continue
        # A title is narrower than the data. So is ",x", but it leaves a column of row labels free.
        row, below = table.rows[index], table.rows[min(index + 1, len(top) - 1)]
        if len(cells) == 1 and width > 1 and (row[0].strip() or not below[0].strip()):
            continue
        if len(row) < width and (table.spaced or (table.delimiter and roles <= {"time"})):
            continue
        # Of two tables the first wins, so that its rows are not passed over as a title.
        ranks[index] = (
            timed,
            len(above) < 2,
            len(roles),
            -len(above),
            min(len(cells), width),
            index,
        )
    if not ranks:
        return None, data[0] if data else 0
    header = max(ranks, key=ranks.__getitem__)
    return header, header + 1


def _is_list(rows: list[list[str]]) -> bool:
    """Whether rows with no header are one list of times, wrapped over lines."""
    if len(rows) == 1:
        return len(cells := _filled(rows[0])) > 2 or all(map(is_number, cells))
    top = [_filled(row) for row in rows[:TOP]]
    cells = [cell for row in top for cell in row]
    gaps = any(_filled(row[: len(kept)]) != kept for row, kept in zip(rows, top, strict=False))
    if len(top[0]) < 3 or gaps or not all(map(is_number, cells)):
        return False
    if any({*column} <= {"0", "1", "2"} for column in zip(*top[:-1], strict=False) if top[2:]):
        return False
    values = [float(re.sub(r"[^\d.]|\.(?=.*\.)", "", cell.replace(",", "."))) for cell in cells]
    ascending = all(a <= b for a, b in pairwise(values))
    return ascending or (len(top[0]) > 3 and len(_filled(rows[-1])) < len(top[0]))


def _check_widths(table: Table, start: int, width: int) -> None:
    """Refuse a row whose cells may have moved to other columns."""
    if table.delimiter is None:
        return
    spaced = table.spaced
    widths = set(map(len, table.rows[start:]))
    for number, row in zip(table.numbers[start:], table.rows[start:], strict=True):
        if len(row) == width or (len(row) < width and not spaced):
            continue
        # In "1,200," the empty last cell is the only sign of a thousands separator.
        if spaced or _filled(row[width:]) or (table.delimiter == "," and len(widths) > 1):
            cause = f"row {number} has {len(row)} cells where {width} are expected"
            raise ReadError(f"{cause} ({table.source})", {"delimiter": ...}, {"skip": [number]})


def lay_out(table: Table, header_row: int | None, asked: list[str]) -> Layout:
    """Split a table into columns. ``asked`` holds the column names and numbers in the options."""
    rows, numbers = table.rows, table.numbers
    if not rows:
        raise ReadError("the file has no data")
    if header_row is None:
        header, start = _first_rows(table, [name for name in asked if not name.isdecimal()])
    elif header_row == 0:
        header, start = None, 0
    elif header_row in numbers:
        header = numbers.index(header_row)
        start = header + 1
    else:
        raise ReadError(f"row {header_row} is empty or skipped, so is no header", {"header": ...})
    above = range(start if header is None else header)
    title = {numbers[index]: " ".join(_filled(rows[index])) for index in above}
    names = [] if header is None else [" ".join(cell.split()) for cell in rows[header]]
    if names and start < len(rows) and not any(map(is_number, rows[start])):
        units = [" ".join(words(cell)) for cell in rows[start]]
        if UNITS.keys() & units and not re.search(r"\d", "".join(rows[start])):
            for place, unit in enumerate(units[: len(names)]):
                names[place] += f" ({unit})" if unit in UNITS else ""
            start += 1
    body = rows[start:]
    if not body:
        raise ReadError(f"the file has no data below {quoted(' '.join(names))}")

    everything = "all" in asked and "all" not in map(str.casefold, names)
    if everything or (not names and not asked and _is_list(body)):
        check_size(rows=sum(map(len, body)))
        cells, places = [], []
        for number, row in zip(numbers[start:], body, strict=True):
            last = max((place for place, cell in enumerate(row) if cell.strip()), default=0)
            kept = _filled(row) if everything else [_strip(cell) for cell in row[: last + 1]]
            cells += kept
            places += [number] * len(kept)
        return Layout(title, [], [Column("'all'", cells, places)], listed=True)

    width = max(len(names), max(map(len, body)))
    check_size(cells=width * len(body))
    if width > 16_384:
        raise ReadError("the file has over 16,384 columns", {"time": "all"})
    if names:
        _check_widths(table, start, len(names))
        names += [""] * (width - len(names))
    columns, places = [], numbers[start:]
    for place in range(width):
        cells = [_strip(row[place]) if place < len(row) else "" for row in body]
        name = names[place] if names else ""
        label = quoted(name) if name and names.count(name) == 1 else str(place + 1)
        columns.append(Column(label, cells, places))
    return Layout(title, names, columns)
