"""A referee's report on a paper that proposes a lifetime law.

``check`` runs the checks, and ``report`` shows them. Each other module makes one section of the
report, or holds the mathematics that one needs. The rest of ``lifecore`` imports none of them.
"""

from .check import check_paper
from .report import Report

__all__ = ["Report", "check_paper"]
