import numpy as np
import pytest
from numpy import inf

import lifecore as lc


def test_each_row_has_one_kind():
    data = lc.Lifetimes([1, 2, 0, 3], [1, inf, 4, 5], [1, 2, 3, 4])
    kinds = [data.exact, data.right_censored, data.left_censored, data.interval_censored]
    assert np.array_equal(kinds, np.eye(4))
    assert (
        str(data) == "10 units: 1 failure, 2 right censored, 3 left censored, 4 interval censored"
    )


def test_the_data_cannot_change_under_a_fit():
    times = np.array([1.0, 2.0])
    for data in (lc.Lifetimes(times, times), lc.fit(lc.Exponential, times).data):
        assert not np.shares_memory(data.lower, times)
        with pytest.raises(ValueError, match="read-only"):
            data.lower[0] = 9


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 3], [1, 2]), r"upper\[1\] is 2.0, but must be at least lower"),
        (([1, np.nan], [1, 2]), r"lower\[1\] is nan"),
        (([1], [np.nan]), r"upper\[0\] is nan"),
        (([-1], [2]), r"lower\[0\] is -1"),
        (([0], [0]), r"upper\[0\] is 0"),
        (([0], [inf]), r"lower\[0\] is 0"),
        (([1], [1], [0]), r"count\[0\] is 0"),
        (([1], [1], [1.5]), r"count\[0\] is 1.5"),
        (([1, 2], [True, False]), "not bool"),
        (([1, 2], [1]), "equally long"),
        (([], []), "empty"),
    ],
)
def test_bad_rows_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        lc.Lifetimes(*arguments)


def test_the_data_sets():
    repairs = lc.datasets.repair_times()
    assert (len(repairs), repairs.sum()) == (46, pytest.approx(165.9))
    assert str(lc.datasets.generator_fans()) == "70 units: 12 failures, 58 right censored"
