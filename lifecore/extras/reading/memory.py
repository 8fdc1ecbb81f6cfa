"""A table from data that are already in memory."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from .cells import as_cell
from .errors import ReadError
from .table import Table, check_size


def memory_table(data: Any, options: SimpleNamespace) -> Table:
    """The table, with rows counted from 1. An option that held a list then names its column."""
    source = f"{type(data).__name__} in memory"
    if isinstance(data, Mapping):
        data = dict(data)
    elif not isinstance(data, pd.DataFrame) and not getattr(np.asarray(data).dtype, "names", None):
        options.vouched = True  # bare values have no row of totals
        is_censored_data = hasattr(data, "_uncensored")
        data = _bounds(data) if is_censored_data else _beside_durations(data, options.asked)
    try:
        frame = pd.DataFrame(data)
    except (TypeError, ValueError) as error:
        raise ReadError(f"the data do not form a table: {error}") from error
    if any(frame.index.names) and not set(frame.index.names) & set(frame.columns):
        frame = frame.reset_index()
    check_size(len(frame), "rows")
    check_size(frame.size, "cells")

    for role, key in options.asked.items():
        if np.ndim(key):
            raise ReadError(f"beside a table, {role} must name one of its columns", {role: ...})
        if key in frame.columns:  # 0 may be a name
            options.asked[role] = str(key)
    cells = [map(as_cell, each.astype(object).where(each.notna(), "")) for _, each in frame.items()]
    numbered = enumerate(zip(*cells, strict=True), 1)
    rows = {number: row for number, row in numbered if number not in options.skip}
    return Table(list(map(str, frame.columns)), rows, source)


def _beside_durations(durations: Any, asked: dict[str, Any]) -> dict[str, Any]:
    if np.ndim(durations) != 1:
        cause = "the data must be a path, a table with named columns, or one list of durations"
        raise ReadError(f"{cause}. Event flags go beside the durations", {"status": ...})
    asked["time"] = durations
    columns = {}
    for role, values in asked.items():
        if np.shape(values) != (len(durations),):
            raise ReadError(f"{role} has {np.size(values)} values for {len(durations)} durations")
        # The name of a Series, such as "censored", says which way round its flags are.
        name = getattr(values, "name", None)
        asked[role] = name if role == "status" and isinstance(name, str) else role
        columns[asked[role]] = pd.Series(values).reset_index(drop=True)
    return columns


def _bounds(data: Any) -> dict[str, Any]:
    """Those of SciPy's ``CensoredData``, which gives no public access to its values."""
    exact = data._uncensored
    lower = np.r_[exact, np.zeros(data._left.size), data._right, data._interval[:, 0]]
    upper = np.r_[exact, data._left, np.full(data._right.size, np.inf), data._interval[:, 1]]
    return {"lower": lower, "upper": upper}
