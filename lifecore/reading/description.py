"""An account of what was read from a file."""

from dataclasses import dataclass

from .errors import quoted


@dataclass(frozen=True)
class Description:
    """How a file was understood. ``str`` gives it as lines that are safe to print."""

    source: str  # the encoding and delimiter, or the sheet
    columns: dict[str, str]  # by role: the column's name in quotes, or its number
    status: dict[str, str]  # each value of the status column: "failed" or "running"
    unit: str | None  # as the file has it
    title_rows: list[int]
    ignored_columns: list[str]
    notes: list[str]

    def __str__(self) -> str:
        lines = {
            "File": [self.source],
            "Columns": [f"{role} from {label}" for role, label in self.columns.items()],
            "Status": [f"{quoted(value)} is {meaning}" for value, meaning in self.status.items()],
            "Unit": [quoted(self.unit)] if self.unit else [],
            "Rows taken as a title": [str(row) for row in self.title_rows],
            "Columns ignored": self.ignored_columns,
        }
        facts = [f"{name}: {', '.join(parts)}" for name, parts in lines.items() if parts]
        return "\n".join([*facts, *(f"Note: {note}" for note in self.notes)])
