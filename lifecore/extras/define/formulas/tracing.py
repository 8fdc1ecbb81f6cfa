"""Symbols that NumPy takes for arrays, and that record what is done to them."""

import operator
from collections.abc import Callable
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from scipy import special

from .algebra import ONE, ZERO, Formula, exp, less, log, node, number, select, share_a_term
from .opaque import Call
from .slopes import slope
from .snapshot import Snapshot


class Power(NamedTuple):
    base: Formula
    exponent: Formula


class Symbol(NDArrayOperatorsMixin):
    """Stands for the time, a parameter, or anything computed from them.

    Whatever needs its value, as ``if`` and ``np.asarray`` do, raises ``TypeError``.
    """

    def __init__(self, formula: Formula, as_power: Power | None = None) -> None:
        self.formula = formula
        self.as_power = as_power or Power(formula, ONE)  # as it was typed

    def __array__(self, *arguments: Any, **options: Any) -> Any:
        raise TypeError("a symbol has no value")

    def __bool__(self) -> bool:
        raise TypeError("a symbol has no value")

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        # x *= 2 passes x as out=, and then binds x to the result.
        in_place = options.keys() == {"out"} and options["out"][0] is inputs[0] is self
        if method != "__call__" or ufunc.nout != 1 or (options and not in_place):
            return NotImplemented
        arguments = [formula_of(operand) for operand in inputs]
        if ufunc in _UFUNCS:
            formula = _regrouped(ufunc, *inputs) or _UFUNCS[ufunc](*arguments)
        elif is_special(ufunc):
            formula = call(ufunc, *arguments)
        else:
            formula = call_unseen(ufunc, *inputs).formula
        result = Symbol(formula, Power(*arguments) if ufunc is np.power else None)
        if in_place:
            self.formula = result.formula
            self.as_power = result.as_power
            return self
        return result

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        if function not in _FUNCTIONS:
            return NotImplemented
        return Symbol(_FUNCTIONS[function](*arguments, **options))

    def astype(self, dtype: Any) -> "Symbol":
        if np.dtype(dtype).kind != "f":
            raise TypeError("a symbol stands for floats")
        return Symbol(self.formula)

    def clip(self, min: Any = None, max: Any = None) -> "Symbol":
        return Symbol(_clip(self, min, max))


def formula_of(operand: Any) -> Formula:
    """The formula of a symbol or of a single number. Anything else raises ``TypeError``."""
    if isinstance(operand, Symbol):
        return operand.formula
    if isinstance(operand, np.ndarray | np.bool_) and operand.ndim == 0:
        operand = operand.item()
    if not isinstance(operand, Real):
        raise TypeError(f"a {type(operand).__name__} cannot be part of a formula")
    return number(float(operand))


def call(function: Callable[..., Any], *arguments: Formula) -> Formula:
    """A call of a function whose inside cannot be seen."""
    varying = tuple(place for place, argument in enumerate(arguments) if argument.varies)
    return node("call", *arguments, detail=Call(function, varying))


def call_unseen(function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Symbol:
    """An opaque call of a copy of the function. Arguments that are not symbols are bound in."""
    given: dict[Any, Any] = {**dict(enumerate(arguments)), **options}
    keys = [key for key, value in given.items() if isinstance(value, Symbol)]
    return Symbol(call(Snapshot.of(function, given, keys), *(given[key].formula for key in keys)))


def is_special(function: Any) -> bool:
    """Whether it is one of ``scipy.special``, which are smooth and which nothing can change."""
    return isinstance(function, np.ufunc) and getattr(special, function.__name__, None) is function


def _regrouped(ufunc: np.ufunc, *inputs: Any) -> Formula | None:
    """A better form for two printed formulas whose upper tails cancel to the first order.

    Topp and Leone's G^a (2 - G)^a and 2G - G² come from 1 - (1 - G)², and x^a / (x + y)^a is a
    power of x / (x + y).
    """
    if len(inputs) != 2 or not all(isinstance(x, Symbol) and x.formula.varies for x in inputs):
        return None
    left, right = (symbol.as_power for symbol in inputs)
    two = number(2)
    if ufunc is np.subtract and right.exponent is two and inputs[0].formula is 2 * right.base:
        return 1 - (1 - right.base) ** 2
    if left.exponent is not right.exponent:
        return None
    if ufunc is np.multiply and (right.base is 2 - left.base or left.base is 2 - right.base):
        return (1 - (1 - left.base) ** 2) ** left.exponent
    if ufunc is np.divide and share_a_term(left.base, right.base):
        return (left.base / right.base) ** left.exponent
    return None


def _not(condition: Formula) -> Formula:
    return select(condition, 0, 1)


def _unequal(a: Formula, b: Formula) -> Formula:
    return select(less(a, b), 1, less(b, a))


def _exceeds(a: Formula, b: Formula) -> Formula:
    """At a tie, whether a was the larger just before. So a kink belongs to its left side."""
    return select(less(b, a), 1, select(less(a, b), 0, less(slope(a), slope(b))))


def _maximum(a: Formula, b: Formula) -> Formula:
    return select(_exceeds(a, b), a, b)


def _minimum(a: Formula, b: Formula) -> Formula:
    return select(_exceeds(b, a), a, b)


def _odd(function: Callable[[Formula], Formula], u: Formula) -> Formula:
    """An odd function, from a formula that is accurate for positive arguments."""
    return select(less(u, ZERO), -function(-u), function(u))


_sin = partial(node, "sin")
_arctan = partial(node, "arctan")
_ndtr = partial(node, "ndtr")
_gammaln = partial(call, special.gammaln)
_betaln = partial(call, special.betaln)


def _cos(u: Formula) -> Formula:
    return _sin(np.pi / 2 - u)


def _ndtri(p: Formula) -> Formula:
    """The normal quantile, from the log of the smaller tail."""
    lower = call(special.ndtri_exp, log(p))
    return select(less(p, number(0.5)), lower, -call(special.ndtri_exp, log(1 - p)))


def _gamma(u: Formula) -> Formula:
    """By its log, so that Γ(200) can be divided by."""
    sign = ONE if u.operation == "positive_parameter" else call(special.gammasgn, u)
    return call(special.gamma, u) if u.varies else sign * exp(_gammaln(u))


def _beta(a: Formula, b: Formula) -> Formula:
    positive = less(ZERO, a) * less(ZERO, b)
    if a.operation == b.operation == "positive_parameter":
        positive = ONE
    return select(positive, exp(_betaln(a, b)), call(special.beta, a, b))


def _gammainc(shape: Formula, x: Formula) -> Formula:
    if shape.varies:
        return call(special.gammainc, shape, x)
    log_kernel = shape * log(x) - x - _gammaln(shape)  # of dP / d log x
    return node("gammainc", shape, x, log_kernel)


def _betainc(a: Formula, b: Formula, x: Formula) -> Formula:
    if a.varies or b.varies:
        return call(special.betainc, a, b, x)
    log_kernel = a * log(x) + b * log(1 - x) - _betaln(a, b)  # of dI / d log(x / (1 - x))
    return node("betainc", a, b, x, 1 - x, log_kernel)


# Each function of NumPy and SciPy, in terms of the few operations of a formula.
_UFUNCS: dict[np.ufunc, Callable[..., Formula]] = {
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.divide: operator.truediv,
    np.negative: operator.neg,
    np.positive: lambda u: u,
    np.reciprocal: lambda u: 1 / u,
    np.power: operator.pow,
    np.float_power: operator.pow,
    np.square: lambda u: u**2,
    np.sqrt: lambda u: u**0.5,
    np.cbrt: lambda u: _odd(lambda v: v ** (1 / 3), u),
    np.hypot: lambda a, b: (a * a + b * b) ** 0.5,
    np.exp: exp,
    np.exp2: lambda u: number(2) ** u,
    np.expm1: lambda u: exp(u) - 1,
    np.log: log,
    np.log2: lambda u: log(u) / np.log(2),
    np.log10: lambda u: log(u) / np.log(10),
    np.log1p: lambda u: log(1 + u),
    np.logaddexp: lambda a, b: log(exp(a) + exp(b)),
    np.sin: _sin,
    np.cos: _cos,
    np.tan: lambda u: _sin(u) / _cos(u),
    np.arcsin: lambda u: 2 * _arctan(u / (1 + ((1 - u) * (1 + u)) ** 0.5)),
    np.arccos: lambda u: 2 * _arctan(((1 - u) / (1 + u)) ** 0.5),
    np.arctan: _arctan,
    np.sinh: lambda u: (exp(2 * u) - 1) * exp(-u) / 2,
    np.cosh: lambda u: 1 + (exp(u) - 1) ** 2 * exp(-u) / 2,
    np.tanh: lambda u: (1 - exp(-2 * u)) / (1 + exp(-2 * u)),
    np.arcsinh: lambda u: _odd(lambda v: log(v + (1 + v * v) ** 0.5), u),
    np.arccosh: lambda u: log(u + ((u - 1) * (u + 1)) ** 0.5),
    np.arctanh: lambda u: (log(1 + u) - log(1 - u)) / 2,
    np.less: less,
    np.greater: lambda a, b: less(b, a),
    np.less_equal: lambda a, b: _not(less(b, a)),
    np.greater_equal: lambda a, b: _not(less(a, b)),
    np.not_equal: _unequal,
    np.equal: lambda a, b: _not(_unequal(a, b)),
    np.logical_and: lambda a, b: select(a, b, 0),
    np.bitwise_and: lambda a, b: select(a, b, 0),
    np.logical_or: lambda a, b: select(a, 1, b),
    np.bitwise_or: lambda a, b: select(a, 1, b),
    np.logical_not: _not,
    np.invert: _not,
    np.maximum: _maximum,
    np.minimum: _minimum,
    np.absolute: lambda u: _maximum(u, -u),
    np.fabs: lambda u: _maximum(u, -u),
    np.sign: lambda u: select(less(u, ZERO), -1, less(ZERO, u)),
    np.heaviside: lambda u, middle: select(_unequal(u, ZERO), less(ZERO, u), middle),
    special.expm1: lambda u: exp(u) - 1,
    special.log1p: lambda u: log(1 + u),
    special.xlogy: lambda a, b: select(a, a * log(b), 0),
    special.xlog1py: lambda a, b: select(a, a * log(1 + b), 0),
    special.expit: lambda u: 1 / (1 + exp(-u)),
    special.log_expit: lambda u: -log(1 + exp(-u)),
    special.logit: lambda u: log(u) - log(1 - u),
    special.ndtr: _ndtr,
    special.ndtri: _ndtri,
    special.erfinv: lambda u: _ndtri((1 + u) / 2) / np.sqrt(2),
    special.log_ndtr: lambda u: log(_ndtr(u)),
    special.erf: lambda u: 2 * _ndtr(u * np.sqrt(2)) - 1,
    special.erfc: lambda u: 2 * _ndtr(-u * np.sqrt(2)),
    special.gamma: _gamma,
    special.beta: _beta,
    special.gammainc: _gammainc,
    special.gammaincc: lambda shape, x: 1 - _gammainc(shape, x),
    special.chdtr: lambda freedom, x: _gammainc(freedom / 2, x / 2),
    special.chdtrc: lambda freedom, x: 1 - _gammainc(freedom / 2, x / 2),
    special.betainc: _betainc,
    special.betaincc: lambda a, b, x: 1 - _betainc(a, b, x),
}


def _where(condition: Any, then: Any, otherwise: Any) -> Formula:
    return select(formula_of(condition), formula_of(then), formula_of(otherwise))


def _first_that_holds(condlist: Any, choicelist: Any, default: Any = 0) -> Formula:
    result = formula_of(default)
    for condition, choice in zip(reversed(condlist), reversed(choicelist), strict=True):
        result = select(formula_of(condition), formula_of(choice), result)
    return result


def _piecewise(x: Any, condlist: Any, funclist: Any) -> Formula:
    """As in NumPy, the last condition that holds decides, and one more piece is the default."""
    pieces = [piece(x) if callable(piece) else piece for piece in funclist]
    default = pieces.pop() if len(pieces) > len(condlist) else 0
    return _first_that_holds(condlist[::-1], pieces[::-1], default)


def _clip(a: Any, a_min: Any = None, a_max: Any = None) -> Formula:
    result = formula_of(a)
    if a_min is not None:
        result = _maximum(result, formula_of(a_min))
    if a_max is not None:
        result = _minimum(result, formula_of(a_max))
    return result


_FUNCTIONS: dict[Callable[..., Any], Callable[..., Formula]] = {
    np.where: _where,
    np.select: _first_that_holds,
    np.piecewise: _piecewise,
    np.clip: _clip,
    np.zeros_like: lambda a, dtype=None: ZERO,
    np.ones_like: lambda a, dtype=None: ONE,
    np.full_like: lambda a, fill_value, dtype=None: formula_of(fill_value),
}
