"""The known answers that a campaign is judged against."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..formats.source import Source
from .sheet import Row, Sheet, readings
from .solvers import suggestion

_UNKNOWN = frozenset({"", "-", "\u2013", "\u2014", "?", "na", "n/a", "#n/a", "nan", "null", "none", "unknown"})
_BESTS = ("best", "best_bound")
_TRUTHS = {"true": "1", "false": "0"}


@dataclass(frozen=True)
class Known:
    optimum: float | str | None = None  # a number, "infeasible" or "unbounded"
    solutions: int | None = None
    best: float | None = None  # the value of a solution, which a run may beat
    best_bound: float | None = None

    @property
    def best_value(self) -> float | None:
        return self.optimum if isinstance(self.optimum, int | float) else self.best


def read_reference(path: str | os.PathLike[str], where: Mapping[str, Any] | None = None) -> dict[str, Known]:
    """The answers by name, from the rows that have each value of `where` in its column."""
    sheet = Sheet.read(Source.load(Path(path)), "name")
    wanted = {str(heading).strip().casefold(): str(value).strip() for heading, value in (where or {}).items()}
    if not wanted and not {"optimum", "solutions", "best"} & set(sheet.headings):
        raise sheet.source.error("it needs a column 'optimum', 'best' or 'solutions' beside 'name'")
    for heading in wanted:
        if heading not in sheet.headings:
            raise sheet.source.error(f"there is no column {heading!r}{suggestion(heading, sheet.headings)}")
    answers: dict[str, Known] = {}
    for row in sheet.rows:
        if (name := row.cells["name"]) and all(_agree(row.cells[key], value) for key, value in wanted.items()):
            known = Known(_optimum(sheet, row), _count(sheet, row), *(_value(sheet, row, h) for h in _BESTS))
            if answers.setdefault(name, known) != known:
                raise sheet.error(row, "name", "is listed before, with another answer")
    return answers


def _optimum(sheet: Sheet, row: Row) -> float | str | None:
    text = row.cells.get("optimum", "").casefold()
    if text in _UNKNOWN:
        return None
    return text if text in ("infeasible", "unbounded") else sheet.number(row, "optimum")


def _value(sheet: Sheet, row: Row, heading: str) -> float | None:
    """Beside exact answers such a column may mean anything, and one that holds words is the user's own."""
    if {"optimum", "solutions"} & set(sheet.headings) or not readings(row.cells.get(heading, "")):
        return None
    return sheet.number(row, heading)


def _count(sheet: Sheet, row: Row) -> int | None:
    text = row.cells.get("solutions", "").casefold()
    if text in _UNKNOWN:
        return None
    return 0 if text == "infeasible" else int(sheet.number(row, "solutions", is_count=True))


def _agree(cell: str, value: str) -> bool:
    """A spreadsheet may have saved 1 as 1.0, as 1,00 or as TRUE."""
    cell, value = (_TRUTHS.get(text.casefold(), text.casefold()) for text in (cell, value))
    return cell == value or not set(readings(cell).values()).isdisjoint(readings(value).values())
