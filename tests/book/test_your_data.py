"""The page "Your own data" runs on other files when only its path is changed."""

import pytest

from lifecore_book.running import run_notebook
from lifecore_book.stored import ROOT

TEMPLATE = ROOT / "book" / "lifetimes-template.xlsx"
PLANTS = "Hours,Plant\n12,A\n31,A\n20,A\n47,A\n100,B\n310,B\n55,B"


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("0.2, 0.3, 0.5, 0.9, 1.4, 2.2, 6.1", {}, ["7 failures", "No test rejects"]),
        (
            "from (<b>$x^{$</b>);to;n\n0;1,5;4\n1,5;3;9\n3;6;5\n6;;2",
            {},
            ["14 interval", "no test here"],
        ),
        ("hours\n13760\n13467+\n12011+\n7798+", {}, ["1 failure,", "Weibull has no estimate"]),
        ("entry,time\n0,12\n20,31\n25,40\n25,77+", {}, ["3 entered late"]),
        (
            "lower,upper,count\n500,1000,30\n400,,2\nTotal,,32",
            {},
            ["left out: 4", "give no answer"],
        ),
        (PLANTS, {"by": "Plant"}, ["largest group, 'A'", "fitted to each group"]),
        (TEMPLATE, {}, ["9 units: 4 failures, 5 right censored", "Unit: 'hours'"]),
    ],
    ids=["a list", "intervals", "one failure", "entry", "no answer", "groups", "the template"],
)
@pytest.mark.filterwarnings("error::lifecore.ReadWarning")
def test_another_file(tmp_path, content, options, expected):
    (tmp_path / "mine").write_bytes(
        content.read_bytes() if content is TEMPLATE else content.encode()
    )
    *blocks, printed = run_notebook("your-data", tmp_path, PATH="mine", OPTIONS=options).shown
    text = "\n".join([*blocks, printed])
    assert [phrase for phrase in expected if phrase not in text] == []
    assert "<b>" not in "".join(blocks)
    assert [path.name for path in tmp_path.iterdir()] == ["mine"]
