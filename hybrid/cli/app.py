"""The list of commands."""

from typing import Annotated

import typer

from ..base.output import answer
from .ampl import banner
from .bench import bench
from .check import check
from .convert import convert
from .pave import pave
from .problems import problems
from .replay import replay
from .solve import solve
from .split import split

# Typer's plain messages load fast, and never read a user's words as markup.
app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (solve, replay, pave, split, check, convert, problems, bench):
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        answer(banner())
        raise typer.Exit


@app.callback()
def hybrid(
    _version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version and exit.")
    ] = False,
) -> None:
    """Solve models that mix discrete global constraints with rigorous nonlinear real arithmetic.

    AMPL and Pyomo call it as `hybrid STUB -AMPL`, and `hybrid -=` lists the options for that.
    """
