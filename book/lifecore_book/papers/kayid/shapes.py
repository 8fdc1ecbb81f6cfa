"""What the paper says about the shapes of its curves, with Fig. 1 and 2."""

import numpy as np

import lifecore as lc
from lifecore_book.calculus import shape_of
from lifecore_book.checks import UNSEEN, Figure, Statement, Uncheckable
from lifecore_book.readings import Reading

from . import paper
from .model import PAIRS, Curve, hazard, pdf, residual_quantile, reversed_hazard

ALPHAS = np.geomspace(1e-3, 1e3, 13)


def shapes(curve: Curve) -> str:
    """Every shape that a curve takes as α varies. The scale cannot change it."""
    times = np.geomspace(0.02, 1e3, 60)
    found = {shape_of(curve(times, alpha, 1.3)) for alpha in ALPHAS}
    return " or ".join(sorted(found))


@paper.claim("Section 2, shape of the density")
def density_shape() -> Statement:
    """The density has a single peak, whatever the parameters."""
    return Statement("unimodal", shapes(pdf))


@paper.claim("Section 2, shape of the hazard")
def hazard_shape() -> Statement:
    """The hazard rises to a single peak, and then falls."""
    return Statement("unimodal", shapes(hazard))


@paper.claim("Abstract, hazard shapes")
def hazard_shapes_in_abstract() -> Statement:
    """The hazard can be decreasing, or can have a single peak."""
    return Statement(
        "decreasing or unimodal",
        shapes(hazard),
        cause="the hazard starts at zero, so it must rise before it can fall",
    )


@paper.claim("Section 2, the hazard vanishes at both ends")
def hazard_limits() -> Statement:
    """The hazard tends to zero at time zero and at infinity."""
    return Statement(True, all(hazard(t, **pair) < 1e-6 for pair in PAIRS for t in (1e-3, 1e7)))


@paper.claim("Section 2, shape of the reversed hazard")
def reversed_hazard_shape() -> Statement:
    """The reversed hazard is decreasing."""
    return Statement("decreasing", shapes(reversed_hazard))


@paper.claim("Section 2, the reversed hazard runs from infinity to zero")
def reversed_hazard_limits() -> Statement:
    """The reversed hazard tends to infinity at time zero, and to zero at infinity."""
    early = [reversed_hazard(pair["theta"] / 500, **pair) for pair in PAIRS]
    late = [reversed_hazard(1e4, **pair) for pair in PAIRS]
    return Statement(True, min(early) > 1e4 and max(late) < 1e-6)


@paper.claim("Abstract, median residual life")
def median_residual_life_shape() -> Statement:
    """The median residual life can be bathtub-shaped."""
    return Statement("bathtub", shapes(np.vectorize(residual_quantile)))


@paper.claim("Fig. 1, shape of the hazard")
def drawn_hazard() -> Figure:
    """The hazards in the figure have a single peak."""
    return Figure("unimodal", shapes(hazard))


@paper.claim("Fig. 1, skewness as theta grows")
def skewness() -> Uncheckable:
    """In the figure, the density is more skewed to the right for larger θ."""
    cause = (
        "θ is a scale, so it cannot change the skewness; but the remark may hold of the curves "
        "drawn, whose parameters the text does not give"
    )
    return Uncheckable("figure", cause)


@paper.readings("Fig. 1, skewness as theta grows")
def ways_to_be_skewed() -> list[Reading]:
    """We use the paper's own measure, which is Bowley's."""
    paths: dict[str, list[tuple[float, float]]] = {
        "θ grows while α stays the same": [(5, 1), (5, 2.5)],
        "the curves with a larger θ also have a larger α": [(0.2, 1), (5, 2.5)],
    }
    readings = []
    for meaning, pairs in paths.items():
        before, after = (lc.bowley_skewness(lc.QuasiInverseLindley(*pair)) for pair in pairs)
        found = f"the skewness is {before:.3f} at (α, θ) = {pairs[0]} and {after:.3f} at {pairs[1]}"
        readings.append(Reading(meaning, found, None if after > before + 1e-9 else False))
    return readings


@paper.claim("Fig. 2")
def residual_life_figure() -> Uncheckable:
    """The figure draws the median residual life and the mean inactivity time."""
    return Uncheckable("figure", f"{UNSEEN}, and the text does not give its parameters")
