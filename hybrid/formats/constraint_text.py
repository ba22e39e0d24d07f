"""One constraint on a model's variables, in Python's syntax. It is parsed, and never run."""

import ast
import operator
import warnings
from collections.abc import Callable
from itertools import pairwise

from ..base.errors import InputError
from ..model.constraints import Constraint, compare
from ..model.expression import FUNCTIONS, STEPS, Expr, apply, constant, pi
from ..model.logic import all_of, any_of, as_constraint, negation
from ..model.model import Model
from . import limits
from .source import quote

_OPERATORS: dict[type[ast.AST], Callable[..., Expr]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    **dict.fromkeys((ast.And, ast.BitAnd), all_of),
    **dict.fromkeys((ast.Or, ast.BitOr), any_of),
    **dict.fromkeys((ast.Not, ast.Invert), negation),
}
_RELATIONS = {ast.Eq: "==", ast.NotEq: "!=", ast.LtE: "<=", ast.Lt: "<", ast.GtE: ">=", ast.Gt: ">"}


def parse_constraint(text: str, model: Model) -> Constraint:
    """Such as `0 < x + p[1] <= 2.5 or sin(y) > 0`. A name that Python would not take goes in quotes."""
    text = " ".join(text.strip().splitlines())
    names: dict[str, Expr] = {"pi": pi, **{variable.name: variable for variable in model.variables}}
    nodes = [root := _tree(text)]
    for node in nodes:  # which grows as it is read, so that each node comes before its operands
        nodes += _operands(node)
    built: dict[ast.expr, Expr] = {}
    encoded, node = text.encode(), root
    try:
        for node in reversed(nodes):
            args = [built[operand] for operand in _operands(node)]
            written = "" if args else encoded[node.col_offset : node.end_col_offset].decode()
            built[node] = limits.require_moderate(_combined(node, args) if args else _leaf(node, written, names))
        return as_constraint(built[root])
    except InputError as error:
        cause = str(error)
    except TypeError:
        cause = "expected a comparison, such as x + y <= 3; beside &, | and ~, each needs brackets"
    raise InputError(f"{quote(text)}, column {len(encoded[: node.col_offset].decode()) + 1}: {cause}")


def _tree(text: str) -> ast.expr:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text, mode="eval").body
    except SyntaxError as error:
        hint = "; an equation is written with ==" if text[(error.offset or 1) - 1 :].startswith("=") else ""
        raise InputError(f"{quote(text)}, column {error.offset or len(text) + 1}: {error.msg}{hint}") from None
    except (RecursionError, MemoryError):
        raise InputError(f"{quote(text)}: it is too long, or nested too deeply") from None
    except ValueError:
        raise InputError(f"{quote(text)}: it holds a character that is not text") from None


def _operands(node: ast.expr) -> list[ast.expr]:
    match node:
        case ast.BinOp():
            return [node.left, node.right]
        case ast.UnaryOp():
            return [node.operand]
        case ast.BoolOp():
            return node.values
        case ast.Compare():
            return [node.left, *node.comparators]
        case ast.Call(keywords=[]):
            return node.args
    return []


def _leaf(node: ast.expr, written: str, names: dict[str, Expr]) -> Expr:
    if isinstance(node, ast.Constant) and not isinstance(node.value, str):
        return constant(limits.number(written.replace("_", "")))
    if not isinstance(node, ast.Constant | ast.Name | ast.Subscript | ast.Attribute):
        raise InputError(f"expected a number, a variable or a function of them, found {quote(written)}")
    name = str(node.value) if isinstance(node, ast.Constant) else "".join(written.split())
    if name not in names:
        raise InputError(f"there is no variable named {quote(name)}")
    return names[name]


def _combined(node: ast.expr, args: list[Expr]) -> Expr:
    match node:
        case ast.Compare() if all(type(op) in _RELATIONS for op in node.ops):
            sides = zip(node.ops, pairwise(args), strict=True)
            return all_of(compare(_RELATIONS[type(op)], *pair) for op, pair in sides)
        case ast.BinOp() | ast.UnaryOp() | ast.BoolOp() if type(node.op) in _OPERATORS:
            return _OPERATORS[type(node.op)](*args)
        case ast.Call(func=ast.Name(id="atan2")):
            if len(args) != 2:
                raise InputError("atan2 takes two arguments")
            return apply("atan2", *args)
        case ast.Call(func=ast.Name(id=name)) if name in ("min", "max", "abs", *FUNCTIONS, *STEPS):
            if len(args) > 1 and name not in ("min", "max"):
                raise InputError(f"{name} takes one argument")
            return apply(name, *args)
        case ast.Call():
            raise InputError(f"expected one of the functions abs, min, max, {', '.join([*FUNCTIONS, *STEPS])}, atan2")
    raise InputError("expected one of + - * / // % ** (a power), == != <= < >= >, and, or, not")
