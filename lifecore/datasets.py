"""The two data sets that the book uses. ``data/README.md`` gives their sources."""

from pathlib import Path

import numpy as np

from ._checks import Array
from .lifetimes import Lifetimes

__all__ = ["generator_fans", "repair_times"]


def _compendium() -> Path:
    """The folder that holds ``data/`` and ``book/``: inside a wheel, or else the checkout."""
    package = Path(__file__).parent
    return package / "_compendium" if (package / "_compendium").is_dir() else package.parent


def repair_times() -> Array:
    """The 46 active repair times, in hours, of an airborne transceiver (Von Alven, 1964)."""
    return np.loadtxt(_compendium() / "data" / "repair_times.csv", skiprows=1)


def generator_fans() -> Lifetimes:
    """Hours of service of 70 diesel generator fans, 12 of which failed (Nelson, 1982)."""
    path = _compendium() / "data" / "generator_fans.csv"
    return Lifetimes(*np.genfromtxt(path, delimiter=",", skip_header=1, filling_values=np.inf).T)
