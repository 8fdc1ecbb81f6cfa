"""Writing a file so that a failure never destroys the one that was there."""

import errno
import os
import secrets
import shutil
from pathlib import Path


def write_safely(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace the file at ``path`` with ``content``, or leave it as it was.

    Text is written as UTF-8, with its line ends unchanged. A link is followed, and an existing
    file keeps its permissions. Any ``OSError`` names ``path``.
    """
    target = Path(path)
    raw = content.encode() if isinstance(content, str) else content
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(raw)  # a pipe or a device has no content to keep
        else:
            _write_and_rename(Path(os.path.realpath(target)), raw)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), os.fspath(path)) from None


def _write_and_rename(target: Path, raw: bytes) -> None:
    """Write a draft beside the target. Renaming it is one step, which cannot half succeed."""
    if target.exists() and not os.access(target, os.W_OK):
        # A rename needs no permission on the file, so it would override "read-only".
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    draft = target.with_name(f".lifecore-{secrets.token_hex(8)}.tmp")
    try:
        with open(draft, "xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(raw)
            file.flush()
            os.fsync(file.fileno())  # some file systems report a full disk only now
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)
