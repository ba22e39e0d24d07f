"""Turns expressions into the kernel's nodes. Sums are flattened exactly, and equal parts become one node."""

import copy
import math
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from functools import cache, cached_property, reduce
from typing import Any

from .. import _kernel
from ..base.checkpoint import paced
from ..model.expression import FUNCTIONS, STEPS, Constant, Expr, Variable
from ..model.linear import LinearForm, is_linear_step, linear_form
from ..model.numbers import LARGEST_INTEGER, Exact, enclose, enclose_ratio, magnitude, times, whole_if_possible
from ..model.sparse import has_parts
from ..model.walk import bottom_up
from .entropy import power_of_itself, with_entropy
from .equalities import Equalities
from .sums import Sum

_LARGEST_OFFSET = 10**5  # of a denominator that is rewritten, in units of its largest weight
_SHORT = 100  # terms, for which the checkpoint of their form is enough
_LARGEST_DENOMINATOR = 10**9
_BINARY = frozenset({"*", "/", "//", "%", "**", "**whole", "min", "max", "atan2"})
_ONE = (1,)  # the key of the constant 1
_WITH_POLES = frozenset({"/", "//", "**", "**whole", "log", "log10", "tan", "atanh"})


def _times(terms: Sum, factor: int) -> Sum:
    weights = {node: whole_if_possible(weight * factor) for node, weight in terms.weights.items()}
    return Sum(weights, whole_if_possible(terms.offset * factor))


def _as_key(number: Exact) -> int | tuple[int, int]:
    ratio = number.as_integer_ratio()
    return ratio[0] if ratio[1] == 1 else ratio


def _enclose_key(key: int | tuple[int, int]) -> tuple[float, float]:
    return enclose(key) if isinstance(key, int) else enclose_ratio(*key)


class GraphBuilder:
    def __init__(
        self, system: _kernel.System, position: Mapping[Variable, int], rewrites: bool, known: Equalities | None = None
    ) -> None:
        """With `rewrites`, x * x, x * log(x) and x / (1 + x) get forms with x once, whose enclosures are exact."""
        self._equalities = known or Equalities(position)
        self._rewrites = rewrites
        self._system = system
        self._variable_count = len(position)
        self._integers = {k for variable, k in position.items() if variable.is_integer}
        self._terms: dict[Expr, tuple[Exact, int]] = {variable: (1, k) for variable, k in position.items()}
        self._operations: dict[int, tuple[str, int, int]] = {}
        self._unbounded = {k for v, k in position.items() if v.lo is None or v.hi is None}
        self._sums: dict[Expr, Sum] = {}
        self._nodes: dict[Hashable, int] = {}
        self._binaries = {k for v, k in position.items() if v.is_integer and v.lo == 0 and v.hi == 1}
        self._position = position
        self._unaliased: Mapping[Any, int] = self._equalities.without_members(position)
        self._linear: dict[int, Sum] = {}
        self._enclose = cache(_enclose_key)
        self._has_logarithm = False

    def continued_in(self, system: _kernel.System) -> "GraphBuilder":
        """A builder for a copy of the system, which leaves this one as it is."""
        other = copy.copy(self)
        vars(other).update({name: own.copy() for name, own in vars(self).items() if isinstance(own, dict | set | list)})
        other._system = system
        return other

    def is_integer(self, node: int) -> bool:
        return node in self._integers

    def is_binary(self, node: int) -> bool:
        return node in self._binaries

    def is_variable(self, node: int) -> bool:
        return node < self._variable_count

    def is_linear(self, node: int) -> bool:
        """Whether it is a variable, or a sum of variables."""
        terms = self._linear.get(node)
        return (node if terms is None else max(terms.weights, default=-1)) < self._variable_count

    def terms_of(self, node: int) -> Sum:
        return self._linear.get(node) or Sum({node: 1}, 0)

    def factors_of(self, node: int) -> tuple[Sum, Sum] | None:
        """For a product; for a square, the same object twice."""
        if (factors := self.factor_nodes(node)) is None:
            return None
        first = self.terms_of(factors[0])
        return first, first if factors[0] == factors[1] else self.terms_of(factors[1])

    def factor_nodes(self, node: int) -> tuple[int, int] | None:
        name, a, b = self._operations.get(node) or ("", 0, 0)
        return (a, b) if name == "*" else (a, a) if name == "power" and b == 2 else None

    def operation_of(self, node: int) -> tuple[str, int, int]:
        """Its name and its arguments. "+" is any sum, and "power" has its whole exponent as the second."""
        return self._operations.get(node) or ("+" if node in self._linear else "variable", node, node)

    def arguments_of(self, node: int) -> Iterable[int]:
        name, a, b = self.operation_of(node)
        if name in ("+", "variable", "pi"):
            return self._linear[node].weights if name == "+" else ()
        return (a, b) if name in _BINARY else (a,)

    def may_be_unbounded(self, node: int) -> bool:
        """False only if it has no pole, and all its variables were declared with bounds."""
        return node in self._unbounded

    def square_of(self, terms: Sum) -> int:
        return self.power_of(self.node_of(terms), 2)

    def product_of(self, a: Sum, b: Sum) -> tuple[Exact, int]:
        """A nonzero factor and a node."""
        (left_factor, left), (right_factor, right) = self._factored(a), self._factored(b)
        factor, one = whole_if_possible(times(left_factor, right_factor)), self._nodes.get(_ONE)
        if one in (left, right):
            return factor, right if left == one else left
        is_square = left == right and self._rewrites
        return factor, self.power_of(left, 2) if is_square else self._keeping_integers("*", left, right)

    def quotient_of(self, top: int, bottom: int) -> int:
        return self._operation("/", top, bottom, False)

    def real_power_of(self, base: int, exponent: int) -> int:
        return self._operation("**", base, exponent, False)

    def extremum_of(self, name: str, a: Sum, b: Sum) -> int:
        return self._keeping_integers(name, self.node_of(a), self.node_of(b))

    def call(self, name: str, argument: int) -> int:
        """For a function whose values are not whole."""
        return self._operation(name, argument, argument, False)

    def sum_of(self, expr: Expr, minus: Expr | None = None, as_written: bool = False) -> Sum:
        """`expr`, or `expr - minus`, over the nodes of its nonlinear parts. `as_written` puts in no known equality."""
        form, terms = linear_form(expr, minus), self._terms
        for term in paced(form.weights) if len(form.weights) > _SHORT else form.weights:
            if term in terms:
                continue
            if (node := self._of_variables(term)) is not None:
                terms[term] = 1, node
                continue
            for part in bottom_up([term], known=terms, enter=has_parts):
                if type(part) is not Constant and not is_linear_step(part):
                    terms[part] = self._term(part) if (node := self._of_variables(part)) is None else (1, node)
        return self._flatten(form, as_written)

    def node_of(self, terms: Sum) -> int:
        weights, offset = terms
        if len(weights) == 1 and not offset:
            ((node, weight),) = weights.items()
            if weight == 1:
                return node
        nodes = sorted(weights)
        # Pairs hash much faster than fractions.
        numbers = [w if type(w) is int else _as_key(w) for w in (*map(weights.__getitem__, nodes), offset)]
        if (found := self._nodes.get(key := (*nodes, *numbers))) is None:
            is_integer = self._integers.issuperset(nodes) and tuple not in map(type, numbers)
            *ends, last = map(self._enclose, numbers)
            found = self._system.add_linear(list(zip(nodes, ends, strict=True)), last, is_integer)
            self._share(key, is_integer, found)
        self._linear[found] = terms
        if not self._unbounded.isdisjoint(nodes):
            self._unbounded.add(found)
        return found

    def _flatten(self, form: LinearForm, as_written: bool = False) -> Sum:
        weights: dict[int, Exact] = {}
        for term, weight in form.weights.items():
            factor, node = self._terms[term]
            share = weight if type(factor) is int and factor == 1 else whole_if_possible(times(factor, weight))
            weights[node] = whole_if_possible(weights[node] + share) if node in weights else share
        own, offset = (weights, form.offset) if as_written else self._equalities.substituted(weights, form.offset)
        if all(own.values()):
            return Sum(own, offset)
        # A nonlinear term stays at weight 0: the sum is undefined wherever it is.
        return Sum({k: w for k, w in own.items() if w or k >= self._variable_count}, offset)

    def _argument(self, expr: Expr) -> Sum:
        if type(expr) is Constant:
            return Sum({}, expr.value)
        if (found := self._sums.get(expr)) is None:
            if expr in self._terms:
                factor, node = self._terms[expr]
                found = Sum(*self._equalities.substituted({node: factor}, 0))
            else:
                found = self._equalities.as_argument(self._flatten(linear_form(expr)))
            self._sums[expr] = found
        return found

    def _factored(self, terms: Sum) -> tuple[Exact, int]:
        """A nonzero factor and a node, so that 2*x*y and 3*y*x share their product."""
        if not terms.weights and terms.offset:
            return terms.offset, self.node_of(Sum({}, 1))
        if terms.offset == 0 and len(terms.weights) == 1:
            ((node, weight),) = terms.weights.items()
            if weight:
                return weight, node
        return 1, self.node_of(terms)

    def _of_variables(self, expr: Expr) -> int | None:
        """A short cut to `_term` for the commonest ones: x * y, x ** 3 and exp(x)."""
        if not expr.args or (a := self._unaliased.get(expr.args[0])) is None:
            return None
        op, last = expr.op, expr.args[-1]
        if op == "*" and (b := self._unaliased.get(last)) is not None:
            return self.power_of(a, 2) if a == b and self._rewrites else self._keeping_integers("*", a, b)
        if op == "**" and type(last) is Constant and type(last.value) is int and 1 < last.value <= LARGEST_INTEGER:
            return self.power_of(a, last.value)
        return self.call(op, a) if op in FUNCTIONS else None

    def _term(self, expr: Expr) -> tuple[Exact, int]:
        if expr.op == "pi":
            pi = _kernel.interval.pi()
            if (node := self._nodes.get("pi")) is None:
                node = self._share("pi", False, self._system.add_linear([], (pi.lo, pi.hi), False))
            self._operations[node] = ("pi", node, node)
            return 1, node
        args = list(map(self._argument, expr.args))
        if (rewritten := self._rewritten(expr, args[0], args[-1])) is not None:
            return rewritten
        if expr.op == "*":
            return self.product_of(*args)
        if expr.op == "/":
            (left_factor, left), (right_factor, right) = map(self._factored, args)
            return whole_if_possible(Fraction(left_factor, right_factor)), self.quotient_of(left, right)
        if expr.op in STEPS:
            return self._step(expr.op, args[0])
        if expr.op in ("//", "%"):
            return self._whole_division(expr.op, *args)
        if expr.op == "**":
            return 1, self._raised(expr, self.node_of(args[0]), args[1])
        nodes = [self.node_of(arg) for arg in args]
        if expr.op in ("min", "max"):
            return 1, reduce(lambda a, b: self._keeping_integers(expr.op, a, b), nodes)
        return 1, self._operation(expr.op, nodes[0], nodes[-1], expr.op == "abs" and nodes[0] in self._integers)

    def _rewritten(self, expr: Expr, a: Sum, b: Sum) -> tuple[Exact, int] | None:
        if not self._rewrites:
            return None
        if expr.op == "*":
            found = (with_entropy(self, a, b) or with_entropy(self, b, a)) if self._has_logarithm else None
            return None if found is None else self._factored(found)
        is_real_power = expr.op == "**" and not expr.args[1].is_integer
        node = self._as_hyperbola(a, b) if expr.op == "/" else power_of_itself(self, a, b) if is_real_power else None
        return None if node is None else (1, node)

    def _step(self, name: str, arg: Sum) -> tuple[Exact, int]:
        scale = self._common_denominator(arg)
        if scale is None:
            node = self.node_of(arg)
            return 1, self._operation(name, node, node, True)
        if name == "sign":  # as a clamp, which knows that a positive integer is at least 1
            at_most_one = self._keeping_integers("min", self.node_of(_times(arg, scale)), self.node_of(Sum({}, 1)))
            return 1, self._keeping_integers("max", at_most_one, self.node_of(Sum({}, -1)))
        if scale == 1:
            return 1, self.node_of(arg)
        way = 1 if name == "floor" else -1
        return way, self._whole_division("//", _times(arg, way), Sum({}, 1))[1]

    def _whole_division(self, name: str, top: Sum, bottom: Sum) -> tuple[Exact, int]:
        scale = self._common_denominator(top, bottom) or 1
        a, b = self.node_of(_times(top, scale)), self.node_of(_times(bottom, scale))
        node = self._operation(name, a, b, name == "//" or (a in self._integers and b in self._integers))
        return 1 if name == "//" else whole_if_possible(Fraction(1, scale)), node

    def _common_denominator(self, *sums: Sum) -> int | None:
        """Of sums of integers. Times that, doubles hold them exactly, and no rounding can carry them over a jump."""
        if not all(self._integers.issuperset(terms.weights) for terms in sums):
            return None
        scale = math.lcm(*(number.denominator for terms in sums for number in (terms.offset, *terms.weights.values())))
        return scale if scale <= _LARGEST_DENOMINATOR else None

    def _as_hyperbola(self, top: Sum, bottom: Sum) -> int | None:
        """(k b + c) / b as k + c / b, in which b occurs once: its enclosure is exact, and its convexity shows."""
        if not top.weights or top.weights.keys() != bottom.weights.keys():
            return None
        if not all(bottom.weights.values()):
            return None
        movement = max(magnitude(weight) * self._sizes.get(node, 1) for node, weight in bottom.weights.items())
        if magnitude(bottom.offset) > _LARGEST_OFFSET * movement:
            return None  # b barely moves, so k and c / b could cancel and take the quotient's digits with them
        ratios = {Fraction(weight, bottom.weights[node]) for node, weight in top.weights.items()}
        if len(ratios) > 1:
            return None
        ratio = ratios.pop()
        inverse = self._operation("/", self.node_of(Sum({}, 1)), self.node_of(bottom), False)
        return self.node_of(
            Sum({inverse: whole_if_possible(top.offset - ratio * bottom.offset)}, whole_if_possible(ratio))
        )

    @cached_property
    def _sizes(self) -> dict[int, Exact]:
        listed = self._position.items()
        return {k: min(1, max(-v.lo, v.hi)) for v, k in listed if v.lo is not None and v.hi is not None}

    def _raised(self, expr: Expr, base: int, power: Sum) -> int:
        fixed = None if power.weights else power.offset
        if not expr.args[1].is_integer:
            if fixed == Fraction(1, 2):
                return self._operation("sqrt", base, base, False)
            return self._operation("**", base, self.node_of(power), False)
        if fixed is None or magnitude(fixed) > LARGEST_INTEGER:
            return self._operation("**whole", base, self.node_of(power), expr.is_integer)
        return base if fixed == 1 else self.power_of(base, int(fixed))

    def power_of(self, base: int, exponent: int) -> int:
        if base in self._binaries and exponent > 0:
            return base
        if (node := self._nodes.get(key := ("power", base, exponent))) is not None:
            return node
        node = self._share(key, base in self._integers and exponent >= 0, self._system.add_power(base, exponent))
        self._operations[node] = key
        if exponent < 0 or base in self._unbounded:
            self._unbounded.add(node)
        return node

    def _keeping_integers(self, name: str, a: int, b: int) -> int:
        """For the operations that commute, and whose result on integers is an integer."""
        node = self._operation(name, a if a < b else b, b if a < b else a, a in self._integers and b in self._integers)
        if name == "*" and a in self._binaries and b in self._binaries:
            self._binaries.add(node)
        return node

    def _operation(self, name: str, a: int, b: int, is_integer: bool) -> int:
        operation = name, a, b
        if (node := self._nodes.get(key := (operation, "whole") if is_integer else operation)) is not None:
            return node
        node = self._share(key, is_integer, self._system.add_operation(name, a, b, is_integer))
        self._has_logarithm = self._has_logarithm or name in ("log", "log10")
        self._operations[node] = operation
        if name in _WITH_POLES or a in self._unbounded or b in self._unbounded:
            self._unbounded.add(node)
        return node

    def _share(self, key: Hashable, is_integer: bool, node: int) -> int:
        self._nodes[key] = node
        if is_integer:
            self._integers.add(node)
        return node
