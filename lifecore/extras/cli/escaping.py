"""Users' text stays text: neither a terminal nor a spreadsheet may take it as an instruction."""

import re

# Control characters, line and paragraph separators, the marks that reverse the direction of
# writing, and the stand-ins for bytes that were no text.
_INSTRUCTION = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
# A spreadsheet takes a cell as a formula if it opens with one of these signs, or their wide forms.
_FORMULA = re.compile(r"\s*[-+=@－＋＝＠].")
# A signed number, perhaps with a unit, such as -40 or +85 °C, computes nothing.
_SIGNED_QUANTITY = re.compile(r"[-+][.,]?\d[\d.,]*([eE][-+]?\d+)? ?[%°]?[^\W\d]*")


def printable(text: str) -> str:
    r"""The text on one line, with each control character written as an escape such as ``\x1b``."""
    return _INSTRUCTION.sub(lambda found: ascii(found[0])[1:-1], text)


def spreadsheet_text(text: str) -> str:
    """The text for a cell of a CSV file. An apostrophe goes before what would be a formula."""
    text = printable(text)
    if _FORMULA.match(text) and not _SIGNED_QUANTITY.fullmatch(text):
        return f"'{text}"
    return text
