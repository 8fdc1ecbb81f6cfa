import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

import lifecore as lc

SLOW = [
    "pandas",
    "matplotlib",
    "scipy.optimize",
    "scipy.stats",
    "joblib",
    "tqdm",
    "lifecore.extras.reading",
]


def test_importing_and_fitting_load_no_slow_library():
    code = "import sys, lifecore as lc; lc.fit(lc.Weibull, [1, 2, 4]); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, check=True, text=True
    )
    assert "lifecore.lifetimes" in loaded.stdout.split()
    assert set(SLOW) & set(loaded.stdout.split()) == set()


def test_every_public_name_is_listed_and_loads():
    assert set(lc.__all__) <= set(dir(lc))
    assert {model.__name__ for model in lc.MODELS} <= set(lc.__all__)
    for name in set(lc.__all__) - {"MODELS"}:
        assert getattr(lc, name).__name__ in (name, f"lifecore.{name}")
    with pytest.raises(AttributeError, match="no attribute 'fitt'"):
        _ = lc.fitt


def test_the_reference_page_has_every_public_name():
    page = (Path(__file__).parents[1] / "book" / "api.md").read_text(encoding="utf-8")
    documented = re.findall(r"^\.\. auto\w+:: (?:lifecore\.)?(\w+)", page, re.MULTILINE)
    assert {*documented, "MODELS"} == {*lc.__all__, "review"}


def test_the_submodules_load_after_a_plain_import():
    code = "import lifecore as lc; lc.claims.Ledger(); lc.plots.survival; lc.estimators"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_type_checkers_see_the_same_names():
    nodes = ast.walk(ast.parse(Path(lc.__file__).read_text(encoding="utf-8")))
    imports = [node for node in nodes if isinstance(node, ast.ImportFrom) and node.level]
    seen = {alias.name for node in imports for alias in node.names} - {"*", "_stored"}
    assert seen | set(lc.distributions.__all__) == set(lc.__all__)


def test_a_pickle_of_the_first_release_opens_before_any_import():
    path = Path(__file__).parent / "data" / "v1" / "pickles" / "results.pickle"
    code = "import pickle, sys; pickle.load(open(sys.argv[1], 'rb'))"
    subprocess.run([sys.executable, "-c", code, path], check=True)
