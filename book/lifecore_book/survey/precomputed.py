"""The results that take too long for a build, which are kept in ``data/precomputed``."""

from collections.abc import Iterable

import pandas as pd
from tqdm import tqdm

from ..stored import DATA
from . import chance, converse
from .collection import Sets, checksum
from .contest import fit_rivals

FOLDER = DATA / "precomputed"
PARTS = ("rivals", "chance", "converse")
SEED = 2026
COMMAND = "python -m lifecore_book.survey"


def read(part: str) -> pd.DataFrame:
    table = pd.read_csv(FOLDER / f"{part}.csv", encoding="utf-8")
    return table.fillna({"boundary": ""})


def covered() -> dict[str, str]:
    """The checksum of each set for which the rivals and the wins by chance are stored."""
    return dict(read("sets").itertuples(index=False))


def _write(part: str, table: pd.DataFrame, form: str) -> None:
    path = FOLDER / f"{part}.csv"
    table.to_csv(path, index=False, float_format=form, lineterminator="\n", encoding="utf-8")


def regenerate(sets: Sets, parts: Iterable[str]) -> None:
    """Compute these parts afresh, and store them."""
    parts = set(parts)
    if "rivals" in parts:
        fits = [fit_rivals({name: sets[name]}) for name in tqdm(sets, "rivals", disable=None)]
        _write("rivals", pd.concat(fits), "%.4f")
    if "chance" in parts:
        names = tqdm(sets, "chance", disable=None)
        wins = [chance.chance_wins(name, sets[name], chance.SURVEYS, SEED) for name in names]
        _write("chance", pd.concat(wins), "%.3f")
    if {"rivals", "chance"} <= parts:  # only then is all that is stored about these very sets
        sums = {"data": list(sets), "checksum": [checksum(data) for data in sets.values()]}
        _write("sets", pd.DataFrame(sums), "%g")
    if "converse" in parts:
        settings = tqdm(converse.SETTINGS, "converse", disable=None)
        ladders = [converse.climb(setting, SEED) for setting in settings]
        _write("converse", pd.concat(ladders), "%.4f")
