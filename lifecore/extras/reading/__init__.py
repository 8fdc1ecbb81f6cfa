"""Lifetimes from text files, workbooks and tables in memory.

A reading has four steps, which ``read`` joins.

1. ``text`` (with ``delimiter``), ``workbook`` or ``memory`` gives rows of cells, and ``layout``
   tells the header from the data. The result is a ``Table`` of ``Column`` objects.
2. ``roles`` and ``times`` choose the column for each role.
3. ``numbers``, ``dates`` and ``status`` read the cells of those columns, and ``ages`` turns them
   into bounds on each life. ``repeats`` and ``horizon`` may then cut these down.
4. ``guesses`` and ``counts`` warn of columns that may have been used wrongly, ``unused`` of columns
   that were left out, and ``rows`` of rows that may be no units.

Terms
-----
unit
    One thing that lives and fails. A unit such as the hour is called a unit of time.
cell
    The text of one entry. Numbers from a workbook or from memory become text too.
code
    A cell in one spelling, so that ``Right-Censored`` and ``right censored`` are the same.
role
    What a column is used for: the time, the status, a bound, the count and so on.
hint
    The role that a column's name suggests. An *ambiguous* name, such as ``N`` or ``age``, suggests
    a role but also means other things. Any other name with a hint is *plain*.
sample
    The first and last rows of a long column, by which its values are judged.
spread
    The largest positive value of a column, divided by the smallest.
fix
    A set of options that settles a warning or a refusal.
"""

from .errors import ReadWarning
from .read import read_lifetimes, read_with_description

__all__ = ["ReadWarning", "read_lifetimes", "read_with_description"]
