"""A newcomer adds the Gompertz as one class, and the whole library takes it."""

import pickle
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifecore as lc
from lifecore import distributions
from lifecore._numerics import to_log_cdf
from lifecore.distributions import base, constructions, forms


class Gompertz(forms.HazardLaw):
    a: float
    b: float

    def _log_hazard(self, y):
        return self._log("a") + np.exp(y + self._log("b"))

    def _log_cumulative_hazard(self, y):
        log_z = y + self._log("b")
        return self._log("a") - self._log("b") + np.exp(log_z) + to_log_cdf(log_z)

    def _moment_range(self):
        return -1.0, np.inf


SCIPYS = stats.gompertz(0.2, scale=500)
TIMES = SCIPYS.rvs(80, random_state=0)


def test_three_hooks_give_every_function():
    law = Gompertz(a=0.2 / 500, b=1 / 500)
    times, shares = [1e-9, 1, 500, 4000], [1e-30, 0.1, 0.9]
    for name, at in {"logpdf": times, "cdf": times, "sf": times, "ppf": shares}.items():
        assert_allclose(getattr(law, name)(at), getattr(SCIPYS, name)(at), rtol=1e-10)
    assert_allclose([law.mean(), law.var()], SCIPYS.stats(), rtol=1e-7)
    assert law.mode() == pytest.approx(500 * np.log(5))
    with pytest.raises(ValueError, match=r"b is -1\.0, but must be positive"):
        Gompertz(1, -1)


@pytest.mark.parametrize("unit", [1e-90, 1e90])
def test_a_quantile_is_found_in_any_unit(unit):
    shares = [1e-30, 0.1, 1 - 1e-12]
    law = Gompertz(a=0.2 / 500 / unit, b=1 / 500 / unit)
    assert_allclose(law.ppf(shares), unit * SCIPYS.ppf(shares), rtol=1e-10)


def test_it_is_fitted_ranked_tested_and_stored():
    c, _, scale = stats.gompertz.fit(TIMES, 0.2, floc=0, scale=500)
    fit = lc.fit(Gompertz, TIMES)
    assert fit.params == pytest.approx({"a": c / scale, "b": 1 / scale}, rel=1e-3)
    assert "B10 life" in str(fit)
    assert lc.compare(TIMES, [lc.Exponential, Gompertz]).index[0] == "Gompertz"
    assert lc.fit_many(Gompertz, [TIMES]).loglik == pytest.approx([fit.loglik])
    assert (lc.goodness_of_fit(fit, 19, rng=0)["pvalue"] > 0.05).all()
    assert lc.plots.style(fit.model) == lc.plots.style(Gompertz)
    assert pickle.loads(pickle.dumps(fit)).model == fit.model


def test_a_falling_hazard_leaves_it_no_maximum():
    with pytest.raises(lc.NoEstimateError, match="push b to 0"):
        lc.fit(Gompertz, lc.datasets.repair_times())


def test_a_subclass_does_not_inherit_a_fast_path_that_is_wrong_for_it():
    class Doubled(lc.Exponential):
        def _log_hazard(self, y):
            return np.log(2) - self._log("scale")

        def _log_cumulative_hazard(self, y):
            return y + self._log_hazard(y)

    assert lc.fit(Doubled, [1, 2, 6]).params["scale"] == pytest.approx(6, rel=1e-6)


BASES = re.findall(r"^``(\w+)\.(\w+)``  (.*(?:\n .*)?)", distributions.__doc__, re.M)
MODULES = {"base": base, "constructions": constructions, "forms": forms}


def family(parent, **body):
    return type("New", (parent,), {"__annotations__": {"a": float}} | body)


def test_the_instructions_list_every_base_class():
    assert len(BASES) == 6


@pytest.mark.parametrize(("module", "name", "text"), BASES[:-1])
def test_they_list_what_is_required_and_a_missing_hook_is_named(module, name, text):
    parent = getattr(MODULES[module], name)
    required = set(re.findall(r"``(\w+)``", text)) - {"_base_family"}
    family(parent, **dict.fromkeys(required, np.sin))(1)
    for missing in required:
        with pytest.raises(TypeError, match=rf"{missing}\b"):
            family(parent, **dict.fromkeys(required - {missing}, np.sin))(1).mean()


def test_what_a_class_lacks_is_named():
    with pytest.raises(ValueError, match="lacks _log_cumulative_hazard, _moment_range"):
        lc.fit(family(forms.HazardLaw, _log_hazard=np.sin), [1, 2])
    with pytest.raises(ValueError, match="lacks annotated parameters"):
        lc.fit(family(constructions.Series, _parts=np.sin, __annotations__={}), [1, 2])
    with pytest.raises(TypeError, match=r"\['b'\], which it does not annotate"):
        family(forms.HazardLaw, _ranges={"b": None})
