import mpmath as mp
import numpy as np
import oracle
import pytest
from numpy.testing import assert_allclose
from scipy import special

import lifecore as lc

TIMES = [0.3, 0.8, 1.1, 2.4]


@pytest.mark.parametrize("family", lc.MODELS, ids=lambda family: family.__name__)
def test_observed_information_against_mpmath(family):
    model = family(*[0.7, 1.6, 2.2][: len(family.__match_args__)])
    law, point = getattr(oracle, family.__name__), list(model.params.values())

    def loglik(*params):
        return sum(mp.log(law(mp.mpf(x), *params)[0]) for x in TIMES) + mp.log(law(3, *params)[2])

    axes = np.eye(len(point), dtype=int)
    expected = [[-float(mp.diff(loglik, point, (a + b).tolist())) for a in axes] for b in axes]
    data = lc.Lifetimes([*TIMES, 3], [*TIMES, np.inf])
    assert_allclose(lc.observed_information(model, data), expected, rtol=1e-6, atol=1e-8)


@pytest.mark.parametrize(("shape", "scale"), [(0.2, 1e9), (1.5, 2), (300, 1e-6)])
def test_expected_information_against_closed_forms(shape, scale):
    euler = 1 - np.euler_gamma
    weibull = [
        [(np.pi**2 / 6 + euler**2) / shape**2, -euler / scale],
        [-euler / scale, (shape / scale) ** 2],
    ]
    gamma = [[special.polygamma(1, shape), 1 / scale], [1 / scale, shape / scale**2]]
    assert_allclose(lc.expected_information(lc.Weibull(shape, scale)), weibull, rtol=1e-5)
    assert_allclose(
        lc.expected_information(lc.Gamma(shape, scale), 7), 7 * np.array(gamma), rtol=1e-5
    )
    normal = lc.expected_information(lc.LogNormal(0, 1 / shape)) / shape**2
    assert_allclose(normal, np.diag([1, 2]), atol=1e-6)


@pytest.mark.parametrize("theta", [0, 1e-9])
def test_a_boundary_is_refused(theta):
    with pytest.raises(ValueError, match=r"theta.*boundary"):
        lc.observed_information(lc.LinearExponential(1, theta), TIMES)
