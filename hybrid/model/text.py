"""Expressions as text, for messages and listings."""

from collections.abc import Iterator

from .expression import DIVISIONS, Constant, Expr, Variable
from .numbers import show

_PRODUCTS = ("*", *DIVISIONS)
_LEVELS = (("==", "!=", "<=", "<", ">=", ">"), ("or",), ("and",), ("+", "-"), _PRODUCTS, ("neg", "not"), ("**",))
_PRECEDENCE = {op: level for level, ops in enumerate(_LEVELS) for op in ops}
_ATOM = len(_LEVELS)
_SYMBOLS = {"or": "|", "and": "&", "neg": "-", "not": "~"}


def describe(expr: Expr, width: int = 200) -> str:
    """Python's notation, cut at `width` characters: written out in full, a DAG can be exponentially long."""
    text = ""
    stack: list[Iterator[Expr | str]] = [iter([expr])]
    while stack and len(text) <= width:
        piece = next(stack[-1], None)
        if piece is None:
            stack.pop()
        elif isinstance(piece, str):
            text += piece
        else:
            stack.append(_pieces(piece))
    return text if len(text) <= width else text[: width - 3] + "..."


def _pieces(node: Expr) -> Iterator[Expr | str]:
    if isinstance(node, Variable):
        yield node.name
    elif isinstance(node, Constant):
        yield show(node.value)
    elif node.op == "pi":
        yield "pi"
    elif node.op in ("neg", "not"):
        yield _SYMBOLS[node.op]
        yield from _bracketed(node.args[0], _PRECEDENCE["neg"])
    elif node.op in _PRECEDENCE:
        own = _PRECEDENCE[node.op]
        for position, arg in enumerate(node.args):
            if position:
                yield f" {_SYMBOLS.get(node.op, node.op)} " if own < _PRECEDENCE["*"] else node.op
            groups_left = node.op in ("+", "*", "and", "or") or (position == 0 and node.op in ("-", *DIVISIONS))
            is_loose = groups_left and not (position and node.op == "*" and _starts_with_rounding(arg))
            yield from _bracketed(arg, own if is_loose else own + 1)
    elif node.op == "element":
        yield "element(["
        yield from _listed(node.args[1:])
        yield from ("], ", node.args[0], ")")
    else:
        yield f"{node.op}(" if getattr(node, "is_allowed", True) else "forbidden_table("
        yield from _listed(node.args)
        yield ")"


def _starts_with_rounding(factor: Expr) -> bool:
    """a*(b/c) may lose its brackets, but a*(b//c) and a*(b%c*d) may not."""
    while factor.op in ("*", "/"):
        factor = factor.args[0]
    return factor.op in DIVISIONS


def _listed(args: tuple[Expr, ...]) -> Iterator[Expr | str]:
    for position, arg in enumerate(args):
        yield ", " if position else ""
        yield arg


def _bracketed(node: Expr, needed: int) -> tuple[Expr | str, ...]:
    own = _PRECEDENCE.get(node.op, _ATOM)
    if isinstance(node, Constant):
        own = _PRECEDENCE["/"] if "/" in show(node.value) else _PRECEDENCE["neg"] if node.value < 0 else _ATOM
    return (node,) if own >= needed else ("(", node, ")")
