"""What the chapters share: their ledger, their stored results, and one look for every exhibit."""

import os

from lifecore.plots import style

from .chapter import Chapter
from .stored import DATA, read_derived
from .tables import markdown, table

os.environ["LIFECORE_PROGRESS"] = "0"  # a bar would be stored among the outputs

__all__ = ["DATA", "Chapter", "markdown", "read_derived", "style", "table"]
