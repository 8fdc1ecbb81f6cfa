"""The command line: its two commands and their flags."""

import argparse
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from lifecore import __version__
from lifecore.distributions import MODELS, Distribution
from lifecore.extras import book
from lifecore.extras.reading.flags import add_flags

from .escaping import printable
from .fit import run_fit

_WRONG_COMMAND_LINE = 2
_PLOT_FORMATS = (".png", ".svg", ".pdf")
_MODEL_NAMES = ", ".join(model.__name__ for model in MODELS)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Give one line, without the usage."""
        line = f"lifecore: {printable(message)} (see {self.prog} --help)\n"
        self.exit(_WRONG_COMMAND_LINE, line)


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    """The parsed arguments. Their ``run`` is the function that carries the command out."""
    parser = _Parser(prog="lifecore", description="Lifetime distributions.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"lifecore {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)

    summary = "fit lifetime models to a file, and rank them by AIC"
    _define_fit(commands.add_parser("fit", help=summary, description=summary, allow_abbrev=False))

    summary = "write the book's sources into a folder, keeping your edits, and build them"
    _define_book(commands.add_parser("book", help=summary, description=summary))
    return parser.parse_args(argv)


def _define_fit(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run_fit)
    parser.add_argument(
        "file", metavar="FILE", help="a CSV, TSV, plain text, xlsx, xls or ods file"
    )
    parser.add_argument(
        "--models", type=_models, nargs="+", metavar="NAME", help=f"only these, of {_MODEL_NAMES}"
    )
    parser.add_argument(
        "--fix",
        type=_fixed_parameter,
        action="append",
        metavar="NAME=VALUE",
        help="hold a parameter at a value, in each model that has it (repeatable)",
    )
    parser.add_argument("--format", choices=("text", "csv", "json"), default="text")
    parser.add_argument(
        "--plot", type=_plot_path, metavar="FILE", help="save plots as .png, .svg or .pdf"
    )
    add_flags(parser)


def _define_book(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=_run_book)
    parser.add_argument("folder", metavar="DIR", help="made if it does not exist")
    parser.add_argument("--chapter", metavar="NAME", help="execute only this notebook, such as dey")


def _run_book(args: argparse.Namespace) -> None:
    book.build(Path(args.folder).expanduser(), args.chapter)


def _models(text: str) -> list[type[Distribution]]:
    """The models in a list such as ``weibull,log-normal``."""
    by_name = {model.__name__.casefold(): model for model in MODELS}
    models = []
    for name in filter(None, text.split(",")):
        plain_name = re.sub("[-_ ]", "", name).casefold()
        if plain_name not in by_name:
            raise argparse.ArgumentTypeError(f"{name!r} is not one of {_MODEL_NAMES}")
        models.append(by_name[plain_name])
    return models


def _fixed_parameter(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name.strip(), float(value)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form shape=2") from None


def _plot_path(text: str) -> Path:
    if Path(text).suffix.lower() not in _PLOT_FORMATS:
        raise argparse.ArgumentTypeError(f"{text!r} must end in {', '.join(_PLOT_FORMATS)}")
    return Path(os.path.expanduser(text))
