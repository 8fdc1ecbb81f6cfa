import numpy as np
import pytest

import lifecore as lc


def test_the_ranking_of_the_repair_times():
    table = lc.compare(lc.datasets.repair_times())
    assert set(table.index) == {family.__name__ for family in lc.MODELS}
    assert list(table.index[:2]) == ["InverseGaussian", "InvertedExponential"]
    assert (np.diff(table["aic"]) > -1e-6).all()
    assert table.loc["QuasiInverseLindley", "boundary"] == "InvertedExponential"
    assert table["weight"].sum() == pytest.approx(1)
    odds = table["weight"].iloc[0] / table["weight"].iloc[1]
    assert odds == pytest.approx(np.exp(100.697067 - 99.059333 - 1), rel=1e-5)


def test_a_model_that_cannot_be_fitted_gets_its_reason():
    table = lc.compare([5.0] * 10, [lc.Weibull, lc.Exponential])
    assert list(table.index) == ["Exponential", "Weibull"]
    assert table.loc["Exponential", "weight"] == 1
    assert np.isnan(table.loc["Weibull", "aic"])
    assert "no spread" in table.loc["Weibull", "error"]
    assert lc.compare(lc.Lifetimes([1], [np.inf]))["error"].str.contains("no unit failed").all()


@pytest.mark.parametrize("models", [[], "Weibull", ["Weibull"], lc.Weibull])
def test_bad_models(models):
    with pytest.raises(ValueError, match="model"):
        lc.compare([1, 2], models)
