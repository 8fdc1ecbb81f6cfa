"""Each main call describes its arguments and shows an example. Methods share their conventions."""

import inspect
import re

import pytest

import lifecore as lc
from lifecore import review


def public_calls():
    """Each public function, class and method, under its name."""
    for module in (lc, lc.bayes, lc.claims, lc.datasets, lc.plots, review):
        for name in module.__all__:
            value = getattr(module, name)
            if callable(value):
                yield f"{module.__name__}.{name}", value
            members = vars(value).items() if inspect.isclass(value) else ()
            for method, function in members:
                if inspect.isfunction(function) and not method.startswith("_"):
                    yield f"{name}.{method}", function


CALLS = dict(public_calls())
# Users receive these, and do not make them.
RESULTS = (lc.Fit, lc.Interval, lc.Prediction, lc.ManyFits, lc.EMResult, review.Report)
FUNCTIONS = [name for name, value in CALLS.items() if inspect.isfunction(value)]


def section(value, title):
    found = re.search(
        rf"^{title}\n-+\n(.*?)(?=^\w[\w ]*\n-+$|\Z)", inspect.getdoc(value), re.M | re.S
    )
    return found[1] if found else ""


@pytest.mark.parametrize("name", CALLS)
def test_every_argument_is_described(name):
    value = CALLS[name]
    if value in RESULTS or value is lc.ReadWarning or not name.startswith("lifecore"):
        assert inspect.getdoc(value)
        return
    headings = re.findall(r"^(\S.*?)(?: :.*)?$", section(value, "Parameters"), re.MULTILINE)
    described = set(re.findall(r"\w+", " ".join(headings)))
    assert set(inspect.signature(value).parameters) - {"self"} <= described


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if name.startswith("lifecore")])
def test_every_function_has_an_example(name):
    assert ">>> " in section(CALLS[name], "Examples")
