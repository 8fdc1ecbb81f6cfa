"""A user's function as it is now, for the parts of a law that cannot be traced into a formula.

The function is pickled together with all that it reads: its globals, its closure, and the user's
own helpers, classes and modules. The law runs a copy that is loaded from those bytes, so nothing
that later happens to the originals can reach it. Installed libraries are only named.
"""

import gc
import marshal
import pickle
import sys
from abc import ABCMeta
from collections.abc import Callable
from functools import cache
from importlib.util import MAGIC_NUMBER
from io import BytesIO
from pkgutil import resolve_name
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

ANOTHER_PYTHON = (
    "this pickle holds a defined law as the bytecode of another version of Python, which this one "
    "cannot run. Open it with the version that wrote it, or define the law again"
)
_LIBRARY_FOLDERS = ("site-packages", "dist-packages")
_CACHED = type(cache(len))


def is_users(module_name: Any) -> bool:
    """Whether a module is the user's own, and neither ``lifecore`` nor an installed library."""
    package = str(module_name).split(".")[0]
    if package == "lifecore" or package in sys.stdlib_module_names:
        return False
    path = getattr(sys.modules.get(module_name), "__file__", None) or ""
    return package == "__main__" or not any(name in path for name in _LIBRARY_FOLDERS)


class Snapshot:
    """A call that is fixed but for the arguments under ``keys``, which are places or names."""

    def __init__(self, pickled: bytes) -> None:
        self._pickled = pickled
        self._function, self._given, self._keys = pickle.loads(pickled)

    @classmethod
    def of(cls, function: Callable[..., Any], given: dict[Any, Any], keys: list[Any]) -> "Snapshot":
        stream = BytesIO()
        try:
            _ByValue(stream).dump((function, given | dict.fromkeys(keys), keys))
            return cls(stream.getvalue())
        except Exception as error:  # whatever the user's objects make of being pickled
            raise ValueError(
                "a law is fixed when it is defined, so a function that cannot be traced is copied "
                f"with all that it reads. This one cannot be copied: {error}"
            ) from error

    def __reduce__(self) -> tuple[Any, ...]:
        return Snapshot, (self._pickled,)

    def __call__(self, *values: Any) -> Any:
        filled = self._given | dict(zip(self._keys, values, strict=True))
        return self._function(
            *(value for key, value in filled.items() if isinstance(key, int)),
            **{key: value for key, value in filled.items() if isinstance(key, str)},
        )


class _ByValue(cloudpickle.Pickler):
    """cloudpickle stores only the name of what can be imported. A twin has no such name."""

    def __init__(self, stream: BytesIO) -> None:
        super().__init__(stream)
        self._twins: dict[int, Any] = {}

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, CodeType):
            return _code, (MAGIC_NUMBER, marshal.dumps(thing))
        if isinstance(thing, ModuleType) and is_users(thing.__name__):
            names = {name: value for name, value in vars(thing).items() if name[:2] != "__"}
            return ModuleType, (thing.__name__,), names
        # Pickle cannot look inside the wrappers of functools.cache and np.frompyfunc.
        if type(thing) is _CACHED and is_users(thing.__module__):
            return cache, (thing.__wrapped__,)
        if isinstance(thing, np.ufunc) and thing.__name__.endswith("(vectorized)"):
            return np.frompyfunc, (gc.get_referents(thing)[0], thing.nin, thing.nout)
        if type(thing) in (FunctionType, type, ABCMeta) and is_users(thing.__module__):
            if id(thing) not in self._twins:
                twin = _twin(thing)
                self._twins[id(thing)] = self._twins[id(twin)] = twin
            if thing is not self._twins[id(thing)]:
                return _same, (self._twins[id(thing)],)
        if name := _name_in_library(thing):
            return resolve_name, (name,)
        return super().reducer_override(thing)


def _name_in_library(thing: Any) -> str | None:
    """What a library exports is named, even if it is a method, as ``mpmath.erf`` is."""
    package = str(getattr(thing, "__module__", None)).split(".")[0]
    if is_users(package) or package in sys.stdlib_module_names:
        return None
    exported = vars(sys.modules[package]).items()
    return next((f"{package}:{name}" for name, value in exported if value is thing), None)


def _twin(thing: Any) -> Any:
    if isinstance(thing, type):
        made_anew = ("__dict__", "__weakref__", "_abc_impl", *vars(thing).get("__slots__", ()))
        body = {name: value for name, value in vars(thing).items() if name not in made_anew}
        return type(thing)(thing.__name__, thing.__bases__, body)
    twin = FunctionType(
        thing.__code__, thing.__globals__, thing.__name__, thing.__defaults__, thing.__closure__
    )
    twin.__kwdefaults__ = thing.__kwdefaults__
    vars(twin).update(vars(thing))
    return twin


def _same(thing: Any) -> Any:
    return thing


def _code(version: bytes, marshalled: bytes) -> CodeType:
    if version != MAGIC_NUMBER:
        raise ValueError(ANOTHER_PYTHON)
    return marshal.loads(marshalled)
