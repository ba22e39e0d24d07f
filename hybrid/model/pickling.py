"""`pickle` and `deepcopy` of expressions: at any depth, and with each shared part still shared.

Both would recurse into a node's arguments. So a node first has the nodes below it stored, from the bottom up, and its
arguments are then no more than references.
"""

import threading
import weakref
from collections.abc import Iterable
from copy import deepcopy
from dataclasses import fields
from functools import cache
from typing import Any

from .expression import Expr, pi
from .walk import bottom_up

Recipe = tuple[Any, ...]


class _Pickler:
    """Stands for one pickler, whose memo keeps it alive, and knows which nodes that one has been given.

    Without it, each of many roots would list all that they share. A wrong guess costs time, and changes no result.
    """

    def __init__(self) -> None:
        self.nodes: set[Expr] = set()
        self._is_stored = False

    def __reduce__(self) -> Recipe:
        if self._is_stored:  # a pickler stores an object once, so this is another one
            _current.pickler = None
        self._is_stored = True
        return tuple, ()


class _Current(threading.local):
    pickler: "weakref.ref[_Pickler] | None" = None


_current = _Current()


def _pickler() -> _Pickler:
    if _current.pickler is None or (found := _current.pickler()) is None:
        _current.pickler = weakref.ref(found := _Pickler())
    return found


class _Below:
    """The nodes under a root. They are listed only once its model is stored, which may hold most of them."""

    def __init__(self, root: Expr) -> None:
        self._root = root

    def __reduce__(self) -> Recipe:
        pickler = _pickler()
        nodes = list(bottom_up(self._root.args, known=pickler.nodes))
        pickler.nodes.update(nodes, [self._root])
        return tuple, ([pickler, *nodes],)


def recipe(node: Expr) -> Recipe | str:
    if node is pi:
        return "pi"
    pickler = _pickler()
    below = _Below(node) if node.args and node not in pickler.nodes else None
    return _rebuilt, (pickler, node.owner, below, type(node), *_values(node))


def _rebuilt(_pickler: object, _owner: object, _below: object, kind: type[Expr], *values: Any) -> Expr:
    return kind(*values)


class _Copied:
    def __init__(self, memo: dict[int, Any]) -> None:
        self._memo = memo

    def __contains__(self, node: object) -> bool:
        return id(node) in self._memo


def deep_copy(root: Expr, memo: dict[int, Any]) -> Expr:
    deepcopy(root.owner, memo)
    for node in bottom_up([root], known=_Copied(memo)):
        memo[id(node)] = node if node is pi else type(node)(*(_copied(value, memo) for value in _values(node)))
    copy: Expr = memo[id(root)]
    return copy


def _copied(value: Any, memo: dict[int, Any]) -> Any:
    return value if value is None or isinstance(value, str | int) else deepcopy(value, memo)


def _values(node: Expr) -> Iterable[Any]:
    kind: type = type(node)
    return [getattr(node, name) for name in _arguments(kind)]


@cache
def _arguments(kind: type) -> list[str]:
    """The other fields are worked out from these."""
    return [field.name for field in fields(kind) if field.init]
