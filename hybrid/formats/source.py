"""An input file. Every format gets its bytes, its text and the form of its errors here."""

from __future__ import annotations

import codecs
import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ..base.errors import InputError
from . import packing

STANDARD_INPUT = Path("standard input")

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_UTF8 = re.compile("^[^\n\udc80-\udcff]*+[\udc80-\udcff].*", re.MULTILINE)
_NAMED = 10
_START = 32  # bytes that tell an unmarked encoding; even a binary .nl file starts with more text than this


@dataclass(frozen=True)
class Source:
    path: Path
    data: bytes  # unpacked

    @staticmethod
    def load(name: str | os.PathLike[str]) -> Source:
        """The text "-" stands for standard input."""
        path = STANDARD_INPUT if name == "-" else Path(name)
        try:
            return Source(path, packing.unpack(_content(path)))
        except InputError as error:
            cause = str(error)
        except FileNotFoundError:
            cause = "there is no such file"
        except OSError as error:
            cause = "this is a folder, not a file" if os.path.isdir(path) else f"it cannot be read: {error.strerror}"
        except ValueError:
            cause = "the file system cannot hold such a name"
        raise InputError(f"{path}: {cause}")

    @property
    def name(self) -> str:
        """What to call the model: plant for plant.nl.gz."""
        return "model" if self.path is STANDARD_INPUT else stem_of(self.path)

    @property
    def suffix(self) -> str:
        """.nl for plant.NL.gz."""
        return suffix_of(self.path)

    def beside(self, suffix: str) -> Source | None:
        """The file that differs from this one in its suffix alone, compressed or not, if there is one."""
        if self.path is STANDARD_INPUT or self.suffix == suffix:
            return None
        return next((Source.load(path) for path in siblings(self.path, suffix) if os.path.isfile(path)), None)

    @cached_property
    def text(self) -> str:
        """The content as text: no byte-order mark, and a line feed for every kind of line end."""
        return self._decode().lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")

    def error(self, cause: str, place: str = "") -> InputError:
        return InputError(f"{self.path}, {place}: {cause}" if place else f"{self.path}: {cause}")

    def _decode(self) -> str:
        known = next((encoding for mark, encoding in _MARKS if self.data.startswith(mark)), None) or _wide(self.data)
        if known is None:
            return _mended(self.data)
        try:
            return self.data.decode(known)
        except UnicodeDecodeError as error:
            raise self.error(f"the text is not valid {known.upper()}", f"byte {error.start}") from None


def suffix_of(path: Path) -> str:
    return packing.plain_name(path).suffix.lower()


def stem_of(path: Path) -> str:
    return readable(packing.plain_name(path).stem)


def readable(name: str) -> str:
    """A file's name as text that can be stored and printed, also where the locale could not decode its bytes."""
    with suppress(UnicodeError):
        return _mended(name.encode(errors="surrogateescape"))
    return name


def siblings(path: Path, suffix: str) -> list[Path]:
    """Where a side file such as plant.col may lie, the plainest spelling first."""
    stem = packing.plain_name(path).stem
    endings = [suffix + packed for packed in ("", *packing.PACKINGS)]
    return [path.parent / (stem + spelling) for ending in endings for spelling in (ending, ending.upper())]


def quote(text: str) -> str:
    """A piece of a file, short enough and safe to show in a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def first_few(items: Sequence[str], separator: str = ", ") -> str:
    """As many as a message can name, and the number of the others."""
    others = [f"and {len(items) - _NAMED:,} more"] if len(items) > _NAMED else []
    return separator.join([*items[:_NAMED], *others])


def _content(path: Path) -> bytes:
    if path is STANDARD_INPUT:
        if not hasattr(sys.stdin, "buffer"):
            raise InputError("it is closed, or does not give bytes")
        return packing.read_bounded(sys.stdin.buffer.read1, packing.FILE_BYTES)  # type: ignore[union-attr]
    with open(path, "rb") as file:
        packing.require_size(os.fstat(file.fileno()).st_size, packing.FILE_BYTES)
        return packing.read_bounded(file.read, packing.FILE_BYTES)


def _mended(data: bytes) -> str:
    """UTF-8, but for the lines that are not: two editors may each have left their own."""
    with suppress(UnicodeDecodeError):
        return data.decode()
    lines = data.decode(errors="surrogateescape")
    return _NOT_UTF8.sub(lambda line: line[0].encode(errors="surrogateescape").decode("cp1252", "replace"), lines)


def _wide(data: bytes) -> str | None:
    """UTF-16 and UTF-32 without a mark show by where their zero bytes stand."""
    start = data[:_START]
    if b"\0" not in start or not any(start):
        return None
    if len(start) >= 4 and not any(start[2::4] + start[3::4]):
        return "utf-32-le"
    if len(start) >= 4 and not any(start[0::4] + start[1::4]):
        return "utf-32-be"
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) < len(start) / 8 or even == odd:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
