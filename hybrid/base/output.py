"""The two streams and the exit codes. Standard output holds the answer and nothing else."""

import os
import sys
from contextlib import suppress
from typing import TextIO

from .errors import InputError

VIOLATION = 1
BAD_INPUT = 2
INTERRUPTED = 130


def answer(text: str) -> None:
    """Write to standard output. A reader that has left, such as `head`, changes neither the run nor its exit code."""
    try:
        _write(sys.stdout, text)
    except BrokenPipeError:
        pass
    except OSError as error:
        raise InputError(f"the answer could not be written: {error.strerror}") from None


def tell(line: str) -> None:
    """Write a line to standard error."""
    with suppress(OSError):
        _write(sys.stderr, printable(line))


def printable(text: str) -> str:
    """The text with its control characters spelled out, since a name from a file must not steer the terminal."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty() and os.environ.get("TERM") not in ("dumb", "unknown")


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    encoding = stream.encoding or "utf-8"
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding) + "\n")
        stream.flush()
    except OSError:
        # Python flushes once more at exit, and would print the same error then.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        raise
