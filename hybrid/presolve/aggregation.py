"""Solves an equation for one of its variables, and puts the answer in that variable's place."""

from dataclasses import replace

from ..model.expression import Variable
from ..model.numbers import bit_length, nearest_double
from ..model.totality import is_total
from ..model.walk import bottom_up
from .elimination import Eliminator
from .fixing import MOST_MAGNIFIED, give, is_firm, rough_activity
from .matrix import Matrix, Row, quotient
from .terms import is_plain

_LONGEST_NUMBER = 128  # bits, in an equation that is used
_LONGEST_COPIED_ROW = 8
_SMALLEST_PIVOT = 1e-4  # beside the largest weight of its row
_LARGEST_COST = 1e4  # of a unit of the slack


def aggregate_pair(eliminator: Eliminator, row: Row) -> None:
    """For a linear equation on two variables."""
    matrix = eliminator.matrix
    first, second = sorted(row.weights, key=lambda k: (matrix.variables[k].is_discrete, len(matrix.columns[k])))
    pairs = ((first, second), (second, first))
    is_alias = row.limit == 0 and row.weights[first] == -row.weights[second]
    for k, other in pairs if is_alias else ():
        if _has_bounds_of(matrix.variables[other], matrix.variables[k]) and _try(eliminator, row, k):
            return
    for k, _ in pairs:
        variable = matrix.variables[k]
        is_only_a_name = variable.lo is variable.hi is None and len(matrix.columns[k]) == 1 and not variable.is_discrete
        if is_only_a_name and _try(eliminator, row, k):
            return
    for k, other in pairs:
        # Bounds that become rows get the slack, which `x == y` would not have given a nonlinear term.
        if not (matrix.is_nested[k] or (is_alias and matrix.is_nested[other])) and _try(eliminator, row, k):
            return


def aggregate_column(eliminator: Eliminator, k: int) -> None:
    """A real that occurs in one equation and nowhere else, or in so few rows that the matrix does not grow."""
    matrix = eliminator.matrix
    column, variable = matrix.columns[k], matrix.variables[k]
    if len(column) > 3 or variable.is_discrete or matrix.is_nested[k] or matrix.is_frozen[k]:
        return
    others = len(column) - 1
    for row in sorted((row for row in column if row.is_equation), key=lambda row: len(row.weights)):
        length = len(row.weights)
        if others and (length > _LONGEST_COPIED_ROW or others * (length - 2) > length):
            continue
        matrix.spend(length)
        if matrix.is_linear(row):
            is_worthwhile = not others or _is_implied_free(matrix, row, k)
        else:
            is_worthwhile = not others and _may_leave_its_terms(matrix, row, k)
        if is_worthwhile and _try(eliminator, row, k):
            return


def _has_bounds_of(variable: Variable, other: Variable) -> bool:
    return (other.lo is None or (variable.lo is not None and variable.lo >= other.lo)) and (
        other.hi is None or (variable.hi is not None and variable.hi <= other.hi)
    )


def _is_implied_free(matrix: Matrix, row: Row, k: int) -> bool:
    """A guess: the bounds become rows all the same, and go only if they prove to be redundant."""
    variable, weight, limit = matrix.variables[k], nearest_double(row.weights[k]), nearest_double(row.limit)
    if not weight:
        return False
    lo, hi = sorted((limit - end) / weight for end in rough_activity(matrix, row, k))
    return (variable.lo is None or lo >= variable.lo) and (variable.hi is None or hi <= variable.hi)


def _may_leave_its_terms(matrix: Matrix, row: Row, k: int) -> bool:
    """Nonlinear terms must go on being defined, and should end up in one place."""
    variable, terms = matrix.variables[k], [matrix.terms[j] for j in row.weights if j >= matrix.size]
    is_bounded = variable.lo is not None or variable.hi is not None
    is_fine = not is_bounded if k in matrix.cost else is_bounded or is_total(*terms)
    return is_fine and all(map(is_plain, bottom_up(terms)))


def _try(eliminator: Eliminator, row: Row, k: int) -> bool:
    matrix = eliminator.matrix
    variable, pivot = matrix.variables[k], row.weights[k]
    if matrix.is_frozen[k] or not _is_stable(matrix, row, k):
        return False
    weights, offset = {j: quotient(w, -pivot) for j, w in row.weights.items() if j != k}, quotient(row.limit, pivot)
    numbers = (offset, *weights.values())
    if any(bit_length(number) > _LONGEST_NUMBER for number in numbers):
        return False
    if variable.is_discrete and not (
        all(number.denominator == 1 for number in numbers) and all(matrix.terms[j].is_integer for j in weights)
    ):
        return False
    matrix.drop(row)
    # The bounds take over the equation's tolerance, in its units.
    size = -pivot if pivot < 0 else pivot
    for weight, end in ((-size, variable.lo), (size, variable.hi)):
        if end is not None:
            matrix.add(replace(row, weights={k: weight}, limit=weight * end, is_equation=False))
    eliminator.remove(k, weights, offset)
    return True


def _is_stable(matrix: Matrix, row: Row, k: int) -> bool:
    """Whether moving the variable by the equation's slack, as its bounds may, keeps its other rows and its cost."""
    sizes = [abs(nearest_double(weight)) for weight in row.weights.values()]
    if not is_firm(row, k) or abs(nearest_double(row.weights[k])) < _SMALLEST_PIVOT * max(sizes):
        return False
    variable, play = matrix.variables[k], give(row, k)
    if variable.is_discrete or (variable.lo is None and variable.hi is None):
        return True
    matrix.spend(len(matrix.columns[k]))
    return play * abs(nearest_double(matrix.cost.get(k, 0))) <= _LARGEST_COST and all(
        play <= MOST_MAGNIFIED * give(other, k) for other in matrix.columns[k]
    )
