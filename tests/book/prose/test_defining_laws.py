"""The examples, counts and thresholds on the page "Your own law, or another paper"."""

import doctest
from pathlib import Path

import generated_laws
import numpy as np

from lifecore.distributions import STANDARD_MODELS
from lifecore.extras.define.formulas.stand_ins import _STANDARD_CDFS
from lifecore.extras.review import check_paper, estimates, formulas, maximum, printed, rivals

PAGE = Path(__file__).parents[3] / "book" / "defining-laws.md"
PROSE = " ".join(PAGE.read_text(encoding="utf-8").split())


def test_the_examples_give_what_the_page_shows():
    text = PAGE.read_text(encoding="utf-8").replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, PAGE.name, str(PAGE), 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert (result.failed, result.attempted > 10) == (0, True)


def test_plain_floats_jump_as_the_page_says():
    t = np.linspace(10, 12, 2001)
    cdf = 1 - (1 - (1 - np.exp(-(t**1.5))) ** 3) ** 0.1
    assert f"jumps from {cdf[cdf < 1].max():.3f} to 1" in PROSE


def test_the_counts_and_thresholds_are_the_codes():
    generators, bases = len(generated_laws.GENERATORS), len(generated_laws.BASES)
    assert f"{generators} generators on {bases} base laws" in PROSE
    assert f"{len(_STANDARD_CDFS)} laws of `scipy.stats`" in PROSE
    assert f"within {maximum.HARMLESS_DROP} of the maximum" in PROSE
    assert f"Within {estimates.HARMLESS_SHARE:.0%} of ours" in PROSE
    assert f"the {estimates.LEVEL:.0%} confidence region" in PROSE
    assert f"ten standard ones. A lead of over {rivals.AIC_MARGIN} counts" in PROSE
    assert len(STANDARD_MODELS) == 10


def test_the_reference_lists_every_key():
    keys = [*(f'"{key}"' for key in printed.SPELLINGS), *(f"`{key}`" for key in formulas.ARGUMENTS)]
    assert [key for key in keys if key not in check_paper.__doc__] == []
