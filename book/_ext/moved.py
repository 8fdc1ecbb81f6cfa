"""Keep the released address of a page that is gone, by a redirect to where its subject went."""

from pathlib import Path
from typing import Any

MOVED = {
    "referee": "defining-laws",
    "intervals": "methods",
    "performance": "methods",
    "extending": "methods",
}
# The script carries a link's #heading along. Without scripts, the refresh leads to the page's top.
REDIRECT = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<title>This page has moved</title>
<script>location.replace("{to}" + location.hash)</script>
<noscript><meta http-equiv="refresh" content="0; url={to}"></noscript>
<p>This page has moved to <a href="{to}">{to}</a>.</p>
"""


def _write_redirects(app: Any, env: Any) -> None:
    for old, new in MOVED.items():
        if old not in env.found_docs and new in env.found_docs:
            Path(app.outdir, f"{old}.html").write_bytes(REDIRECT.format(to=f"{new}.html").encode())


def setup(app: Any) -> dict[str, bool]:
    app.connect("env-updated", _write_redirects)
    return {"parallel_read_safe": True}
