"""A bar on standard error for long work that can be counted."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing import parent_process

_DELAY = 2  # seconds before the bar appears, so that quick work shows nothing


def _someone_watches() -> bool:
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    in_terminal = sys.stderr is not None and sys.stderr.isatty()
    return (in_notebook or in_terminal) and os.environ.get("LIFECORE_PROGRESS") != "0"


@contextmanager
def progress(
    label: str, total: int, shown: bool | None = None
) -> Iterator[Callable[[int], object]]:
    """Yield a function that counts steps of ``total``. A worker leaves the bar to its parent."""
    if parent_process() or not (_someone_watches() if shown is None else shown):
        yield lambda steps: None
        return
    from tqdm import tqdm

    with tqdm(desc=label, total=total, delay=_DELAY, leave=False, ascii=True) as bar:
        yield bar.update
