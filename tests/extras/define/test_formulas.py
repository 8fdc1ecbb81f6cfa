"""Traced formulas against mpmath: their values, their slopes and their bounds on the error."""

import mpmath as mp
import numpy as np
import pytest
from scipy import special

from lifecore.extras.define.formulas import LOG_TIME, Inputs, Program
from lifecore.extras.define.formulas.algebra import exp, log, parameter
from lifecore.extras.define.formulas.slopes import slope
from lifecore.extras.define.formulas.tracing import Symbol

A = 0.3


def lower(a, x):
    return mp.gammainc(a, 0, x, regularized=True)


def upper(a, x):
    return 1 - lower(a, x)


def beta(a, b, x):
    return mp.betainc(a, b, 0, x, regularized=True) if x < 0.5 else 1 - beta(b, a, 1 - x)


# Each is positive for all t > 0, and cancels or underflows in floats at one end or at both.
PAIRS = {
    "powers": (lambda t, a: 1 - (1 - (1 - np.exp(-t)) ** a) ** a, None),
    "squares": (lambda t, a: 1 - np.square(1 - np.exp(-t)), lambda t, a: 1 - (1 - mp.exp(-t)) ** 2),
    "sqrt": (lambda t, a: np.sqrt(1 + t) - 1, lambda t, a: mp.sqrt(1 + t) - 1),
    "cbrt": (lambda t, a: np.cbrt(t - 1e3) + 10.5, lambda t, a: 10.5 - mp.cbrt(1e3 - t)),
    "logs": (lambda t, a: np.log10(1 + t) + np.log2(1 + t), None),
    "exp2": (lambda t, a: np.exp2(t) - 1, lambda t, a: 2**t - 1),
    "logaddexp": (lambda t, a: np.logaddexp(0, -t), lambda t, a: mp.log(1 + mp.exp(-t))),
    "hypot": (lambda t, a: np.hypot(t, a) - a, lambda t, a: mp.hypot(t, a) - a),
    "sin": (lambda t, a: 1 - np.sin(np.pi / 2 * t / (1 + t)), None),
    "cos": (lambda t, a: np.cos(np.pi / 2 * np.exp(-t)), None),
    "tan": (lambda t, a: 1 - np.tan(np.pi / 4 * np.exp(-t)), None),
    "arctan": (lambda t, a: 1 - 2 / np.pi * np.arctan(t), None),
    "arcsin": (lambda t, a: 1 - 2 / np.pi * np.arcsin(np.exp(-t)), None),
    "arccos": (lambda t, a: np.arccos(np.exp(-t)), None),
    "sinh": (lambda t, a: np.sinh(t), None),
    "cosh": (lambda t, a: 1 - 1 / np.cosh(t), None),
    "tanh": (lambda t, a: 1 - np.tanh(t), lambda t, a: 2 / (1 + mp.exp(2 * t))),
    "arcsinh": (lambda t, a: -np.arcsinh(-t), None),
    "arccosh": (lambda t, a: np.arccosh(1 + t), None),
    "arctanh": (lambda t, a: np.arctanh(np.exp(-t)), None),
    "expit": (lambda t, a: 1 - special.expit(t), lambda t, a: 1 / (1 + mp.exp(t))),
    "logit": (lambda t, a: special.logit(1 - np.exp(-t) / 3), lambda t, a: mp.log(3 * mp.e**t - 1)),
    "erf": (lambda t, a: special.erf(t), lambda t, a: mp.erf(t)),
    "1 - erf": (lambda t, a: 1 - special.erf(t), lambda t, a: mp.erfc(t)),
    "erfc": (lambda t, a: 1 - special.erfc(t), lambda t, a: mp.erf(t)),
    "ndtr": (lambda t, a: 1 - special.ndtr(t), lambda t, a: mp.ncdf(-t)),
    "log_ndtr": (
        lambda t, a: -special.log_ndtr(np.log(t)),
        lambda t, a: -mp.log(mp.ncdf(mp.log(t))),
    ),
    "gammainc": (lambda t, a: 1 - special.gammainc(a, t), lambda t, a: upper(a, t)),
    "gammaincc": (lambda t, a: 1 - special.gammaincc(40 * a, t), lambda t, a: lower(40 * a, t)),
    "chdtr": (lambda t, a: special.chdtr(a, t), lambda t, a: lower(a / 2, t / 2)),
    "betainc": (
        lambda t, a: 1 - special.betainc(a, 4, 1 - np.exp(-t)),
        lambda t, a: beta(4, a, mp.exp(-t)),
    ),
    "gamma": (
        lambda t, a: t * special.gamma(a + 200) / special.gamma(a + 198) / special.beta(a, 2),
        lambda t, a: t * mp.gamma(a + 200) / mp.gamma(a + 198) / mp.beta(a, 2),
    ),
    "clip": (lambda t, a: 1 - np.clip(1 - np.exp(-t), 0, 1), lambda t, a: mp.exp(-t)),
    "select": (
        lambda t, a: np.select([(t > 1) & ~(t > 50), t >= 50], [t * t, 50 * t], np.abs(-t)),
        lambda t, a: t * min(max(t, 1), 50),
    ),
    "piecewise": (
        lambda t, a: np.piecewise(t, [t < 2], [lambda u: u / 2, lambda u: u * u / 4]),
        lambda t, a: t / 2 * max(1, t / 2),
    ),
}
TIMES = [1e-120, 1e-20, 1e-6, 0.3, 0.9, 4.0, 45.0, 800.0]


class InMpmath:
    """Lets a formula that was written for NumPy run in mpmath."""

    def __getattr__(self, name):
        return (lambda x: mp.log(x, 2)) if name == "log2" else getattr(mp, name.replace("arc", "a"))


@pytest.mark.parametrize("name", PAIRS)
def test_a_value_and_its_slope_keep_their_digits(name):
    typed, exact = PAIRS[name]
    exact = exact or type(typed)(typed.__code__, {"np": InMpmath()})
    formula = typed(Symbol(exp(LOG_TIME)), Symbol(parameter("a", positive=True))).formula
    y = np.log(TIMES)
    value, rate = Program([log(formula), slope(log(formula))])(y, Inputs({"a": A}, {}))

    with mp.workdps(420):
        step = mp.mpf(10) ** -20
        for place, at in enumerate(y):
            before, after = (mp.log(exact(mp.exp(at + h), mp.mpf(A))) for h in (-step, step))
            expected = float((before + after) / 2)
            assert value.value[place] == pytest.approx(expected, rel=1e-10, abs=1e-12), at
            assert value.error[place] < 1e-9 * max(1, abs(expected)), at
            expected = float((after - before) / (2 * step))
            assert rate.value[place] == pytest.approx(expected, rel=1e-8, abs=1e-12), at


def test_the_error_is_admitted_where_the_digits_cannot_be_kept():
    """1 - (1 + t) exp(-t) is t²/2 near 0, which is left when t cancels t."""
    t = Symbol(exp(LOG_TIME))
    times = np.geomspace(1e-30, 1, 121)
    (found,) = Program([(1 - (1 + t) * np.exp(-t)).formula])(np.log(times), Inputs({}, {}))
    expected = special.gammainc(2, times)
    assert (np.abs(found.value - expected) <= 3 * found.error + 1e-14 * expected).all()
    assert (found.error < 1e-7 * expected)[times > 1e-6].all()
