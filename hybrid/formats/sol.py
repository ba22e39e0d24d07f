"""AMPL's .sol format: the answer that a solver leaves beside an .nl file."""

from ..interfaces.result import Result, Status
from ..model.model import Model
from .nl.header import Header

# AMPL gives each hundred a meaning. The tens and units of a limit are those of its own solvers.
_CODES = {Status.OPTIMAL: 0, Status.INFEASIBLE: 200, Status.UNBOUNDED: 300, Status.FEASIBLE: 400, Status.UNKNOWN: 470}
_STOPS: dict[str | None, int] = {"interrupted": 1, "time limit": 2}
_HAS_TOLERANCE = "3"  # as the second option: a real number follows the options


def result_code(model: Model, result: Result) -> int:
    if result.status == Status.FEASIBLE and model.objective is None:
        return _CODES[Status.OPTIMAL]  # any solution is all that was asked for
    return _CODES[result.status] + _STOPS.get(result.stopped, 0)


def outcome(result: Result) -> str:
    """JuMP hands out the point of a stopped search only if the message has just these words for it."""
    if (result.status, result.stopped) == (Status.FEASIBLE, "time limit"):
        return "time limit, feasible solution"
    return f"{result.status} ({result.stopped})" if result.stopped else str(result.status)


def sol_text(header: Header, model: Model, result: Result, message: list[str], objective: int) -> str:
    """It holds no duals, and no values without a solution. An empty line would end the `message`."""
    values = [result.solutions[0].values[variable.name] for variable in model.variables] if result.solutions else []
    lines: list[object] = [*message, ""]
    if options := header.options:
        sizes = (header.constraints, 0, header.variables, len(values))
        if len(options) > 3 and options[1] == _HAS_TOLERANCE:
            lines += ["Options", len(options) + 1, *options[:-1], *sizes, options[-1]]
        else:
            lines += ["Options", len(options), *options, *sizes]
    # Without an objective, AMPL's library would write -1, which JuMP refuses.
    lines += [*values, f"objno {max(0, objective - 1)} {result_code(model, result)}"]
    return "".join(f"{line}\n" for line in lines)
