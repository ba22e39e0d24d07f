"""The split as a graph: each side's constraints in a column, and the user's variables between them."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple, TypeVar

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Patch

from ...base.actors import FILTERS
from ...interfaces.sentences import actor
from ...tracing.outline import Outline, Unknown
from .canvas import AS_TEXT, CONTINUOUS, DISCRETE, FAINT, INK, add_key, add_title, axes_or_new, one_line

MOST_ROWS = 18
_LONGEST_NAME = 22
_SHARED: dict[str, Any] = {"facecolor": "#fdf2d5", "edgecolor": "black", "linewidth": 1.6}
_PRIVATE: dict[str, Any] = {"facecolor": "white", "edgecolor": FAINT, "linewidth": 0.8}
_Member = TypeVar("_Member")


class _Box(NamedTuple):
    label: str
    variables: set[str]
    is_shared: bool = False


def plot(outline: Outline, axes: Axes | None) -> Axes:
    middle = _variable_boxes([unknown for unknown in outline.unknowns if not unknown.meaning])
    sides = [_constraint_boxes(outline, side) for side in ("discrete", "continuous")]
    axes = axes_or_new(axes, 7, 1.3 + 0.29 * max(2, len(middle), *map(len, sides)))
    height_of = {name: y for box, y in zip(middle, _heights(middle), strict=True) for name in box.variables}
    for box, y in zip(middle, _heights(middle), strict=True):
        _write(axes, box, (0.5, y), "center", _SHARED if box.is_shared else _PRIVATE)
    for boxes, backend, colour, x, outward in (
        (sides[0], outline.discrete, DISCRETE, 0.24, "right"),
        (sides[1], outline.continuous, CONTINUOUS, 0.76, "left"),
    ):
        name = actor(FILTERS if (backend, colour) == ("native", DISCRETE) else backend)
        axes.text(x, 1.01, one_line(name, 24), ha=outward, va="bottom", color=colour, weight="bold", **AS_TEXT)
        edges = []
        for box, y in zip(boxes, _heights(boxes), strict=True):
            _write(axes, box, (x, y), outward, {"facecolor": "white", "edgecolor": colour})
            ends = {height_of[name] for name in box.variables if name in height_of}
            # The level stretch leaves no doubt about which box a steep edge ends at.
            edges += [[(x, y), (0.5 + (x - 0.5) / 2.4, end), (0.5, end)] for end in sorted(ends)]
        axes.add_collection(LineCollection(edges, colors=colour, linewidths=0.7, alpha=0.7))
    axes.set(xlim=(0, 1), ylim=(0, 1 + 1 / max(2, len(middle), *map(len, sides))))
    axes.set_axis_off()
    add_title(axes, outline.name, "the split")
    add_key(axes, [Patch(label="shared variable", **_SHARED), Patch(label="on one side only", **_PRIVATE)], 2)
    return axes


def _write(axes: Axes, box: _Box, at: tuple[float, float], align: str, frame: dict[str, Any]) -> None:
    style = {"boxstyle": "round,pad=0.25", **frame}
    axes.text(*at, box.label, ha=align, va="center", fontsize=9, color=INK, bbox=style, **AS_TEXT)


def _heights(boxes: Sequence[_Box]) -> list[float]:
    return [1 - (row + 0.5) / len(boxes) for row in range(len(boxes))]


def _variable_boxes(unknowns: Sequence[Unknown]) -> list[_Box]:
    """The shared ones come first, and never join the others."""
    groups = _grouped(
        sorted(unknowns, key=lambda unknown: not unknown.is_shared),
        lambda unknown: (unknown.name, unknown.is_shared),
        lambda unknown: (_stem(unknown.name), unknown.is_shared),
        lambda unknown: ("integers" if unknown.is_integer else "reals", unknown.is_shared),
    )
    return [
        _Box(_caption(name, [each.name for each in members]), {each.name for each in members}, members[0].is_shared)
        for name, members in groups
    ]


def _constraint_boxes(outline: Outline, side: str) -> list[_Box]:
    groups = _grouped(
        [statement for statement in outline.statements if getattr(statement, side)],
        lambda statement: (statement.name, statement.number),
        lambda statement: (statement.name, None),
        lambda statement: (_stem(statement.name), None),
        lambda statement: ("constraints", None),
    )
    return [
        _Box(_caption(name, [each.name for each in members]), {name for each in members for name in each.variables})
        for name, members in groups
    ]


def _grouped(
    members: Sequence[_Member], *keys: Callable[[_Member], tuple[str, Hashable]]
) -> list[tuple[str, list[_Member]]]:
    """By the first key that leaves few enough groups. A key starts with the group's name."""
    for key in keys:
        groups = defaultdict(list)
        for member in members:
            groups[key(member)].append(member)
        if len(groups) <= MOST_ROWS:
            break
    return [(name, group) for (name, _), group in groups.items()]


def _stem(name: str) -> str:
    return re.sub(r"\d+", "#", name)


def _caption(name: str, members: Sequence[str]) -> str:
    count = f" ({len(members):,})" if len(members) > 1 else ""
    return one_line(name if count else members[0], _LONGEST_NAME - len(count)) + count
