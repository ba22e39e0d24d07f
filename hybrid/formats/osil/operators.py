"""The operators of OSnL, the language of OSiL's nonlinear expressions."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ...base.errors import InputError
from ...model.constraints import Constraint, compare
from ...model.element import select
from ...model.expression import Expr, apply, constant, pi, total
from ...model.globals.all_different import all_different
from ...model.logic import all_of, any_of, as_constraint, negation
from ..building import extremum, product, signed_power
from ..division import quotient, remainder


class Operator(NamedTuple):
    build: Callable[..., Expr]
    arity: int
    takes_more: bool = False


def _statements(*terms: Expr) -> list[Constraint]:
    statements = [term for term in terms if isinstance(term, Constraint)]
    if len(statements) < len(terms):
        raise InputError("this operator takes statements, such as <leq>, but was given a number")
    return statements


def _if(condition: Expr, then: Expr, otherwise: Expr) -> Expr:
    if not isinstance(condition, Constraint):  # the OS library takes 0 as true, and its example for LINDO as false
        raise InputError("solvers disagree on a number as the condition of <if>: write a statement, such as <neq>")
    choice = select(condition, [otherwise, then])
    return choice == 1 if isinstance(then, Constraint) and isinstance(otherwise, Constraint) else choice


def _one_over(name: str, x: Expr) -> Expr:
    return 1 / apply(name, x)


def _of_one_over(name: str, x: Expr) -> Expr:
    return apply(name, 1 / x)


def _counting(op: str, limit: Expr, *terms: Expr) -> Expr:
    return compare(op, total(_statements(*terms)), limit)


_UNARY = {
    **{name: name for name in ("abs", "sqrt", "exp", "log10", "sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{"negate": "neg", "squareRoot": "sqrt", "ln": "log", "ceiling": "ceil"},
    **{name: name for name in ("floor", "sign", "erf")},
}
_BINARY = {"plus": "+", "minus": "-", "times": "*", "divide": "/", "power": "**"}
_RECIPROCALS = {"sec": "cos", "csc": "sin", "sech": "cosh", "csch": "sinh", "coth": "tanh"}
_RELATIONS = {"lt": "<", "leq": "<=", "gt": ">", "geq": ">=", "eq": "==", "neq": "!="}
_COUNTS = {"atMost": "<=", "atLeast": ">=", "exactly": "=="}

# Each of these also takes `ranges`, those of the file's terms.
RANGED = {"quotient": Operator(quotient, 2), "rem": Operator(remainder, 2)}
OPERATORS = {
    **{tag: Operator(partial(apply, op), 1) for tag, op in _UNARY.items()},
    **{tag: Operator(partial(apply, op), 2) for tag, op in _BINARY.items()},
    **{tag: Operator(partial(_one_over, op), 1) for tag, op in _RECIPROCALS.items()},
    **{f"arc{tag}": Operator(partial(_of_one_over, f"a{op}"), 1) for tag, op in _RECIPROCALS.items()},
    **{tag: Operator(partial(compare, op), 2) for tag, op in _RELATIONS.items()},
    **{tag: Operator(partial(_counting, op), 1, takes_more=True) for tag, op in _COUNTS.items()},
    **{op: Operator(partial(extremum, op), 1, takes_more=True) for op in ("min", "max")},
    "PI": Operator(lambda: pi, 0),
    "E": Operator(lambda: apply("exp", 1), 0),
    "TRUE": Operator(lambda: as_constraint(True), 0),
    "FALSE": Operator(lambda: as_constraint(False), 0),
    "sum": Operator(lambda *terms: total(terms), 0, takes_more=True),
    "product": Operator(lambda *terms: product(*terms) if terms else constant(1), 0, takes_more=True),
    "mean": Operator(lambda *terms: total(terms) / len(terms), 1, takes_more=True),
    "square": Operator(lambda x: x**2, 1),
    "log": Operator(lambda base, x: apply("log", x) / apply("log", base), 2),
    "cot": Operator(lambda x: apply("cos", x) / apply("sin", x), 1),
    "signpower": Operator(signed_power, 2),
    "if": Operator(_if, 3),
    "not": Operator(lambda term: negation(*_statements(term)), 1),
    "and": Operator(lambda *terms: all_of(_statements(*terms)), 2),
    "or": Operator(lambda *terms: any_of(_statements(*terms)), 2),
    "xor": Operator(lambda *terms: compare("==", total(_statements(*terms)), 1), 2),
    "implies": Operator(lambda a, b: any_of(negation(*_statements(a)), _statements(b)), 2),
    "forAll": Operator(lambda *terms: all_of(_statements(*terms)), 0, takes_more=True),
    "exists": Operator(lambda *terms: any_of(_statements(*terms)), 0, takes_more=True),
    "logicCount": Operator(lambda *terms: total(_statements(*terms)), 0, takes_more=True),
    "allDiff": Operator(all_different, 0, takes_more=True),
}
