"""An expression as a list of nodes, each after its arguments, and the two sweeps of HC4 over it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hybrid import Expr, Variable
from hybrid.backend import Constant, Domain, LinearForm, bottom_up, is_linear_step, linear_form

from .arithmetic import EMPTY, PI, Span, around, hull, whole
from .operations import OPERATIONS, Operation, Sum, WholePower


class _Node(NamedTuple):
    operation: Operation
    args: tuple[int, ...]
    is_integer: bool


class Sweep(NamedTuple):
    """What the forward sweep found."""

    spans: list[Span]  # of the variables, then of the nodes
    partial: set[int]  # those that may be undefined somewhere

    @property
    def value(self) -> Span:
        """Empty if the expression is defined nowhere."""
        return self.spans[-1]


def can_enclose(node: Expr) -> bool:
    return node.op in OPERATIONS or node.op in ("variable", "constant", "pi") or is_linear_step(node)


class Tape:
    def __init__(self, form: LinearForm, positions: Mapping[Variable, int]) -> None:
        parts = list(bottom_up(form.weights))
        variables = [part for part in parts if isinstance(part, Variable)]
        self.scope = [positions[variable] for variable in variables]
        self._index: dict[Expr, int] = {variable: k for k, variable in enumerate(variables)}
        self._nodes: dict[int, _Node] = {}
        for part in parts:
            if part.op == "pi":
                self._index[part] = self._add(Sum([], PI), (), False)
            elif not isinstance(part, Variable | Constant) and not is_linear_step(part):
                self._index[part] = self._add_operation(part)
        self.is_integer = self._nodes[self._add_sum(form)].is_integer
        self.size = sum(1 + len(node.args) for node in self._nodes.values())

    def forward(self, domains: Sequence[Domain]) -> Sweep:
        # A proposal's ends are ints, of which pyinterval's reciprocal comes out empty.
        spans, partial = [Span(float(domains[k].lo), float(domains[k].hi)) for k in self.scope], set()
        for k, node in self._nodes.items():
            args = [spans[arg] for arg in node.args]
            span = node.operation.forward(args)
            spans.append(whole(span) if node.is_integer else span)
            if spans[k].is_empty:
                return Sweep([EMPTY], {k})
            if not node.operation.is_defined(args):
                partial.add(k)
        return Sweep(spans, partial)

    def backward(self, sweep: Sweep, value: Span) -> dict[int, Span] | None:
        """The variables that shrink if the expression is defined and within `value`. None if it cannot be."""
        spans = [*sweep.spans[:-1], value]
        for k, node in reversed(self._nodes.items()):
            span = whole(spans[k]) if node.is_integer else spans[k]
            if span.is_empty:
                return None
            if span == sweep.spans[k] and k not in sweep.partial:
                continue
            allowed = node.operation.backward(span, [spans[arg] for arg in node.args])
            for arg, pieces in zip(node.args, allowed, strict=True):
                spans[arg] = hull(pieces, spans[arg])
                if spans[arg].is_empty:
                    return None
        return {position: spans[k] for k, position in enumerate(self.scope) if spans[k] != sweep.spans[k]}

    def _add(self, operation: Operation, args: tuple[int, ...], is_integer: bool) -> int:
        index = len(self.scope) + len(self._nodes)
        self._nodes[index] = _Node(operation, args, is_integer)
        return index

    def _add_sum(self, form: LinearForm) -> int:
        operation = Sum([around(weight) for weight in form.weights.values()], around(form.offset))
        is_integer = form.offset.denominator == 1 and all(
            term.is_integer and weight.denominator == 1 for term, weight in form.weights.items()
        )
        return self._add(operation, tuple(self._index[term] for term in form.weights), is_integer)

    def _add_operation(self, expr: Expr) -> int:
        for arg in expr.args:
            if arg not in self._index:
                self._index[arg] = self._add_sum(linear_form(arg))
        args = tuple(self._index[arg] for arg in expr.args)
        if expr.op == "*" and args[0] == args[1]:  # a square is never negative, which a product cannot know
            return self._add(WholePower(), (args[0], self._add_sum(LinearForm({}, 2))), expr.is_integer)
        is_whole_power = expr.op == "**" and expr.args[1].is_integer
        return self._add(WholePower() if is_whole_power else OPERATIONS[expr.op], args, expr.is_integer)
