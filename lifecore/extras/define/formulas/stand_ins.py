"""Stand-ins for what would turn a symbol into an array: ``scipy.stats``, ``math``, ``asarray``.

NumPy's functions hand a symbol back to it, but these offer no such hook. So the user's function is
copied, and in the copy each name that it refers to is bound to a stand-in. Neither the user's
function nor any library is changed.
"""

import math
import sys
from collections.abc import Callable
from functools import partial
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np
from scipy import special

from .slopes import slope
from .tracing import Symbol, call_unseen, formula_of

_LEFT_ALONE = ("numpy", "scipy", "pandas", "lifecore")  # whose functions are not copied


def stand_in(thing: Any) -> Any:
    """Something that does the same as ``thing``, and takes symbols too."""
    if isinstance(thing, ModuleType):
        return _Module(thing)
    if isinstance(thing, partial):
        return partial(
            stand_in(thing.func),
            *map(stand_in, thing.args),
            **{name: stand_in(value) for name, value in thing.keywords.items()},
        )
    for original, replacement in _REPLACEMENTS:
        if thing is original:
            return _Function(_if_symbols, replacement, original)
    if (law := _scipy_law(thing)) is not None:
        return law
    if isinstance(thing, MethodType) and (law := _scipy_law(thing.__self__)) is not None:
        return getattr(law, thing.__name__)
    if isinstance(thing, np.vectorize):
        return _Function(_if_symbols, partial(call_unseen, thing), thing)
    if isinstance(thing, FunctionType) and str(thing.__module__).split(".")[0] not in _LEFT_ALONE:
        return _Function(_call_copy, thing)
    return thing


class _OnlyForTracing:
    def __reduce__(self) -> Any:
        raise TypeError("a stand-in is never copied: the caller that holds it is copied instead")


class _Function(_OnlyForTracing, partial[Any]):
    pass


class _Module(_OnlyForTracing):
    def __init__(self, module: ModuleType) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        return stand_in(getattr(self._module, name))


def _has_symbols(*arguments: Any) -> bool:
    return any(isinstance(argument, Symbol) for argument in arguments)


def _if_symbols(replacement: Any, original: Any, /, *arguments: Any, **options: Any) -> Any:
    chosen = replacement if _has_symbols(*arguments, *options.values()) else original
    return chosen(*arguments, **options)


def _as_it_is(symbol: Symbol, dtype: Any = float, copy: Any = None) -> Symbol:
    return symbol.astype(dtype)


_SAME_IN_NUMPY = "exp expm1 log1p log2 log10 sqrt sin cos tan sinh cosh tanh fabs".split()  # noqa: SIM905
_REPLACEMENTS: list[tuple[Any, Any]] = [
    *((convert, _as_it_is) for convert in (np.asarray, np.asanyarray, np.array, np.atleast_1d)),
    *((getattr(math, name), getattr(np, name)) for name in _SAME_IN_NUMPY),
    (math.log, lambda x, base=math.e: np.log(x) / np.log(base)),
    (math.pow, np.power),
    (math.atan, np.arctan),
    (math.erf, special.erf),
    (math.erfc, special.erfc),
    (math.gamma, special.gamma),
    (math.lgamma, special.gammaln),
]


# The user's own functions


def _global_names(code: CodeType) -> set[str]:
    """Every name that this code, or code inside it, may look up among its globals."""
    inner = (_global_names(part) for part in code.co_consts if isinstance(part, CodeType))
    return set(code.co_names).union(*inner)


def _call_copy(function: FunctionType, /, *arguments: Any, **options: Any) -> Any:
    """Call a copy of the function that sees stand-ins. If that fails, record an opaque call."""
    names = dict(function.__globals__)
    for name in _global_names(function.__code__) & names.keys():
        names[name] = stand_in(names[name])
    try:
        cells = tuple(CellType(stand_in(cell.cell_contents)) for cell in function.__closure__ or ())
        defaults = tuple(map(stand_in, function.__defaults__ or ()))
        copy = FunctionType(function.__code__, names, function.__name__, defaults, cells)
        copy.__kwdefaults__ = function.__kwdefaults__
        return copy(*arguments, **options)
    except Exception:  # whatever the user's code makes of a symbol
        if not _has_symbols(*arguments, *options.values()):
            raise
        return call_unseen(function, *arguments, **options)


# The laws of scipy.stats


# The cdf of a standardised law, from its shapes and a z within its support. Any other law is
# opaque, and so is limited to probabilities above 1e-300.
_STANDARD_CDFS: dict[str, Callable[..., Any]] = {
    "norm": special.ndtr,
    "logistic": special.expit,
    "gumbel_r": lambda z: np.exp(-np.exp(-z)),
    "gumbel_l": lambda z: 1 - np.exp(-np.exp(z)),
    "cauchy": lambda z: 0.5 + np.arctan(z) / np.pi,
    "uniform": lambda z: z,
    "beta": lambda z, a, b: special.betainc(a, b, z),
    "expon": lambda z: 1 - np.exp(-z),
    "rayleigh": lambda z: 1 - np.exp(-z * z / 2),
    "halfnorm": lambda z: special.erf(z / np.sqrt(2)),
    "halfcauchy": lambda z: 2 / np.pi * np.arctan(z),
    "weibull_min": lambda z, c: 1 - np.exp(-(z**c)),
    "invweibull": lambda z, c: np.exp(-(z**-c)),
    "exponweib": lambda z, a, c: (1 - np.exp(-(z**c))) ** a,
    "gompertz": lambda z, c: 1 - np.exp(-c * np.expm1(z)),
    "lognorm": lambda z, s: special.ndtr(np.log(z) / s),
    "fatiguelife": lambda z, c: special.ndtr((z**0.5 - z**-0.5) / c),
    "gamma": lambda z, a: special.gammainc(a, z),
    "invgamma": lambda z, a: special.gammaincc(a, 1 / z),
    "chi2": lambda z, df: special.chdtr(df, z),
    "nakagami": lambda z, nu: special.gammainc(nu, nu * z * z),
    "gengamma": lambda z, a, c: np.where(
        c > 0, special.gammainc(a, z**c), special.gammaincc(a, z**c)
    ),
    "betaprime": lambda z, a, b: special.betainc(a, b, z / (1 + z)),
    "f": lambda z, m, n: special.betainc(m / 2, n / 2, m * z / (n + m * z)),
    "fisk": lambda z, c: 1 / (1 + z**-c),
    "lomax": lambda z, c: 1 - (1 + z) ** -c,
    "pareto": lambda z, b: 1 - z**-b,
    "burr": lambda z, c, d: (1 + z**-c) ** -d,
    "burr12": lambda z, c, d: 1 - (1 + z**c) ** -d,
}


def _scipy_law(thing: Any) -> "_ScipyLaw | None":
    stats = sys.modules.get("scipy.stats")  # slow to import, and whoever uses it has done so
    if stats is None:
        return None
    if isinstance(thing, stats.rv_continuous):
        return _ScipyLaw(thing)
    if isinstance(thing, stats.distributions.rv_frozen):
        return _ScipyLaw(thing.dist, *thing.args, **thing.kwds)
    return None


class _ScipyLaw(_OnlyForTracing):
    """A law of ``scipy.stats``, with any arguments at which it was frozen."""

    def __init__(self, law: Any, /, *arguments: Any, **options: Any) -> None:
        self._law = law
        self._arguments = arguments
        self._options = options

    def __call__(self, *arguments: Any, **options: Any) -> "_ScipyLaw":
        return _ScipyLaw(self._law, *arguments, **options)

    def __getattr__(self, method: str) -> Callable[..., Any]:
        return partial(self._apply, method)

    def _apply(self, method: str, /, *arguments: Any, **options: Any) -> Any:
        arguments += self._arguments
        options |= self._options
        original = getattr(self._law, method)
        if not _has_symbols(*arguments, *options.values()):
            return original(*arguments, **options)
        function = method.removeprefix("log")
        if method == "ppf" and self._law.name == "norm" and len(arguments) == 1 and not options:
            return special.ndtri(*arguments)
        if function not in ("cdf", "sf", "pdf"):
            return call_unseen(original, *arguments, **options)

        shape_names = (self._law.shapes or "").replace(",", " ").split()
        given = dict(zip(["x", *shape_names, "loc", "scale"], arguments, strict=False)) | options
        scale = given.get("scale", 1)
        z = Symbol(formula_of((given["x"] - given.get("loc", 0)) / scale))
        shapes = [Symbol(formula_of(given[name])) for name in shape_names]
        if function == "pdf":
            result = self._standard_pdf(z, shapes) / scale
        else:
            cdf = self._standard_cdf(z, shapes)
            result = cdf if function == "cdf" else 1 - cdf
        return result if function == method else np.log(result)

    def _is_known(self) -> bool:
        return type(self._law).__module__.startswith("scipy.") and self._law.name in _STANDARD_CDFS

    def _standard_cdf(self, z: Symbol, shapes: list[Symbol]) -> Any:
        law = self._law
        if not self._is_known():
            lower = call_unseen(law.cdf, z, *shapes)
            return np.where(lower < 0.5, lower, 1 - call_unseen(law.sf, z, *shapes))
        cdf = _STANDARD_CDFS[law.name](z, *shapes)
        if law.b < np.inf:
            cdf = np.where(z < law.b, cdf, 1)
        if law.a > -np.inf:  # Pareto's density is positive at its start, and log z is not at 0
            cdf = np.where(z >= law.a if law.a else z > 0, cdf, 0)
        return cdf

    def _standard_pdf(self, z: Symbol, shapes: list[Symbol]) -> Any:
        if not (self._is_known() and z.formula.varies) or any(s.formula.varies for s in shapes):
            return call_unseen(self._law.pdf, z, *shapes)
        return Symbol(slope(self._standard_cdf(z, shapes).formula) / slope(z.formula))
