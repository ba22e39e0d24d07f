"""The operators of predicates and functions."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ...model.constraints import compare
from ...model.element import if_then_else, select
from ...model.expression import Constant, Expr, Variable, apply, constant
from ...model.logic import all_of, any_of, as_constraint, negation
from ...model.ranges import IntegerRanges
from ..building import product, truth
from ..division import SIZE, quotient, remainder
from .notation import RELATIONS


class Operator(NamedTuple):
    build: Callable[..., Expr]
    arity: int
    takes_more: bool = False
    size: int = 1  # about how many operations it becomes


def _power(base: Expr, exponent: Expr) -> Expr:
    """Rounded toward 0, so that a negative exponent gives 0 unless the base is 1 or -1."""
    least = (
        exponent.value if isinstance(exponent, Constant) else exponent.lo if isinstance(exponent, Variable) else None
    )
    if least is not None and least >= 0:
        return base**exponent
    whole = base ** abs(exponent)
    return select(exponent < 0, [whole, select(apply("min", abs(base), 2) - 1, [whole, constant(0)])])


def operators(ranges: IntegerRanges) -> dict[str, Operator]:
    return {
        "true": Operator(lambda: as_constraint(True), 0),
        "false": Operator(lambda: as_constraint(False), 0),
        "neg": Operator(partial(apply, "neg"), 1),
        "abs": Operator(partial(apply, "abs"), 1),
        "add": Operator(partial(apply, "+"), 2, takes_more=True),
        "sub": Operator(partial(apply, "-"), 2),
        "mul": Operator(product, 2, takes_more=True),
        "div": Operator(partial(quotient, ranges=ranges), 2, size=SIZE),
        "mod": Operator(partial(remainder, ranges=ranges), 2, size=SIZE),
        "pow": Operator(_power, 2, size=10),
        "min": Operator(partial(apply, "min"), 2, takes_more=True),
        "max": Operator(partial(apply, "max"), 2, takes_more=True),
        "if": Operator(lambda test, *branches: if_then_else(truth(test), *branches), 3, size=5),
        "not": Operator(lambda term: negation(truth(term)), 1),
        "and": Operator(lambda *terms: all_of(map(truth, terms)), 2, takes_more=True),
        "or": Operator(lambda *terms: any_of(map(truth, terms)), 2, takes_more=True),
        "xor": Operator(lambda a, b: compare("!=", truth(a), truth(b)), 2),
        "iff": Operator(lambda a, b: compare("==", truth(a), truth(b)), 2),
        **{name: Operator(partial(compare, op), 2) for name, op in RELATIONS.items()},
    }
