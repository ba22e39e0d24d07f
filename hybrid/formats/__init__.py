"""File formats, one a module: text to Model, and Model or result to text."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Protocol, runtime_checkable

from ..base.collector import without_collection
from ..base.errors import InputError
from ..base.saving import write_together
from ..model.model import Model
from . import model_json, nl, osil, rp, xcsp
from .packing import pack
from .source import Source, siblings, suffix_of


class Format(Protocol):
    """What the module of a model format defines."""

    SUFFIX: str

    def recognises(self, source: Source) -> bool:
        """Whether the content looks like this format."""

    def parse(self, source: Source) -> Model: ...


@runtime_checkable
class Writable(Protocol):
    """What a format adds if we write it."""

    def text(self, model: Model) -> str:
        """Raises InputError, naming the part, if the format cannot hold the model."""


@runtime_checkable
class WithSideFiles(Protocol):
    def side_files(self, model: Model) -> dict[str, str]:
        """The texts that go beside the model's file, by suffix."""


FORMATS: tuple[Format, ...] = (nl, rp, osil, xcsp, model_json)
_SHARED_SUFFIXES = ("", ".json", ".xml")  # files that are not models have them too
_TRACE = re.compile(r'\s*\{\s*"format"\s*:\s*\d+\s*,\s*"trace"\s*:')


def read(path: str | os.PathLike[str]) -> Model:
    """The model in a file, or in standard input for "-".

    Raises InputError, with the file's name, the place and the cause, if it cannot be used.
    """
    with suppress(MemoryError):  # raising outside the handler lets go of all that was built
        return parse(Source.load(path))
    raise InputError(f"{os.fspath(path)}: there is not enough memory to read it")


def parse(source: Source) -> Model:
    if not source.data or source.data.isspace():
        raise source.error("the file is empty")
    if _TRACE.match(source.text):
        raise source.error("this is a saved trace, not a model: 'hybrid replay FILE' opens one")
    with without_collection():
        return _format_of(source).parse(source)


def write(model: Model, path: Path) -> None:
    """In the format, and with the compression, that the name asks for."""
    chosen = writer_for(path)
    try:
        content = pack(path, chosen.text(model).encode(errors="backslashreplace"))
        beside = chosen.side_files(model) if isinstance(chosen, WithSideFiles) else {}
        _require_unshared(path, beside)
    except InputError as error:
        raise InputError(f"{path} was not written: {error}") from None
    write_together({path: content} | {siblings(path, suffix)[0]: text for suffix, text in beside.items()})


def _require_unshared(path: Path, beside: dict[str, str]) -> None:
    """plant.nl and plant.nl.gz share plant.col. Other names there would silently relabel the file that stays."""
    for twin in siblings(path, suffix_of(path)) if beside else ():
        if os.path.isfile(twin) and not (os.path.isfile(path) and twin.samefile(path)):
            for suffix, text in beside.items():
                if (old := Source(twin, b"").beside(suffix)) is None or old.text != text:
                    raise InputError(f"its {suffix} file would change the names in {twin}: choose another name")


def writer_for(path: Path) -> Writable:
    writable = {known.SUFFIX: known for known in FORMATS if isinstance(known, Writable)}
    if (chosen := writable.get(suffix_of(path))) is None:
        raise InputError(f"{path}: the name must end in a format that can be written ({', '.join(writable)})")
    return chosen


def holds_model(path: Path) -> bool:
    """Whether a file that was found in a folder is meant as a model, be it a damaged one."""
    if suffix_of(path) not in _SHARED_SUFFIXES:
        return suffix_of(path) in (known.SUFFIX for known in FORMATS) and not path.is_dir()
    try:
        return path.is_file() and _recognised(Source.load(path), FORMATS) is not None
    except InputError:
        return suffix_of(path) != ""


def _format_of(source: Source) -> Format:
    """The content decides, and else the name, whose reader can then say what is wrong."""
    named = [known for known in FORMATS if source.suffix == known.SUFFIX]
    if found := _recognised(source, [*named, *FORMATS]) or next(iter(named), None):
        return found
    raise source.error(f"this is not a model in a known format ({', '.join(known.SUFFIX for known in FORMATS)})")


def _recognised(source: Source, candidates: Sequence[Format]) -> Format | None:
    return next((candidate for candidate in candidates if candidate.recognises(source)), None)
