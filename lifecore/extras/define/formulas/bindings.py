"""The names that a user's function reads from outside itself.

A traced formula has their values built in. In a notebook, such a name is often bound anew, as when
a cell with a helper function is run again. The formula must then be traced again.
"""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

_LIBRARIES = ("numpy", "scipy", "pandas", "lifecore")  # whose insides are left alone
_MOST_WATCHED = 300  # things, the nearest first; a law's formula reads a handful


def _from_a_library(thing: Any) -> bool:
    return str(thing.__module__).split(".")[0] in _LIBRARIES


def is_users_function(thing: Any) -> bool:
    return isinstance(thing, FunctionType) and not _from_a_library(thing)


def global_names(code: CodeType) -> set[str]:
    """Every name that this code, or code inside it, may look up among its globals."""
    inner = (global_names(part) for part in code.co_consts if isinstance(part, CodeType))
    return set(code.co_names).union(*inner)


def _contents(cell: CellType) -> Any:
    with suppress(ValueError):  # a variable that has no value yet
        return cell.cell_contents
    return None


def _parts(thing: Any) -> Callable[[], list[Any]] | None:
    """A way to list what this thing refers to at any moment, if that can change."""
    if is_users_function(thing):
        names = sorted(global_names(thing.__code__) & thing.__globals__.keys())
        cells = thing.__closure__ or ()
        return lambda: [*map(thing.__globals__.get, names), *map(_contents, cells)]
    if isinstance(thing, partial):
        return lambda: [thing.func, *thing.args, *thing.keywords.values()]
    if isinstance(thing, MethodType):
        return lambda: [thing.__self__, thing.__func__]
    if isinstance(thing, list | tuple):
        return lambda: list(thing)
    if isinstance(thing, dict):
        return lambda: list(thing.values())
    is_object = hasattr(thing, "__dict__") and not isinstance(
        thing, ModuleType | FunctionType | type
    )
    if is_object and not _from_a_library(type(thing)):
        return lambda: [vars(type(thing)).get("__call__"), *vars(thing).values()]
    return None


class Bindings:
    """Everything that a function and its helpers read from outside themselves, as it is now."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._lists: list[tuple[Callable[[], list[Any]], list[Any]]] = []
        self._arrays: list[tuple[np.ndarray, bytes]] = []
        visited: set[int] = set()
        waiting: deque[Any] = deque([function])
        while waiting and len(visited) < _MOST_WATCHED:
            thing = waiting.popleft()
            if id(thing) in visited:
                continue
            visited.add(id(thing))
            if isinstance(thing, np.ndarray):
                self._arrays.append((thing, thing.tobytes()))
            elif (read := _parts(thing)) is not None:
                parts = read()
                self._lists.append((read, parts))
                waiting.extend(parts)

    def have_changed(self) -> bool:
        if any(array.tobytes() != before for array, before in self._arrays):
            return True
        return any([*map(id, read())] != [*map(id, before)] for read, before in self._lists)
