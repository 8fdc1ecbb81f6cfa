"""All that is needed to open the pickles of earlier releases.

A pickle names the module of each class and function in it. When one moves, a stand-in under the old
name finds it in its new place. Nothing else is loaded until a pickle asks for it.
"""

import sys
from importlib import import_module
from types import ModuleType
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
    "reading.errors": "extras.reading",
    "reading.read": "extras.reading",
    "review.report": "extras.review.report",
    "review.section": "extras.review.section",
}


def _reopened(family: Any, data: Any, fixed: dict[str, float]) -> Any:
    """Release 1.2.0 stored no estimates, so its fits are made again, even if now refused."""
    from .estimators import Samples, estimate
    from .inference.fits import fit_of

    return fit_of(estimate(family, Samples.of(data), fixed), data, stored=True)


# The functions that only old pickles call, under the module and the name that they give.
_REPLACED = {("inference.fitting", "_reopened"): _reopened}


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
