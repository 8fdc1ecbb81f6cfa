"""A family of laws from one function of time.

=============== ==========================================================================
``family``      ``define``, and how its classes are pickled
``definition``  the user's function, traced into a formula by the ``formulas`` package
``validation``  whether that function is a law, at a few settings of its parameters
``closed_form`` every curve of a law from its cdf, survival function or cumulative hazard
``integrated``  the same from its density or hazard, by ``quadrature``
``curves``      one interface to those two, which respects the support
``continuity``  whether a law jumps or falls, at the parameters that are in use
``quantiles``   quantiles and the mode
``tails``       moments and other integrals of a tail, and limits at 0 and infinity
``hooks``       what the rest of the library asks of such a law
``law``         the class that answers a user, or refuses
=============== ==========================================================================

Below ``law``, every value travels with a bound on its error, and NaN means "cannot be computed".
"""

from .family import define

__all__ = ["define"]
