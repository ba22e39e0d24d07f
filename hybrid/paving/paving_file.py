"""A saved paving: a ZIP archive of `paving.json`, which holds the model, and of the boxes in `inner` and `boundary`.

Boxes are little-endian doubles, in blocks of `block` boxes. Within a block the bytes are transposed: first byte 0 of
every box, then byte 1, and so on. That puts like bytes together, and so deflates far better.
"""

import io
import json
import math
import os
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base.errors import InputError
from ..base.saving import write_whole
from ..formats.model_json import model_from_data
from ..model.model import Model
from ..model.numbers import double_above, double_below

FORMAT = 1
SUFFIX = ".paving"

_HEADER = "paving.json"
_BYTES_OF_A_BLOCK = 1 << 22
_BEST_DEFLATION = 1100  # deflate shrinks nothing by more than 1,032 times
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, KeyError, RuntimeError, OverflowError)


class Record(NamedTuple):
    model: dict[str, Any]
    inner: NDArray[np.float64]
    boundary: NDArray[np.float64]
    settled: int
    precision: float
    elimination: bool
    stopped: str | None
    nodes: int
    seconds: float


def _is_count(value: Any) -> bool:
    return type(value) is int and value >= 0


_FIELDS: dict[str, Callable[[Any], bool]] = {
    **dict.fromkeys(("inner", "boundary", "settled", "nodes"), _is_count),
    "block": lambda value: _is_count(value) and value > 0,
    "precision": lambda value: type(value) in (int, float) and 0 <= value <= 1,
    "seconds": lambda value: type(value) in (int, float) and math.isfinite(value),
    "elimination": lambda value: isinstance(value, bool),
    "stopped": lambda value: value is None or isinstance(value, str),
    "model": lambda value: isinstance(value, dict),
}


def recognises(path: Path) -> bool:
    if path.suffix.lower() == SUFFIX:
        return True
    if not os.path.isfile(path):  # a pipe can be read only once
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            return _HEADER in archive.namelist()
    except (OSError, *_DAMAGE):
        return False


def save(path: Path, record: Record) -> None:
    block = max(1, _BYTES_OF_A_BLOCK // (16 * record.inner.shape[1]))
    counts = {"inner": len(record.inner), "boundary": len(record.boundary), "block": block}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_HEADER, json.dumps({"format": FORMAT, **record._asdict(), **counts}))
        for name, boxes in (("inner", record.inner), ("boundary", record.boundary)):
            with archive.open(name, "w", force_zip64=True) as member:
                for first in range(0, len(boxes), block):
                    chunk = boxes[first : first + block].astype("<f8")
                    member.write(chunk.view(np.uint8).reshape(len(chunk), -1).T.tobytes())
    write_whole(path, content.getvalue())


def load(path: Path) -> tuple[Record, Model]:
    try:
        with zipfile.ZipFile(path) as archive:
            header = _header(archive)
            model = model_from_data(header["model"])
            for name in ("inner", "boundary"):
                header[name] = _boxes(archive, name, header[name], header["block"], model, path.stat().st_size)
        return Record(*(header[name] for name in Record._fields)), model
    except FileNotFoundError:
        cause = "there is no such file"
    except OSError as error:
        cause = "this is a folder, not a file" if path.is_dir() else f"it cannot be read: {error.strerror or error}"
    except InputError as error:
        cause = str(error)
    except _DAMAGE as error:
        cause = f"this is not a paving, or it is damaged: {error.args[0] if error.args else 'it ends too soon'}"
    raise InputError(f"{path}: {cause}")


def _header(archive: zipfile.ZipFile) -> dict[str, Any]:
    header = json.loads(archive.read(_HEADER))
    if not isinstance(header, dict) or type(header.get("format")) is not int or header["format"] < 1:
        raise ValueError("it has no format number")
    if header["format"] > FORMAT:
        raise InputError(f"the paving has format {header['format']}, and this version reads up to {FORMAT}: upgrade")
    for name, is_valid in _FIELDS.items():
        if name not in header or not is_valid(header[name]):
            raise ValueError(f"its {name!r} is missing or wrong")
    if header["settled"] > header["boundary"]:
        raise ValueError("its 'settled' is wrong")
    return header


def _boxes(
    archive: zipfile.ZipFile, name: str, count: int, block: int, model: Model, file_size: int
) -> NDArray[np.float64]:
    width = 16 * len(model.variables)
    if not width or archive.getinfo(name).file_size != count * width or count * width > _BEST_DEFLATION * file_size:
        raise ValueError(f"it does not hold {count} {name} boxes")
    least = np.array([double_below(variable.lo) for variable in model.variables])
    most = np.array([double_above(variable.hi) for variable in model.variables])
    boxes = np.empty((count, len(model.variables), 2))
    with archive.open(name) as member:
        for first in range(0, count, block):
            chunk = boxes[first : first + block]
            planes = np.frombuffer(member.read(len(chunk) * width), np.uint8).reshape(width, len(chunk))
            chunk[:] = np.ascontiguousarray(planes.T).view("<f8").reshape(chunk.shape)
            lo, hi = chunk[..., 0], chunk[..., 1]
            if not np.all((least <= lo) & (lo <= hi) & (hi <= most) & (lo < np.inf) & (hi > -np.inf)):
                raise ValueError(f"one of its {name} boxes is empty, or outside the model's domains")
    return boxes
