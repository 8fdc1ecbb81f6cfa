"""One look for each model, in every figure."""

from typing import Any

from .distributions import MODELS, Distribution

# Colours from the colour-blind-safe palettes of Okabe and Ito, and of Tol. No two models share
# both colour and line, and the five papers' models all differ in colour.
_BLUE, _SKY, _GREEN, _ORANGE = "#0072B2", "#56B4E9", "#009E73", "#E69F00"
_RED, _PINK, _INDIGO, _WINE, _GREY = "#D55E00", "#CC79A7", "#332288", "#882255", "#777777"
_LOOKS = {
    "Exponential": (_GREY, ":"),
    "Rayleigh": (_SKY, ":"),
    "Weibull": (_WINE, "-."),
    "Gamma": (_INDIGO, ":"),
    "LogNormal": (_SKY, "-"),
    "LogLogistic": (_GREEN, ":"),
    "InverseGaussian": (_INDIGO, "-"),
    "LinearExponential": (_BLUE, "-."),
    "HyperLinearExponential": (_PINK, "-"),
    "ExponentialGamma": (_GREEN, "-"),
    "InvertedExponential": (_ORANGE, "--"),
    "InvertedRayleigh": (_SKY, "--"),
    "InvertedLinearExponential": (_BLUE, "--"),
    "InverseWeibull": (_WINE, "--"),
    "InverseGamma": (_GREEN, (0, (5, 1.5, 1, 1.5, 1, 1.5))),
    "InverseLindley": (_RED, ":"),
    "PowerInverseLindley": (_ORANGE, "-."),
    "QuasiInverseLindley": (_RED, (0, (7, 2))),
}


def style(model: Distribution | type[Distribution]) -> dict[str, Any]:
    """The ``color`` and ``linestyle`` that stand for a model, or its class, in every plot."""
    family = model if isinstance(model, type) else type(model)
    if family not in MODELS:
        raise ValueError(f"model must be one of lifecore.MODELS, or an instance, not {model!r}")
    return dict(zip(("color", "linestyle"), _LOOKS[family.__name__], strict=True))
