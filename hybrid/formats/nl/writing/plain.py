"""A model in what .nl can state: no global constraints, no lists of values, and bounds that are decimals."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from ....base.errors import InputError
from ....model.constraints import Comparison, Constraint, compare
from ....model.element import select
from ....model.expression import Expr, Variable, apply, total, variable
from ....model.globals.base import GlobalConstraint
from ....model.logic import Logic, all_of, any_of, negation
from ....model.model import Model
from ....model.ranges import IntegerRanges
from ....model.totality import is_total
from ..operators import may_be_origin
from .descent import Descent, descend, each
from .numbers import decimal, limit_digits


@dataclass(frozen=True)
class Plain:
    """An element's index is in range, except where `is_guard` says otherwise."""

    variables: list[Variable]
    constraints: list[tuple[str, Constraint]]  # with their names; none is a conjunction
    objective: Expr | None


def is_guard(element: Expr) -> bool:
    """Whether it is one option, which is undefined where the constraint that serves as the index holds."""
    return len(element.args) == 2


def is_binary(node: Expr) -> bool:
    return isinstance(node, Variable) and node.is_integer and (node.lo, node.hi) == (0, 1)


def restate(model: Model) -> Plain:
    return _Restater(model).plain()


class _Restater:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._known: dict[Expr, Expr] = {}
        self._ranges = IntegerRanges()
        self._variables = list(model.variables)
        self._stated: list[tuple[str, Constraint]] = []
        self._required: set[Expr] = set()  # the terms that every solution defines

    def plain(self) -> Plain:
        model, objective = self._model, self._model.objective
        pieces = [(constraint.name, piece) for constraint in model.constraints for piece in _conjuncts(constraint)]
        for name, piece in list(pieces):
            if isinstance(piece, Comparison):
                pieces += [(name, limit) for limit in self._require(piece.args)]
        if objective is not None:
            pieces += [("objective", limit) for limit in self._require((objective,))]
        for declared in model.variables:
            self._state_domain(declared)
        stated = [(name, part) for name, piece in pieces for part in _conjuncts(self._restated(piece))]
        return Plain(self._variables, stated + self._stated, None if objective is None else self._restated(objective))

    def _require(self, terms: tuple[Expr, ...]) -> Iterator[Constraint]:
        """Where an element must be defined, a constraint can keep its index in range."""
        stack = list(terms)
        while stack:
            node = stack.pop()
            if node.args and node not in self._required and not isinstance(node, Constraint):
                self._required.add(node)
                stack += node.args[:1] if node.op == "element" else node.args
                if node.op == "element":
                    yield from self._index_limits(node.args[0], len(node.args) - 1)

    def _index_limits(self, index: Expr, count: int) -> list[Constraint]:
        if isinstance(index, Constraint):
            return [negation(index)] if count == 1 else []
        lo, hi = self._ranges.of(index)
        is_inside = lo >= 0 and hi < count and is_total(index)
        return [] if is_inside else [compare(">=", index, 0), compare("<=", index, count - 1)]

    def _state_domain(self, declared: Variable) -> None:
        limits: list[Constraint] = []
        if declared.values is None or len(declared.values) == 1:
            digits = limit_digits((declared.lo, declared.hi))
            ends = ((">=", declared.lo), ("<=", declared.hi))
            limits += [compare(op, declared, end) for op, end in ends if end is not None and not decimal(end, digits)]
        elif declared.is_integer:
            holes = [(below, above) for below, above in pairwise(declared.values) if above - below > 1]
            limits += [abs(declared - Fraction(a + b, 2)) >= Fraction(b - a, 2) for a, b in holes]
        else:
            flags = [
                variable(self._model, f"{declared.name}#{k}", "boolean", 0, 1) for k in range(len(declared.values))
            ]
            self._variables += flags
            # The sum takes the variable's place everywhere, so that its constraints stay exact.
            self._known[declared] = total(apply("*", *term) for term in zip(declared.values, flags, strict=True))
            limits += [total(flags) == 1, declared == self._known[declared]]
        if declared.values is not None and len(declared.values) == 1 and not declared.is_integer:
            self._known[declared] = total(declared.values)
        self._stated += [(f"domain of {declared.name}", limit) for limit in limits]

    def _restated(self, root: Expr) -> Expr:
        return descend(root, self._visit, self._known)

    def _visit(self, node: Expr) -> Descent[Expr]:
        if isinstance(node, GlobalConstraint):
            return (yield _decomposed(node))
        args: list[Expr] = yield from each(node.args)
        if node.op == "element":
            limits = [] if node in self._required else self._index_limits(node.args[0], len(args) - 1)
            chosen = args[1] if len(args) == 2 else select(args[0], args[1:])
            return select(negation((yield all_of(limits))), [chosen]) if limits else chosen
        if node.op in ("sign", "//", "%", "atan2", "erf"):
            return self._spelled(node, args[0], args[-1])
        if node.op == "**" and node.is_integer and not apply("**", *args).is_integer:
            args[1] = abs(args[1])  # or a remainder would no longer be seen to be nonnegative
        if all(new is old for new, old in zip(args, node.args, strict=True)):
            return node
        if isinstance(node, Logic):
            return negation(args[0]) if node.op == "not" else (all_of if node.op == "and" else any_of)(args)
        return compare(node.op, args[0], args[1]) if isinstance(node, Comparison) else apply(node.op, *args)

    def _spelled(self, node: Expr, first: Expr, last: Expr) -> Expr:
        """For the operations that the format lacks, or defines otherwise. A term times 0 still has to be defined."""
        match node.op:
            case "sign" if first.is_integer:
                return apply("max", -1, apply("min", first, 1))
            case "sign":
                return (first > 0) - (first < 0) if is_total(first) else total([first > 0, -(first < 0), 0 * first])
            case "//":
                return apply("floor", first / last)
            case "%":
                return first - last * apply("floor", first / last)
            case "atan2":
                angle = apply("atan2", first, last)
                return angle + 0 / (abs(first) + abs(last)) if may_be_origin(first, last, self._ranges) else angle
        raise InputError(f"the .nl format has no {node.op}, which {node} needs")


def _decomposed(constraint: GlobalConstraint) -> Constraint:
    return all_of([arg == arg for arg in constraint.args if not is_total(arg)], constraint.expansion)


def _conjuncts(root: Expr) -> Iterator[Constraint]:
    stack, seen = [root], set()
    while stack:
        node = stack.pop()
        if node in seen:
            continue
        seen.add(node)
        if isinstance(node, GlobalConstraint):
            stack.append(_decomposed(node))
        elif node.op == "and":
            stack += reversed(node.args)
        else:
            assert isinstance(node, Constraint)
            yield node
