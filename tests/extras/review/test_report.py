from html.parser import HTMLParser

import clean_paper as clean
import pytest
from clean_paper import LAW, TIMES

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
