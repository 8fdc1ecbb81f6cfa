"""The causes and bounds that the ledger's rows state, each by a route of its own."""

import numpy as np
from numpy.testing import assert_allclose

import lifecore as lc
from lifecore_book.papers.kayid import starts, stopped_em
from lifecore_book.papers.rao import percentiles, ratios, study


def test_the_lower_percentiles_lie_near_the_ratio_for_equal_short_times():
    assert_allclose(ratios.ratios_of(np.full((1, 7), 1e-7)), percentiles.EQUAL_TIMES**7, rtol=1e-5)
    small = {case: row for case, row in study.printed("Table 4.1").items() if case[2] <= 10}
    roots = [row[0.05] ** (1 / n) for (*_, n), row in small.items()]
    assert_allclose(roots, percentiles.EQUAL_TIMES, rtol=0.04)


def test_the_corners_of_the_box_bound_five_steps_of_em():
    corners = stopped_em.limits_of_five_steps(starts.NEAR)
    shares = np.random.default_rng(0).uniform(1 - starts.SPREAD, 1 + starts.SPREAD, (2, 30))
    start = tuple(np.c_[list(stopped_em.IDEAL.values())] * shares)
    samples = np.tile(stopped_em.ideal_sample(), (30, 1))
    ends = lc.quasi_inverse_lindley_em(samples, start, max_steps=starts.STEPS).params["alpha"]
    assert corners.min() < ends.min() < 1.7 and 2.3 < ends.max() < corners.max()
