"""Computing a formula as a paper prints it, without losing its digits.

In floating point, ``1 - (1 - G**a)**b`` rounds to nothing in both tails. So a user's function is
not simply called. It goes through four steps.

1. ``tracing`` calls it once with symbols, and records what it does as a ``Formula``.
   ``stand_ins`` lets that pass through ``scipy.stats`` and ``math``.
2. ``algebra`` applies exact identities while the formula is built, such as
   1 - exp(u) = -expm1(u). ``slopes`` differentiates the formula, which gives the density.
3. ``quick`` computes a formula in floats, with a running bound on the rounding error.
4. Each entry whose bound is too large is computed again by ``careful``, in the numbers of
   ``digits``, which neither round 1 - 1e-400 to 1 nor 1e-400 to 0.

``Program`` runs steps 3 and 4. Every result comes with its error, so that the caller can refuse
what is still lost. A function that cannot be traced is copied by ``snapshot``, and run in plain
floats by ``opaque``.
"""

from .algebra import LOG_TIME, Formula
from .program import Approximation, Inputs, Program

__all__ = ["LOG_TIME", "Approximation", "Formula", "Inputs", "Program"]
