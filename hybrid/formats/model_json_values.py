"""Exact numbers, and the plain data that a node carries, to JSON values and back."""

import re
from collections.abc import Mapping
from dataclasses import fields
from fractions import Fraction
from typing import Any

from ..base.errors import InputError
from ..model.computed import written
from ..model.constraints import Constraint
from ..model.expression import Constant, Expr
from ..model.globals.base import GlobalConstraint
from ..model.numbers import LARGEST_INTEGER, Exact, whole_if_possible
from . import limits
from .json_text import shown
from .model_json_globals import GLOBALS

_COMMON_FIELDS = {field.name for field in fields(GlobalConstraint)}
_LONGEST_DECIMAL_BITS = 2000  # Python refuses to convert very long integers to decimal text
_WHOLE = r"(?:0x[0-9a-f]+|0|[1-9][0-9]{0,1999})"
_RATIO = re.compile(rf"(-?{_WHOLE})(?:/({_WHOLE}))?")
_KINDS = {str: "text", list: "a list", dict: "an object", int: "a whole number"}


class ComputedRatio(str):
    """What `plain` makes of a JSON number with so many digits that it was computed."""


def typed_number(text: str) -> Any:
    number = written(limits.number(text))
    return ComputedRatio(plain(number.value)) if number.looks_computed else plain(number.value)


def fields_of(node: Expr) -> dict[str, Any]:
    if isinstance(node, Constant):
        return {"value": plain(node.value), **({"looks_computed": True} if node.looks_computed else {})}
    extra = {"name": node.name} if isinstance(node, Constraint) and node.name else {}
    if isinstance(node, GlobalConstraint):
        if node.op not in GLOBALS:
            raise InputError(f"the global constraint {node.op!r} has no JSON form")
        extra |= {f.name: plain(getattr(node, f.name)) for f in fields(node) if f.name not in _COMMON_FIELDS}
    return extra


def plain(value: Any) -> Any:
    """Numbers that a double would round become text, such as "1/10"."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, int):
        if abs(value) <= LARGEST_INTEGER:
            return value
        return str(value) if value.bit_length() <= _LONGEST_DECIMAL_BITS else hex(_moderate(value))
    if isinstance(value, Fraction):
        return f"{plain(value.numerator)}/{plain(value.denominator)}"
    return [plain(item) for item in (value.items() if isinstance(value, Mapping) else value)]


def number_from(given: Any) -> Exact:
    if type(given) is int:
        return given
    ratio = _RATIO.fullmatch(given) if isinstance(given, str) else None
    if ratio is None or not (bottom := _moderate(int(ratio[2] or "1", 0))):
        raise InputError(f'expected a number such as 3, 0.5 or "1/3", found {shown(given)}')
    return whole_if_possible(Fraction(_moderate(int(ratio[1], 0)), bottom))


def field_from(given: Any) -> Any:
    if isinstance(given, list):
        return [field_from(item) for item in given]
    is_word = isinstance(given, str) and given.isalpha()
    return given if is_word or given is None or isinstance(given, bool) else number_from(given)


def expect(kind: type, given: Any) -> Any:
    if type(given) is not kind:
        raise InputError(f"expected {_KINDS[kind]}, found {shown(given)}")
    return given


def _moderate(whole: int) -> int:
    limits.require(whole.bit_length(), limits.CONSTANT_BITS, "bits in a number")
    return whole
