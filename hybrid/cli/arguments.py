"""What the commands share: MODEL, `--json`, and options checked under the names of their flags."""

import inspect
import os
from collections.abc import Callable
from dataclasses import Field, fields
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from ..base.errors import InputError
from ..base.saving import require_writable
from ..interfaces.options import DESCRIPTIONS, Options

MODEL_HELP = "A model file, - for standard input, the name of a built-in problem, or minlplib:NAME."

_Checked = TypeVar("_Checked")

ModelName = Annotated[str, typer.Argument(metavar="MODEL", help=MODEL_HELP)]
MinlplibUrl = Annotated[
    str | None, typer.Option(metavar="URL", help="Where minlplib:NAME is downloaded from, if not from MINLPLib itself.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the answer as one JSON object.")]
Discrete = Annotated[str, typer.Option(metavar=DESCRIPTIONS["discrete"].metavar, help=DESCRIPTIONS["discrete"].help)]


def with_option_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Typer reads a signature. This one gets a flag for each option, after the first parameter, in place of `**`."""
    first, *others, _ = inspect.signature(command).parameters.values()
    parameters = [first, *map(_flag, fields(Options)), *others]
    vars(command)["__signature__"] = inspect.Signature(parameters)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def _flag(option: Field[Any]) -> inspect.Parameter:
    description = DESCRIPTIONS[option.name]
    names = [f"--{option.name.replace('_', '-')}"] if option.default is False else []  # so it has no --no- form
    flag = typer.Option(*names, metavar=description.metavar, help=description.help)
    # Typer would hand the default slack back as a plain number, which reads as one that was given.
    kind, default = (float | None, None) if option.name == "slack" else (option.type, option.default)
    return inspect.Parameter(
        option.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, flag]
    )


def checked_options(**values: Any) -> Options:
    return checked(Options, **{name: value for name, value in values.items() if value is not None})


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
