import numpy as np
import pandas as pd
import pytest
from scipy.stats import CensoredData

import lifecore as lc
from lifecore import Lifetimes, read_lifetimes

pytestmark = pytest.mark.filterwarnings("error::lifecore.ReadWarning")

INF = np.inf
T, E = [0.1 + 0.2, 1.234, 30, 1e-7], [1, 0, 1, 0]
MIXED = Lifetimes(T, np.where(E, T, INF))
FRAME = pd.DataFrame({"T": T, "E": E})


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (FRAME, {}),
        (FRAME.convert_dtypes(), {}),
        (FRAME.set_axis([9, 3, 3, 1]), {}),
        (FRAME.set_index("T"), {}),
        (FRAME.to_records(index=False), {}),
        (FRAME.set_axis([1, 0], axis=1), {"time": 1, "status": 0, "failed": 1}),
        ({"hours": T, "censored": [not e for e in E]}, {}),
        ({"x": T, "État": pd.Categorical([*"PMPM"])}, {"status": "État", "failed": "P"}),
        ({"lower": T, "upper": [T[0], None, T[2], np.nan]}, {}),
        ({"time": [*T, 5], "status": [*E, 1]}, {"skip": 5}),
        (T, {"status": E}),
        (np.array(T), {"status": np.array(E, bool)}),
        (FRAME["T"], {"status": FRAME["E"]}),
        (FRAME["T"], {"status": (1 - FRAME["E"]).rename("censored")}),
        (T, {"status": [*"FSFS"]}),
    ],
)
def test_the_same_data_in_every_form(data, options):
    assert read_lifetimes(data, **options) == MIXED


def test_censored_data():
    data = CensoredData(uncensored=[5], left=[4], right=[9, 0], interval=[[7, 8]])
    assert read_lifetimes(data) == Lifetimes([5, 0, 9, 7], [5, 4, INF, 8])


def test_counts_entries_and_groups_beside_durations():
    groups = read_lifetimes([5, 6, 7], count=[2, 3, 4], entry=[0, 1, 2], by=[*"aba"])
    assert groups == {
        "a": Lifetimes([5, 7], [5, 7], [2, 4], [0, 2]),
        "b": Lifetimes([6], [6], [3], [1]),
    }


def test_dates_and_durations():
    start, end = pd.to_datetime(["2020-01-01"] * 2), pd.to_datetime(["2020-01-11", None])
    data = read_lifetimes(pd.DataFrame({"in": start, "out": end}), as_of=pd.Timestamp("2020-01-31"))
    assert data == Lifetimes([10, 30], [10, INF])
    data, description = lc.read_with_description(pd.Series(end - start)[:1])
    assert (data, description.unit) == (Lifetimes([240], [240]), "hours")


def test_a_frame_is_accounted_for_like_a_file():
    assert lc.read_with_description(FRAME.assign(arm=[*"aabb"]))[1].ignored_columns == ["'arm'"]
    with pytest.raises(ValueError, match=r"'Stück'.*count="):
        read_lifetimes(FRAME.assign(Stück=[3, 1, 12, 1]))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ((T, E), {}, "status="),
        (T, {"status": E[:3]}, "3 values for 4"),
        (T, {"status": [1, 0, np.nan, 0]}, "row 3"),
        (T, {"status": [1, 0, -1, 0]}, "row 3"),
        ([1, np.nan], {}, "row 2.*missing"),
        (np.ma.masked_array([1.0, 2.0], [0, 1]), {}, "row 2.*missing"),
        (FRAME, {"status": E}, "must name one of its columns"),
        (FRAME[:0], {}, "no data"),
        ({"a": [1], "b": [1, 2]}, {}, "do not form a table"),
        (None, {}, "must be a path"),
        (CensoredData(uncensored=[-1, 2]), {}, "row 1"),
    ],
)
def test_refused(data, options, message):
    with pytest.raises(ValueError, match=message):
        read_lifetimes(data, **options)


@pytest.mark.parametrize("data", [FRAME, {"T": T, "E": E}, (T, [2, 1, 2, 1])])
def test_a_table_passed_straight_to_a_fit_is_refused(data):
    for work in (lc.compare, lambda data: lc.fit(lc.Weibull, data)):
        with pytest.raises(ValueError, match="read_lifetimes"):
            work(data)
