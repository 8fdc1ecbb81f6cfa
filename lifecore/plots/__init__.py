"""Plots of fits against their data. Each returns the axes given, or new ones, drawn on."""

from .._styles import style
from ._curves import hazard, survival, total_time_on_test
from ._profile import profile
from ._weibull_paper import probability

__all__ = ["hazard", "probability", "profile", "style", "survival", "total_time_on_test"]
