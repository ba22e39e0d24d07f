"""A result as strict JSON, and what such a file claims."""

import json
import math
import os
from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Any

from ..interfaces.result import Result, ShownBox, Status
from ..model.numbers import LARGEST_INTEGER, finite
from .json_text import parse_json, shown
from .source import Source, quote

FORMAT = 1


def result_to_json(result: Result) -> str:
    return to_json(
        status=str(result.status),
        objective=finite(result.objective),
        bound=finite(result.bound),
        slack=result.slack,
        seconds=result.seconds,
        nodes=result.nodes,
        splits=result.splits,
        strategy=result.strategy,
        reason=result.reason,
        stopped=result.stopped,
        solutions=[
            {"values": solution.values, "box": _box(solution.box), "proved": solution.proved, "unique": solution.unique}
            | ({"gave_way": costs} if (costs := solution.gave_way) else {})
            for solution in result.solutions
        ],
        gave_way=result.gave_way,
        undecided=[_box(box) for box in result.undecided],
        ray=result.ray,
        trusts=result.trusts,
        backends={name: asdict(stats) for name, stats in result.backends.items()},
    )


def to_json(**fields: Any) -> str:
    """One object on one line, in ASCII, led by the version of the format."""
    return json.dumps({"format": FORMAT, **fields}, allow_nan=False, check_circular=False)


def _box(box: ShownBox) -> ShownBox:
    return {name: side if isinstance(side[0], list) else _side(side) for name, side in box.items()}


@lru_cache(maxsize=4096)  # thousands of solutions share a few discrete values
def _side(side: tuple[float, float]) -> tuple[float | None, float | None]:
    return _end(side[0]), _end(side[1])


def _end(number: float) -> float | None:
    return int(number) if number % 1 == 0 and abs(number) <= LARGEST_INTEGER else finite(number)


@dataclass(frozen=True)
class ClaimedSolution:
    values: dict[str, int | float | list[int]]
    proved: bool


@dataclass(frozen=True)
class Claims:
    """The part of a result file that can be checked against a model. Only `solutions` has to be in the file."""

    status: Status | None
    objective: int | float | None
    solutions: list[ClaimedSolution]


def read_claims(path: str | os.PathLike[str]) -> Claims:
    source = Source.load(path)
    document = parse_json(source)
    if not isinstance(document, dict) or not isinstance(document.get("solutions"), list):
        raise source.error('expected an object with a list of "solutions", as hybrid solve --json prints it')
    if document.get("format", FORMAT) != FORMAT:
        raise source.error(f"this version reads format {FORMAT}, not {shown(document['format'])}", "format")
    status, objective = document.get("status"), document.get("objective")
    if status is not None and status not in list(Status):
        raise source.error(f"expected one of {', '.join(Status)}, found {shown(status)}", "status")
    if objective is not None:
        _require_number(source, objective, "objective")
    solutions = [_solution(source, entry, f"solution {n}") for n, entry in enumerate(document["solutions"], 1)]
    return Claims(None if status is None else Status(status), objective, solutions)


def _solution(source: Source, entry: Any, place: str) -> ClaimedSolution:
    if not isinstance(entry, dict) or not isinstance(entry.get("values"), dict):
        raise source.error('expected an object such as {"values": {"x": 0.5}}', place)
    for name, value in entry["values"].items():
        for number in value if isinstance(value, list) else [value]:  # a list is a set
            _require_number(source, number, f"{place}, variable {quote(name)}")
    return ClaimedSolution(entry["values"], entry.get("proved") is True)


def _require_number(source: Source, value: Any, place: str) -> None:
    if not (isinstance(value, int) or (isinstance(value, float) and math.isfinite(value))):
        raise source.error(f"expected a finite number, found {shown(value)}", place)
