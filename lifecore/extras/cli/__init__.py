"""The ``lifecore`` command.

``arguments`` parses the command line, and ``fit`` runs ``lifecore fit``: it reads the file, ranks
the models in an ``Analysis``, and writes that out as CSV or through ``answer`` (text),
``json_report`` and ``figure``. This module turns every way of ending into an exit status.

It imports nothing slow, so that ``main`` is already running when the user presses Ctrl-C.
"""

import errno
import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from .escaping import printable

_FAILED = 1
# Shells report a program that a signal ended as 128 plus the signal's number.
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run the ``lifecore`` command.

    Parameters
    ----------
    argv : sequence of str, optional
        The arguments after the command's name. By default, those of this process.

    Returns
    -------
    int
        The exit status: 0 for success, 1 for a file that cannot be read, fitted or written, 2 for
        a wrong command line, 130 after Ctrl-C, and 141 if the output's pipe closed early.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        _run(argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    except KeyboardInterrupt:
        return _fail("interrupted", _INTERRUPTED)
    except ValueError as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("out of memory")
    except OSError as error:
        _abandon_broken_output()
        # A reader such as `head` has seen enough. Windows reports that as an invalid argument.
        if error.errno in (errno.EPIPE, errno.EINVAL) and not error.filename:
            return _PIPE_CLOSED
        place = f"{error.filename}: " if error.filename else ""
        return _fail(f"{place}{error.strerror or error}")
    return 0


def _run(argv: Sequence[str] | None) -> None:
    with _ctrl_c_postponed():
        from .arguments import parse

    args = parse(argv)
    with warnings.catch_warnings():
        warnings.showwarning = _show_in_one_line
        args.run(args)
    _flush_output()


@contextmanager
def _ctrl_c_postponed() -> Iterator[None]:
    """Hold Ctrl-C until the block ends.

    A compiled library that is interrupted while it loads may report a broken installation instead.
    """
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield  # Ctrl-C raises nothing here
        return
    presses: list[int] = []
    signal.signal(signal.SIGINT, lambda number, frame: presses.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if presses:
        raise KeyboardInterrupt


def _fail(message: str, status: int = _FAILED) -> int:
    print(f"lifecore: {printable(message)}", file=sys.stderr)
    return status


def _show_in_one_line(message: Warning | str, *place: object, **more: object) -> None:
    """Show a warning without the path and source line that Python adds."""
    print(f"WARNING: {printable(str(message))}", file=sys.stderr)


def _flush_output() -> None:
    if sys.stdout is not None:
        sys.stdout.flush()


def _abandon_broken_output() -> None:
    """If standard output is closed or full, stop Python from trying it again on exit."""
    try:
        _flush_output()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
