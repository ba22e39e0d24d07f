"""The search tree, with who ended each branch."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ...base import actors, words
from ...interfaces import events
from ...interfaces.sentences import actor, domain_text
from ...tracing.outline import Outline
from .canvas import (
    AS_TEXT,
    CONTINUOUS,
    DISCRETE,
    FAINT,
    INCUMBENT,
    INK,
    RELAXATION,
    add_key,
    add_title,
    axes_or_new,
    one_line,
)

_MOST_LABELLED = (6, 7)  # leaves and levels
_MOST_AS_VECTORS = 3000  # nodes
_LETTERS_ACROSS = 100


@dataclass
class _Node:
    opening: events.Opening
    parent: "_Node | None"
    depth: int
    children: list["_Node"] = field(default_factory=list)
    end: events.Event | None = None
    has_solution: bool = False
    x: float = 0


def plot(outline: Outline, listed: Sequence[events.Event], axes: Axes | None) -> Axes:
    nodes = _nodes(listed)
    leaves, levels = _place(nodes), 1 + max((node.depth for node in nodes), default=0)
    axes = axes_or_new(axes, 7, min(4.8, 1.5 + 0.65 * levels))
    size = max(2.8, min(9.0, 350 / max(1, leaves), 220 / levels))
    is_large = len(nodes) > _MOST_AS_VECTORS
    edges = [[(node.parent.x, node.parent.depth), (node.x, node.depth)] for node in nodes if node.parent]
    axes.add_collection(LineCollection(edges, colors=FAINT, linewidths=size / 7, zorder=1, rasterized=is_large))
    marked = defaultdict(list)
    for node in nodes:
        marked[_fate(node, outline)].append(node)
    keys: list[Artist] = []
    for (rank, name, marker, colour), members in sorted(marked.items(), reverse=True):
        (line,) = axes.plot(
            [node.x for node in members],
            [node.depth for node in members],
            marker,
            color=colour,
            markersize=size * {"*": 1.7, "o": 0.6}.get(marker, 1),
            markeredgewidth=0,
            label=f"{name} ({len(members):,})",
            zorder=3 if rank == 0 else 2,
            rasterized=is_large,
        )
        keys.insert(0, line)
    if leaves <= _MOST_LABELLED[0] and levels <= _MOST_LABELLED[1]:
        _label_decisions(axes, nodes, leaves)
    axes.set(xlim=(-0.5 - leaves / 80, max(1, leaves) - 0.5 + leaves / 80), xticks=[], ylabel="depth")
    axes.set_ylim(levels - 0.7 + levels / 40, -0.3 - levels / 40)
    axes.yaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)  # type: ignore[call-arg]
    axes.spines[:].set_visible(False)
    is_cut = any(isinstance(event, events.Omitted) for event in listed)
    add_title(axes, outline.name, words.counted(len(nodes), "node") + " before the trace was cut" * is_cut)
    if keys:
        add_key(axes, keys, 2)
        for key in axes.get_legend().get_lines():  # type: ignore[union-attr]
            key.set_markersize(key.get_markersize() * 8 / size)
    return axes


def _nodes(listed: Sequence[events.Event]) -> list[_Node]:
    """Each comes after its parent."""
    nodes: dict[int | None, _Node] = {}
    for event in listed:
        if isinstance(event, events.Opening):
            parent = nodes.get(event.parent)
            nodes[event.node] = node = _Node(event, parent, parent.depth + 1 if parent else 0)
            if parent:
                parent.children.append(node)
        elif event.node in nodes:
            if isinstance(event, events.Found):
                nodes[event.node].has_solution = True
            elif isinstance(event, events.Refuted | events.Closed | events.Leaf | events.Exhausted):
                nodes[event.node].end = event
    return list(nodes.values())


def _place(nodes: Sequence[_Node]) -> int:
    """Leaves side by side, and each parent above the middle of its children. Returns the number of leaves."""
    leaves, stack = 0, [node for node in reversed(nodes) if node.parent is None]
    while stack:
        node = stack.pop()
        stack += reversed(node.children)
        if not node.children:
            node.x, leaves = leaves, leaves + 1
    for node in reversed(nodes):
        if node.children:
            node.x = (node.children[0].x + node.children[-1].x) / 2
    return leaves


def _fate(node: _Node, outline: Outline) -> tuple[int, str, str, str]:
    """Its rank in the key, its name, its marker and its colour. No two differ by colour alone."""
    end = node.end
    if node.has_solution:
        return 0, "a solution was found", "*", INCUMBENT
    if node.children:
        return 9, "inner node", "o", INK
    if isinstance(end, events.Closed) or (isinstance(end, events.Refuted) and end.backend == actors.INCUMBENT):
        return 5, "no better than the incumbent", "v", INCUMBENT
    if isinstance(end, events.Refuted | events.Exhausted):
        name = f"refuted by {one_line(actor(end.backend), 24)}"
        if end.backend == outline.continuous:
            return 1, name, "X", CONTINUOUS
        if end.backend in actors.BOUNDING:
            return 4, name, "^", RELAXATION
        return (2, name, "s", DISCRETE) if end.backend == outline.discrete else (3, name, "D", DISCRETE)
    return (6, "a leaf, sent to the check", "P", INK) if end else (7, "not explored further", "h", FAINT)


def _label_decisions(axes: Axes, nodes: Sequence[_Node], leaves: int) -> None:
    for node in nodes:
        if node.parent and isinstance(node.opening, events.Branched):
            ((name, (_, domain)),) = node.opening.changes.items()
            values = f"{'=' if domain.lo == domain.hi else 'in'} {domain_text(domain, 4)}"
            width = _LETTERS_ACROSS // max(3, leaves)
            axes.text(
                0.75 * node.x + 0.25 * node.parent.x,
                node.depth - 0.42,
                f"{one_line(name, width)}\n{one_line(values, width + 4)}",
                ha="center",
                va="center",
                fontsize=7.5,
                bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.6, "alpha": 0.85},
                **AS_TEXT,
            )
