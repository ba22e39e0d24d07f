"""Compressed files, and the limits on bytes. Only the content tells whether a file is compressed."""

import importlib
import io
import re
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import BinaryIO, NamedTuple

from ..base.errors import InputError

FILE_BYTES = 1 << 30
UNPACKED_BYTES = 1 << 30
_PIECE = 1 << 20
_UNMEASURED_BYTES = 1 << 25  # longer content is unpacked twice: first only to learn its size


class _Packing(NamedTuple):
    name: str
    module: str  # imported when needed, since Python may be built without it
    start: re.Pattern[bytes]


PACKINGS = {
    ".gz": _Packing("gzip", "gzip", re.compile(rb"\x1f\x8b")),
    ".bz2": _Packing("bzip2", "bz2", re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)")),
    ".xz": _Packing("xz", "lzma", re.compile(rb"\xfd7zXZ\0")),
}
_PAVING = re.compile(rb"PK\x03\x04.{26}paving\.json", re.DOTALL)
_ARCHIVES = {
    "a zip archive": re.compile(rb"PK\x03\x04"),
    "a 7-Zip archive": re.compile(rb"7z\xbc\xaf\x27\x1c"),
    "compressed with zstd": re.compile(rb"\x28\xb5\x2f\xfd"),
    "a tar archive": re.compile(rb".{257}ustar(?:\x0000|  \0)", re.DOTALL),
}


def plain_name(path: Path) -> Path:
    """plant.nl for plant.nl.gz."""
    while path.suffix.lower() in PACKINGS:
        path = path.with_name(path.stem) if path.stem != "." else path.parent
    return path


def read_bounded(read: Callable[[int], bytes], limit: int, what: str = "the file") -> bytes:
    """All that a stream holds. A pipe, a device or a download does not tell its size beforehand."""
    content = io.BytesIO()
    while piece := read(_PIECE):
        content.write(piece)
        require_size(content.tell(), limit, what)
    return content.getvalue()


def require_size(size: int, limit: int, what: str = "the file") -> None:
    if size > limit:
        raise InputError(f"{what} is larger than the limit of {limit:,} bytes")


def unpack(data: bytes) -> bytes:
    """A download is sometimes compressed twice. More layers could be a file that unpacks to itself."""
    for layer in range(3):
        packing = next((packing for packing in PACKINGS.values() if packing.start.match(data)), None)
        if packing is None:
            break
        if layer == 2:
            raise InputError("the file is compressed more than twice: unpack it first")
        data = _unpack_once(packing, data)
    if _PAVING.match(data):
        raise InputError("this is a saved paving: 'hybrid pave FILE' opens one, as it was written")
    for kind, start in _ARCHIVES.items():
        if start.match(data):
            raise InputError(f"this is {kind}: unpack it first (gzip, bzip2 and xz files are read as they are)")
    return data


def pack(path: Path, data: bytes) -> bytes:
    """Compressed as the name asks. The same content always gives the same bytes."""
    packing = PACKINGS.get(path.suffix.lower())
    if packing is None:
        return data
    packed: bytes = _library(packing).compress(data, **({"mtime": 0} if packing.name == "gzip" else {}))
    return packed


def _unpack_once(packing: _Packing, data: bytes) -> bytes:
    packed = io.BytesIO(data)
    library = _library(packing)
    try:
        with library.open(packed) as stream:
            return _measured(stream)
    except (InputError, MemoryError):
        raise
    except EOFError:
        raise InputError(f"the {packing.name} data ends at byte {len(data)}: it was probably cut short") from None
    except Exception as error:  # each library has classes of its own
        raise InputError(f"the {packing.name} data is damaged before byte {packed.tell()}: {error}") from None


def _measured(stream: BinaryIO) -> bytes:
    """A few kilobytes can unpack to gigabytes, and the size that a file states may be false."""
    start = stream.read(_UNMEASURED_BYTES)
    size = len(start)
    while size <= UNPACKED_BYTES and (piece := stream.read(_PIECE)):
        size += len(piece)
    require_size(size, UNPACKED_BYTES, "the unpacked content")
    if size == len(start):
        return start
    stream.seek(0)
    return read_bounded(stream.read, size)


def _library(packing: _Packing) -> ModuleType:
    try:
        return importlib.import_module(packing.module)
    except ImportError:
        raise InputError(f"this Python was built without {packing.name}") from None
