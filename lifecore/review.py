"""A referee's report on a paper that proposes a lifetime law."""

from .extras.review import Report, check_paper

__all__ = ["Report", "check_paper"]
