"""The examples and the counts on the page "Defining a law"."""

import doctest
from pathlib import Path

import generated_laws
import numpy as np

from lifecore.extras.define.formulas.stand_ins import _STANDARD_CDFS

PAGE = Path(__file__).parents[3] / "book" / "defining-laws.md"


def test_the_examples_give_what_the_page_shows():
    text = PAGE.read_text(encoding="utf-8").replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, PAGE.name, str(PAGE), 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert (result.failed, result.attempted > 15) == (0, True)


def test_plain_floats_jump_as_the_page_says():
    t = np.linspace(10, 12, 2001)
    cdf = 1 - (1 - (1 - np.exp(-(t**1.5))) ** 3) ** 0.1
    assert f"jumps from {cdf[cdf < 1].max():.3f} to 1" in PAGE.read_text(encoding="utf-8")


def test_the_counts_are_current():
    text = PAGE.read_text(encoding="utf-8")
    generators, bases = len(generated_laws.GENERATORS), len(generated_laws.BASES)
    assert f"{generators} generators on {bases} base laws" in text
    assert f"and {len(_STANDARD_CDFS) - 6} other laws" in text
