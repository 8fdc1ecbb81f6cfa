"""What each release stored still opens, and the calls that it took still bind."""

import inspect
import json
import pickle
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lifecore as lc

DATA = Path(__file__).parent / "data"
VERSIONS = ["v1", "v2", "v3"]
TIMES = [0.5, 1.0, 3.0]


def opened(name, version="v1"):
    return pickle.loads((DATA / version / "pickles" / f"{name}.pickle").read_bytes())


def assert_gives_what_it_gave(fit, gave):
    assert str(fit.data) in gave["title"]
    assert fit.boundary == gave["boundary"]
    assert fit.fixed == gave.get("fixed", {})
    assert fit.params == pytest.approx(gave["params"], rel=1e-6)
    assert [fit.loglik, fit.aic] == pytest.approx([gave["loglik"], gave["aic"]], abs=1e-8)
    assert fit.stderr == pytest.approx(gave["stderr"], rel=1e-4, nan_ok=True)
    assert_allclose([*fit.confint().values()], [*gave["confint"].values()], rtol=1e-5)
    assert_allclose(fit.quantile(0.1)[:4], gave["life"][:4], rtol=1e-4)


def test_laws_open():
    stored = opened("laws")
    assert len({name for _, name, *_ in stored}) == 18
    for law, name, params, logpdf in stored:
        assert type(law) is getattr(lc, name)
        np.testing.assert_equal(law.params, params)
        assert_allclose(law.logpdf([0.5, 1.0, 3.0]), logpdf, rtol=1e-12)
        assert_array_equal(law.ppf(0.3), type(law)(**params).ppf(0.3))


def test_lifetimes_open_with_no_late_entry():
    for data, *columns in opened("lifetimes"):
        np.testing.assert_equal([data.lower, data.upper, data.count], columns)
        assert_array_equal(data.entry, np.zeros(len(data)))
        assert data == lc.Lifetimes(*columns)


@pytest.mark.parametrize("version", VERSIONS)
def test_fits_open_and_give_what_they_gave(version):
    stored = opened("fits", version)
    assert sum(gave["boundary"] is not None for _, gave in stored) >= 3
    for fit, gave in stored:
        assert_gives_what_it_gave(fit, gave)


@pytest.mark.parametrize("version", ["v2", "v3"])
@pytest.mark.parametrize("name", ["defined", "defined-by-lambda"])
def test_defined_laws_open_with_their_fits(name, version):
    if name == "defined-by-lambda" and sys.version_info[:2] != (3, 11):
        pytest.skip("a lambda is stored as the bytecode of Python 3.11")
    for family, law, gave, (fit, fit_gave) in opened(name, version):
        assert type(law) is type(fit.model) is family
        assert_allclose(law.logpdf(TIMES), gave["logpdf"], rtol=1e-9)
        assert_allclose(law.ppf([0.1, 0.9]), gave["ppf"], rtol=1e-9)
        assert law.mean() == pytest.approx(gave["mean"], rel=1e-4)
        assert_gives_what_it_gave(fit, fit_gave)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_stored_fit_opens_even_if_its_estimate_is_now_refused():
    stored = opened("doubtful", "v2")
    fit, loglik = stored["redundant"]
    assert fit.loglik == pytest.approx(loglik, abs=1e-6)
    assert fit.model.logpdf(lc.datasets.repair_times()).sum() == pytest.approx(loglik, abs=1e-6)
    fit, _ = stored["kinked"]
    assert fit.data.n == 12


def test_a_referees_report_and_a_warning_open():
    stored = opened("answers", "v3")
    report, findings, text = stored["report"]
    assert list(report.findings) == findings and str(report) == text
    assert isinstance(stored["warning"], lc.ReadWarning)


@pytest.mark.parametrize("version", ["v2", "v3"])
def test_late_entry_fixed_parameters_and_a_ledger_open(version):
    stored = opened("results", version)
    data, *columns = stored["late"]
    np.testing.assert_equal([data.lower, data.upper, data.count, data.entry], columns)
    assert stored["fresh fit"].params == lc.fit(lc.Weibull, data, fixed={"shape": 2}).params
    assert stored["prediction"].method == "profile"
    assert stored["posterior"] == lc.bayes.posterior(lc.datasets.repair_times())
    ledger, rows = stored["ledger"]
    assert ledger.to_frame().iloc[:, :8].to_numpy().tolist() == rows
    for name, function in stored["functions"].items():
        assert function is getattr(lc, name), name


def test_a_fit_and_functions_of_the_first_release_open():
    stored = opened("results")
    assert str(stored["fresh fit"]) == str(lc.fit(lc.Weibull, lc.datasets.generator_fans()))
    assert stored["functions"] == [lc.exponential_gamma_closed_form, lc.compare, lc.fit_many]


@pytest.mark.parametrize("version", VERSIONS)
def test_the_papers_estimators_open(version):
    stored, repairs = opened("results", version), lc.datasets.repair_times()
    assert_allclose(stored["many"].aic, 4 - 2 * stored["many"].loglik)
    assert isinstance(stored["em"], lc.EMResult)
    again = lc.quasi_inverse_lindley_em(repairs, max_steps=3)
    assert_allclose([*stored["em"].trace.values()], [*again.trace.values()])
    test, *gave = stored["test"]
    assert [test.critical_value(), test.pvalue(repairs)] == gave
    assert test.power(lc.Gamma(2, 1), replications=20, rng=0) > 0.5
    assert stored["losses"] == [lc.bayes.SquaredError(), lc.bayes.Linex(2)]
    assert isinstance(stored["error"], lc.NoEstimateError)


@pytest.mark.parametrize("version", VERSIONS)
def test_every_released_name_takes_its_released_arguments(version):
    for key, released in json.loads((DATA / version / "api.json").read_text()).items():
        module, path = key.split(":")
        value = reduce(getattr, path.split("."), import_module(module))
        assert path.split(".")[0] in import_module(module).__all__, key
        if released is None or key == "lifecore:Fit":  # only `fit` makes a Fit
            continue
        signature = inspect.signature(value)
        by_position = [name for name, kind, _ in released if kind == "POSITIONAL_OR_KEYWORD"]
        assert list(signature.parameters)[: len(by_position)] == by_position, key
        signature.bind(*by_position, **{name: 0 for name, _, _ in released[len(by_position) :]})
        signature.bind(**{name: 0 for name, _, default in released if default is None})
        for name, _, default in released:
            assert default in (None, repr(signature.parameters[name].default)), (key, name)
