"""Expressions as MathML, which browsers and notebooks typeset without a script."""

import re
from collections.abc import Iterable, Iterator, Sequence
from html import escape

from .expression import Constant, Expr, Variable
from .numbers import show

_LEVELS = (("or",), ("and",), ("==", "!=", "<=", "<", ">=", ">"), ("+", "-", "neg"), ("*", "not"), ("/",), ("**",))
_PRECEDENCE = {op: level for level, ops in enumerate(_LEVELS) for op in ops} | {"%": _LEVELS.index(("+", "-", "neg"))}
_ATOM = len(_LEVELS)
_MINUS = "<mo>&#x2212;</mo>"
_SIGNS = {
    **{"==": "=", "!=": "&#x2260;", "<=": "&#x2264;", "<": "&lt;", ">=": "&#x2265;", ">": "&gt;"},
    **{"or": "&#x2228;", "and": "&#x2227;", "not": "&#xAC;", "+": "+", "-": "&#x2212;", "neg": "&#x2212;"},
    "*": "&#x22C5;",
}
_FENCES = {"abs": "||", "floor": ("&#x230A;", "&#x230B;"), "ceil": ("&#x2308;", "&#x2309;")}
_DOTS = "<mi>&#x2026;</mi>"
_ELLIPSIS = Expr("...", (), None, False, False)
_DEEPEST = 40  # of nested elements; a browser gives up some way beyond
_SEARCHED = 30  # terms, for a fraction
_SUBSCRIPTED = re.compile(r"(.+)\[([\d,]+)\]", re.DOTALL)

_Pieces = Iterator[Expr | str]


def mathml(expr: Expr, most: int = 120) -> str:
    """One `<math>` element, with dots for all but about `most` terms: written out, a DAG can be exponentially long."""
    return f"<math>{_written(expr, most)}</math>"


def objective_mathml(sense: str, objective: Expr, most: int = 120) -> str:
    return f'<math><mtext>{sense}</mtext><mspace width="0.6em"></mspace>{_written(objective, most)}</math>'


def _written(expr: Expr, most: int) -> str:
    written: list[str] = []
    stack: list[_Pieces] = [iter([expr])]
    while stack:
        piece = next(stack[-1], None)
        if piece is None:
            stack.pop()
        elif isinstance(piece, str):
            written.append(piece)
        elif piece.args and (most <= 0 or len(stack) > _DEEPEST):
            written.append(_DOTS)
        else:
            most -= 1
            stack.append(_pieces(piece, max(2, most // 3)))
    return "".join(written)


def _pieces(node: Expr, room: int) -> _Pieces:
    """They make one element. A list of arguments is cut to `room`."""
    op, args = node.op, node.args
    if isinstance(node, Variable):
        yield _name(node.name)
    elif isinstance(node, Constant):
        yield _number(show(node.value))
    elif op == "pi":
        yield "<mi>&#x3C0;</mi>"
    elif op == "/":
        yield from ("<mfrac>", args[0], args[1], "</mfrac>")
    elif op == "**":
        yield from ("<msup>", *_bracketed(args[0], _ATOM), args[1], "</msup>")
    elif op == "sqrt":
        yield from ("<msqrt>", args[0], "</msqrt>")
    elif op in _FENCES:
        yield from _fenced(_FENCES[op], args, args)
    elif op == "//":
        yield from _fenced(_FENCES["floor"], ("<mfrac>", *args, "</mfrac>"), [node])
    elif op == "%":
        left, right = (_bracketed(arg, _PRECEDENCE["/"]) for arg in args)
        yield from ("<mrow>", *left, "<mo>mod</mo>", *right, "</mrow>")
    elif op in ("neg", "not"):
        yield from (f"<mrow><mo>{_SIGNS[op]}</mo>", *_bracketed(args[0], _PRECEDENCE["*"]), "</mrow>")
    elif op in _SIGNS:
        yield from _chain(node, room)
    elif op == "element":
        yield from ("<msub>", *_fenced("[]", _listed(args[1:], room), args[1:]), args[0], "</msub>")
    else:
        name = op if getattr(node, "is_allowed", True) else "forbidden_table"
        yield from (f"<mrow><mi>{escape(name)}</mi>", *_fenced("()", _listed(args, room), args), "</mrow>")


def _chain(node: Expr, room: int) -> _Pieces:
    """Python nests a long sum to the left, so that side is unrolled."""
    own = _PRECEDENCE[node.op]
    family = {"+": ("+", "-"), "-": ("+", "-"), "*": ("*",), "and": ("and",), "or": ("or",)}.get(node.op, ())
    terms: list[tuple[str, Expr]] = []
    while True:
        terms += [(node.op, arg) for arg in reversed(node.args[1:])]
        node = node.args[0]
        if node.op not in family:
            break
    terms.reverse()
    yield "<mrow>"
    if terms and terms[0][0] == "+" and isinstance(node, Constant) and node.value == 0:  # as sum() starts
        node = terms.pop(0)[1]
    yield from _bracketed(node, own if family else own + 1)
    if len(terms) > room:
        terms[room - 1 : -1] = [(terms[room - 1][0], _ELLIPSIS)]
    for op, term in terms:
        yield f"<mo>{_SIGNS[op]}</mo>"
        yield from (_DOTS,) if term is _ELLIPSIS else _bracketed(term, own + (op != "*"))
    yield "</mrow>"


def _listed(args: Sequence[Expr], room: int) -> _Pieces:
    shown: Sequence[Expr | str] = args if len(args) <= room + 1 else [*args[: room - 1], _DOTS, args[-1]]
    for position, arg in enumerate(shown):
        yield "<mo>,</mo>" if position else ""
        yield arg


def _bracketed(node: Expr, needed: int) -> tuple[Expr | str, ...]:
    own = _PRECEDENCE.get(node.op, _ATOM)
    if isinstance(node, Constant):
        is_plain = show(node.value).replace(".", "").isdigit()
        own = _PRECEDENCE["neg"] if node.value < 0 else _ATOM if is_plain else _PRECEDENCE["/"]
    return (node,) if own >= needed else _fenced("()", [node], [node])


def _fenced(fences: Sequence[str], pieces: Iterable[Expr | str], contents: Sequence[Expr]) -> tuple[Expr | str, ...]:
    """They stretch only around a fraction: some fonts make them taller at each level of nesting."""
    nodes = list(contents[:_SEARCHED])
    for node in nodes:
        nodes += node.args[: _SEARCHED - len(nodes)]
    look = ' lspace="0" rspace="0"' + ("" if any(node.op in ("/", "//") for node in nodes) else ' stretchy="false"')
    return f"<mrow><mo{look}>{fences[0]}</mo>", *pieces, f"<mo{look}>{fences[1]}</mo></mrow>"


def _name(name: str) -> str:
    if found := _SUBSCRIPTED.fullmatch(name):
        return f'<msub><mi class="name">{escape(found[1])}</mi><mn>{found[2]}</mn></msub>'
    return f'<mi class="name">{escape(name)}</mi>'


def _number(text: str) -> str:
    size = text.lstrip("-")
    top, slash, bottom = size.partition("/")
    digits, letter, exponent = size.lower().partition("e")
    if slash:
        written = f"<mfrac><mn>{top}</mn><mn>{bottom}</mn></mfrac>"
    elif letter:
        power = f"<msup><mn>10</mn>{_number(str(int(exponent)))}</msup>"
        written = power if digits == "1" else f"<mrow><mn>{digits}</mn><mo>&#xD7;</mo>{power}</mrow>"
    else:
        written = f"<mn>{size}</mn>"
    return written if size == text else f"<mrow>{_MINUS}{written}</mrow>"
