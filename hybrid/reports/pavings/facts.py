"""A paving in words."""

from collections.abc import Iterator

from ...base import words
from ...paving.axes import is_counted
from ...paving.paving import Paving

_MOST_NAMES = 20
_STOPS = {
    "time limit": "at the time limit",
    "box limit": "at the limit on boxes",
    "memory limit": "at the memory limit",
    "interrupted": "by Ctrl-C",
}


def facts(paving: Paving) -> Iterator[tuple[str, str]]:
    variables = paving.model.variables
    yield "variables", words.listing(paving.names, len(paving.names), _MOST_NAMES)
    yield "inner", words.counted(len(paving.inner), "box", "boxes")
    yield "boundary", words.counted(len(paving.boundary), "box", "boxes")
    yield "volume", words.interval(*paving.volume) + _remark(paving)
    own = [variable.name for variable in variables if variable.tolerance and not is_counted(variable)]
    exceptions = f", but for the tolerance of {words.listing(own, len(own), _MOST_NAMES)}" if own else ""
    yield "precision", words.number(paving.precision) + exceptions
    if paving.stopped:
        yield "stopped", f"{_STOPS.get(paving.stopped, paving.stopped)}, so some boundary boxes are wider than asked"
    yield "search", f"{words.counted(paving.nodes, 'node')}, {paving.seconds:.2f} s"


def _remark(paving: Paving) -> str:
    counted = list(map(is_counted, paving.model.variables))
    if not len(paving.inner) and not len(paving.boundary):
        return " (no solution exists)"
    if all(counted):
        return " (the number of solutions)"
    return " (summed over the discrete values)" if any(counted) else ""
