"""The ranking of ``lifecore fit`` as CSV."""

from .analysis import Analysis, in_released_order
from .escaping import spreadsheet_text


def csv_text(analysis: Analysis) -> str:
    table = in_released_order(analysis.ranking)
    if analysis.grouped:  # the groups' names are the only text that comes from the user's file
        table = table.assign(group=table["group"].map(spreadsheet_text))
    return table.to_csv(index=False, lineterminator="\n").rstrip("\n")
