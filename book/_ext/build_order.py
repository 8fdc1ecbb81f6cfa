"""Execute the five papers before the pages that summarise their ledgers."""

from typing import Any

PAPERS = ("mahmoud", "dey", "rao", "afify", "kayid")


def _papers_first(app: Any, env: Any, docnames: list[str]) -> None:
    docnames.sort(key=lambda name: name not in PAPERS)


def setup(app: Any) -> dict[str, bool]:
    app.connect("env-before-read-docs", _papers_first)
    return {"parallel_read_safe": False}
