"""A table from data that are already in memory."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .errors import ReadError
from .numbers import as_cell
from .options import Options
from .table import Table, as_columns, check_size


def memory_table(data: Any, options: Options) -> tuple[Table, Options]:
    """The table, with rows counted from 1, and options that name its columns."""
    try:
        columns, options = _named_columns(data, options)
        frame = pd.DataFrame(columns)
    except ReadError:
        raise
    except (TypeError, ValueError) as error:
        raise ReadError(f"the data do not form a table: {error}") from error
    named_index = any(frame.index.names) and not set(frame.index.names) & set(frame.columns)
    index_is_column = named_index and not isinstance(data, pd.Series)
    frame = frame.reset_index(drop=not index_is_column)

    asked = {}
    for role, key in options.asked.items():
        if np.ndim(key):
            raise ReadError(f"beside a table, {role} must name one of its columns", {role: ...})
        asked[role] = str(key) if key in frame.columns else key  # 0 may be a name

    check_size(rows=len(frame), cells=frame.size)
    frame.index += 1
    frame = frame[~frame.index.isin(options.skip or ())]
    if frame.empty:
        raise ReadError("the table has no data")
    names = [" ".join(str(name).split()) for name in frame.columns]
    cells = (_cells(series) for _, series in frame.items())
    table = Table(
        as_columns(names, cells, frame.index.tolist()), f"{type(data).__name__} in memory"
    )
    return table, replace(options, asked=asked)


def _cells(series: pd.Series) -> list[str]:
    return list(map(as_cell, series.astype(object).where(series.notna(), "")))


def _named_columns(data: Any, options: Options) -> tuple[Any, Options]:
    """Anything that makes a DataFrame. An option that held a list then holds its name."""
    if isinstance(data, Mapping):
        return dict(data), options
    if isinstance(data, pd.DataFrame) or np.asarray(data).dtype.names:
        return data, options
    options = replace(options, skip=options.skip or set())  # bare values have no title or total
    if any(kind.__name__ == "CensoredData" for kind in type(data).__mro__):
        return _bounds_of_censored_data(data), options
    if np.ndim(data) != 1:
        cause = "the data must be a path, a table with named columns, or one list of durations"
        raise ReadError(f"{cause}. Event flags go beside the durations", {"status": ...})

    columns = {"time": data}
    asked = options.asked | {"time": "time"}
    lists = {role: values for role, values in asked.items() if np.ndim(values)}
    for role, values in lists.items():
        if len(values) != len(data):
            raise ReadError(f"{role} has {len(values)} values for {len(data)} durations")
        # The name of a Series, such as "censored", says which way round its flags are.
        name = getattr(values, "name", None)
        if not isinstance(name, str) or name in columns:
            name = role
        columns[name] = values
        asked[role] = name
    return columns, replace(options, asked=asked)


def _bounds_of_censored_data(data: Any) -> dict[str, Any]:
    """SciPy gives no public access to the values."""
    exact = data._uncensored
    lower = np.r_[exact, np.zeros(data._left.size), data._right, data._interval[:, 0]]
    upper = np.r_[exact, data._left, np.full(data._right.size, np.inf), data._interval[:, 1]]
    return {"lower": lower, "upper": upper}
