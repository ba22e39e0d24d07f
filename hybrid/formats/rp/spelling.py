"""Names, numbers and expressions as the language spells them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Context, Inexact
from typing import NamedTuple

from ...base.errors import InputError
from ...model.expression import Constant, Expr, Variable
from ...model.numbers import Exact, show
from ...model.walk import bottom_up
from .. import limits
from .tokens import KEYWORDS, NAMES_OF_PI

_SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(5)
_OPERATORS = {"+": (" + ", _SUM), "-": (" - ", _SUM), "*": ("*", _PRODUCT), "/": ("/", _PRODUCT), "**": ("^", _POWER)}
_RESERVED = frozenset({*KEYWORDS, *NAMES_OF_PI, "if", "then", "else", "and", "or", "not"})
_LONGEST_NAME = 200  # RealPaver holds 255 bytes
_IDENTIFIER = re.compile(rf"[A-Za-z][A-Za-z0-9_]{{0,{_LONGEST_NAME}}}")
_LONGEST_REPEAT = 40  # a longer text that is needed twice gets an alias
_DEEPEST = 100  # and so does a part that is nested deeper than this


class _Text(NamedTuple):
    text: str
    level: int
    depth: int = 0


class Spelling:
    """The texts of some lowered expressions, and the aliases that they use."""

    def __init__(self, variables: Sequence[Variable], roots: Sequence[Expr]) -> None:
        self.aliases: list[str] = []
        kept = {v.name for v in variables if _IDENTIFIER.fullmatch(v.name)} - _RESERVED
        self._taken = {*kept, *_RESERVED}
        self._repeats: Counter[str] = Counter()
        self._texts: dict[Expr, _Text] = {
            v: _Text(v.name if v.name in kept else self._free(_identifier(v.name)), _ATOM) for v in variables
        }
        nodes = list(bottom_up(roots, known=self._texts))
        uses = Counter([*map(id, roots), *(id(arg) for node in nodes for arg in node.args)])
        for node in nodes:
            made = self._spell(node)
            if made.depth > _DEEPEST or (uses[id(node)] > 1 and len(made.text) > _LONGEST_REPEAT):
                name = self._free(f"part{len(self.aliases) + 1}")
                self.aliases.append(f"{name} = {made.text}")
                made = _Text(name, _ATOM)
            self._texts[node] = made

    def __getitem__(self, expr: Expr) -> str:
        return self._texts[expr].text

    def _free(self, stem: str) -> str:
        name = stem
        while name in self._taken:
            self._repeats[stem] += 1
            name = f"{stem}_{self._repeats[stem]}"
        self._taken.add(name)
        return name

    def _spell(self, node: Expr) -> _Text:
        if isinstance(node, Constant):
            text = number(node.value)
            return _Text(text, _PRODUCT if "/" in text else _SIGN if node.value < 0 else _ATOM)
        if node.op == "pi":
            return _Text("PI", _ATOM)
        args = [self._texts[arg] for arg in node.args]
        depth = 1 + max(arg.depth for arg in args)
        if node.op == "neg":
            text = _bracketed(args[0], _POWER)
            return _Text(f"- {text}" if text.startswith("inf") else f"-{text}", _SIGN, depth)  # -inf is one word
        if node.op not in _OPERATORS:
            return _Text(f"{node.op}({', '.join(arg.text for arg in args)})", _ATOM, depth)
        symbol, level = _OPERATORS[node.op]
        first, other = (_ATOM, _ATOM) if level == _POWER else (level, _POWER if level == _PRODUCT else _PRODUCT)
        return _Text(symbol.join(_bracketed(arg, other if k else first) for k, arg in enumerate(args)), level, depth)


def number(value: Exact) -> str:
    """Exactly that value: a decimal, or a ratio if there is none or that is shorter."""
    if isinstance(value, int) and abs(value) < 10**16:
        return str(value)
    top, bottom = _decimal(value.numerator, 1), _decimal(value.denominator, 1)
    texts = [_decimal(value.numerator, value.denominator), top and bottom and f"{top}/{bottom}"]
    if not any(texts):
        raise InputError(f"the number near {show(value)} has too many digits to be read back")
    return texts[0] if texts[0] and len(texts[0]) <= 12 else min(filter(None, texts), key=len)


def numbers(values: Iterable[Exact]) -> str:
    return ", ".join(map(number, values))


def _decimal(top: int, bottom: int) -> str:
    """Empty if there is no such decimal that the reader takes."""
    context = Context(limits.NUMBER_CHARACTERS - 10, traps=[Inexact])
    try:
        value = context.divide(top, bottom).normalize(context)
        text = f"{value:f}" if -5 < value.adjusted() < 16 else f"{value:e}"
        limits.number(text)
    except (Inexact, InputError):
        return ""
    return text


def _bracketed(arg: _Text, needed: int) -> str:
    return arg.text if arg.level >= needed else f"({arg.text})"


def _identifier(name: str) -> str:
    """p_1_2 for p[1,2], and debit for débit."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    joined = "_".join(re.findall("[A-Za-z0-9]+", plain))[: _LONGEST_NAME - 20]
    return joined if joined[:1].isalpha() else f"v{joined}"
