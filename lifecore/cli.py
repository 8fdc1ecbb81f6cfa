"""The ``lifecore`` command."""

import argparse
import io
import json
import math
import os
import re
import shlex
import sys
import warnings
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, NoReturn

import pandas as pd

from . import MODELS, Distribution, Fit, Lifetimes, NoEstimateError, __version__, book, compare, fit
from .reading import read_with_description
from .reading.description import Description
from .reading.errors import ReadError
from .reading.table import MAX_ROWS

_MODELS = {model.__name__.casefold(): model for model in MODELS}
_PLOT_FORMATS = (".png", ".svg", ".pdf")
# Each option of read_lifetimes: the name of its value, and its help.
_READER_OPTIONS = {
    "time": ("COLUMN", "the times; 'all' takes every cell as a time"),
    "status": ("COLUMN", "whether each unit failed or is still running"),
    "lower": ("COLUMN", "the last time a unit was seen working"),
    "upper": ("COLUMN", "the first time it was seen failed"),
    "count": ("COLUMN", "the number of units in each row"),
    "ignore": ("COLUMN", "a column that has no role (repeatable)"),
    "failed": ("VALUE", "a status that means a failure (repeatable)"),
    "running": ("VALUE", "a status that means still running (repeatable)"),
    "header": ("ROW", "the row with the column names; 0 if there is none"),
    "skip": ("ROWS", "rows to leave out, such as 1-3,48, or 'none'"),
    "decimal": ("MARK", "the decimal mark, '.' or ','"),
    "delimiter": ("CHAR", "one character, 'tab', 'space', or 'none' for a single column"),
    "encoding": ("NAME", "the encoding of a text file, such as cp1251"),
    "sheet": ("SHEET", "the sheet of a workbook"),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"lifecore: {_printable(message)} (see {self.prog} --help)\n")


def _printable(text: str) -> str:
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def _rows(text: str) -> list[int]:
    rows: list[int] = []
    for part in [] if text == "none" else text.split(","):
        match = re.fullmatch(r" *(\d{1,9})(?:-(\d{1,9}))? *", part)
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not span or len(rows) + len(span) > MAX_ROWS:
            raise argparse.ArgumentTypeError(f"{text!r} is not a list of rows such as 1-3,48")
        rows += span
    return rows


def _models(text: str) -> list[type[Distribution]]:
    try:
        return [_MODELS[re.sub("[-_ ]", "", name).casefold()] for name in text.split(",") if name]
    except KeyError as error:
        known = ", ".join(model.__name__ for model in MODELS)
        raise argparse.ArgumentTypeError(f"{error} is not one of {known}") from None


def _plot_path(text: str) -> Path:
    if Path(text).suffix.lower() not in _PLOT_FORMATS:
        raise argparse.ArgumentTypeError(f"{text!r} must end in {', '.join(_PLOT_FORMATS)}")
    return Path(os.path.expanduser(text))


def _add_fit(commands: Any) -> None:
    summary = "fit lifetime models to a file, and rank them by AIC"
    parser = commands.add_parser("fit", help=summary, description=summary, allow_abbrev=False)
    parser.set_defaults(run=_run_fit)
    parser.add_argument("file", metavar="FILE", help="a CSV, TSV, plain text or xlsx file")
    names = ", ".join(model.__name__ for model in MODELS)
    parser.add_argument(
        "--models", type=_models, nargs="+", metavar="NAME", help=f"only these, of {names}"
    )
    parser.add_argument("--format", choices=("text", "csv", "json"), default="text")
    parser.add_argument(
        "--plot", type=_plot_path, metavar="FILE", help="save plots as .png, .svg or .pdf"
    )
    group = parser.add_argument_group(
        "reading the file",
        "An ordinary file needs none of these. Columns and sheets go by name or number, from 1.",
    )
    special: dict[str, dict[str, Any]] = {"header": {"type": int}, "skip": {"type": _rows}}
    special["skip"]["action"] = "extend"
    special |= {name: {"action": "append"} for name in ("ignore", "failed", "running")}
    for name, (value, text) in _READER_OPTIONS.items():
        group.add_argument(f"--{name}", metavar=value, help=text, **special.get(name, {}))


def _add_book(commands: Any) -> None:
    summary = "write the book's sources into a folder, keeping your edits, and build them"
    parser = commands.add_parser("book", help=summary, description=summary)
    parser.set_defaults(run=lambda args: book.build(Path(os.path.expanduser(args.folder))))
    parser.add_argument("folder", metavar="DIR", help="made if it does not exist")


def _as_flag(name: str, value: object) -> str:
    if value is ...:
        return f"--{name} {_READER_OPTIONS[name][0]}"
    text = (",".join(map(str, value)) or "none") if isinstance(value, list) else str(value)
    return f"--{name}{'=' if text.startswith('-') else ' '}{shlex.quote(text)}"


def _ranking_text(ranking: pd.DataFrame) -> str:
    fitted = ranking[ranking["error"] == ""]
    digits = {"loglik": 3, "aic": 2, "delta_aic": 2, "weight": 3, "bic": 2}
    table = fitted[["k"]].assign(
        **{name: fitted[name].map(f"{{:.{places}f}}".format) for name, places in digits.items()}
    )
    if fitted["boundary"].any():
        table["boundary"] = fitted["boundary"]
    lines = [line.rstrip() for line in table.rename_axis(None).to_string().splitlines()]
    unfitted = [f"{name} has no fit: {error}" for name, error in ranking["error"].items() if error]
    return "\n".join(["Models by AIC, best first", "", *lines, *unfitted])


def _strict(value: Any) -> Any:
    """JSON has no NaN or infinity, so they become null and "inf"."""
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(float(value))
    return value


def _json(data: Lifetimes, description: Description, ranking: pd.DataFrame, best: Fit) -> str:
    kinds = ("exact", "right_censored", "left_censored", "interval_censored")
    try:
        method, limits = "profile", best.confint()
    except NoEstimateError:
        method, limits = "wald", best.confint(method="wald")
    report = {
        "read": asdict(description),
        "units": {kind: int(data.count[getattr(data, kind)].sum()) for kind in kinds},
        "ranking": ranking.reset_index().to_dict("records"),
        "best": {
            "model": type(best.model).__name__,
            "params": best.params,
            "stderr": best.stderr,
            "confint": limits,
            "confint_method": method,
            "loglik": best.loglik,
            "aic": best.aic,
            "bic": best.bic,
            "boundary": best.boundary,
        },
    }
    return json.dumps(_strict(report), indent=2, allow_nan=False)


def _save_plot(path: Path, fits: list[Fit], unit: str | None) -> None:
    from matplotlib.figure import Figure

    from . import plots

    figure = Figure(figsize=(13, 4), layout="constrained")
    axes = figure.subplots(1, 3)
    label = f"time ({_printable(unit[:40])})" if unit else "time"
    plots.survival(fits, axes[0], xlabel=label)
    plots.hazard(fits, axes[1], xlabel=label)
    plots.probability(fits[0], axes[2], xlabel=label)
    image = io.BytesIO()  # a drawing that fails leaves an earlier file whole
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a unit in a script that the font lacks
        figure.savefig(image, format=path.suffix[1:].lower(), dpi=150)
    path.write_bytes(image.getvalue())


def _run_fit(args: argparse.Namespace) -> None:
    if args.plot and args.plot.exists() and args.plot.samefile(os.path.expanduser(args.file)):
        raise ValueError("--plot would overwrite the input file")
    options = {name: value for name in _READER_OPTIONS if (value := vars(args)[name]) is not None}
    data, description = read_with_description(args.file, **options)
    account = f"Read {data}\n{description}"
    if args.format == "text":
        print(account, end="\n\n", flush=True)

    ranking = compare(data, args.models and [model for group in args.models for model in group])
    ranked = [_MODELS[name.casefold()] for name in ranking.index[ranking["error"] == ""]]
    if not ranked:
        raise ValueError(f"no model fits these {data}: {ranking['error'].iloc[0]}")
    best = fit(ranked[0], data)
    if args.plot:
        runners_up = [fit(model, data) for model in ranked[1:3]]
        _save_plot(args.plot, [best, *runners_up], description.unit)

    if args.format == "text":
        print(f"{_ranking_text(ranking)}\n\nBest: {best}")
    elif args.format == "json":
        print(_json(data, description, ranking, best))
    else:
        print(ranking.to_csv(lineterminator="\n"), end="", flush=True)
        print(account, file=sys.stderr)


def _fail(message: str, status: int = 1) -> int:
    print(f"lifecore: {_printable(message)}", file=sys.stderr)
    return status


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    parser = _Parser(prog="lifecore", description="Lifetime distributions.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"lifecore {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    _add_fit(commands)
    _add_book(commands)
    try:
        args = parser.parse_args(argv)
        args.run(args)
        print(end="", flush=True)
    except SystemExit as stop:
        return int(stop.code or 0)
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    except ReadError as error:
        return _fail(error.spelled(_as_flag))
    except ValueError as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("out of memory")
    except OSError as error:
        try:
            print(end="", flush=True)
        except OSError:  # the output is closed or full, and Python would try again on exit
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):  # a reader such as `head` has seen enough
            return 141
        place = f"{error.filename}: " if error.filename else ""
        return _fail(f"{place}{error.strerror or error}")
    return 0
