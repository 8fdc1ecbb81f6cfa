"""``define``, which makes a family of laws from one function, and the pickling of such a family."""

import copyreg
import inspect
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any
from uuid import uuid4
from weakref import WeakValueDictionary

from numpy import inf

from lifecore._checks import as_floats
from lifecore.distributions.base import Distribution
from lifecore.distributions.ranges import Range

from . import validation
from .curves import source_of
from .definition import KINDS, Definition, traced
from .features import MOST_CYCLES
from .law import Defined, Family

_FAMILIES: WeakValueDictionary[str, Any] = WeakValueDictionary()


def define(
    name: str,
    *,
    cumulative_hazard: Callable[..., Any] | None = None,
    cdf: Callable[..., Any] | None = None,
    sf: Callable[..., Any] | None = None,
    pdf: Callable[..., Any] | None = None,
    hazard: Callable[..., Any] | None = None,
    bounds: Mapping[str, tuple[float, float]] | None = None,
    support: tuple[float, float] | None = None,
) -> type[Distribution]:
    """A new family of laws, from one function typed as a paper prints it.

    The function need not be rearranged to keep its digits. Where they still cannot be had, the
    law's methods raise a ``ValueError`` and do not guess. The law is fixed by this call: later
    changes to the variables and helpers that the function reads do not reach it.

    Parameters
    ----------
    name : str
        The family's name, as tables and plots show it.
    cumulative_hazard, cdf, sf, pdf, hazard : callable
        Give exactly one. It takes the time and then each parameter by its name, and must work on
        NumPy arrays. An argument that ``functools.partial`` has bound is held at its value.
    bounds : mapping, optional
        Ranges by name, such as ``{"mu": (-np.inf, np.inf)}``. Any other parameter is positive. An
        end of a range is allowed wherever the function still gives a law there.
    support : (float, float), optional
        The fixed times between which every lifetime lies. The default is ``(0, np.inf)``.

    Returns
    -------
    type
        A class that can be used wherever a built-in one can.

    Raises
    ------
    ValueError
        If the function is not a continuous law at one of the few settings that are tried, or is a
        hazard that cannot be integrated surely. Each fit checks it again, at its estimates.

    Examples
    --------
    >>> def cdf(t, a, b, k, s):
    ...     G = 1 - np.exp(-((t / s) ** k))
    ...     return 1 - (1 - G**a) ** b
    >>> KumaraswamyWeibull = lc.define("KumaraswamyWeibull", cdf=cdf)
    >>> print(f"{KumaraswamyWeibull(3, 0.1, 1.5, 1).ppf(0.99):.2f}")
    13.05
    >>> Power = lc.define("Power", pdf=lambda t, a: a * t ** (a - 1), support=(0, 1))
    >>> print(f"{lc.fit(Power, [0.2, 0.5, 0.9]).params['a']:.3f}")
    1.246
    """
    if not isinstance(name, str) or not name.strip():
        raise ValueError(f"name is {name!r}, but must be text such as 'Chen'")
    offered = dict(zip(KINDS, (cdf, sf, cumulative_hazard, pdf, hazard), strict=True))
    given = [(kind, function) for kind, function in offered.items() if function is not None]
    if len(given) != 1 or not callable(given[0][1]):
        raise ValueError("give one function, as cdf=, sf=, cumulative_hazard=, pdf= or hazard=")
    kind, function = given[0]

    ranges = _ranges(_parameter_names(function), bounds or {})
    family = family_of(uuid4().hex, name, traced(kind, function, ranges, _checked_support(support)))
    validation.check(family._source, function)
    return family


def _parameter_names(function: Callable[..., Any]) -> list[str]:
    held = function.keywords if isinstance(function, partial) else {}
    arguments = list(inspect.signature(function).parameters.values())[1:]
    arguments = [argument for argument in arguments if argument.name not in held]
    by_name = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
    if not arguments or any(argument.kind not in by_name for argument in arguments):
        raise ValueError("the function must take the time, and then each parameter by its name")
    names = [argument.name for argument in arguments]
    for name in names:
        if name in dir(Defined):
            raise ValueError(
                f"a parameter cannot be called {name!r}, which names a method of every law"
            )
    return names


def _ranges(names: list[str], bounds: Mapping[str, tuple[float, float]]) -> dict[str, Range]:
    ranges = dict.fromkeys(names, Range(0, inf, "positive and finite", (0, inf)))
    for name, pair in bounds.items():
        ends = as_floats(pair, f"bounds[{name!r}]")
        if name not in ranges or ends.shape != (2,) or not ends[0] < ends[1]:
            raise ValueError(f"bounds must map some of {names} to (low, high), not {bounds}")
        low, high = ends.tolist()
        ranges[name] = Range(low, high, f"between {low:g} and {high:g}", (low, high))
    return ranges


def _checked_support(support: tuple[float, float] | None) -> tuple[float, float]:
    if support is None:
        return 0.0, inf
    ends = as_floats(support, "support")
    if ends.shape != (2,) or not 0 <= ends[0] < ends[1]:
        raise ValueError(
            f"support is {support!r}, but must be two times (low, high), with 0 <= low < high"
        )
    return float(ends[0]), float(ends[1])


def family_of(key: str, name: str, definition: Definition) -> Any:
    """The class of one definition. The ``key`` makes it one class, however often unpickled."""
    family = _FAMILIES.get(key)
    if family is None:
        body = {
            "__module__": __package__,
            "__annotations__": dict.fromkeys(definition.ranges, Any),
            "_source": source_of(definition),
            "_ranges": definition.ranges,
            "_support": definition.support,
            "_advice": _advice(definition),
            "_recipe": (key, name, definition),
        }
        family = Family(name, (Defined,), body)
        _FAMILIES[key] = family
    return family


def _advice(definition: Definition) -> str:
    """What may help where a value cannot be computed, or a search fails."""
    if definition.kind == "hazard":
        return (
            f"A hazard is not integrated over more than {MOST_CYCLES} cycles, or where it is too "
            "rough: give cumulative_hazard= instead."
        )
    if definition.has_opaque_part:
        return (
            "Part of the function had to be run in plain floats. If it is written with NumPy's "
            "and SciPy's own functions of arrays, its digits can be kept."
        )
    return "A form in which nearly equal terms are not subtracted may keep more digits."


def _pickled(family: Any) -> Any:
    """A family is stored as its formulas, which every version of Python reads alike."""
    return (family_of, family._recipe) if "_recipe" in vars(family) else family.__qualname__


copyreg.pickle(Family, _pickled)
