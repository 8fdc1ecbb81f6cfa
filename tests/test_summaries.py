import numpy as np
import pytest

import lifecore as lc


def test_the_exponential_has_known_values():
    model = lc.Exponential(7)
    assert lc.bowley_skewness(model) == pytest.approx(np.log(4 / 3) / np.log(3))
    assert lc.macgillivray_skewness(model, [0.1]) == pytest.approx([np.log(25 / 9) / np.log(9)])
    assert lc.moors_kurtosis(model) == pytest.approx(np.log(21 / 5) / np.log(3))


def test_the_lorenz_curves_of_the_log_logistic():
    model, p = lc.LogLogistic(1, 3), np.array([0, 0.3, 1])
    odds = p / (2 - p)
    assert lc.quantile_lorenz(model, p, 1) == pytest.approx(p * odds)
    assert lc.quantile_lorenz(model, p, 2) == pytest.approx(p * odds**2)
    assert lc.quantile_lorenz(model, p, 3) == pytest.approx(2 * p * odds**2 / (1 + odds**2))


def test_bad_input():
    with pytest.raises(ValueError, match=r"u is 0\.5"):
        lc.macgillivray_skewness(lc.Exponential(1), 0.5)
    with pytest.raises(ValueError, match="kind is 4"):
        lc.quantile_lorenz(lc.Exponential(1), 0.5, 4)
