"""`hybrid convert`."""

from pathlib import Path
from typing import Annotated

import typer

from ..formats import write, writer_for
from ..formats.opening import open_model
from .arguments import MODEL_HELP, MinlplibUrl, require_new_files


def convert(
    name: Annotated[str, typer.Argument(metavar="IN", help=MODEL_HELP)],
    out: Annotated[
        str, typer.Argument(metavar="OUT", help="Ends in .nl, .rp or .json, and then perhaps in .gz, .bz2 or .xz.")
    ],
    minlplib_url: MinlplibUrl = None,
) -> None:
    """Write a model in another format."""
    writer_for(Path(out))  # a wrong name should not have to wait for a long read
    require_new_files(name, Path(out))
    write(open_model(name, minlplib_url), Path(out))
