"""The answer that `lifecore fit` gives."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lifecore as lc
from lifecore.extras import cli

FANS = str(Path(__file__).parents[3] / "data" / "generator_fans.csv")
MODELS = ["--models", "Exponential,Weibull,LogNormal"]
PLANTS = "hours,failed,plant\n1,1,A\n2,1,A\n6,1,A\n20,1,B\n40,1,B\n30,0,C\n"


def output(capsys, *args):
    assert cli.main(["fit", *map(str, args)]) == 0
    return capsys.readouterr().out


def test_the_text_and_the_json_give_the_library_s_answer(capsys):
    lives = lc.across_models(lc.read_lifetimes(FANS), [lc.Exponential, lc.Weibull, lc.LogNormal])
    text = " ".join(output(capsys, FANS, *MODELS).split())
    assert " ".join(lives.attrs["notes"]) in text
    assert "median life {:.0f} {:.0f}".format(*lives.loc["median life"]) in text

    answer = json.loads(output(capsys, FANS, *MODELS, "--format", "json"))["answer"]
    assert answer["lives"]["mean life"]["estimate"] is None
    assert answer["lives"] == lives.replace({np.nan: None}).to_dict("index")
    assert answer["notes"] == lives.attrs["notes"]
    assert answer["choice_is_open"]


def test_each_group_gets_an_answer_and_one_line_compares_them(capsys, tmp_path):
    path = tmp_path / "plants.csv"
    path.write_text(PLANTS)
    options = [path, "--by", "plant", "--models", "Exponential"]
    # An exponential with d failures in a total time T has the maximum d log(d/T) - d.
    statistic = 2 * (3 * np.log(3 / 9) + 2 * np.log(2 / 60) - 5 * np.log(5 / 99))

    report = json.loads(output(capsys, *options, "--format", "json"))
    pvalue = stats.chi2(2).sf(statistic / report["group_test"]["correction"])
    with pytest.warns(UserWarning, match="group 'C'"):
        table = lc.fit_groups(lc.Exponential, lc.read_lifetimes(path, by="plant"))
    assert [table.attrs["pvalue"], report["group_test"]["pvalue"]] == pytest.approx([pvalue] * 2)
    assert report["group_test"]["statistic"] == pytest.approx(statistic)
    assert report["groups"]["B"]["answer"]["lives"]["mean life"]["estimate"] == pytest.approx(30)
    assert report["groups"]["C"]["answer"] is None


def test_the_line_for_groups_that_are_alike_and_for_one_group(capsys, tmp_path):
    path = tmp_path / "plants.csv"
    path.write_text("hours,plant\n1,A\n2,A\n6,A\n1,B\n2,B\n6,B\n")
    text = output(capsys, path, "--by", "plant", *MODELS)
    assert "Answer for 'A'" in text
    assert "Answer for 'B'" in text
    assert text.index("do not show that the groups differ: p = 1 ") < text.index("Answer")
    assert "cannot be tested" in lc.fit_groups(lc.Weibull, {"A": [1, 2, 6]}).attrs["test"]


def test_a_warranty_sheet_gets_the_suggestion(capsys, tmp_path):
    rows = [f"{day},1,1" for day in range(10, 365, 5)] + ["700,0,1000", "1800,0,2000"]
    path = tmp_path / "returns.csv"
    path.write_text("\n".join(["days,failed,count", *rows]))
    assert "give that age with --horizon" in " ".join(output(capsys, path, *MODELS).split())
    assert "CAUTION" not in output(capsys, path, *MODELS, "--horizon", 365)


def written(tmp_path, times, header="hours"):
    path = tmp_path / "times.csv"
    path.write_text("\n".join([header, *map(str, times)]))
    return path


@pytest.mark.parametrize(
    ("law", "words"),
    [
        (lc.Weibull(2.5, 10), "the hazard rises with age"),
        (lc.Weibull(0.6, 10), "the hazard falls with age"),
        (lc.Weibull(1.05, 10), "the data do not show whether the hazard rises or falls"),
        (lc.LogNormal(0, 2), "The data do not support a Weibull"),
    ],
    ids=str,
)
def test_the_hazard_is_described_as_far_as_the_limits_carry(capsys, tmp_path, law, words):
    times = law.ppf((np.arange(60) + 0.5) / 60)
    text = " ".join(output(capsys, written(tmp_path, times), *MODELS).split())
    assert words in text
    assert f"Weibull: shape {stats.weibull_min.fit(times, floc=0)[0]:.2f}"[:-1] in text


def test_one_named_law_is_no_choice(capsys):
    text = output(capsys, FANS, "--models", "Weibull")
    assert "choice of law" not in text
    assert "The shape was fixed" in output(capsys, FANS, "--models=Weibull", "--fix=shape=2")


def test_the_answer_does_not_depend_on_the_unit_but_the_ranking_keeps_every_law(capsys, tmp_path):
    times = 3 * np.random.default_rng(1).weibull(2, 30)
    reports = []
    for unit in (1, 12):
        rows = [f"{unit * min(time, 1.8)},{int(time < 1.8)}" for time in times]
        path = written(tmp_path, rows, "time,failed")
        reports.append(json.loads(output(capsys, path, "--format=json")))
    years, months = reports
    assert len(years["ranking"]) == len(months["ranking"]) == 18
    assert years["ranking"][0]["model"] != months["ranking"][0]["model"]
    assert years["answer"]["models"] == months["answer"]["models"]
    medians = [report["answer"]["lives"]["median life"]["estimate"] for report in reports]
    assert medians[1] == pytest.approx(12 * medians[0])


def test_failures_in_one_gap_get_no_answer(capsys, tmp_path):
    path = written(tmp_path, ["500,1000,30"], "lower,upper,count")
    assert "B10" not in output(capsys, path)
    report = json.loads(output(capsys, path, *MODELS, "--format=json"))
    assert report["answer"] is None
    assert "Weibull has no estimate" in report["no_answer"]


def test_small_groups_are_not_compared_by_a_law_that_their_pool_rejects(capsys, tmp_path):
    times = np.random.default_rng(3).weibull(1.4, (12, 5))
    rows = [f"{time},lot{place}" for place, group in enumerate(times) for time in group]
    command = [written(tmp_path, rows, "hours,lot"), "--by=lot", "--models=Rayleigh,Weibull"]
    report = json.loads(output(capsys, *command, "--format=json"))
    rows = [row for group in report["groups"].values() for row in group["ranking"]]
    assert pd.DataFrame(rows).groupby("model")["aic"].sum().idxmin() == "Rayleigh"
    assert report["group_test"]["model"] == "Weibull"
