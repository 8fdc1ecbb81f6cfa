"""All that is needed to open the pickles of earlier releases.

A pickle names the module of each class and function in it. When one moves, a stand-in under the old
name finds it in its new place. Nothing else is loaded until a pickle asks for it.
"""

import opcode
import pickle
import sys
from importlib import import_module
from io import BytesIO
from types import CodeType, ModuleType
from typing import Any

# Each module that a released pickle can name and that is gone, with the one that took its place.
_MOVED = {
    "distributions.defined": "extras.define",
    "distributions.defined.family": "extras.define.family",
    "estimators.closed_form": "papers.exponential_gamma",
    "estimators.em": "papers.em",
    "groups": "extras.choice.groups",
    "inference.across": "extras.choice.across",
    "inference.fitting": "inference.fits",
    "inference.likelihood_ratio": "papers.exponential_gamma",
    "reading": "extras.reading",
    "reading.errors": "extras.reading.errors",
    "reading.read": "extras.reading.read",
    "review.report": "extras.review.report",
    "review.section": "extras.review.section",
}


def _reopened(family: Any, data: Any, fixed: dict[str, float]) -> Any:
    """Release 1.2.0 stored no estimates, so its fits are made again, even if now refused."""
    from .estimators import Samples, estimate
    from .inference.fits import fit_of

    return fit_of(estimate(family, Samples.of(data), fixed), data, stored=True)


def _is_our_bytecode(code: bytes) -> bool:
    """Whether this Python compiled it. Old pickles do not say, and another's can crash this one.

    From 3.13 on, each version numbers its instructions anew, RESUME among them.
    """
    operations = code[::2]
    if opcode.opmap["RESUME"] not in operations or set(operations) - set(opcode.opmap.values()):
        return False
    if sys.version_info >= (3, 13):
        return True
    # 3.11 and 3.12 differ in the blank caches that follow an instruction, and 3.11 would take
    # two intrinsics of 3.12, for +x and f(*x, y), for jumps.
    caches = vars(opcode)["_inline_cache_entries"]
    expected = b"".join(bytes([op]) + bytes(caches[op]) for op in operations if op)
    misread = {(173, 5), (173, 6)} if sys.version_info < (3, 12) else set()
    return operations == expected and misread.isdisjoint(zip(operations, code[1::2], strict=True))


def _checked_code(*fields: Any) -> CodeType:
    from .extras.define.formulas.snapshot import ANOTHER_PYTHON

    if not _is_our_bytecode(fields[6]):
        raise ValueError(ANOTHER_PYTHON)
    return CodeType(*fields)


class _Recipe(pickle.Unpickler):
    """Reads what cloudpickle made of a user's function, with a check of all its bytecode."""

    def find_class(self, module: str, name: str) -> Any:
        found = super().find_class(module, name)
        if name == "_builtin_type":
            return lambda kind: _checked_code if kind == "CodeType" else found(kind)
        return found


def _defined(key: str, name: str, *definition: Any) -> Any:
    """A stored law is not checked again, so that it opens even if it would now be refused."""
    from .extras.define.definition import traced
    from .extras.define.family import family_of

    return family_of(key, name, traced(*definition))


def _restored(recipe: bytes) -> Any:
    """A defined family of release 1.2.0."""
    return _defined(*_Recipe(BytesIO(recipe)).load())


def _unpickled(recipe: bytes) -> Any:
    """A defined family of release 1.1.0, which stored a fit as a call of ``fit`` itself."""
    key, name, function, by_cdf, ranges = _Recipe(BytesIO(recipe)).load()
    kind = "cdf" if by_cdf else "cumulative_hazard"
    family = _defined(key, name, kind, function, ranges, (0.0, float("inf")))
    family._from_old_pickle = True
    return family


# The functions that only old pickles call, under the module and the name that they give.
_REPLACED = {
    ("distributions.defined", "_unpickled"): _unpickled,
    ("distributions.defined.family", "restored"): _restored,
    ("inference.fitting", "_reopened"): _reopened,
}


class _StandIn(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # tools ask every loaded module for such names
            raise AttributeError(name)
        old = self.__name__.removeprefix("lifecore.")
        if (old, name) in _REPLACED:
            return _REPLACED[old, name]
        return getattr(import_module(f"lifecore.{_MOVED[old]}"), name)


def install() -> None:
    sys.modules.update({f"lifecore.{old}": _StandIn(f"lifecore.{old}") for old in _MOVED})
