"""The chapter "When do the new laws help?": every law on a collection of public data sets."""

from . import figures, precomputed, report
from .answers import show_answer, show_answers, show_each_answer
from .chance import against_chance
from .collection import read_set
from .contest import fit_laws, fit_rivals, leads_over_standard
from .converse import sizes_needed
from .sets import book_sets, own_sets

__all__ = [
    "against_chance",
    "book_sets",
    "figures",
    "fit_laws",
    "fit_rivals",
    "leads_over_standard",
    "own_sets",
    "precomputed",
    "read_set",
    "report",
    "show_answer",
    "show_answers",
    "show_each_answer",
    "sizes_needed",
]
