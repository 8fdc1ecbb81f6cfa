import csv
import errno
import io
import json
import math
import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import lifecore
from lifecore.extras import book, cli
from lifecore.extras.reading import flags, read_lifetimes

FANS = str(Path(__file__).parents[3] / "data" / "generator_fans.csv")


@pytest.fixture
def run(capsys):
    def run(*args):
        status = cli.main([str(arg) for arg in args])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def save(tmp_path):
    def save(text, name="data.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


# Expected values for the fans are those of R's survreg.
def test_text_says_what_was_read_then_answers_and_lists_the_supported_laws(run):
    status, out, err = run("fit", FANS, "--models", "weibull,log-normal", "Exponential,Rayleigh")
    assert (status, err) == (0, "")
    parts = ["12 failures, 58 right censored", "upper from 'upper'", "B10 life", "shape 1.058"]
    places = [
        out.index(part) for part in [*parts, "-135.177", "scale=28703", "-134.550", "-135.153"]
    ]
    assert places == sorted(places)
    assert "Rayleigh" not in out


def test_csv_holds_only_the_ranking(run):
    status, out, err = run("fit", FANS, "--format", "csv")
    rows = {row["model"]: row for row in csv.DictReader(io.StringIO(out))}
    assert status == 0
    assert rows.keys() == {model.__name__ for model in lifecore.MODELS}
    assert float(rows["LogLogistic"]["loglik"]) == pytest.approx(-135.008373, abs=1e-6)
    assert "70 units" in err


def test_json(run):
    _, out, err = run("fit", FANS, "--format", "json", "--models", "Weibull")
    report = strict_json(out)
    assert err == ""
    assert report["read"]["columns"]["count"] == "'count'"
    assert (report["units"]["exact"], report["units"]["right_censored"]) == (12, 58)
    assert report["best"]["params"] == pytest.approx({"shape": 1.058446, "scale": 26296.845})
    assert report["best"]["stderr"]["shape"] == pytest.approx(0.268251, rel=1e-4)


def test_json_has_no_nan_or_infinity(run, save):
    path = save("hours\n0.1\n0.2\n0.4\n5\n90\n2000")
    report = strict_json(run("fit", path, "--format=json", "--models=QuasiInverseLindley")[1])
    assert report["best"]["boundary"] == "InvertedExponential"
    assert report["best"]["params"]["alpha"] == "inf"
    assert report["best"]["stderr"] == {"alpha": None, "theta": None}


def test_a_model_with_no_fit_does_not_stop_the_rest(run, save):
    status, out, _ = run("fit", save("5\n5\n5"), "--models=Weibull,Exponential", "--format=csv")
    assert status == 0
    assert [row["error"][:23] for row in records(out)] == ["", "Weibull has no estimate"]


def test_every_reader_option_has_a_flag():
    assert flags.OPTIONS.keys() == read_lifetimes.__kwdefaults__.keys()


@pytest.mark.parametrize(
    ("args", "status", "message"),
    [
        ([], 2, "COMMAND"),
        (["fit", "no\nfile"], 1, "No such file"),
        (["fit", FANS, "--models", "Normal"], 2, "not one of"),
        (["fit", FANS, "--skip", "9-2"], 2, "list of rows"),
        (["fit", FANS, "--time", "age"], 1, "use --time COLUMN"),
        (["fit", FANS, "--plot", "picture"], 2, "must end in"),
        (["fit", FANS, "--models", "Weibull", "--plot", f"{FANS}/a.png"], 1, "a.png"),
    ],
)
def test_errors_are_one_line(run, args, status, message):
    code, _, err = run(*args)
    assert (code, err.count("\n")) == (status, 1)
    assert message in err


def test_no_model_fits(run, save):
    status, out, err = run("fit", save("5+\n7+"), "--format=csv")
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert "no model fits" in err


def test_an_interrupt(run, monkeypatch):
    def interrupt(*args):
        raise KeyboardInterrupt

    monkeypatch.setattr("lifecore.extras.cli.fit.analyse", interrupt)
    assert run("fit", FANS, "--format=csv") == (130, "", "lifecore: interrupted\n")


PRESS_CTRL_C_IN_NUMPY = """
import runpy, signal, sys

def press(event, args):
    if event == "import" and args[0] == "numpy":
        signal.raise_signal(signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.addaudithook(press)
runpy.run_module("lifecore", run_name="__main__")
"""


def test_an_interrupt_during_the_imports():
    command = [sys.executable, "-c", PRESS_CTRL_C_IN_NUMPY, "fit", FANS]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "lifecore: interrupted\n")


def test_the_horizon(run, save):
    command = ["fit", save("days\n100\n300\n900+"), "--models=Exponential", "--format=json"]
    report = strict_json(run(*command, "--horizon", "365")[1])
    assert report["best"]["params"]["scale"] == pytest.approx((100 + 300 + 365) / 2)
    status, _, err = run(*command, "--horizon", "200")
    assert (status, "row 3" in err, "--horizon AGE" in err) == (1, True, True)


def test_the_plot_never_replaces_the_input(run, save, tmp_path):
    path = save("1\n2\n4")
    os.link(path, tmp_path / "same.png")
    assert run("fit", path, "--plot", tmp_path / "same.png")[0] == 1
    assert path.read_text() == "1\n2\n4"


def test_text_from_the_file_stays_text(run, save, tmp_path):
    path = save("time ($\\bad{$\x1bc),=cmd\x1b]0;x\n1,a\n2,a\n4,a")
    command = ["fit", path, "--models=Weibull", "--encoding=ascii"]
    status, out, _ = run(*command, "--plot", tmp_path / "plot.svg")
    assert status == 0
    assert "\x1b" not in out
    assert "bad{" in (tmp_path / "plot.svg").read_text(encoding="utf-8")
    assert "cmd" not in run(*command, "--format=csv")[1]


def test_version(run):
    assert run("--version") == (0, f"lifecore {lifecore.__version__}\n", "")


def test_an_ascii_terminal_and_a_closed_pipe(save):
    path = save("Durée\n1\n2\n4")
    command = [sys.executable, "-m", "lifecore", "fit", path, "--models=Exponential"]
    env = os.environ | {"PYTHONIOENCODING": "ascii"}
    assert b"Dur\\xe9e" in subprocess.run(command, env=env, capture_output=True, check=True).stdout
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


RELEASED = ["fit", FANS, "--models", "Weibull,Exponential,LogNormal,LinearExponential", "--format"]
V1 = Path(__file__).parents[2] / "data" / "v1"


def records(text):
    return pd.read_csv(io.StringIO(text)).astype(object).fillna("").to_dict("records")


def assert_extends(new, old, moved=frozenset()):
    """Every released key comes first, in its place, and with its value unless that has moved."""
    if isinstance(old, dict):
        assert list(new)[: len(old)] == list(old)
        for key in old.keys() - moved:
            assert_extends(new[key], old[key], moved)
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_extends(*pair, moved)
    else:
        assert new == (pytest.approx(old, rel=1e-4) if isinstance(old, float) else old)


def test_the_json_of_release_1_0_is_kept(run):
    old = strict_json((V1 / "fit_generator_fans.json").read_text())
    # A law that has collapsed onto another shared the weight in that release.
    assert_extends(strict_json(run(*RELEASED, "json")[1]), old, moved={"weight"})


def test_the_csv_of_release_1_0_is_kept(run):
    old = (V1 / "fit_generator_fans.csv").read_text()
    assert_extends(records(run(*RELEASED, "csv")[1]), records(old), moved={"weight"})


V2 = V1.parent / "v2"
PLANTS = {"fit_plants": [], "fit_by_plant": ["--by", "plant"]}


@pytest.mark.parametrize("name", PLANTS)
def test_the_json_of_release_1_1_is_only_extended(run, name):
    new = strict_json(run("fit", V2 / "plants.csv", *PLANTS[name], "--format=json")[1])
    assert_extends(new, strict_json((V2 / f"{name}.json").read_text()), moved={"warnings"})
    assert new["warnings"] == ["rows that sum up the others were left out: 49"]


@pytest.mark.parametrize("name", PLANTS)
def test_the_csv_of_release_1_1_is_only_extended(run, name):
    new = run("fit", V2 / "plants.csv", *PLANTS[name], "--format=csv")[1]
    assert_extends(records(new), records((V2 / f"{name}.csv").read_text()))


@pytest.mark.parametrize("name", PLANTS)
def test_the_json_and_csv_of_release_1_2_are_only_extended(run, name):
    command = ["fit", V2 / "plants.csv", *PLANTS[name], "--format"]
    stored = V1.parent / "v3" / name
    old = stored.with_suffix(".csv").read_text()
    assert_extends(records(run(*command, "csv")[1]), records(old))

    # That release let two laws that depend on the unit into its answer, and chose the law of the
    # group test on the groups apart. So those values have moved, but their keys have not.
    new, old = (
        strict_json(run(*command, "json")[1]),
        strict_json(stored.with_suffix(".json").read_text()),
    )
    assert_extends(new, old, moved={"answer", "group_test", "warnings", "read"})
    assert keys(old) <= keys(new)


def keys(report, path=()):
    """The path to each key, with its place among its neighbours."""
    items = enumerate(report.items()) if isinstance(report, dict) else ()
    return {
        found
        for place, (key, value) in items
        for found in ((*path, key, place), *keys(value, (*path, key)))
    }


def test_the_flags_of_release_1_0_are_kept(run, save):
    path = save("Fans\na;b;c;d\n1,5;x;2;9\n4;y;1;8\n7;y;1;7")
    options = "--header 2 --time a --status b --count c --ignore d --failed x --running y --skip 5"
    more = "--decimal , --delimiter ; --encoding ascii --models Exponential --format json"
    report = strict_json(run("fit", path, *options.split(), *more.split())[1])
    assert report["best"]["params"]["scale"] == pytest.approx((2 * 1.5 + 4) / 2)


# The maxima for this sample were found with SciPy alone.
SAMPLE = ["120,1", "340,1", "560,0", "780,1", "910,1", "1250,0", "1500,0", "1500,0"]


def test_a_fixed_parameter(run, save):
    command = [
        "fit",
        save("\n".join(["hours,status", *SAMPLE])),
        "--models=Weibull,Exponential",
        "--fix",
        "shape=2",
    ]
    rows = {row["model"]: row for row in strict_json(run(*command, "--format=json")[1])["ranking"]}
    assert (rows["Weibull"]["k"], rows["Weibull"]["loglik"]) == (1, pytest.approx(-35.144063))
    best = strict_json(run(*command, "--models=Weibull", "--format=json")[1])["best"]
    assert (best["fixed"], best["params"]["scale"]) == ({"shape": 2}, pytest.approx(1409.131))
    assert best["mean_life"]["estimate"] == pytest.approx(1409.131 * math.gamma(1.5))
    assert best["aicc"] == pytest.approx(2 + 2 * 35.144063 + 4 / 6)
    assert "shape 2 (fixed)" in run(*command)[1]
    assert run(*command, "--fix=slope=2")[0] == 1
    assert run(*command, "--fix=shape")[0] == 2


def test_late_entry(run, save):
    rows = map("{},{}".format, [0, 100, 0, 500, 250, 1000, 0, 700], SAMPLE)
    path = save("\n".join(["entry,time,status", *rows]))
    report = strict_json(run("fit", path, "--models=Weibull", "--format=json")[1])
    assert report["units"]["late"] == 5
    assert report["best"]["params"] == pytest.approx({"shape": 0.820984, "scale": 1048.14}, 1e-5)


def test_dates(run, save):
    path = save("Installed,Failed\n01/02/2020,11/02/2020\n01/02/2020,")
    command = ["fit", path, "--models=Exponential", "--format=json"]
    assert run(*command)[2].endswith("dmy or mdy; use --date-order ORDER\n")
    assert run(*command, "--date-order=dmy")[2].endswith("use --as-of DATE\n")
    report = strict_json(run(*command, "--date-order=dmy", "--as-of=2020-02-21")[1])
    assert report["best"]["params"]["scale"] == pytest.approx(30)


GROUPS = "Hours,Status,Plant\n10,F,A\n30,F,A\n20,S,A\n100,F,B\n300,F,B\n50,S,C\n70,S,C"


@pytest.mark.parametrize("form", ["text", "csv", "json"])
def test_a_row_of_totals_is_reported_once(run, save, form):
    path = save(f"{GROUPS}\nTotal,,")
    status, out, err = run("fit", path, "--models=Exponential", f"--format={form}")
    assert (status, (out + err).count("were left out: 9")) == (0, 1)


def test_groups(run, save, tmp_path):
    command = ["fit", save(GROUPS), "--by=Plant", "--models=Exponential,Rayleigh"]
    groups = strict_json(run(*command, "--models=Exponential", "--format=json")[1])["groups"]
    assert [groups[name]["best"]["params"]["scale"] for name in "AB"] == pytest.approx([30, 200])
    assert groups["C"]["best"] is None
    table = pd.read_csv(io.StringIO(run(*command, "--format=csv")[1]))
    assert (table.columns[0], table["group"].tolist()) == ("model", [*"AABBCC"])
    status, out, err = run(*command, "--models=Exponential", "--plot", tmp_path / "groups.svg")
    assert re.findall(r"\nmean life +(\d+)", out) == ["30", "200"]
    assert (status, err, "Answer for 'C': none" in out) == (0, "", True)
    picture = (tmp_path / "groups.svg").read_text(encoding="utf-8")
    assert re.findall("'(.)': Exponential", picture) == ["A", "B"]
    assert picture.count('id="axes_') == 1


def test_one_chapter_of_the_book(run, monkeypatch, tmp_path):
    calls = []
    monkeypatch.setattr(book, "build", lambda *args: calls.append(args))
    assert run("book", tmp_path, "--chapter", "dey")[0] == run("book", tmp_path)[0] == 0
    assert calls == [(tmp_path, "dey"), (tmp_path, None)]


GROUP_NAMES = {
    "=1+1": "'=1+1",
    "@SUM(A1)": "'@SUM(A1)",
    "+A1": "'+A1",
    "-2+3": "'-2+3",
    "a\x1b[2Jb": "a\\x1b[2Jb",
    "a\u202eb": "a\\u202eb",
    **{name: name for name in ["-40", "+85", "-1.5e-3", "-40 °C", "-", "Usine\xa0Süd", "a=b"]},
}


def test_a_groups_name_stays_text(run, save):
    path = save("\n".join(["Hours,Lot", *(f"10,{name}" for name in GROUP_NAMES)]))
    command = ["fit", path, "--by=Lot", "--models=Exponential"]
    rows = csv.DictReader(io.StringIO(run(*command, "--format=csv")[1]))
    assert [row["group"] for row in rows] == list(GROUP_NAMES.values())
    assert list(strict_json(run(*command, "--format=json")[1])["groups"]) == list(GROUP_NAMES)
    assert not re.search("[\x1b\u202e]", "".join(run(*command)[1:]))


def test_advice_on_a_column_with_a_control_character_can_be_typed(run, save):
    path = save("Hours,Sta\x1b[2Jte status\n10,a\n30,b")
    status, _, err = run("fit", path, "--encoding=ascii")
    assert (status, "\x1b" in err, "use --status 2 with" in err) == (1, False, True)


def test_a_plot_that_cannot_be_written_keeps_the_old_one(run, save, tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    old = save("old", "plot.svg")
    status, _, err = run("fit", FANS, "--models=Exponential", "--plot", old)
    assert (status, err) == (1, f"lifecore: {old}: No space left on device\n")
    assert old.read_text() == "old"


@pytest.mark.parametrize("plot", ["missing/plot.png", "folder.png"])
def test_a_plot_that_has_no_place_is_refused_before_any_work(run, tmp_path, plot):
    (tmp_path / "folder.png").mkdir()
    status, out, err = run("fit", FANS, "--plot", tmp_path / plot)
    assert (status, out, str(tmp_path / plot) in err) == (1, "", True)


def test_the_csv_keeps_a_groups_name_whatever_the_encoding_of_the_stream(save, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", stream)
    path = save("hours,plant\n1,Łódź\n2,Łódź\n3,Lyon")
    assert cli.main(["fit", str(path), "--by=plant", "--models=Exponential", "--format=csv"]) == 0
    assert "Łódź" in stream.buffer.getvalue().decode("utf-8")


def test_a_closed_pipe_as_windows_reports_it(capsys, monkeypatch):
    def write(text):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(sys.stdout, "write", write)
    assert cli.main(["fit", FANS]) == 141
    assert capsys.readouterr().err == ""
