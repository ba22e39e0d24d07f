"""Visits of an expression DAG. None recurses, since a user's sum may be nested 100,000 deep."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence

from ..base.checkpoint import checkpoint
from .expression import Constant, Expr, Variable
from .sparse import SparseRow

_NODES_BETWEEN_CHECKPOINTS = 64
_STEPS_OF_A_SHORT_WALK = 10


def bottom_up(
    roots: Iterable[Expr], known: Container[Expr] = (), enter: Callable[[Expr], bool] | None = None
) -> Iterator[Expr]:
    """Each node once, after its arguments. Skips the `known` nodes, and looks only into those that `enter` accepts."""
    checkpoint(_STEPS_OF_A_SHORT_WALK)
    seen: set[Expr] = set()
    stack: list[tuple[Expr | None, Iterator[Expr]]] = [(None, iter(roots))]
    while stack:
        parent, children = stack[-1]
        for child in children:
            if child in seen or child in known:
                continue
            seen.add(child)
            if not len(seen) % _NODES_BETWEEN_CHECKPOINTS:
                checkpoint(_NODES_BETWEEN_CHECKPOINTS)
            if (type(child) is SparseRow or child.args) and (enter is None or enter(child)):
                stack.append((child, iter(child.args)))
                break
            yield child
        else:
            stack.pop()
            if parent is not None:
                yield parent


def variables_of(*roots: Expr) -> list[Variable]:
    """The variables under the roots, in order of first appearance."""
    return list(_scope(roots))  # type: ignore[arg-type]


def _scope(roots: Sequence[Expr]) -> dict[Expr, object]:
    found: dict[Expr, object] = {}
    seen: set[Expr] = set()
    stack = list(reversed(roots))
    while stack:
        node = stack.pop()
        if type(node) is Variable:
            found[node] = None
        elif type(node) is not Constant and node not in seen:
            seen.add(node)
            if not len(seen) % _NODES_BETWEEN_CHECKPOINTS:
                checkpoint(_NODES_BETWEEN_CHECKPOINTS)
            if type(node) is SparseRow:
                found.update(node.weights)
            else:
                stack += node.args[::-1]
    checkpoint(1 + len(found))
    return found


def connected(roots: Sequence[Expr]) -> list[list[int]]:
    """The positions of the roots, in order, in groups that share no variable."""
    leaders = list(range(len(roots)))  # each points to an earlier root of its group, or to itself
    first_user: dict[Expr, int] = {}
    for position, root in enumerate(roots):
        own = position
        for variable in (root,) if type(root) is Variable else _scope((root,)):
            other = first_user.setdefault(variable, own)
            while (above := leaders[other]) != other:
                leaders[other] = leaders[above]
                other = above
            if other < own:
                leaders[own] = own = other
            else:
                leaders[other] = own
    groups: dict[int, list[int]] = {}
    for position in range(len(roots)):
        leaders[position] = leaders[leaders[position]]
        groups.setdefault(leaders[position], []).append(position)
    return list(groups.values())
