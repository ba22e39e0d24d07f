"""The pass to the standard form: no nested logic, a variable for the objective, and globals on plain variables."""

from collections.abc import Callable
from dataclasses import replace

from ..base.checkpoint import checkpoint
from ..model.constraints import NEGATED, Comparison, Constraint, compare, named
from ..model.expression import Constant, Expr, total
from ..model.globals.base import GlobalConstraint
from ..model.linear import linear_form
from ..model.totality import is_total
from .directions import few_directions
from .flatten import Flattener
from .naming import Namer, in_steps, whole_step
from .noise import widen
from .problem import Objective, Origin, Problem, Submodel

Treatment = Callable[[GlobalConstraint, GlobalConstraint], tuple[bool, list[Constraint]]]


def standardise(written: Submodel, treat: Treatment = lambda *_: (True, []), with_noise: bool = False) -> Problem:
    """For a global constraint on integers, `treat` says whether to keep it, and what to state beside or for it.

    It gets the constraint twice: in the standard form, and with its constant arguments left as constants.
    `with_noise` widens the comparisons that hold computed numbers.
    """
    return _Builder(written, treat).problem(with_noise)


class _Builder:
    def __init__(self, written: Submodel, treat: Treatment) -> None:
        self._written = written
        self._treat = treat
        self._namer = Namer(written.variables, written.variables[0].owner if written.variables else None)
        self._flattener = Flattener(self._namer)
        self._wholes: dict[Constraint, Constraint] = {}

    def problem(self, with_noise: bool) -> Problem:
        written, namer = self._written, self._namer
        origins: list[Origin] = []
        noisy = []
        for constraint in written.constraints:
            namer.origin = constraint.name
            if (widened := widen(constraint)) is not constraint:
                noisy.append(constraint)
            self._require(widened if with_noise else constraint)
            origins += [(constraint,)] * (len(namer.constraints) - len(origins))
        namer.origin = "objective"
        objective = None if written.objective is None else self._name_objective(written.objective)
        origins += [(None,)] * (len(namer.constraints) - len(origins))
        traced = dict(zip(namer.constraints, origins, strict=True))
        variables, constraints = tuple(namer.variables), tuple(namer.constraints)
        return Problem(written, variables, constraints, objective, self._wholes, traced, written, noisy, with_noise)

    def _require(self, root: Constraint) -> None:
        if type(root) is Comparison and root.args[0]._is_simple and root.args[1]._is_simple:
            checkpoint()
            self._post(root, None)
            return
        # Each entry: a constraint, the truth value that it must have, and the kept global that it is a piece of.
        stack: list[tuple[Expr, bool, Constraint | None]] = [(root, True, None)]
        seen: tuple[set[Expr], set[Expr]] = (set(), set())
        while stack:
            checkpoint()
            node, holds, whole = stack.pop()
            if node in seen[holds]:
                continue
            seen[holds].add(node)
            if node.op == "not":
                stack.append((node.args[0], not holds, whole))
            elif node.op == ("and" if holds else "or"):
                stack += [(arg, holds, whole) for arg in reversed(node.args)]
            elif isinstance(node, GlobalConstraint) and holds:
                kept, pieces = self._global(node, whole)
                stack += [(piece, True, whole if kept is None else kept) for piece in reversed(pieces)]
            else:
                self._post(self._plain(node, holds), whole)

    def _plain(self, node: Expr, holds: bool) -> Comparison:
        flattener = self._flattener
        if isinstance(node, Comparison) and holds:
            left, right = map(flattener.required, node.args)
            return node if left is node.left and right is node.right else compare(node.op, left, right)
        if isinstance(node, Comparison) and is_total(*node.args):
            return compare(NEGATED[node.op], node.left, node.right)
        if isinstance(node, GlobalConstraint | Comparison):
            return compare("<=", flattener.truth(node), 0)
        truths = total(map(flattener.truth, node.args))
        return compare(">=", truths, 1) if holds else compare("<=", truths, len(node.args) - 1)

    def _global(self, node: GlobalConstraint, whole: Constraint | None) -> tuple[Constraint | None, list[Constraint]]:
        args = tuple(map(self._flattener.required, node.args))
        if not all(arg.is_integer for arg in args):
            defined: list[Constraint] = [compare("==", arg, arg) for arg in args if not is_total(arg)]
            return None, [*defined, *replace(node, args=args).decompose()]
        plain = replace(node, args=tuple(map(self._namer.shifted, args)), is_exact=True)
        # A decomposition is stronger where it sees the constants as such.
        simple = tuple(arg if isinstance(arg, Constant) else own for arg, own in zip(args, plain.args, strict=True))
        is_kept, pieces = self._treat(plain, replace(plain, args=simple))
        return self._post(plain, whole) if is_kept else None, pieces

    def _post(self, constraint: Constraint, whole: Constraint | None) -> Constraint:
        if constraint.name != self._namer.origin:
            constraint = named(constraint, self._namer.origin)
        self._namer.constraints.append(constraint)
        if whole is not None:
            self._wholes[constraint] = whole
        return constraint

    def _name_objective(self, expr: Expr) -> Objective:
        plain = self._flattener.required(expr)
        for direction in few_directions(plain):
            self._namer.variable_for(direction)
        form = linear_form(plain)
        step = whole_step([form], with_offsets=False)
        if step is None:
            return Objective(self._namer.define(plain, "objective"), 1, 0)
        return Objective(self._namer.define(in_steps(form, step, 0), "objective"), step, form.offset)
