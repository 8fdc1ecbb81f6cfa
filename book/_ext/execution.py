"""In what order the notebooks are executed, and by which kernel."""

import os
import sys
from pathlib import Path
from typing import Any

import zmq
from jupyter_client.manager import KernelManager

PAPERS = ("mahmoud", "dey", "rao", "afify", "kayid")


def rank(page: str) -> tuple[bool, bool, str]:
    """A sort key: the papers, then the pages that read their results, then the front page."""
    return page not in PAPERS, page == "index", page


def use_own_kernel() -> None:
    """Prefer this environment's ``python3`` kernel to any other that the user has registered."""
    os.environ["JUPYTER_PATH"] = str(Path(sys.prefix, "share", "jupyter"))
    # An unencrypted kernel warns at every start, and MyST-NB has no setting for this.
    if zmq.has("curve") and "transport_encryption" in KernelManager.class_trait_names():
        KernelManager.transport_encryption.default_value = "auto"


def setup(app: Any) -> dict[str, bool]:
    use_own_kernel()
    app.connect("env-before-read-docs", lambda app, env, pages: pages.sort(key=rank))
    return {"parallel_read_safe": False}
