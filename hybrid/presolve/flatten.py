"""Rewrites nested logic, elements and the jumps of real terms into plain arithmetic on new variables."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..base.checkpoint import checkpoint
from ..model.constraints import Comparison, Constraint, compare
from ..model.expression import Constant, Expr, apply, constant
from ..model.globals.base import GlobalConstraint
from ..model.totality import is_total
from .jumps import Jumps
from .naming import FALSE, TRUE, Namer, negation

_MOST_NEEDS = 8  # past this, one truth value stands for them all, or each level of a nest would repeat those below


class Flat(NamedTuple):
    """An expression is defined where `value` is and all of `needs` are 1. There, it equals `value`."""

    value: Expr
    needs: tuple[Expr, ...] = ()


class Flattener:
    def __init__(self, namer: Namer) -> None:
        self._namer = namer
        self._jumps = Jumps(namer)
        self._flat: dict[Expr, Flat] = {}
        self._pieces: dict[Expr, list[Constraint]] = {}  # of the global constraints that are nested in something
        self._required: set[Expr] = set()  # defined at every solution

    def truth(self, constraint: Expr) -> Expr:
        return self._flatten(constraint).value

    def required(self, expr: Expr) -> Expr:
        """Plain arithmetic for an expression that every solution must define."""
        if expr._is_simple:
            return expr
        stack = [expr]
        while stack:
            checkpoint()
            node = stack.pop()
            if not node._is_simple and node not in self._required and not isinstance(node, Constraint):
                self._required.add(node)
                stack += node.args[:1] if node.op == "element" else node.args
        flat = self._flatten(expr)
        for need in flat.needs:
            self._insist(need)
        return flat.value

    def optional(self, expr: Expr) -> Flat:
        return self._flatten(expr)

    def _insist(self, truth: Expr) -> None:
        self._namer.constraints.append(compare(">=", truth, 1, self._namer.origin))

    def _flatten(self, root: Expr) -> Flat:
        if root._is_simple:
            return Flat(root)
        flat = self._flat
        stack: list[tuple[Expr, Iterator[Expr]]] = [] if root in flat else [(root, self._children(root))]
        while stack:
            checkpoint()
            node, children = stack[-1]
            for child in children:
                if child not in flat:
                    if not child._is_simple:
                        stack.append((child, self._children(child)))
                        break
                    flat[child] = Flat(child)
            else:
                stack.pop()
                made = self._rewrite(node, [flat[arg] for arg in node.args])
                is_short = len(made.needs) <= _MOST_NEEDS
                flat[node] = made if is_short else Flat(made.value, (self._namer.all_true(made.needs),))
        return flat[root]

    def _children(self, node: Expr) -> Iterator[Expr]:
        if isinstance(node, GlobalConstraint):
            self._pieces[node] = node.decompose()
            return iter([*node.args, *self._pieces[node]])
        return iter(node.args)

    def _rewrite(self, node: Expr, args: list[Flat]) -> Flat:
        namer = self._namer
        if node.op == "element":
            return self._element(args[0], args[1:], node in self._required)
        values = [arg.value for arg in args]
        needs = tuple(dict.fromkeys(need for arg in args for need in arg.needs))
        if isinstance(node, Comparison):
            return Flat(namer.all_true([namer.truth(compare(node.op, values[0], values[1])), *needs]))
        if isinstance(node, GlobalConstraint):
            pieces = [self._flat[piece].value for piece in self._pieces[node]]
            return Flat(namer.all_true([*map(self._is_defined, args), *pieces]))
        if isinstance(node, Constraint):
            if node.op == "not":
                return Flat(negation(values[0]))
            return Flat(namer.all_true(values) if node.op == "and" else namer.any_true(values))
        is_same = all(value is arg for value, arg in zip(values, node.args, strict=True))
        rebuilt = node if is_same else apply(node.op, *values)
        if self._jumps.is_on_reals(rebuilt):
            return self._jump(Flat(rebuilt, needs), node in self._required)
        if is_same:
            return Flat(node)
        if node.op == "**" and values[1].is_integer and not node.args[1].is_integer:
            # The exponent now looks whole, which must not admit a negative base, or 0**0.
            is_positive = namer.any_true(namer.truth(compare(">", value, 0)) for value in values)
            needs = (*needs, namer.truth(compare(">=", values[0], 0)), is_positive)
        if node.is_integer and not rebuilt.is_integer:  # a power whose exponent is no longer seen to be nonnegative
            rebuilt = apply("**", values[0], abs(values[1]))
        return Flat(rebuilt, needs)

    def _jump(self, flat: Flat, is_required: bool) -> Flat:
        """Its variable must always have a value, so where the term has none, it gets harmless arguments."""
        namer, (node, needs) = self._namer, flat
        top, *divisors = node.args
        conditions = [] if is_required or is_total(top) else [compare("==", top, top)]
        if not is_required:
            conditions += [compare("!=", d, 0) for d in divisors if not (isinstance(d, Constant) and d.value)]
        is_fine = namer.all_true(map(namer.truth, conditions))
        if isinstance(is_fine, Constant) and not is_fine.value:
            return Flat(FALSE, (FALSE,))
        if not isinstance(is_fine, Constant):
            args = [arg if isinstance(arg, Constant) else namer.select(is_fine, [TRUE, arg]) for arg in node.args]
            node, needs = apply(node.op, *args), (*needs, is_fine)
        return Flat(self._jumps.without_jump(node), needs)

    def _is_defined(self, flat: Flat) -> Expr:
        own = [] if is_total(flat.value) else [self._namer.truth(compare("==", flat.value, flat.value))]
        return self._namer.all_true([*own, *flat.needs])

    def _element(self, index: Flat, options: Sequence[Flat], is_required: bool) -> Flat:
        namer, chooser, count = self._namer, index.value, len(options)
        if isinstance(chooser, Constant) or not options:
            is_inside = isinstance(chooser, Constant) and 0 <= chooser.value < count
            chosen = (
                options[int(chooser.value)] if isinstance(chooser, Constant) and is_inside else Flat(FALSE, (FALSE,))
            )
            return Flat(chosen.value, (*index.needs, *chosen.needs))
        values = [option.value for option in options]
        # Where the element is required, the selection itself sees to the range and to the arithmetic's domain.
        defined = [namer.all_true(option.needs) if is_required else self._is_defined(option) for option in options]
        conditions = [
            namer.any_true([namer.truth(compare("!=", chooser, k)), truth])
            for k, truth in enumerate(defined)
            if not (isinstance(truth, Constant) and truth.value)
        ]
        if is_required:
            return Flat(namer.select(chooser, values), (*index.needs, *conditions))
        in_range = [namer.truth(compare(">=", chooser, 0)), namer.truth(compare("<=", chooser, count - 1))]
        is_fine = namer.all_true([*in_range, *conditions])
        if isinstance(is_fine, Constant) and is_fine.value:
            return Flat(namer.select(chooser, values), index.needs)
        # Elsewhere the new variable must have some value whatever the user's variables are, so it gets a spare one.
        spare = next((value for value in values if isinstance(value, Constant)), FALSE)
        safe_index = namer.select(is_fine, [constant(count), chooser])
        return Flat(namer.select(safe_index, [*values, spare]), (*index.needs, is_fine))
