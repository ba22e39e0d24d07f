"""The AMPL solver protocol: `hybrid STUB -AMPL` reads STUB.nl and writes STUB.sol. Pyomo and JuMP speak it too."""

import os
import warnings
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from ..clock import Clock
from ..formats import nl
from ..formats.building import without_collection
from ..formats.fixed_reals import loosen_long_rows
from ..formats.nl.reading import read_problem
from ..formats.saving import write_whole
from ..formats.sol import outcome, sol_text
from ..formats.source import Source, first_few
from ..model.errors import InputError
from ..model.model import Model
from ..options import Options
from ..result import Result, Status
from ..solver import run
from . import words
from .ampl_options import describe_options, read_options
from .output import INTERRUPTED, answer, printable, tell
from .progress import PlainProgress

_FLAG = "-AMPL"
_SECONDS_TO_TRY = 5
_LOOSENED = "no point meets the file exactly, so rows that may have held a fixed real were given the tolerance of reals"


def is_protocol(args: Sequence[str]) -> bool:
    return _FLAG in args or list(args) in (["-v"], ["-="])


def serve(args: Sequence[str]) -> int:
    """Returns the exit code."""
    if _FLAG not in args:
        answer(banner() if args[0] == "-v" else describe_options())
        return 0
    stub, *settings = [arg for arg in args if arg != _FLAG] or [""]
    if not stub:
        raise InputError(f"{_FLAG} needs the name of an .nl file before it, as in: hybrid plant {_FLAG}")
    options, objective = read_options(settings)
    clock = Clock(options.time_limit)
    path = _nl_file(stub)
    with warnings.catch_warnings(record=True) as caught, without_collection():
        warnings.simplefilter("always", UserWarning)
        # The answer goes by position, so a .col file that an earlier model left behind must not get in the way.
        model, header = read_problem(Source.load(path), objective, with_names=False)
    # A modelling system hides what a solver prints, but shows the message.
    notes = [printable(f"warning: {warning.message}") for warning in caught]
    for note in notes:
        tell(f"hybrid: {note}")
    with clock.catching_interrupt():
        result = run(model, options, clock, PlainProgress(model.sense))
        if result.status == Status.INFEASIBLE and options.slack and (rows := loosen_long_rows(model)):
            second = _second_try(model, options, clock)
            if second.solutions:
                result = second
                notes.append(f"warning: {_LOOSENED}: {first_few(rows)}")
                tell(f"hybrid: {notes[-1]}")
        summary = _summary(model, result)
        write_whole(path.with_suffix(".sol"), sol_text(header, model, result, [summary, *notes], objective))
        answer(summary)
    return INTERRUPTED if clock.interrupted else 0


def banner() -> str:
    return f"hybrid {version('hybrid-solver')}"


def _second_try(model: Model, options: Options, clock: Clock) -> Result:
    """The file is refuted already, so the search for a first point gets little time."""
    allowed, start = clock.remaining, clock.seconds
    clock.restart(min(allowed, _SECONDS_TO_TRY + 3 * start))
    result = run(model, options, clock)
    clock.restart(allowed - (clock.seconds - start))
    if result.solutions and result.stopped == "time limit" and not clock.expired:
        longer = run(model, options, clock, PlainProgress(model.sense))
        return longer if longer.solutions else result
    return result


def _nl_file(stub: str) -> Path:
    """AMPL leaves the suffix out, and Pyomo does not."""
    is_whole = stub.lower().endswith(nl.SUFFIX) and not os.path.exists(stub + nl.SUFFIX)
    return Path(stub if is_whole else stub + nl.SUFFIX)


def _summary(model: Model, result: Result) -> str:
    parts = [outcome(result)]
    if result.objective is not None:
        parts.append(f"objective {words.number(result.objective)}")
    if result.bound is not None:
        parts.append(f"bound {words.bound(result.bound, model.sense)}")
    parts.append(words.counted(result.nodes, "node"))
    return f"{banner()}: {'; '.join(parts)}"
