"""Formulas, and the exact identities that are applied as they are built.

A formula is a graph of a few operations. The identities bring it into the form that a numerical
analyst would write, with ``expm1``, ``log1p`` and sums of logs. They make most formulas accurate
in plain floats, which is quick.
"""

from collections.abc import Iterable
from functools import reduce
from typing import Any
from weakref import WeakValueDictionary
from zlib import crc32

import numpy as np


class Formula:
    """One operation on other formulas. Equal formulas are the same object: see ``node``."""

    def __init__(self, operation: str, arguments: tuple["Formula", ...], detail: Any) -> None:
        self.operation = operation
        self.arguments = arguments
        self.detail = detail  # a number's value, a parameter's name, or a function to call
        self.varies: bool = operation == "log_time" or any(part.varies for part in arguments)
        # Sums and products are put in the order of this digest, which is the same in every run.
        label = detail if isinstance(detail, str | float) else None
        self.digest: int = crc32(repr((operation, label, [a.digest for a in arguments])).encode())

    def __reduce__(self) -> tuple[Any, ...]:
        # Stored laws hold these three, so an operation's name and meaning must never change.
        return _stored_node, (self.operation, self.arguments, self.detail)

    def __add__(self, other: "Operand") -> "Formula":
        return add(self, as_formula(other))

    def __sub__(self, other: "Operand") -> "Formula":
        return add(self, -as_formula(other))

    def __rsub__(self, other: float) -> "Formula":
        return add(number(other), -self)

    def __mul__(self, other: "Operand") -> "Formula":
        return multiply(self, as_formula(other))

    def __truediv__(self, other: "Operand") -> "Formula":
        return divide(self, as_formula(other))

    def __rtruediv__(self, other: float) -> "Formula":
        return divide(number(other), self)

    def __pow__(self, other: "Operand") -> "Formula":
        return power(self, as_formula(other))

    def __neg__(self) -> "Formula":
        if self.operation == "number":
            return number(-self.detail)
        if self.operation == "negative":
            return self.arguments[0]
        return node("negative", self)

    __radd__ = __add__
    __rmul__ = __mul__


Operand = Formula | float
_MOST_FACTORS = 64  # a higher power is not multiplied out, as its log would have a term for each
_KNOWN: WeakValueDictionary[tuple[Any, ...], Formula] = WeakValueDictionary()


def node(operation: str, *arguments: Formula, detail: Any = None) -> Formula:
    """The one formula with this operation and these arguments. No identity is applied."""
    key = (operation, arguments, detail)
    formula = _KNOWN.get(key)
    if formula is None:
        formula = Formula(operation, arguments, detail)
        _KNOWN[key] = formula
    return formula


def _stored_node(operation: str, arguments: tuple[Formula, ...], detail: Any) -> Formula:
    return node(operation, *arguments, detail=detail)


def number(value: float) -> Formula:
    return node("number", detail=float(value) + 0.0)  # adding 0 turns -0 into 0


def parameter(name: str, positive: bool) -> Formula:
    return node("positive_parameter" if positive else "parameter", detail=name)


def as_formula(operand: Operand) -> Formula:
    return operand if isinstance(operand, Formula) else number(operand)


ZERO = number(0)
ONE = number(1)
LOG_TIME = node("log_time")


def in_order(results: Iterable[Formula]) -> list[Formula]:
    """Every part of these formulas, once, and each after its own arguments."""
    ordered: dict[Formula, None] = {}
    waiting = list(results)
    while waiting:
        missing = [part for part in waiting[-1].arguments if part not in ordered]
        if missing:
            waiting.extend(missing)
        else:
            ordered[waiting.pop()] = None
    return list(ordered)


def _commuting(operation: str, a: Formula, b: Formula) -> Formula:
    """A sum or product in a fixed order, so that a * b is b * a. A constant comes second."""
    return node(operation, *sorted((a, b), key=lambda part: (not part.varies, part.digest)))


def _unsigned(u: Formula) -> tuple[int, Formula]:
    """The sign that is written before a formula, and the rest of it."""
    if u.operation == "negative" or (u.operation == "number" and u.detail < 0):
        return -1, -u
    return 1, u


def _signed(sign: int, u: Formula) -> Formula:
    return u if sign > 0 else -u


# Sums


def _terms(u: Formula) -> list[Formula]:
    sign, rest = _unsigned(u)
    if rest.operation != "add":
        return [u]
    return [_signed(sign, term) for part in rest.arguments for term in _terms(part)]


def add(a: Formula, b: Formula) -> Formula:
    if a.operation == b.operation == "number":
        return number(a.detail + b.detail)
    if a is ZERO or b is ZERO:
        return b if a is ZERO else a

    left = _terms(a)
    right = _terms(b)
    for term in left:
        if -term in right:  # (x + y) - x = y
            left.remove(term)
            right.remove(-term)
            return reduce(add, left + right, ZERO)

    for unit, other in ((a, b), (b, a)):
        sign, size = _unsigned(unit)
        if size is ONE:
            return _signed(sign, _one_plus(_signed(sign, other)))
    return _commuting("add", a, b)


def _added_to_one(u: Formula) -> Formula | None:
    """w, if the formula is 1 + w."""
    if u.operation != "add" or ONE not in u.arguments:
        return None
    first, second = u.arguments
    return second if first is ONE else first


def _one_plus(u: Formula) -> Formula:
    """1 + u. Where that is the complement of a probability, the complement's own function."""
    sign, rest = _unsigned(u)
    match sign, rest.operation, rest.arguments:
        case 1, "expm1", (v,):
            return exp(v)
        case -1, "exp", (v,):
            return -node("expm1", v)
        case -1, "reciprocal", (v,) if (odds := _added_to_one(v)) is not None:
            return reciprocal(1 + reciprocal(odds))
        case -1, "ndtr", (x,):
            return node("ndtr", -x)
        case -1, "gammainc", arguments:
            return node("gammaincc", *arguments)
        case -1, "gammaincc", arguments:
            return node("gammainc", *arguments)
        case -1, "betainc", (a, b, x, complement, log_kernel):
            return node("betainc", b, a, complement, x, log_kernel)
        case _, "select", (condition, then, otherwise):
            return select(condition, 1 + _signed(sign, then), 1 + _signed(sign, otherwise))
    return _commuting("add", ONE, u)


# Products


def multiply(a: Formula, b: Formula) -> Formula:
    if a.operation == b.operation == "number":
        return number(a.detail * b.detail)
    if a is ZERO or b is ZERO:
        return ZERO
    sign_a, a = _unsigned(a)
    sign_b, b = _unsigned(b)
    if a is ONE or b is ONE:
        return _signed(sign_a * sign_b, b if a is ONE else a)
    return _signed(sign_a * sign_b, _commuting("multiply", a, b))


def chain(slope: Formula, factor: Formula) -> Formula:
    """The product in the chain rule. It is 0 where ``slope`` is, even if the factor is infinite."""
    if not slope.varies:
        return slope * factor
    sign_slope, slope = _unsigned(slope)
    sign_factor, factor = _unsigned(factor)
    return _signed(sign_slope * sign_factor, node("chain", slope, factor))


def reciprocal(u: Formula) -> Formula:
    match u.operation, u.arguments:
        case "number", _ if u is not ZERO:
            return number(1 / u.detail)
        case "negative", (v,):
            return -reciprocal(v)
        case "reciprocal", (v,):
            return v
        case "exp", (v,):
            return exp(-v)
        case "multiply", (v, w):
            return reciprocal(v) * reciprocal(w)
    return node("reciprocal", u)


def _terms_with_exp(u: Formula) -> list[Formula]:
    """The terms of a sum, with expm1(v) written out as exp(v) and -1."""
    terms = []
    for term in _terms(u):
        sign, rest = _unsigned(term)
        if rest.operation == "expm1":
            terms += [_signed(sign, exp(*rest.arguments)), number(-sign)]
        else:
            terms.append(term)
    return terms


def share_a_term(a: Formula, b: Formula) -> bool:
    """Whether two sums have a term in common that varies with time."""
    return any(term.varies for term in set(_terms_with_exp(a)) & set(_terms_with_exp(b)))


def divide(a: Formula, b: Formula) -> Formula:
    """a / b. As x / (x + y) hides how far it is from 1, it becomes 1 / (1 + y / x)."""
    if not share_a_term(a, b):
        return a * reciprocal(b)
    above = _terms_with_exp(a)
    below = _terms_with_exp(b)
    for term in list(above):
        if term in below:
            above.remove(term)
            below.remove(term)
    excess = reduce(add, below, ZERO) - reduce(add, above, ZERO)
    return reciprocal(1 + excess * reciprocal(a))


def power(base: Formula, exponent: Formula) -> Formula:
    """exp(exponent log base), unless a whole exponent may meet a negative base."""
    whole = exponent.operation == "number" and exponent.detail.is_integer()
    if not whole or base.operation == "exp":
        sign, size = _unsigned(log(base))
        if sign < 0 and size.operation == "exp" and exponent.operation == "positive_parameter":
            return exp(-exp(log(size) + log(exponent)))  # a probability: see ``flip``
        return exp(exponent * _signed(sign, size))
    count = int(exponent.detail)
    if count < 0:
        return reciprocal(power(base, -exponent))
    if count == 0:
        return ONE
    if count > _MOST_FACTORS:
        return exp(count // 2 * log(base * base)) * (base if count % 2 else ONE)
    root = power(base, number(count // 2))
    return root * root * (base if count % 2 else ONE)


# Exponentials and logs


def exp(u: Formula) -> Formula:
    return ONE if u is ZERO else node("exp", u)


def flip(w: Formula) -> Formula:
    """log(-log(1 - p)), from w = log(-log p).

    On this scale neither p nor 1 - p can underflow, and p^a is just w + log a. So a chain of
    powers and complements, such as 1 - (1 - G^a)^b, is a chain of sums and flips.
    """
    return w.arguments[0] if w.operation == "flip" else node("flip", w)


def _factors(u: Formula) -> list[Formula]:
    if u.operation not in ("multiply", "chain"):
        return [u]
    return [factor for part in u.arguments for factor in _factors(part)]


def _is_positive(u: Formula) -> bool:
    """Whether the formula is known never to be negative."""
    if u.operation == "number":
        return bool(u.detail >= 0)
    if u.operation in ("add", "multiply", "reciprocal"):
        return all(_is_positive(part) for part in u.arguments)
    return u.operation in ("exp", "positive_parameter")


def log(u: Formula) -> Formula:
    """log u. Exponentials and positive constants are taken out of a product, as terms."""
    sign, product = _unsigned(u)
    terms = []
    kept = []
    for factor in _factors(product):
        if factor.operation == "exp":
            terms.append(factor.arguments[0])
        elif not factor.varies and _is_positive(factor):
            terms.append(_log_of_factor(factor))
        else:
            kept.append(factor)
    terms.append(_log_of_factor(_signed(sign, reduce(multiply, kept, ONE))))
    # The constants are summed first, as their arrays are the small ones.
    return reduce(add, sorted(terms, key=lambda term: term.varies))


def _log_of_factor(u: Formula) -> Formula:
    if u is ONE:
        return ZERO
    if u is ZERO:
        return number(-np.inf)
    if u.operation == "positive_parameter":
        return node("log_parameter", detail=u.detail)  # which is known even if u overflows
    if (excess := _added_to_one(u)) is not None:
        return node("log1p", excess)
    sign, rest = _unsigned(u)
    match sign, rest.operation, rest.arguments:
        case -1, "expm1", (v,):
            return -exp(flip(log(-v)))
        case _, "reciprocal", (v,):
            return -log(_signed(sign, v))
        case _, "select", (condition, then, otherwise):
            return select(condition, log(_signed(sign, then)), log(_signed(sign, otherwise)))
    return node("log", u)


# Branches


def less(a: Formula, b: Formula) -> Formula:
    """1 where a < b, and otherwise 0. Values that differ only by rounding count as equal."""
    return node("less", a, b)


def select(condition: Formula, then: Operand, otherwise: Operand) -> Formula:
    then = as_formula(then)
    otherwise = as_formula(otherwise)
    if condition.operation == "number":
        return otherwise if condition is ZERO else then
    if then is otherwise:
        return then
    return node("select", condition, then, otherwise)
