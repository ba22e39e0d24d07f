"""Takes variables out of a matrix, and keeps the records that give them back."""

from functools import partial

from ..model.expression import Expr, Variable
from ..model.linear import linear_form
from ..model.numbers import Exact, nearest_double
from .matrix import Matrix, Weights
from .substitution import Substitution
from .terms import rebuilt


class Eliminator:
    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix
        self.removals: list[Substitution] = []
        self._nested: list[Substitution] = []  # of variables that the nonlinear terms still hold

    def fix(self, k: int, value: Exact) -> None:
        self.remove(k, {}, value)

    def remove(self, k: int, weights: Weights, offset: Exact) -> None:
        """A variable of a nonlinear term can only give way to a number, or to a linear function of one variable."""
        matrix = self.matrix
        variable = matrix.variables[k]
        removal = Substitution(variable, matrix.expression(weights, offset), partial(_within_bounds, variable))
        if matrix.is_nested[k]:
            self._nested.append(removal)
            for other in weights:
                matrix.is_nested[other] = True
        else:
            self.removals.append(removal)
        matrix.recorded_terms += [matrix.terms[other] for other in weights if other >= matrix.size]
        matrix.is_removed[k] = True
        matrix.substitute(k, weights, offset)

    def rebuild_terms(self) -> bool:
        """All at once, since a term may hold many of the variables. False if there was nothing to do."""
        if not self._nested:
            return False
        matrix = self.matrix
        replacements: dict[Expr, Expr] = {}
        for variable, value, _ in reversed(self._nested):
            (replacements[variable],) = rebuilt([value], replacements)
        columns = matrix.nonlinear_columns()
        for k, term in zip(columns, rebuilt([matrix.terms[k] for k in columns], replacements), strict=True):
            if term is not matrix.terms[k]:
                form = linear_form(term)
                matrix.substitute(k, matrix.weights_of(form), form.offset)
        # These are undone first, since the other records may hold the old terms.
        self.removals += self._nested
        self._nested = []
        matrix.survey_terms()
        return True


def _within_bounds(variable: Variable, value: Exact) -> float:
    """Its bounds have become rows, which a point may miss by the slack."""
    value = value if variable.lo is None else max(value, variable.lo)
    return nearest_double(value if variable.hi is None else min(value, variable.hi))
