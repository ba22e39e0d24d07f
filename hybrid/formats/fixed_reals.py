"""Rows in which a modelling system has put a number for a fixed real. They keep the tolerance of rows on reals."""

import operator
from dataclasses import replace
from fractions import Fraction

from ..model.check import violations
from ..model.constraints import RELATIONS, STRICT, Comparison, Constraint, compare
from ..model.expression import Constant, Expr, apply
from ..model.logic import Logic
from ..model.model import Model
from ..model.numbers import LARGEST_INTEGER, Exact, magnitude, nearest_double
from ..model.walk import bottom_up

_REAL_ZERO = apply("sqrt", 0)  # is not rational in form, so a comparison that holds it has the tolerance
_SPECK = Fraction(1, 10**9)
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
    """Gives the tolerance to the rows without real variables that might miss by a hair. Returns their names."""
    long: set[Expr] = set()
    largest: Exact = 0
    for node in bottom_up(model.constraints):
        if isinstance(node, Constant):
            largest = max(largest, magnitude(node.value))
        if _SHORT % node.value.denominator if isinstance(node, Constant) else not long.isdisjoint(node.args):
            long.add(node)
    names = []
    for place, row in enumerate(model.constraints):
        if not row.is_exact or row not in long:
            continue
        loose = _without_residue(row, largest) if row.owner is None else on_reals(row)
        if loose is not row:
            model._constraints[place] = loose
            names.append(row.name)
    return list(dict.fromkeys(names))


def _without_residue(row: Constraint, largest: Exact) -> Constraint:
    """A row of numbers holds if it misses by a speck of the terms that were subtracted to leave them.

    Those are gone, but the difference of two large doubles ends in zero bits, which bound their size. A round number
    such as 1/128 does too, so the size must also occur in the file.
    """
    sides = [side.value for side in row.args if isinstance(side, Constant)]
    if len(sides) != 2 or row.op not in ("==", "<=", ">=") or RELATIONS[row.op](*sides):
        return row
    miss = magnitude(sides[0] - sides[1])
    size = min(largest, Fraction(LARGEST_INTEGER, nearest_double(miss).as_integer_ratio()[1]))
    return compare(row.op, row.args[1], row.args[1], row.name) if miss <= _SPECK * size else row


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
