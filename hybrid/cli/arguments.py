"""What the commands share: MODEL, `--json`, and options checked under the names of their flags."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from ..base.errors import InputError
from ..base.saving import require_writable
from ..interfaces.options import Options

MODEL_HELP = "A model file, - for standard input, the name of a built-in problem, or minlplib:NAME."

_Checked = TypeVar("_Checked")

ModelName = Annotated[str, typer.Argument(metavar="MODEL", help=MODEL_HELP)]
MinlplibUrl = Annotated[
    str | None, typer.Option(metavar="URL", help="Where minlplib:NAME is downloaded from, if not from MINLPLib itself.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the answer as one JSON object.")]
Discrete = Annotated[
    str, typer.Option(metavar="NAME", help="The discrete back-end: cpsat, native, or another that is installed.")
]


def checked_options(**values: Any) -> Options:
    return checked(Options, **values)


def checked(make: Callable[..., _Checked], **values: Any) -> _Checked:
    try:
        return make(**values)
    except InputError as error:
        name, _, rest = str(error).partition(" ")
        if name not in values:
            raise
        raise InputError(f"--{name.replace('_', '-')} {rest}") from None


def require_new_files(source: str | None, *outputs: Path | None) -> None:
    """Each output must be writable. None may be a folder, the file that is read, or another output."""
    taken = {os.path.realpath(source)} if source and os.path.isfile(source) else set()
    for path in filter(None, outputs):
        if os.path.isdir(path):
            raise InputError(f"{path} is a folder: name a file to write")
        if os.path.realpath(path) in taken:
            raise InputError(f"{path} is named twice, and would be overwritten")
        require_writable(path)
        taken.add(os.path.realpath(path))
