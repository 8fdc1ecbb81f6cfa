"""Execute the book's notebooks as the build does."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient

from book._ext.execution import rank, use_own_kernel


def in_order(root: Path) -> list[Path]:
    return sorted(root.glob("book/*.ipynb"), key=lambda path: rank(path.stem))


def execute(path: Path, *, allow_errors: bool = False) -> nbformat.NotebookNode:
    """The notebook with fresh outputs, and no trace of when or where it ran."""
    use_own_kernel()
    notebook = NotebookClient(
        nbformat.read(path, 4),
        timeout=600,
        allow_errors=allow_errors,
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(path.parent)}},
    ).execute()
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    for cell in notebook.cells:
        cell.metadata.pop("execution", None)
    return notebook
