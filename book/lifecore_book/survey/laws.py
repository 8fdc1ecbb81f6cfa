"""Who meets whom, and what it takes to win. ``data/collection.md`` says when each was fixed."""

import lifecore as lc
from lifecore.distributions import STANDARD_MODELS

from .. import parents
from .rivals import defined_rivals

Law = type[lc.Distribution]

# One parameter costs 2 in AIC, and a smaller gap is commonly read as no evidence either way.
MARGIN = 2.0

STANDARD = [law.__name__ for law in STANDARD_MODELS]
# The rules as first fixed had this list, and took no set of more than this many units.
FIRST_STANDARD = ["Exponential", "Weibull", "Gamma", "LogNormal", "LogLogistic", "InverseGaussian"]
FIRST_CAP = 5000
# By the key of each paper, in the order of the book's chapters.
STUDIED: dict[str, Law] = {
    "mahmoud": lc.InvertedLinearExponential,
    "dey": lc.InvertedExponential,
    "rao": lc.ExponentialGamma,
    "afify": lc.HyperLinearExponential,
    "kayid": lc.QuasiInverseLindley,
}
NAMES = [law.__name__ for law in STUDIED.values()]
NEW = [name for name in NAMES if name not in STANDARD]  # Dey's law is itself a standard one
# Dey's law extends none, so it meets the law whose reciprocal it is.
PARENTS: dict[Law, Law] = parents.PARENTS | {lc.InvertedExponential: lc.Exponential}
RIVALS = {
    "InvertedLinearExponential": ["InverseWeibull", "InverseGamma"],
    "InvertedExponential": ["InverseLindley", "InvertedRayleigh"],
    "ExponentialGamma": ["Weibull", "Gamma"],
    "HyperLinearExponential": ["ModifiedWeibull", "ExponentiatedWeibull"],
    "QuasiInverseLindley": ["InverseWeibull", "InverseGamma"],
}


def law_named(name: str) -> Law:
    """A built-in law, or one of the defined rivals."""
    return getattr(lc, name) if hasattr(lc, name) else defined_rivals()[name]


def parameter_count(law: Law) -> int:
    return len(law.__match_args__)
