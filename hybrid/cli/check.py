"""`hybrid check`."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import Annotated

import typer

from ..base import words
from ..base.errors import InputError
from ..base.output import VIOLATION, answer
from ..formats.opening import open_model
from ..formats.result_json import Claims, read_claims, to_json
from ..interfaces.result import Status
from ..model.check import TOLERANCE, exact_point, value_at, violations
from ..model.evaluate import TooLargeError
from ..model.model import Model
from ..model.numbers import nearest_double
from .arguments import AsJson, MinlplibUrl, ModelName

MOST_FINDINGS = 50


@dataclass(frozen=True)
class Finding:
    solution: int | None  # its index in the file, or None for a claim of the whole result
    name: str
    reason: str


def check(
    name: ModelName,
    result: Annotated[str, typer.Argument(metavar="RESULT.json", help="What hybrid solve --json printed.")],
    minlplib_url: MinlplibUrl = None,
    as_json: AsJson = False,
) -> None:
    """Check the solutions of a result against the model."""
    model = open_model(name, minlplib_url)
    claims = read_claims(result)
    findings = [*_in_solutions(model, claims, result), *_in_status(claims), *_in_objective(model, claims)]
    if as_json:
        listed = [asdict(finding) for finding in findings]
        answer(to_json(passed=not findings, solutions=len(claims.solutions), violations=listed))
    else:
        _show(model, claims, findings)
    if findings:
        raise typer.Exit(VIOLATION)


def _in_solutions(model: Model, claims: Claims, path: str) -> Iterator[Finding]:
    constraints = model.constraints
    for index, solution in enumerate(claims.solutions):
        try:
            point = exact_point(model, solution.values)
        except InputError as error:
            raise InputError(f"{path}, solution {index + 1}: {error}") from None
        for violation in violations(point, constraints, model.objective):
            yield Finding(index, violation.name, violation.reason)


def _in_status(claims: Claims) -> Iterator[Finding]:
    promises_solution = claims.status not in (Status.INFEASIBLE, Status.UNKNOWN)
    if claims.status is not None and promises_solution != bool(claims.solutions):
        held = words.counted(len(claims.solutions), "solution")
        yield Finding(None, "status", f"it is {claims.status}, but the file holds {held}")


def _in_objective(model: Model, claims: Claims) -> Iterator[Finding]:
    if claims.objective is None:
        return
    stated = f"it is stated as {claims.objective}"
    if model.objective is None or not claims.solutions:
        lack = "the model has none" if model.objective is None else "the file holds no solution"
        yield Finding(None, "objective", f"{stated}, but {lack}")
        return
    try:
        point = exact_point(model, claims.solutions[0].values)
        value = value_at(model.objective, point, model.constraints, model.objective)
    except TooLargeError:
        value = None
    # An objective without a value is already among the solution's violations.
    if value is not None and abs(Fraction(claims.objective) - value) > TOLERANCE * max(1, value, -value):
        yield Finding(None, "objective", f"{stated}, but the first solution gives {nearest_double(value)}")


def _show(model: Model, claims: Claims, findings: list[Finding]) -> None:
    from ..reports.terminal import Page

    page = Page()
    checked = words.counted(len(claims.solutions), "solution")
    if findings:
        page.heading(f"{model.name}: {words.counted(len(findings), 'violation')}, {checked} checked", "bold red")
    elif claims.solutions:
        also = "" if claims.objective is None else ", and the objective matches"
        page.heading(f"{model.name}: {checked} passed the check{also}", "bold green")
    else:
        page.heading(f"{model.name}: the file holds no solution, so there is nothing to check")
    for finding in findings[:MOST_FINDINGS]:
        where = "" if finding.solution is None else f"solution {finding.solution + 1}, "
        page.line(f"  {where}{finding.name}: {finding.reason}")
    if len(findings) > MOST_FINDINGS:
        page.line(f"  and {len(findings) - MOST_FINDINGS:,} more, which --json lists")
    if any(finding.solution is not None and claims.solutions[finding.solution].proved for finding in findings):
        page.line(
            "A solution marked as proved can fail in a badly scaled model: the check reads its values, not its box."
        )
    page.show()
