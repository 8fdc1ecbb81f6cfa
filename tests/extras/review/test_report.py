import re
from html.parser import HTMLParser

import clean_paper as clean
import pytest
from clean_paper import LAW, TIMES

from lifecore.datasets import _compendium
from lifecore.extras.review import estimates, formulas, maximum, printed, standard_errors
from lifecore.review import check_paper

MARKUP = '<script>alert("x")</script> $a$ {level} & <img src=x>'


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def report():
    return check_paper(
        LAW,
        TIMES,
        printed={"AIC": "12.0", f"LR({MARKUP})": "1.0", "alpha": clean.PRINTED["alpha"]},
        submodels={MARKUP: {"alpha": 1}, "bell\x07\x1b[2J": {"alpha": 2}},
        title=MARKUP,
    )


def test_the_saved_file_stands_alone_and_users_text_stays_text(report, tmp_path):
    report.save(tmp_path / "report.html")
    for html in ((tmp_path / "report.html").read_text(encoding="utf-8"), report._repr_html_()):
        page = Parsed(html)
        assert not page.tags & {"script", "img", "link"}
        assert not page.attributes & {"src", "href"}
        assert page.text.count(MARKUP) >= 4
        assert all(finding in page.text for finding in report.findings if finding.isprintable())


def test_a_control_character_cannot_act_on_a_terminal(report):
    assert all(line.isprintable() for line in str(report).splitlines())
    assert r"bell\x07\x1b[2J" in str(report)


def test_the_report_opens_with_what_matters(report):
    weighty, _ = str(report).split("Formulas and numbers that differ")
    assert "The paper gives AIC as 12.0" in weighty
    assert "The likelihood has a maximum" not in weighty


def test_a_failed_save_names_the_file(report, tmp_path):
    with pytest.raises(OSError, match=r"report\.html"):
        report.save(tmp_path / "missing" / "report.html")


def test_the_manuals_example_runs_and_its_thresholds_are_the_codes(tmp_path, monkeypatch):
    page = (_compendium() / "book" / "referee.md").read_text(encoding="utf-8")
    (example,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    monkeypatch.chdir(tmp_path)
    variables = {}
    exec(example, variables)
    assert set(clean.grades(variables["report"]).values()) == {"reproduced"}
    assert (tmp_path / "report.html").is_file()

    prose = " ".join(page.split())
    assert f"A drop of up to {maximum.HARMLESS_DROP}," in prose
    assert f"within {standard_errors.HARMLESS_SHARE:.0%} of ours" in prose
    assert f"the {estimates.LEVEL:.0%} confidence region" in prose
    assert [
        key for key in [*printed.SPELLINGS, *formulas.ARGUMENTS] if f"`{key}`" not in page
    ] == []
