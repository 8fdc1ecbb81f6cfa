"""Lifetimes from text files, workbooks and tables in memory: the right data, or a refusal.

1. ``text``, ``workbook`` or ``memory`` gives a ``table``: columns of cells, which are text.
2. ``totals`` takes out the rows that sum the others up.
3. ``roles`` chooses a column for each role by the ``names``, and ``unused`` checks the rest.
4. ``numbers``, ``dates`` and ``status`` read the cells, and ``ages`` makes bounds on each life.

A *unit* is one thing that lives and fails; the hour is called a unit of time. A *role* is what a
column is used for, and a *hint* is what its name suggests.
"""

from .errors import ReadWarning
from .read import read_lifetimes, read_with_description

__all__ = ["ReadWarning", "read_lifetimes", "read_with_description"]
