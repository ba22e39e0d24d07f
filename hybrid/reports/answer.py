"""A result in words."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..base import words
from ..interfaces.options import Options
from ..interfaces.result import Result, Solution, Status
from ..model.model import Model
from .terminal import Page

MOST_SOLUTIONS = 10
_MOST_BOXES = 3
_MOST_PER_LINE = 20

VERDICTS = {
    Status.OPTIMAL: ("green", "no solution is better than this one by more than the gap"),
    Status.FEASIBLE: ("green", "a solution was found"),
    Status.COMPLETE: ("green", "every solution was found"),
    Status.INFEASIBLE: ("red", "no solution exists"),
    Status.UNBOUNDED: ("red", "the objective improves without end"),
    Status.UNKNOWN: ("yellow", "no solution was found, and none was ruled out"),
}
_STOPS = {
    "time limit": "at the time limit",
    "interrupted": "by Ctrl-C",
    "too many boxes": "because too many boxes could be neither refuted nor accepted",
    "continuum": "because the solutions seem to form a curve or a region, which no list can hold: use hybrid pave",
}


def show_result(model: Model, result: Result) -> None:
    page = Page()
    colour, meaning = VERDICTS[result.status]
    page.heading(f"{model.name}: {result.status} ({meaning})", f"bold {colour}")
    for label, text in facts(model.sense, result):
        page.line(f"  {label:<10} {text}")
    _add_solutions(page, model, result.solutions)
    _add_undecided(page, result)
    if result.backends:
        has_finders = any(did.solutions for did in result.backends.values())
        counts = ("calls", "narrowings", "refutations", *["solutions"] * has_finders, "work")
        headers = ("back-end", *counts, "seconds")
        rows = (
            (name, *(f"{getattr(did, count):,.0f}" for count in counts), f"{did.seconds:.3f}")
            for name, did in result.backends.items()
        )
        page.table(headers, rows, numeric=headers[1:])
    page.show()


def facts(sense: str | None, result: Result) -> Iterator[tuple[str, str]]:
    if result.objective is not None:
        yield "objective", f"{words.number(result.objective)} ({sense})"
    if result.bound is not None:
        yield "bound", words.bound(result.bound, sense)
        if result.objective is not None:
            yield "gap", words.gap(result.objective, result.bound)
    elif sense and result.status not in (Status.INFEASIBLE, Status.UNBOUNDED):
        yield "bound", "none is known"
    if costs := result.gave_way:
        yield "gave way", words.listing((f"{name} (cost {n})" for name, n in costs.items()), len(costs), _MOST_PER_LINE)
    if result.solutions and result.slack > Options.slack:
        yield "slack", f"{result.slack:g}"
    if result.ray:
        yield "ray", ", ".join(f"{name} {step:+}" for name, step in result.ray.items())
    if result.stopped:
        yield "stopped", _STOPS.get(result.stopped, result.stopped)
    effort = f"{words.counted(result.nodes, 'node')}, {words.counted(result.splits, 'split')}"
    yield "search", f"{result.strategy}, {effort}, {result.seconds:.2f} s"
    yield "because", result.reason
    yield "trusts", ", ".join(result.trusts) or "no outside solver"


def _add_solutions(page: Page, model: Model, solutions: list[Solution]) -> None:
    if len(solutions) == 1:
        page.heading("Solution, proved to exist" if solutions[0].proved else "Solution, within the check's tolerance")
        entries = named_values(model, solutions[0])
        width = max((len(name) for name, _ in entries), default=0)
        for name, text in entries:
            page.line(f"  {name:<{width}} = {text}")
    elif solutions:
        proved = sum(solution.proved for solution in solutions)
        quality = "proved to exist" if proved == len(solutions) else "within the check's tolerance"
        if 0 < proved < len(solutions):
            quality = f"{proved:,} proved to exist and the others {quality}"
        page.heading(f"{len(solutions):,} solutions, {quality}")
        for position, solution in enumerate(solutions[:MOST_SOLUTIONS], 1):
            pairs = [f"{name} = {text}" for name, text in named_values(model, solution)]
            most = len(pairs) if position == 1 else _MOST_PER_LINE
            page.line(f"{position:>4}. {words.listing(pairs, len(pairs), most)}")
        _add_remainder(page, len(solutions) - MOST_SOLUTIONS)


def _add_undecided(page: Page, result: Result) -> None:
    if not result.undecided:
        return
    page.heading(
        f"{words.counted(len(result.undecided), 'undecided box', 'undecided boxes')}: neither refuted nor accepted"
    )
    for position, box in enumerate(result.undecided[:_MOST_BOXES], 1):
        sides = (
            f"{name} = {value_text(lo)}" if lo == hi else f"{name} {range_text(lo, hi)}"
            for name, (lo, hi) in box.items()
        )
        page.line(f"{position:>4}. {words.listing(sides, len(box), _MOST_PER_LINE)}")
    _add_remainder(page, len(result.undecided) - _MOST_BOXES)


def _add_remainder(page: Page, count: int) -> None:
    if count > 0:
        page.line(f"      and {count:,} more, which --json lists")


def named_values(model: Model, solution: Solution) -> list[tuple[str, str]]:
    """Each name with its value, an array as one nested list."""
    entries = []
    listed: set[str] = set()
    for name, value in solution.values.items():
        if name in listed:
            continue
        stem = name.rpartition("[")[0]
        array = _array_named(model, stem)
        # A scalar may be named like an element: a .col file has x[1] without any array x.
        if array is not None and array.size and array.flat[0].name == name:
            listed.update(element.name for element in array.flat)
            entries.append((stem, _nested(array, solution)))
        else:
            entries.append((name, value_text(value)))
    return entries


def value_text(value: float | list[int]) -> str:
    return f"{{{', '.join(map(str, value))}}}" if isinstance(value, list) else words.number(value)


def range_text(lo: Any, hi: Any) -> str:
    return f"from {value_text(lo)} to {value_text(hi)}" if isinstance(lo, list) else f"in {words.interval(lo, hi)}"


def _array_named(model: Model, name: str) -> np.ndarray | None:
    try:
        found = model[name]
    except KeyError:
        return None
    return found if isinstance(found, np.ndarray) and found.ndim else None


def _nested(array: np.ndarray, solution: Solution) -> str:
    if array.ndim == 1:
        return f"[{', '.join(words.number(solution.values[element.name]) for element in array)}]"
    return f"[{', '.join(_nested(row, solution) for row in array)}]"
