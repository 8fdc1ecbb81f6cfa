"""An archive's list of files and their digests, in the format of ``sha256sum``."""

from hashlib import sha256
from pathlib import Path

NAME = "SHA256SUMS"


def listing(files: dict[str, bytes]) -> bytes:
    lines = [f"{sha256(content).hexdigest()}  {name}\n" for name, content in sorted(files.items())]
    return "".join(lines).encode()


def faults(root: Path) -> list[str]:
    """A line for each listed file that is missing or changed."""
    lines = (root / NAME).read_text("utf-8", "replace").splitlines()
    found = [] if lines else [f"damaged: {NAME} is empty"]
    for number, line in enumerate(lines, 1):
        digest, _, name = line.partition("  ")
        if len(digest) != 64 or not name:
            found.append(f"damaged: {NAME}, line {number}")
        elif not (root / name).is_file():
            found.append(f"missing: {name}")
        elif sha256((root / name).read_bytes()).hexdigest() != digest:
            found.append(f"changed: {name}")
    return found
