"""The four ways to write an expression. Each is read into postfix order."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from ...base.errors import InputError
from .. import limits
from ..source import quote
from ..xml_tree import Element, fold


class Call(NamedTuple):
    name: str
    arity: int


Word: TypeAlias = str | Call  # a text is a number or a name

_TOKEN = re.compile(r"\w+|[<>=!]=|&&|\|\||\S")
_PREFIX = {"-": "neg", "!": "not"}
_INFIX = {
    sign: (name, level)
    for level, signs in enumerate(
        (
            {"||": "or"},
            {"&&": "and"},
            {"==": "eq", "!=": "ne"},
            {"<": "lt", "<=": "le", ">": "gt", ">=": "ge"},
            {"+": "add", "-": "sub"},
            {"*": "mul", "/": "div", "%": "mod"},
        ),
        start=2,
    )
    for sign, name in signs.items()
}
_BRACKET, _CONDITIONAL, _TIGHTEST = 0, 1, 8
_MATHML = {
    **{name: name for name in ("abs", "min", "max", "eq", "lt", "gt", "not", "and", "or", "xor")},
    **{"plus": "add", "minus": "sub", "times": "mul", "quotient": "div", "rem": "mod", "power": "pow"},
    **{"neq": "ne", "leq": "le", "geq": "ge", "equivalent": "iff"},
}


@dataclass(slots=True)
class _Pending:
    name: str  # "(" for a plain bracket, and "?" for a condition that waits for its colon
    level: int
    arity: int = 1


def infix(text: str) -> list[Word]:
    """C's syntax, by Dijkstra's shunting yard. The functional notation is the part of it that has only calls."""
    words: list[Word] = []
    pending: list[_Pending] = []
    wants_operand = True
    previous = ""
    for match in _TOKEN.finditer(text):
        token = match[0]
        if wants_operand:
            wants_operand = not _is_word(token)
            is_right = _take_operand(token, words, pending)
        elif token == "(" and _is_word(previous):
            words.pop()
            pending.append(_Pending(previous, _BRACKET))
            wants_operand = is_right = True
        else:
            wants_operand = token != ")"
            is_right = _take_operator(token, words, pending)
        if not is_right:
            raise InputError(f"the expression cannot go on with {quote(text[match.start() :].strip())}")
        limits.require(len(pending), limits.NESTING, "levels of nesting")
        previous = token
    _close(words, pending, _CONDITIONAL)
    if wants_operand or pending:
        raise InputError("the expression ends too early: an operand or a closing bracket is missing")
    return words


def _is_word(token: str) -> bool:
    return token[:1].isalnum() or token[:1] == "_"


def _take_operand(token: str, words: list[Word], pending: list[_Pending]) -> bool:
    if _is_word(token):
        words.append(token)
    elif token in _PREFIX:
        pending.append(_Pending(_PREFIX[token], _TIGHTEST))
    elif token == "(":
        pending.append(_Pending(token, _BRACKET))
    else:
        return token == "+"
    return True


def _take_operator(token: str, words: list[Word], pending: list[_Pending]) -> bool:
    if token in _INFIX:
        name, level = _INFIX[token]
        _close(words, pending, level)
        pending.append(_Pending(name, level, 2))
        return True
    if token == "?":
        _close(words, pending, _CONDITIONAL + 1)
        pending.append(_Pending(token, _BRACKET))
        return True
    _close(words, pending, _CONDITIONAL)
    opener = pending[-1].name if pending else ""
    if token == ":" and opener == "?":
        pending[-1] = _Pending("if", _CONDITIONAL, 3)
    elif token == "," and _is_word(opener):
        pending[-1].arity += 1
    elif token == ")" and _is_word(opener):
        words.append(Call(opener, pending.pop().arity))
    elif token == ")" and opener == "(":
        pending.pop()
    else:
        return False
    return True


def _close(words: list[Word], pending: list[_Pending], level: int) -> None:
    while pending and pending[-1].level >= level:
        done = pending.pop()
        words.append(Call(done.name, done.arity))


def mathml(math: Element) -> list[Word]:
    words: list[Word] = []

    def write(element: Element, operands: list[None]) -> None:
        if element.tag == "apply":
            name = _MATHML[element.children[0].tag]
            words.append(Call("neg" if (name, len(operands)) == ("sub", 1) else name, len(operands)))
        elif element.tag == "piecewise":
            words.extend([Call("if", 3)] * (len(operands) // 2))
        elif element.tag in ("ci", "cn"):
            element.allow("type")
            words.append(element.content())
        elif element.tag in ("true", "false"):
            words.append(element.tag)
        elif element is not math:
            raise InputError(f"{element} is not supported in MathML")

    fold(math, _mathml_operands, write)
    return words


def _mathml_operands(element: Element) -> Sequence[Element]:
    if element.tag == "math":
        return _exactly(1, element)
    if element.tag == "apply":
        if not element.elements():
            raise element.error("<apply> needs an operator")
        if (head := element.children[0]).tag not in _MATHML:
            raise head.error(f"the operator {head} is not supported")
        return element.children[1:]
    if element.tag == "piecewise":
        tags = [child.tag for child in element.elements()]
        if tags != ["piece"] * (len(tags) - 1) + ["otherwise"]:
            raise element.error("<piecewise> must hold pieces and then one <otherwise>")
        *pieces, otherwise = element.children
        return [*(part for piece in pieces for part in reversed(_exactly(2, piece))), *_exactly(1, otherwise)]
    return ()


def _exactly(count: int, element: Element) -> Sequence[Element]:
    if len(element.elements()) != count:
        raise element.error(f"{element} must hold {count} element(s), not {len(element.children)}")
    return element.children
