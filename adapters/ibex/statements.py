"""Constraints as the plain equations and inequalities that Minibex has."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from ...experiments.peer import UnsupportedError
from ...model.constraints import NEGATED, STRICT, Comparison, Constraint, compare
from ...model.expression import Expr, Variable, apply
from ...model.globals.base import GlobalConstraint
from ...model.linear import linear_form
from ...model.logic import Logic
from ...model.totality import is_total
from ...model.walk import bottom_up
from ...presolve.naming import in_steps, whole_step

_Claim = tuple[Expr, bool]  # that a constraint is true, or that it is false


class Statements:
    """A strict comparison on reals is closed, as Ibex itself would do, so no solution is lost."""

    def __init__(self) -> None:
        self.rows: list[Comparison] = []  # with ==, <= or >=
        self.is_relaxed = False
        self._excesses: tuple[dict[Expr, Expr], dict[Expr, Expr]] = ({}, {})
        self._plain: set[Expr] = set()

    def keep_to_values(self, variable: Variable) -> None:
        for below, above in pairwise(variable.values or ()):
            if not variable.is_integer or above - below > 1:
                self.rows.append(abs(variable - Fraction(below + above, 2)) >= Fraction(above - below, 2))

    def require(self, root: Constraint) -> None:
        stack: list[_Claim] = [(root, True)]
        seen: tuple[set[Expr], set[Expr]] = (set(), set())
        while stack:
            node, holds = stack.pop()
            if node in seen[holds]:
                continue
            seen[holds].add(node)
            if isinstance(node, GlobalConstraint) and holds:
                self._require_total(node, node.op)
                stack.append((node.expansion, True))
            elif node.op in ("not", "and" if holds else "or"):
                stack += reversed(list(self._parts(node, holds)))
            elif isinstance(node, Comparison) and holds:
                self.rows.append(self._closed(node.op, node))
            else:
                self.rows.append(self._excess(node, holds) <= 0)

    def require_plain(self, expr: Expr) -> None:
        for node in bottom_up([expr], known=self._plain):
            if node.op == "element":
                raise UnsupportedError(f"Minibex has no element or if-then-else, as in {node}")
            if isinstance(node, Constraint):
                raise UnsupportedError(f"Minibex cannot count a constraint as 0 or 1, as {expr} does")
            self._plain.add(node)

    def _require_total(self, node: Expr, where: str) -> None:
        for arg in node.args:
            self.require_plain(arg)
        if not is_total(*node.args):
            raise UnsupportedError(f"{node} has a term that may be undefined, which Minibex cannot have under {where}")

    def _closed(self, op: str, comparison: Comparison) -> Comparison:
        left, right = comparison.args
        self.require_plain(left)
        self.require_plain(right)
        if op not in STRICT:
            return compare(op, left, right)
        form = linear_form(left, right)
        if (step := whole_step([form], with_offsets=True)) is not None:
            steps = in_steps(form, step, form.offset)
            return abs(steps) >= 1 if op == "!=" else steps >= 1 if op == ">" else steps <= -1
        if op == "!=" and not comparison.is_exact:
            raise UnsupportedError(f"Minibex has no != on reals, as in {comparison}")
        self.is_relaxed = True
        return abs(left - right) >= 0 if op == "!=" else compare(f"{op}=", left, right)

    def _parts(self, node: Expr, holds: bool) -> Iterator[_Claim]:
        if isinstance(node, GlobalConstraint):
            self._require_total(node, "logic")
            yield node.expansion, holds
        elif isinstance(node, Logic):
            yield from ((arg, holds != (node.op == "not")) for arg in node.args)

    def _excess(self, root: Expr, wanted: bool) -> Expr:
        """A term that is at most 0 where the claim is met: `and` is a maximum, and `or` a minimum."""
        known = self._excesses
        stack: list[_Claim] = [(root, wanted)]
        while stack:
            node, holds = stack[-1]
            parts = [] if node in known[holds] else list(self._parts(node, holds))
            if missing := [(part, sign) for part, sign in parts if part not in known[sign]]:
                stack += missing
                continue
            stack.pop()
            if parts:
                terms = [known[sign][part] for part, sign in parts]
                op = "max" if (node.op == "and") == holds else "min"
                known[holds][node] = apply(op, *terms) if len(terms) > 1 else terms[0]
            elif node not in known[holds]:
                assert isinstance(node, Comparison)
                self._require_total(node, "logic")
                row = self._closed(node.op if holds else NEGATED[node.op], node)
                excess = row.right - row.left if row.op == ">=" else row.left - row.right
                known[holds][node] = abs(excess) if row.op == "==" else excess
        return known[wanted][root]
