"""Nothing that happens after ``define`` changes a law: not a variable, nor another Python."""

import functools
import pickle
import sys
import threading
from pathlib import Path
from types import ModuleType

import numpy as np
import pytest
from mpmath import erf
from numpy import exp
from scipy import special, stats

import lifecore as lc

DATA = Path(__file__).parents[2] / "data"
X = lc.Weibull(1.7, 5).rvs(60, np.random.default_rng(0))


def weibull_scale(times, shape):
    return np.mean(times**shape) ** (1 / shape)


def test_a_fit_keeps_the_value_that_a_loop_variable_had():
    fits = []
    for k in (1, 2, 3):
        fits.append(lc.fit(lc.define("Law", cdf=lambda t, s: 1 - exp(-((t / s) ** k))), X))  # noqa: B023
    expected = [weibull_scale(X, k) * (-np.log(0.9)) ** (1 / k) for k in (1, 2, 3)]
    assert [fit.quantile(0.1).estimate for fit in fits] == pytest.approx(expected, rel=1e-6)
    assert expected[0] == pytest.approx(0.489, abs=5e-4)


def test_a_comprehension_gives_four_erlang_laws():
    shapes = (1, 2, 3, 4)
    laws = [lc.define(f"Erlang {k}", cdf=lambda t, s: special.gammainc(k, t / s)) for k in shapes]  # noqa: B023
    expected = {f"Erlang {k}": stats.gamma.logpdf(X, k, scale=X.mean() / k).sum() for k in shapes}
    assert lc.compare(X, laws)["loglik"].to_dict() == pytest.approx(expected, abs=1e-6)


# Each sets up `power()`, which gives 1, and then a change after which it would give 2.
CHANGES = {
    "global": ("K = 1\npower = lambda: K", "K = 2"),
    "helper": ("power = lambda: 1", "power = lambda: 2"),
    "closure": ("power = (lambda k: lambda: k)(1)", "power.__closure__[0].cell_contents = 2"),
    "array": ("K = np.ones(1)\npower = lambda: K[0]", "K[0] = 2"),
    "default": ("K = {'k': 1}\npower = lambda *, d=K: d['k']", "K['k'] = 2"),
    "functions in a list": ("K = 1\nF = [lambda: K]\npower = lambda: F[0]()", "K = 2"),
    "class": ("class C:\n k = 1\npower = lambda: C.k", "C.k = 2"),
    "object": ("K = 1\nclass C:\n def __call__(self): return K\npower = C()", "K = 2"),
    "method": (
        "class C:\n def get(self): return self.k\nc = C(); c.k = 1\npower = c.get",
        "c.k = 2",
    ),
    "module": ("import notes\nK = 1\npower = lambda: notes.K", "K = 2"),
    "recursion": ("K = 1\ndef power(n=2): return power(n - 1) if n else K", "K = 2"),
    "cache": ("K = 1\npower = functools.cache(lambda: K)", "K = 2; power.cache_clear()"),
    "frompyfunc": ("K = 1\nf = np.frompyfunc(lambda x: K, 1, 1)\npower = lambda: f(0)", "K = 2"),
}


@pytest.mark.parametrize("time", ["t", "t.copy()"], ids=["traced", "opaque"])
@pytest.mark.parametrize("change", CHANGES)
def test_no_later_change_reaches_a_law_or_its_pickle(change, time, monkeypatch):
    notes = ModuleType("notes")
    monkeypatch.setitem(sys.modules, "notes", notes)
    names = vars(notes)
    names |= {"np": np, "functools": functools}
    exec(f"{CHANGES[change][0]}\ndef H(t, a): return a * {time} ** power()", names)
    family = lc.define("Law", cumulative_hazard=notes.H)
    exec(CHANGES[change][1], names)
    assert notes.H(np.array(3.0), 1) == 9
    assert family(1).cumulative_hazard(3) == pytest.approx(3)

    key = family._recipe[0].encode()
    again = pickle.loads(pickle.dumps(family).replace(key, key[::-1]))  # as in another process
    assert again is not family
    assert again(1).cumulative_hazard(3) == pytest.approx(3)


def test_a_librarys_function_is_not_copied():
    by_mpmath = np.vectorize(lambda u: float(erf(min(u, 50))))
    law = lc.define("Law", cdf=lambda t, s: by_mpmath(t / s))(2)
    assert law.cdf(1) == pytest.approx(special.erf(0.5))


def test_only_an_opaque_function_has_to_be_copied():
    lock = threading.Lock()
    traced = lc.define("Law", cumulative_hazard=lambda t, a: a * t + lock.locked())
    assert pickle.loads(pickle.dumps(traced(2))).cumulative_hazard(3) == pytest.approx(6)
    with pytest.raises(ValueError, match=r"fixed when it is defined.*cannot be copied.*lock"):
        lc.define("Law", cumulative_hazard=lambda t, a: a * t.copy() + lock.locked())


@pytest.mark.parametrize("name", ["traced", "opaque", "1.1.0", "1.2.0"])
def test_a_fit_from_python_3_13_is_the_same_or_is_refused(name):
    stored = (DATA / "python-3.13" / f"{name}.pickle").read_bytes()
    if name == "traced" or sys.version_info[:2] == (3, 13):
        fit, times = pickle.loads(stored), lc.datasets.repair_times()
        assert fit.params["s"] == pytest.approx(weibull_scale(times, 2), rel=1e-6)
        assert lc.fit(type(fit.model), X).params["s"] == pytest.approx(
            weibull_scale(X, 2), rel=1e-6
        )
    else:
        with pytest.raises(ValueError, match="bytecode of another version of Python"):
            pickle.loads(stored)


@pytest.mark.parametrize("version", ["v2", "v3"])
def test_released_bytecode_opens_only_under_its_own_python(version):
    stored = (DATA / version / "pickles" / "defined-by-lambda.pickle").read_bytes()
    if sys.version_info[:2] != (3, 11):
        with pytest.raises(ValueError, match="bytecode of another version of Python"):
            pickle.loads(stored)
        return
    _, law, gave, _ = pickle.loads(stored)[0]
    assert law.ppf([0.1, 0.9]) == pytest.approx(gave["ppf"], rel=1e-9)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_stored_laws_open_although_they_would_now_be_refused():
    jumping, periodic = pickle.loads((DATA / "v3" / "pickles" / "refused.pickle").read_bytes())
    assert jumping.model.cumulative_hazard(8) == pytest.approx(16 * jumping.params["a"])
    assert periodic.hazard([0.5, 2]) == pytest.approx([0.11, 0.01])
