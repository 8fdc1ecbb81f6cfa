"""Records that stop at an age, as under a warranty."""

import numpy as np
import pytest

import lifecore as lc
from lifecore import Lifetimes, read_lifetimes, read_with_description

pytestmark = pytest.mark.filterwarnings("error::lifecore.ReadWarning")

INF = np.inf


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "days,status\n90,F\n365,F\n200,S\n365,S\n900,S",
            Lifetimes([90, 365, 200, 365, 365], [90, 365, INF, INF, INF]),
        ),
        (
            "lower,upper\n0,30\n330,365\n360,390\n,400\n500,",
            Lifetimes([0, 330, 360, 0, 365], [30, 365, 365, 365, INF]),
        ),
        (
            "entry,time,status\n100,200,1\n300,800,0\n365,800,0\n400,900,0",
            Lifetimes([200, 365], [200, INF], entry=[100, 300]),
        ),
        ("days,status,count\n90,F,2\n400,F,0\n400,S,50", Lifetimes([90, 365], [90, INF], [2, 50])),
    ],
    ids=["times", "intervals", "late entry", "counts"],
)
def test_what_is_known_at_the_horizon(save, text, expected):
    assert read_lifetimes(save(text), horizon=365) == expected


def test_dates_groups_and_data_in_memory(save):
    path = save("Sold,Failed,Plant\n2020-01-01,2020-01-31,A\n2020-01-01,,A\n2021-12-21,,B")
    groups, description = read_with_description(path, as_of="2021-12-31", horizon=365, by="Plant")
    assert groups == {"A": Lifetimes([30, 365], [30, INF]), "B": Lifetimes([10], [INF])}
    assert "units censored at the horizon of 365: 1" in description.notes
    assert read_lifetimes([5, 20], status=[1, 0], horizon=10) == Lifetimes([5, 10], [5, INF])


@pytest.mark.parametrize(
    "text",
    [
        "days,status\n90,F\n366,F\n900,S",
        "lower,upper\n0,30\n365,400\n500,",
        "entry,time,status\n0,90,failed\n370,400,left censored",
    ],
)
def test_a_later_failure_is_refused_by_its_row(save, text):
    with pytest.raises(ValueError, match=r"^row 3: .* after the horizon of 365"):
        read_lifetimes(save(text), horizon=365)
    assert read_lifetimes(save(text), horizon=400).n == text.count("\n")


@pytest.mark.parametrize("horizon", [0, -1, np.nan, INF, True, "a year", [1, 2]])
def test_the_horizon_is_a_positive_number(horizon):
    with pytest.raises(ValueError, match="horizon"):
        read_lifetimes([5, 20], horizon=horizon)


def test_a_warranty_gives_the_true_law():
    rng = np.random.default_rng(0)
    life = 3000 * rng.weibull(1.5, 20_000)
    age = rng.uniform(0, 1500, life.size)
    returned = life <= np.minimum(age, 365)
    data = read_lifetimes(np.where(returned, life, age), status=returned, horizon=365)
    assert lc.fit(lc.Weibull, data).params == pytest.approx({"shape": 1.5, "scale": 3000}, rel=0.15)
