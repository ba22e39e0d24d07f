"""The AMPL solver protocol: `hybrid STUB -AMPL` reads STUB.nl and writes STUB.sol. Pyomo and JuMP speak it too."""

import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

from ..base import words
from ..base.checkpoint import OutOfTimeError
from ..base.clock import Clock
from ..base.collector import without_collection
from ..base.errors import InputError
from ..base.output import INTERRUPTED, answer, printable, tell
from ..base.saving import write_whole
from ..formats import nl
from ..formats.fixed_reals import loosen_long_rows
from ..formats.nl.reading import header_of, read_problem
from ..formats.sol import outcome, sol_text
from ..formats.source import Source, first_few
from ..interfaces.options import Options
from ..interfaces.result import Result, Status
from ..model.model import Model
from ..solving.solver import run, stopped_early
from .ampl_options import describe_options, read_options
from .progress import PlainProgress
from .signals import reading_within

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
    source, unread = Source.load(path), None
    with _noting_warnings() as notes:
        try:
            with reading_within(clock), without_collection():
                # The answer goes by position, so a .col file that an earlier model left behind must not get in the way.
                model, header = read_problem(source, objective, with_names=False)
        except OutOfTimeError as stop:  # which holds what was half read, since that takes long to free
            model, header, unread = Model(source.name), header_of(source), stop
        with clock.catching_interrupt():
            result = stopped_early(model, options, clock) if unread else _solve(model, options, clock)
            summary = _summary(model, result)
            write_whole(path.with_suffix(".sol"), sol_text(header, model, result, [summary, *notes], objective))
            answer(summary)
    return INTERRUPTED if clock.interrupted else 0


def banner() -> str:
    return f"hybrid {version('hybrid-solver')}"


@contextmanager
def _noting_warnings() -> Iterator[list[str]]:
    """A modelling system hides what a solver prints, but shows the message of its answer."""
    notes: list[str] = []

    def note(message: Warning | str, *_: object, **__: object) -> None:
        if (line := printable(f"warning: {' '.join(str(message).split())}")) not in notes:
            notes.append(line)
            tell(f"hybrid: {line}")

    with warnings.catch_warnings(action="always", category=UserWarning):
        warnings.showwarning = note
        yield notes


def _solve(model: Model, options: Options, clock: Clock) -> Result:
    result = run(model, options, clock, PlainProgress(model.sense))
    if result.status == Status.INFEASIBLE and options.slack and (rows := loosen_long_rows(model)):
        second = _second_try(model, options, clock)
        if second.solutions:
            warnings.warn(f"{_LOOSENED}: {first_few(rows)}", stacklevel=1)
            return second
    return result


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
