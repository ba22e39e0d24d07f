"""The parameters of a constraint: integers, variables, atoms such as <eq/>, lists and dictionaries."""

import re
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from ...base.errors import InputError
from ...model.expression import Constant, Expr, Variable, constant
from ..source import quote
from .notation import RELATIONS, integer, is_integer

# A list is a list and a dictionary a tuple, where a key is a text that starts with a slash. Other texts are atoms.
Value: TypeAlias = "Expr | str | list[Value] | tuple[Value, ...]"

NIL = "<nil>"
_TOKEN = re.compile(r"/?[^\s\[\]{}/]+|\S")
_CLOSING = {"[": "]", "{": "}"}
_DEEPEST = 8  # no global constraint nests more than three deep
_KEY_SPELLINGS = {"/value": "/val", "/card": "/noccurrence"}  # those of the competition's C++ parser


def operand(word: str, scope: Mapping[str, Variable]) -> Expr:
    if is_integer(word):
        return constant(integer(word))
    if word not in scope:
        raise InputError(f"{quote(word)} is neither an integer nor a variable in the constraint's scope")
    return scope[word]


def read_values(text: str, scope: Mapping[str, Variable]) -> list[Value]:
    stack: list[tuple[str, list[Value]]] = [("", [])]
    for token in _TOKEN.findall(text):
        if token in _CLOSING:
            stack.append((_CLOSING[token], []))
            if len(stack) > _DEEPEST:
                raise InputError(f"the parameters are nested more than {_DEEPEST - 1} deep")
        elif token in _CLOSING.values():
            closing, items = stack.pop()
            if token != closing:
                raise InputError(f"a {quote(token)} in the parameters closes nothing")
            stack[-1][1].append(items if token == "]" else tuple(items))
        else:
            stack[-1][1].append(token if token[0] in "/<" else operand(token, scope))
    if len(stack) > 1:
        raise InputError(f"the parameters lack a {quote(stack[-1][0])}")
    return stack[0][1]


def term(value: Value) -> Expr:
    if isinstance(value, tuple) and (len(value) == 1 or (len(value) == 2 and _is_key(value[0]))):
        value = value[-1]  # the catalogue writes even a plain list as dictionaries of one entry
    if not isinstance(value, Expr):
        raise _unexpected("an integer or a variable", value)
    return value


def whole(value: Value) -> int:
    if not isinstance(number := term(value), Constant):
        raise _unexpected("an integer", value)
    return int(number.value)


def relation(value: Value) -> str:
    if not isinstance(value, str) or value.strip("<>") not in RELATIONS:
        raise _unexpected("one of <eq/>, <ne/>, <le/>, <lt/>, <ge/> and <gt/>", value)
    return RELATIONS[value.strip("<>")]


def items(value: Value) -> list[Value]:
    if not isinstance(value, list):
        raise _unexpected("a list in square brackets", value)
    return value


def terms(value: Value) -> list[Expr]:
    return [term(item) for item in items(value)]


def records(value: Value, *keys: str) -> list[Sequence[Value]]:
    """The entries of each dictionary of a list, in the order of the keys. One that is left out is NIL."""
    return [_record(item, keys) for item in items(value)]


def is_nil(value: Value) -> bool:
    return isinstance(value, str) and value == NIL


def _record(value: Value, keys: Sequence[str]) -> Sequence[Value]:
    wanted = f"a dictionary {{{' '.join(keys)}}}"
    if not isinstance(value, tuple):
        raise _unexpected(wanted, value)
    if not any(map(_is_key, value)):
        if len(value) != len(keys):
            raise InputError(f"expected {wanted}, found one of {len(value)} entries")
        return value
    if len(value) % 2 or not all(map(_is_key, value[0::2])):
        raise InputError(f"in {wanted}, either each entry has a key or none has")
    entries: dict[str, Value] = {}
    for key, entry in zip(map(str, value[0::2]), value[1::2], strict=True):
        name = _KEY_SPELLINGS.get(key, key)[1:]
        if name not in keys or name in entries:
            raise InputError(f"the key {quote(key[1:])} is unknown or repeated in {wanted}")
        entries[name] = entry
    return [entries.get(key, NIL) for key in keys]


def _is_key(value: Value) -> bool:
    return isinstance(value, str) and value.startswith("/")


def _unexpected(wanted: str, value: Value) -> InputError:
    found = "a list" if isinstance(value, list) else "a dictionary" if isinstance(value, tuple) else quote(str(value))
    return InputError(f"expected {wanted}, found {found}")
