import numpy as np
import pytest

import lifecore as lc


def test_each_group_has_its_column():
    groups = {"a": [1, 2, 6], "b": lc.Lifetimes([10, 30], [10, np.inf])}
    table = lc.fit_groups(lc.Exponential, groups)
    assert table.loc[["units", "failures"]].to_numpy().tolist() == [[3, 2], [3, 1]]
    assert table.loc["mean life"].to_dict() == pytest.approx({"a": 3, "b": 40})
    assert table.at["median life", "a"] == pytest.approx(3 * np.log(2))
    # At a profile limit the log-likelihood, -3 log(s) - 9/s, has fallen by half of χ²(0.95).
    limits = table.loc[["scale, lower", "scale, upper"], "a"].to_numpy()
    assert 3 * np.log(limits / 3) + 9 / limits - 3 == pytest.approx([1.920729] * 2, rel=1e-4)


def test_a_group_with_no_estimate_is_named_and_left_empty():
    with pytest.warns(UserWarning, match="group 'a'"):
        table = lc.fit_groups(lc.Weibull, {"a": [5, 5], "b": [1, 2, 6]})
    assert table.loc["shape"].isna().tolist() == [True, False]
    assert table.index[:3].tolist() == ["units", "failures", "shape"]


def test_data_that_are_not_groups():
    with pytest.raises(ValueError, match="by="):
        lc.fit_groups(lc.Weibull, [1, 2, 3])
