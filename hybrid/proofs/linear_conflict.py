"""Refutes a box by its rows read as linear ones, in fractions, with each nonlinear term as an unknown of its own.

Closed intervals never refute x < y < z < x, and on unbounded variables they only push x + 1 <= y <= x ever farther out.
"""

import math
from collections.abc import Hashable, Sequence
from fractions import Fraction

from ..compile.compiler import Compiled, Statement
from ..compile.monomials import Enclosures
from ..model.constraints import STRICT
from ..model.numbers import Exact
from .fraction_simplex import Budget, FractionSimplex


class LinearRows:
    def __init__(self, compiled: Compiled, statements: Sequence[Statement], ranges: Enclosures, budget: Budget) -> None:
        self._simplex = FractionSimplex(budget)
        self._rows: list[tuple[dict[Hashable, Exact], Statement]] = []
        columns: dict[int, None] = {}
        for statement in statements:
            weights, offset = compiled.expansions.graph.terms_of(statement.node)
            budget.spend(1 + len(weights))
            if statement.variable is not None:
                weights = {**weights, statement.variable: weights.get(statement.variable, 0) - 1}
            columns |= dict.fromkeys(weights)
            self._rows.append((dict(weights.items()), statement._replace(value=statement.value - offset)))
        for node in columns:
            span = ranges.of(node)
            variable = compiled.variables[node] if node < len(compiled.variables) else None
            declared = (None, None) if variable is None else (variable.lo, variable.hi)
            for op, end, exact_end in zip((">=", "<="), (span.lo, span.hi), declared, strict=True):
                for limit in (Fraction(end) if math.isfinite(end) else None, exact_end):
                    if limit is not None:
                        self._simplex.require({node: 1}, op, limit)

    def is_refuted(self) -> bool:
        """Rows that conflict only by less than the slack refute nothing: a rounded constant may be to blame."""
        if not self._holds_closed(with_slack=True):
            return True
        if not any(statement.op in STRICT for _, statement in self._rows) or not self._holds_closed(with_slack=False):
            return False
        for weights, (_, op, value, *_) in self._rows:
            if op in ("<", ">"):
                self._simplex.require(weights, op, value)
        # A convex set that finitely many planes cover lies within one of them.
        planes = [(weights, statement.value) for weights, statement in self._rows if statement.op == "!="]
        return not self._simplex.is_feasible() or any(
            not self._allows(weights, "<", value) and not self._allows(weights, ">", value) for weights, value in planes
        )

    def rules_out(self, variable: int, op: str) -> bool:
        """Whether the rows have exact solutions, and none with `variable op 0`."""
        return self._holds_closed(with_slack=False) and not self._allows({variable: 1}, op, 0)

    def _holds_closed(self, with_slack: bool) -> bool:
        for weights, (_, op, value, slack, *_) in self._rows:
            for side, sign in (("<=", 1), (">=", -1)):
                if op == "==" or op[0] == side[0]:
                    self._simplex.require(weights, side, value + sign * slack * with_slack)
        return self._simplex.is_feasible()

    def _allows(self, weights: dict[Hashable, Exact], op: str, value: Exact) -> bool:
        mark = self._simplex.mark()
        self._simplex.require(weights, op, value)
        is_feasible = self._simplex.is_feasible()
        self._simplex.undo(mark)
        return is_feasible
