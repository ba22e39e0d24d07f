"""The models of a campaign: from files, folders, built-in names and Python objects."""

import json
import os
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ..base.errors import InputError
from ..formats import FORMATS, holds_model, read
from ..formats.model_json import model_hash, model_to_data
from ..formats.opening import families, open_model
from ..formats.source import readable, stem_of
from ..model.model import Model


@dataclass(frozen=True)
class Entry:
    label: str  # no other model of the campaign has it
    names: tuple[str, ...]  # what a reference may call it
    hash: str
    sense: str | None
    is_discrete: bool
    text: str  # its JSON form


def gather(given: Iterable[object], selected: Collection[str] | None = None) -> list[Entry]:
    """Each model once. With `selected`, only those of these names, and no other file is opened."""
    sources: dict[object, Path | Model] = {}
    for item in given:
        for identity, source in _expand(item):
            if selected is None or any(name in selected for name in _names(source)):
                sources.setdefault(identity, source)
    namesakes = Counter(_names(source)[0] for source in sources.values())
    entries: dict[str, Entry] = {}
    for source in sources.values():
        names = _names(source)
        label = base = readable(str(source)) if isinstance(source, Path) and namesakes[names[0]] > 1 else names[0]
        copies = 1
        while label in entries:
            copies += 1
            label = f"{base} ({copies})"
        model = read(source) if isinstance(source, Path) else source
        data = model_to_data(model)
        is_discrete = all(variable.is_discrete for variable in model.variables)
        entries[label] = Entry(label, names, model_hash(data), model.sense, is_discrete, json.dumps(data))
    return list(entries.values())


def _names(source: Path | Model) -> tuple[str, ...]:
    return (stem_of(source), readable(source.name)) if isinstance(source, Path) else (str(source.name),)


def _expand(item: object) -> Iterator[tuple[object, Path | Model]]:
    if isinstance(item, Model):
        yield item, item
        return
    if not isinstance(item, str | os.PathLike) or not (name := os.fspath(item)):
        raise InputError(f"a model is a file, a folder, a built-in name or a Model, not {item!r}")
    if os.path.isfile(name):
        yield os.path.abspath(name), Path(name)
    elif os.path.isdir(name) and not _is_built_in(name):
        yield from ((os.path.abspath(path), path) for path in _files_in(Path(name)))
    else:
        yield name, open_model(name)


def _is_built_in(name: str) -> bool:
    """As for `solve`, the name wins over a folder, which may well be where its results went."""
    try:
        return any(family.build(name) is not None for family in families())
    except InputError:
        return False


def _files_in(folder: Path) -> list[Path]:
    suffixes = [known.SUFFIX for known in FORMATS]
    try:
        shown = [path for path in folder.iterdir() if not path.name.startswith(".")]
    except OSError as error:
        raise InputError(f"{folder}: it cannot be read: {error.strerror}") from None
    if files := sorted(path for path in shown if holds_model(path)):
        return files
    raise InputError(f"{folder}: this folder holds no model file ({', '.join(suffixes)})")
