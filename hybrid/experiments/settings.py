"""The description of a campaign, from keywords and from a TOML file."""

import json
import os
import sys
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..formats.source import Source
from ..model.model import Model
from .solvers import suggestion

_LISTS = ("models", "solvers", "seeds")
_PATHS = ("out", "reference")


@dataclass(frozen=True)
class Settings:
    models: Sequence[str | os.PathLike[str] | Model] = ()
    solvers: Sequence[str | Mapping[str, Any]] = ("auto",)
    out: str | os.PathLike[str] = ""
    time_limit: float = 60
    memory_limit: float = 4096  # megabytes
    all: bool = False
    seeds: Sequence[int] = (0,)
    repeats: int = 1
    options: Mapping[str, Any] = field(default_factory=dict)
    reference: str | os.PathLike[str] | None = None
    where: Mapping[str, Any] = field(default_factory=dict)
    jobs: int | None = None
    scheduler: str | None = None
    title: str | None = None

    def __post_init__(self) -> None:
        for name in _LISTS:
            self._require(name, bool(getattr(self, name)), "a list of at least one")
        if self.out == "":
            raise InputError("a campaign needs a folder for its results: give --out DIR")
        for name in _PATHS:
            self._require(name, isinstance(getattr(self, name), str | os.PathLike | None), "a path")
        for name in ("time_limit", "memory_limit"):
            value = getattr(self, name)
            is_valid = _is_number(value, Real) and 0 < value <= sys.float_info.max
            self._require(name, is_valid, "a positive, finite number")
        for name in ("repeats", "jobs"):
            value = getattr(self, name)
            self._require(name, value is None or (_is_number(value, Integral) and value > 0), "a whole number above 0")
        for name in ("scheduler", "title"):
            self._require(name, isinstance(getattr(self, name), str | None), "a text")
        for name in ("options", "where"):
            self._require(name, isinstance(getattr(self, name), Mapping), "a table of names and values")
        self._require("all", isinstance(self.all, bool), "true or false")
        are_seeds = all(_is_number(seed, Integral) and 0 <= seed < 2**31 for seed in self.seeds)
        is_valid = are_seeds and len(set(self.seeds)) == len(self.seeds)
        self._require("seeds", is_valid, f"different whole numbers from 0 to {2**31 - 1}")
        if self.where and self.reference is None:
            raise InputError("--where selects by a column of the reference: give --reference FILE.csv too")

    def _require(self, name: str, holds: bool, wanted: str) -> None:
        if not holds:
            raise InputError(f"{name} must be {wanted}, not {getattr(self, name)!r}")


def settings_from(**given: Any) -> Settings:
    """None means not given. If a TOML file is among the models, whatever is given replaces what that says."""
    given = _listed({key: value for key, value in given.items() if value is not None})
    files = [model for model in given.get("models", ()) if _is_campaign_file(model)]
    if len(files) > 1:
        raise InputError(f"give one campaign file at a time, not both {files[0]} and {files[1]}")
    if not files:
        return Settings(**given)
    given["models"].remove(files[0])
    if not given["models"]:
        del given["models"]
    return Settings(**_read(Path(files[0])) | given)


def _read(path: Path) -> dict[str, Any]:
    source = Source.load(path)
    text = source.text
    try:
        table = {key.replace("-", "_"): value for key, value in tomllib.loads(text).items()}
        spelled = json.dumps(table, default=str)
    except tomllib.TOMLDecodeError as error:
        raise source.error(f"this is not valid TOML: {error}") from None
    except (RecursionError, ValueError) as error:
        raise source.error(f"a value is too long, or nested too deeply: {error}") from None
    if r"\u0000" in spelled.replace("\\\\", ""):
        raise source.error("no setting can hold the character NUL")
    names = [setting.name for setting in fields(Settings)]
    for key in table:
        if key not in names:
            raise source.error(f"there is no setting {key!r}{suggestion(key, names)}")
    table = _listed(table)
    for key in _PATHS:
        if isinstance(table.get(key), str):
            table[key] = path.parent / os.path.expanduser(table[key])
    if "models" in table:
        table["models"] = [_beside(path, model) for model in table["models"]]
    return {"title": path.stem} | table


def _beside(path: Path, model: Any) -> Any:
    if not isinstance(model, str) or not model:
        return model
    near = path.parent / os.path.expanduser(model)
    return near if os.path.exists(near) or os.path.dirname(model) or os.path.splitext(model)[1] else model


def _listed(table: dict[str, Any]) -> dict[str, Any]:
    """One model, solver or seed may stand without a list around it."""
    for key in table.keys() & _LISTS:
        is_many = isinstance(table[key], Iterable) and not isinstance(table[key], str | Mapping)
        table[key] = list(table[key]) if is_many else [table[key]]
    return table


def _is_campaign_file(model: Any) -> bool:
    return isinstance(model, str | os.PathLike) and Path(model).suffix.lower() == ".toml"


def _is_number(value: Any, kind: type) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)
