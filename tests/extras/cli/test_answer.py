"""The answer with which `lifecore fit` ends."""

import json
from pathlib import Path

import numpy as np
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


def test_the_text_and_the_json_end_with_the_library_s_answer(capsys):
    lives = lc.across_models(lc.read_lifetimes(FANS), [lc.Exponential, lc.Weibull, lc.LogNormal])
    text = " ".join(output(capsys, FANS, *MODELS).split())
    assert text.endswith(" ".join(lives.attrs["notes"]))
    assert f"median life 19896 {lives.at['median life', 'lower']:.0f}" in text

    answer = json.loads(output(capsys, FANS, *MODELS, "--format", "json"))["answer"]
    assert answer["lives"] == lives.to_dict("index")
    assert answer["notes"] == lives.attrs["notes"]
    assert answer["choice_is_open"]


def test_each_group_gets_an_answer_and_one_line_compares_them(capsys, tmp_path):
    path = tmp_path / "plants.csv"
    path.write_text(PLANTS)
    options = [path, "--by", "plant", "--models", "Exponential"]
    # An exponential with d failures in a total time T has the maximum d log(d/T) - d.
    statistic = 2 * (3 * np.log(3 / 9) + 2 * np.log(2 / 60) - 5 * np.log(5 / 99))
    pvalue = stats.chi2(2).sf(statistic)

    with pytest.warns(UserWarning, match="group 'C'"):
        assert lc.fit_groups(lc.Exponential, lc.read_lifetimes(path, by="plant")).attrs[
            "pvalue"
        ] == pytest.approx(pvalue)
    report = json.loads(output(capsys, *options, "--format", "json"))
    assert report["group_test"]["statistic"] == pytest.approx(statistic)
    assert report["groups"]["B"]["answer"]["lives"]["mean life"]["estimate"] == pytest.approx(30)
    assert report["groups"]["C"]["answer"] is None


def test_the_line_for_groups_that_are_alike_and_for_one_group(capsys, tmp_path):
    path = tmp_path / "plants.csv"
    path.write_text("hours,plant\n1,A\n2,A\n6,A\n1,B\n2,B\n6,B\n")
    text = output(capsys, path, "--by", "plant", *MODELS)
    assert "Answer for 'A'" in text
    assert "Answer for 'B'" in text
    assert text.splitlines()[-1].startswith("The data do not show that the groups differ: p = 1 ")
    assert "cannot be tested" in lc.fit_groups(lc.Weibull, {"A": [1, 2, 6]}).attrs["test"]


def test_a_warranty_sheet_ends_with_the_suggestion(capsys, tmp_path):
    rows = [f"{day},1,1" for day in range(10, 365, 5)] + ["700,0,1000", "1800,0,2000"]
    path = tmp_path / "returns.csv"
    path.write_text("\n".join(["days,failed,count", *rows]))
    assert "give that age with --horizon" in " ".join(output(capsys, path, *MODELS).split())
    assert "CAUTION" not in output(capsys, path, *MODELS, "--horizon", 365)
