"""The system that the relaxation reads: a copy in which rows are stated again, so that their convexity shows.

Propagation and proofs keep the model as it was written.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from .. import _kernel
from ..base.checkpoint import paced
from ..model.expression import Variable
from ..model.numbers import Exact, double_above
from .cones import as_cone
from .distributing import identities
from .estimates import Estimates
from .forms import combined, single
from .graph import GraphBuilder
from .shapes import Shapes
from .signomials import in_logarithms
from .signs import Signs
from .sums import Sum

Limit = tuple[int, str, Exact, Exact]  # `node op value` holds at each solution, and its slack

_SIDES = {"<=": (1,), "<": (1,), ">=": (-1,), ">": (-1,), "==": (1, -1), "!=": ()}


def restated(
    written: _kernel.System,
    graph: GraphBuilder,
    variables: Sequence[Variable],
    limits: Iterable[Limit],
    objective: int,
    slack: Exact,
) -> _kernel.System:
    """`objective` is a variable, or -1."""
    rows = _kernel.nonlinear_rows(written)
    if not rows:
        return written
    system = _kernel.copy_system(written)
    restating = _Restating(system, graph.continued_in(system), variables, limits, slack)
    return system if restating.run(rows, objective) else written


class _Restating:
    def __init__(
        self,
        system: _kernel.System,
        graph: GraphBuilder,
        variables: Sequence[Variable],
        limits: Iterable[Limit],
        slack: Exact,
    ) -> None:
        self._system, self._graph = system, graph
        self._limits: dict[tuple[int, int], tuple[Exact, Exact]] = {}  # sign * node <= limit exactly, and its slack
        for node, op, value, room in paced(limits):
            for sign in _SIDES[op]:
                own, old = (value if sign > 0 else -value, room), self._limits.get((node, sign))
                self._limits[node, sign] = own if old is None else min(own, old)
        self._shapes = Shapes(graph, Signs(variables, self._exact_rows(len(variables))), slack)
        self._estimates = Estimates(self._shapes)
        self._has_changed = False

    def run(self, rows: list[tuple[int, tuple[float, float], int]], objective: int) -> bool:
        replaced, uses = [], Counter[int]()
        for node, (lo, hi), defines in paced(rows):
            terms = self._shapes.terms_of(node)
            if defines < 0:
                sides = [(sign, limit) for sign, limit in ((1, hi), (-1, -lo)) if math.isfinite(limit)]
                done = [self._restate(node, terms, sign, limit) for sign, limit in sides]
                if done and all(done):
                    replaced.append(node)
                    continue
            elif defines == objective:
                if (below := self._estimates.below(terms)) is not None:
                    self._system.minimize(defines, self._graph.node_of(below))
                    self._has_changed, terms = True, below
            else:
                for sign in (1, -1):
                    if (below := self._estimates.below(combined((sign, terms)))) is not None:
                        self._require(combined((1, below), (-sign, single(defines))), 0)
            uses.update(k for k in terms.weights if self._graph.factors_of(k))
        # A row still tells the others something if they have its products.
        _kernel.leave_out(self._system, [k for k in replaced if uses.keys().isdisjoint(self._graph.terms_of(k)[0])])
        for identity in identities(self._graph, uses):
            self._require(identity, 0, least=0)
        for node in sorted(self._shapes.nonnegative):
            self._system.require(node, _kernel.Row.within((0, math.inf), (-math.inf, math.inf), False, False))
        return self._has_changed

    def _restate(self, node: int, terms: Sum, sign: int, limit: float) -> bool:
        """For `sign * terms <= limit`."""
        signed = terms if sign > 0 else Sum({k: -w for k, w in terms.weights.items()}, -terms.offset)
        exact = self._limits.get((node, sign))
        if exact and (cone := as_cone(self._shapes, Sum(signed.weights, signed.offset - exact[0]))) is not None:
            return self._require(cone, exact[1])
        if (logs := in_logarithms(self._shapes, Sum(signed.weights, signed.offset - Fraction(limit)))) is not None:
            return self._require(logs, 0)
        below = self._estimates.below(signed)
        return below is not None and self._require(below, Fraction(limit))

    def _require(self, terms: Sum, most: Exact, least: float = -math.inf) -> bool:
        row = _kernel.Row.within((least, double_above(most)), (-math.inf, math.inf), False, False)
        self._system.require(self._graph.node_of(terms), row)
        self._has_changed = True
        return True

    def _exact_rows(self, variable_count: int) -> Iterator[Sum]:
        for (node, sign), (limit, _) in self._limits.items():
            weights, offset = self._graph.terms_of(node)
            if weights and max(weights) < variable_count:
                yield Sum({k: w if sign > 0 else -w for k, w in weights.items() if w}, sign * offset - limit)
