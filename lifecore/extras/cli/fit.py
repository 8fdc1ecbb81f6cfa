"""``lifecore fit``: read a file, rank the models, and write the answer in the format asked for."""

import argparse
import io
import os
import sys
import warnings
from itertools import chain
from pathlib import Path

from lifecore.extras.reading import ReadWarning, read_with_description
from lifecore.extras.reading.errors import ReadError, quoted
from lifecore.extras.reading.flags import OPTIONS, as_flag
from lifecore.extras.reading.read import Description
from lifecore.lifetimes import Lifetimes

from .analysis import Analysis, analyse, in_released_order
from .answer import answer_text
from .escaping import spreadsheet_text
from .figure import save_figure
from .json_report import json_text


def run_fit(args: argparse.Namespace) -> None:
    if args.plot:
        _check_plot_path(args.plot, os.path.expanduser(args.file))

    data, description = _read(args)
    remarks = list(map(str, description.warnings))
    account = "\n".join([_account(data, description), *(f"WARNING: {text}" for text in remarks)])
    if args.format == "text":  # at once, so that a misread file can be stopped before the fits
        print(account, end="\n\n", flush=True)

    models = list(chain.from_iterable(args.models)) if args.models else None
    analysis = analyse(data, models, dict(args.fix or []))
    if args.format == "csv":
        output = _csv_text(analysis)
        if isinstance(sys.stdout, io.TextIOWrapper):  # a table must hold every group's own name
            sys.stdout.reconfigure(encoding="utf-8")
    elif args.format == "json":
        output = json_text(analysis, description, remarks)
    else:
        output = answer_text(analysis, description.unit)
    if args.plot:
        save_figure(args.plot, analysis, description.unit)
    print(output, flush=True)

    if args.format == "csv":
        print(account, file=sys.stderr)


def _check_plot_path(plot: Path, source: str) -> None:
    """Refuse now what would otherwise fail only after all the fitting."""
    if not plot.parent.is_dir():
        raise ValueError(f"{plot}: there is no folder {plot.parent} to save the plot in")
    if plot.is_dir() or not os.access(plot if plot.exists() else plot.parent, os.W_OK):
        raise ValueError(f"{plot}: the plot cannot be written there")
    if plot.exists() and plot.samefile(source):
        raise ValueError("--plot would overwrite the input file")


def _csv_text(analysis: Analysis) -> str:
    table = in_released_order(analysis.ranking)
    if analysis.grouped:  # the groups' names are the only text that comes from the user's file
        table = table.assign(group=table["group"].map(spreadsheet_text))
    return table.to_csv(index=False, lineterminator="\n").rstrip("\n")


def _read(args: argparse.Namespace) -> tuple[Lifetimes | dict[str, Lifetimes], Description]:
    """Read the file. The reader's advice is then given as flags, not as Python's keywords."""
    options = {name: getattr(args, name) for name in OPTIONS if getattr(args, name) is not None}
    try:
        with warnings.catch_warnings(action="ignore", category=ReadWarning):
            return read_with_description(args.file, **options)
    except ReadError as error:
        raise ValueError(error.spelled(as_flag)) from error


def _account(data: Lifetimes | dict[str, Lifetimes], description: Description) -> str:
    """What was read, and how."""
    if isinstance(data, dict):
        totals = [f"Read {quoted(name)}, {group}" for name, group in data.items()]
    else:
        totals = [f"Read {data}"]
    return "\n".join([*totals, str(description)])
