"""Dey's Bayes estimators for the inverted exponential, of θ = 1/β under any loss."""

from .papers.bayes import Linex, SquaredError, estimate, posterior, risk

__all__ = ["Linex", "SquaredError", "estimate", "posterior", "risk"]
