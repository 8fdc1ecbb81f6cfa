"""Re-execute every notebook in place, which also brings ``data/derived`` up to date."""

import os
from pathlib import Path

import nbformat

from . import ROOT, notebooks


def refresh(root: Path) -> None:
    for path in notebooks.in_order(root):
        content = (nbformat.writes(notebooks.execute(path)) + "\n").encode()
        changed = content != path.read_bytes()
        if changed:
            path.write_bytes(content)
        print(f"{path.name}: {'rewritten' if changed else 'unchanged'}", flush=True)


if __name__ == "__main__":
    os.environ.pop("LIFECORE_CHECK", None)
    refresh(ROOT)
