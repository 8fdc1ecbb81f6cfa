"""The tables of ``methods.md``, as substitutions, from the output in ``data/benchmarks``.

A file ``name.json`` or ``name.part.json`` gives rows to the table ``{{ measured.name }}``.
"""

import json
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).resolve().parents[2] / "data" / "benchmarks"
Stored = dict[str, Any]


def _digits(value: float) -> str:
    return f"{value:,.0f}" if value >= 99.5 else f"{value:#.2g}".rstrip(".")


def _ratio(value: float | str) -> str:
    if isinstance(value, str):
        return value
    return f"{value:.2f}" if value < 10 else _digits(value) if value < 1e6 else "over a million"


FORMS = {
    "seconds": lambda v: f"{_digits(v)}\xa0s" if v >= 0.9995 else f"{_digits(1e3 * v)}\xa0ms",
    "megabytes": lambda v: f"{v:,.0f}\xa0MB",
    "times": lambda v: f"{_digits(v)}×",
    "ratio": _ratio,
    "percent": lambda v: f"{v:.1f}",
    None: lambda v: f"{v:,}" if isinstance(v, int) else str(v),
}


def _markdown(header: list[str], right: list[bool], rows: list[list[str]]) -> str:
    rule = ["--:" if flush else ":--" for flush in right]
    return "\n".join(f"| {' | '.join(line)} |" for line in (header, rule, *rows))


def table(files: list[Stored]) -> str:
    units = {column: unit for file in files for column, unit in file["units"].items()}
    rows = [row for file in files for row in file["rows"]]
    header = list(dict.fromkeys(column for row in rows for column in row))
    cells = [
        ["–" if row.get(name) is None else FORMS[units.get(name)](row[name]) for name in header]
        for row in rows
    ]
    right = [name in units or isinstance(rows[0].get(name), int) for name in header]
    return _markdown(header, right, cells)


def read() -> dict[str, list[Stored]]:
    """The stored files of each table."""
    found: dict[str, list[Stored]] = {}
    for path in sorted(FOLDER.glob("*.json")):
        found.setdefault(path.name.split(".")[0], []).append(json.loads(path.read_bytes()))
    return found


def _machines(tables: dict[str, list[Stored]]) -> str:
    """Each machine and set of versions, with the tables that were measured there."""
    used: dict[tuple[str, str], dict[str, None]] = {}
    for name, files in tables.items():
        for file in files:
            software = ", ".join(" ".join(pair) for pair in file["versions"].items())
            used.setdefault((file["machine"], software), {})[f"`{name}`"] = None
    rows = [[", ".join(names), *setting] for setting, names in used.items()]
    return _markdown(["tables", "machine", "software"], [False] * 3, rows)


def _substitute(app: Any, config: Any) -> None:
    tables = read()
    measured = {name: table(files) for name, files in tables.items()}
    config.myst_substitutions |= {"measured": measured | {"machines": _machines(tables)}}


def setup(app: Any) -> dict[str, bool]:
    app.connect("config-inited", _substitute, priority=990)  # after the colophon has set its own
    return {"parallel_read_safe": True}
