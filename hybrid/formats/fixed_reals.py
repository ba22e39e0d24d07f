"""Rows in which a modelling system has put a number for a fixed real. They keep the tolerance of rows on reals."""

import operator
from dataclasses import replace

from ..model.check import violations
from ..model.constraints import STRICT, Comparison, Constraint, compare
from ..model.expression import Constant, Expr, apply
from ..model.logic import Logic
from ..model.model import Model
from ..model.walk import bottom_up

_REAL_ZERO = apply("sqrt", 0)  # is not rational in form, so a comparison that holds it has the tolerance
_SHORT = 10**6  # a linear row whose numbers are multiples of one over this cannot miss by less than the tolerance


def on_reals(row: Constraint) -> Constraint:
    """The statement with the tolerance in each of its comparisons, but for those that are terms or negated."""
    changed: dict[Expr, Constraint] = {}
    for part in bottom_up([row], enter=lambda node: node.op in ("and", "or")):
        assert isinstance(part, Constraint)
        if isinstance(part, Logic) and part.op != "not":
            args = tuple(changed[arg] for arg in part.args)
            is_same, is_exact = all(map(operator.is_, args, part.args)), all(arg.is_exact for arg in args)
            changed[part] = part if is_same else replace(part, args=args, is_exact=is_exact)
        else:
            changed[part] = _tolerant(part) if isinstance(part, Comparison) and part.op not in STRICT else part
    return changed[row]


def loosen_long_rows(model: Model) -> list[str]:
    """Gives the tolerance to the rows on discrete variables that might miss by a hair. Returns their names."""
    long: set[Expr] = set()
    for node in bottom_up(model.constraints):
        if _SHORT % node.value.denominator if isinstance(node, Constant) else not long.isdisjoint(node.args):
            long.add(node)
    names = []
    for place, row in enumerate(model.constraints):
        if row.is_exact and row.owner is not None and row in long and not (loose := on_reals(row)).is_exact:
            model._constraints[place] = loose
            names.append(row.name)
    return list(dict.fromkeys(names))


def _tolerant(row: Comparison) -> Comparison:
    left, right = row.args
    if row.owner is None:  # no search can mend it, so the check alone decides
        holds = not any(violations({}, [replace(row, is_exact=False)]))
        return compare(row.op, right, right, row.name) if holds else row
    if not row.is_exact or (left.is_integer and right.is_integer):
        return row
    if isinstance(left, Constant):  # the limit stays a number, since it scales the tolerance
        return compare(row.op, left, right + _REAL_ZERO, row.name)
    return compare(row.op, left + _REAL_ZERO, right, row.name)
