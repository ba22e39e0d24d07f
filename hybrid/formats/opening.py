"""From the name that a user gives for a model to the model."""

import difflib
import os
from collections.abc import Sequence
from typing import Protocol

from ..base import plugins
from ..base.clock import importing
from ..base.errors import InputError
from ..model.model import Model
from . import FORMATS
from . import read as read_file
from .packing import PACKINGS

_MINLPLIB = "minlplib:"


class Family(Protocol):
    """What an entry point of the group `hybrid.problems` lists."""

    pattern: str
    summary: str
    examples: Sequence[str]

    def build(self, name: str) -> Model | None: ...


def families() -> list[Family]:
    return [family for name in plugins.names("problems") for family in plugins.load("problems", name)]


def read(path: str | os.PathLike[str]) -> Model:
    """The model in a file. A string may also be "-", "minlplib:NAME" or a built-in problem, as on the command line.

    Raises InputError, with the file's name, the place and the cause, if it cannot be used.
    """
    return open_model(path) if isinstance(path, str) else read_file(path)


def open_model(name: str, minlplib_url: str | None = None) -> Model:
    """The file at that path if there is one, else the built-in problem or the instance of MINLPLib of that name."""
    if name == "-" or (os.path.exists(name) and not os.path.isdir(name)):
        return read_file(name)
    if name.lower().startswith(_MINLPLIB):
        with importing():  # nor does the download count in the seconds of a solve
            from .minlplib import cached

            path = cached(name[len(_MINLPLIB) :], minlplib_url)
        return read_file(path)
    with importing():
        known = families()
    for family in known:
        if (model := family.build(name)) is not None:
            return model
    if os.path.isdir(name) or os.path.dirname(name) or os.path.splitext(name)[1]:
        return read_file(name)  # it was meant as a path, and the reader says what is wrong with it
    paths = (name + kind.SUFFIX + packed for kind in FORMATS for packed in ("", *PACKINGS))
    near = [path for path in paths if os.path.isfile(path)]
    near += difflib.get_close_matches(name.lower(), [example for family in known for example in family.examples])
    hint = f"Did you mean {' or '.join(near)}? " if near else ""
    raise InputError(f"there is no file and no built-in problem named {name!r}. {hint}'hybrid problems' lists them.")
