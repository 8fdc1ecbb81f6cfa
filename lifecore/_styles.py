"""One look for each model, in every figure."""

from typing import Any
from zlib import crc32

from . import distributions as laws
from .distributions import Distribution, check_family

# From the colour-blind-safe palettes of Okabe and Ito, and of Tol.
_BLUE = "#0072B2"
_SKY = "#56B4E9"
_GREEN = "#009E73"
_ORANGE = "#E69F00"
_RED = "#D55E00"
_PURPLE = "#AA4499"
_INDIGO = "#332288"
_WINE = "#882255"
_GREY = "#777777"
PALETTE = (_RED, _BLUE, _GREEN, _PURPLE, _ORANGE, _INDIGO)

# The colour and the line style, as matplotlib takes them. No two laws share both.
_LOOKS: dict[type[Distribution], tuple[str, Any]] = {
    laws.Exponential: (_GREY, ":"),
    laws.Rayleigh: (_SKY, ":"),
    laws.Weibull: (_WINE, "-."),
    laws.Gamma: (_INDIGO, ":"),
    laws.LogNormal: (_SKY, "-"),
    laws.LogLogistic: (_GREEN, ":"),
    laws.InverseGaussian: (_INDIGO, "-"),
    laws.LinearExponential: (_BLUE, "-."),
    laws.HyperLinearExponential: (_PURPLE, "-"),
    laws.ExponentialGamma: (_GREEN, "-"),
    laws.InvertedExponential: (_ORANGE, "--"),
    laws.InvertedRayleigh: (_SKY, "--"),
    laws.InvertedLinearExponential: (_BLUE, "--"),
    laws.InverseWeibull: (_WINE, "--"),
    laws.InverseGamma: (_GREEN, (0, (5, 1.5, 1, 1.5, 1, 1.5))),
    laws.InverseLindley: (_RED, ":"),
    laws.PowerInverseLindley: (_ORANGE, "-."),
    laws.QuasiInverseLindley: (_RED, (0, (7, 2))),
}
# Any other law has a long dash and then one to four dots, which no law above has.
_OTHER_LOOKS = [
    (colour, (0, (8, 1, *(2, 1) * dots))) for dots in (1, 2, 3, 4) for colour in PALETTE
]


def style(model: Distribution | type[Distribution]) -> dict[str, Any]:
    """The colour and line style that stand for a model in every plot.

    Parameters
    ----------
    model : Distribution or class
        A law or its family. One that is not built in gets its look from its name.

    Returns
    -------
    dict
        ``color`` and ``linestyle``, to pass to matplotlib.

    Raises
    ------
    ValueError
        If ``model`` is not a law.

    Examples
    --------
    >>> lc.plots.style(lc.Weibull)
    {'color': '#882255', 'linestyle': '-.'}
    """
    family = check_family(type(model) if isinstance(model, Distribution) else model)
    by_name = _OTHER_LOOKS[crc32(family.__name__.encode()) % len(_OTHER_LOOKS)]
    colour, linestyle = _LOOKS.get(family, by_name)
    return {"color": colour, "linestyle": linestyle}
