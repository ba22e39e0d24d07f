"""Visits of an expression DAG. None recurses, since a user's sum may be nested 100,000 deep."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence

from ..base.checkpoint import checkpoint
from .expression import Expr, Variable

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
            if child.args and (enter is None or enter(child)):
                stack.append((child, iter(child.args)))
                break
            yield child
        else:
            stack.pop()
            if parent is not None:
                yield parent


def variables_of(*roots: Expr) -> list[Variable]:
    """The variables under the roots, in order of first appearance."""
    return [node for node in bottom_up(roots) if isinstance(node, Variable)]


def connected(roots: Sequence[Expr]) -> list[list[int]]:
    """The positions of the roots, in groups that share no variable."""
    scopes = [variables_of(root) for root in roots]
    users: dict[Variable, list[int]] = {}
    for position, scope in enumerate(scopes):
        checkpoint(len(scope))
        for variable in scope:
            users.setdefault(variable, []).append(position)
    groups: list[list[int]] = []
    placed: set[int] = set()
    for start in range(len(roots)):
        if start not in placed:
            placed.add(start)
            groups.append([start])
            for position in groups[-1]:  # which grows as it is read
                checkpoint(len(scopes[position]))
                found = {user for variable in scopes[position] for user in users.pop(variable, ())} - placed
                placed |= found
                groups[-1] += found
    return groups
