"""What a box's rows say about orders of magnitude: a positive term needs a negative one that is nearly as large.

If |t| <= |u1| + ... + |un|, then |t| <= n * |uk| for some k. Between monomials that is linear in the logarithms of the
atoms, and it keeps its meaning where intervals have only infinity less infinity, or 0 times infinity.
"""

import math
import operator
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from .._kernel import Interval, interval
from ..compile.compiler import Statement
from ..compile.monomials import Enclosures, Expansions, Monomial, Polynomial, atom, collected
from ..model.numbers import Exact
from .fraction_simplex import Budget

_HUGE = 1e9
_NARROW = 100  # an atom whose ends are within this ratio counts as a constant
_GROWTH = 15  # the power that an exponential outgrows; it must be odd, for sinh
_STEEP_TANGENTS = (16, 64)  # x log x is at least k * x - exp(k - 1)
_AS_POWERS: dict[str, Exact] = {"abs": 1, "sqrt": Fraction(1, 2)}

Powers = tuple[tuple[int, Exact], ...]  # of the atoms' absolute values


class Term(NamedTuple):
    """Where its atoms are not 0, it is their powers times a number in `factor`."""

    factor: Interval
    powers: Powers


class Clause(NamedTuple):
    """The size of each `smaller` term is at most the sum of the `larger` ones' sizes. No smaller one's factor is 0."""

    smaller: Sequence[Term]
    larger: Sequence[Term]


class Dominance:
    def __init__(self, expansions: Expansions, ranges: Enclosures, budget: Budget) -> None:
        self.clauses: list[Clause] = []
        self.ranges = ranges
        self.nonzero: set[int] = set()  # atoms
        self.atoms: dict[int, None] = {}
        self._expansions, self._graph, self._budget = expansions, expansions.graph, budget
        self._undefined: list[int] = []  # atoms that no clause has yet tied to their arguments

    def add(self, statement: Statement) -> None:
        """Its slack counts, so that no solution of the search is lost."""
        polynomial = self._expansions.of(statement.node)
        if statement.variable is not None:
            self._add_row(collected([*polynomial.items(), (((statement.variable, 1),), -1)]), Interval(0))
        elif statement.op != "!=":
            lo = -math.inf if statement.op[0] == "<" else statement.value - statement.slack
            self._add_row(
                polynomial, Interval(lo, math.inf if statement.op[0] == ">" else statement.value + statement.slack)
            )
        self._define_atoms()

    def add_range(self, node: int, allowed: Interval) -> None:
        self._add_row(self._expansions.of(node), allowed)
        self._define_atoms()

    def is_extreme(self, k: int, power: Exact) -> bool:
        span = self.ranges.of(k)
        return interval.mag(span) > _HUGE if power > 0 else interval.mig(span) < 1 / _HUGE

    def _add_row(self, polynomial: Polynomial, allowed: Interval) -> None:
        self._budget.spend(10 + 20 * len(polynomial))
        self.nonzero.update(k for monomial in polynomial for k, power in monomial if power < 0)
        groups = self._grouped({monomial: weight for monomial, weight in polynomial.items() if monomial})
        terms = [self._term(*group) for group in groups]
        allowed -= Interval(polynomial.get((), 0))
        for sign, limit in ((1, allowed.hi), (-1, -allowed.lo)):
            if limit < math.inf:
                signed = [part for factor, monomial in groups for part in self._parts(sign * factor, monomial)]
                signed = _absorbed([*signed, Term(Interval(-limit), ())])
                self._add_clause([t for t in signed if t.factor.lo > 0], [t for t in signed if t.factor.lo < 0])
        for term, group in zip(terms, groups, strict=True) if math.isfinite(allowed.width) else ():
            if 0 in term.factor:  # its sign is unknown, but not its size
                others = [other for other in terms if other is not term]
                self._budget.spend(len(others) / 4)
                self._add_clause([self._term(*group, with_sign=False)], [*others, Term(allowed, ())])

    def _add_clause(self, smaller: list[Term], larger: list[Term]) -> None:
        if smaller := [term for term in smaller if 0 not in term.factor]:
            constant = sum((abs(t.factor) for t in larger if not t.powers), Interval(0))
            larger = [*(term for term in larger if term.powers), Term(constant, ())]
            if any(math.isinf(interval.mag(term.factor)) for term in larger):
                return
            self.clauses.append(Clause(smaller, [term for term in larger if interval.mag(term.factor)]))
            for k in (k for term in (*smaller, *larger) for k, _ in term.powers if k not in self.atoms):
                self.atoms[k] = None
                self._undefined.append(k)

    def _grouped(self, polynomial: Polynomial) -> list[tuple[Interval, Monomial]]:
        """Terms that differ only in bounded factors become one, if that shows their sign."""
        groups: dict[Monomial, list[Monomial]] = defaultdict(list)
        for monomial in polynomial:
            groups[tuple(item for item in monomial if self.is_extreme(*item))].append(monomial)
        terms = []
        for extreme, members in groups.items():
            rests = ((polynomial[own], tuple(item for item in own if item not in extreme)) for own in members)
            factor = sum((Interval(weight) * self.ranges.of_monomial(rest) for weight, rest in rests), Interval(0))
            apart = [(Interval(polynomial[monomial]), monomial) for monomial in members]
            # A factor that may be 0 has no least size, which the terms apart do have.
            is_worth_it = 0 not in factor or (
                _has_a_sign([factor]) and not _has_a_sign(self._term(*own).factor for own in apart)
            )
            is_one = extreme and len(members) > 1 and is_worth_it and math.isfinite(factor.width)
            terms += [(factor, extreme)] if is_one else apart
        return terms

    def _parts(self, factor: Interval, monomial: Monomial) -> list[Term]:
        """Terms whose sum is nowhere greater. One that is at least -c is at least its own size, less 2 * c."""
        term, span = self._term(factor, monomial), factor * self.ranges.of_monomial(monomial)
        if not (0 in term.factor and -_HUGE < span.lo < 0 and span.hi > _HUGE):
            return [term]
        size = self._term(factor, monomial, with_sign=False)
        return [Term(abs(size.factor), size.powers), Term(2 * Interval(span.lo), ())]

    def _term(self, factor: Interval, monomial: Monomial, with_sign: bool = True) -> Term:
        powers = []
        for k, power in monomial:
            span = self.ranges.of(k)
            if interval.mag(span) <= _NARROW * interval.mig(span) < _HUGE and (power > 0 or 0 not in span):
                factor *= self.ranges.of_monomial(((k, power),))
                continue
            powers.append((k, power))
            if power % 2 and span.lo < 0 and with_sign:
                factor = -factor if span.hi <= 0 else factor | -factor
        return Term(factor, tuple(powers))

    def _define_atoms(self) -> None:
        while self._undefined:
            node = self._undefined.pop()
            if (polynomial := self._expansions.of(node)) != atom(node):
                self._add_row(collected([*polynomial.items(), (((node, 1),), -1)]), Interval(0))
            else:
                for smaller, *larger in self._growth(node):
                    self._add_clause([smaller], larger)

    def _growth(self, node: int) -> Iterator[list[Term]]:
        """How a function's size compares with that of its argument: the first term is at most the sum of the rest."""
        name, a, b = self._graph.operation_of(node)
        if name == "variable":
            return
        span, own, root = self.ranges.of(a), _plain((node, 1)), Fraction(1, _GROWTH)
        exponent = _AS_POWERS.get(name)
        if name == "**" and not (terms := self._graph.terms_of(b)).weights:
            exponent = terms.offset
        if exponent:
            self.nonzero.update([a] if exponent < 0 else [])
            yield from ([own, _plain((a, exponent))], [_plain((a, exponent)), own])
        elif name in ("min", "max"):
            yield [own, _plain((a, 1)), _plain((b, 1))]
        elif name in ("log", "log10", "xlogx"):
            self.nonzero.add(a)
            base = int(name == "xlogx")
            yield [own, *(Term(Interval(_GROWTH), ((a, base + power),)) for power in (root, -root))]
            for slope in _STEEP_TANGENTS if base else ():
                yield [Term(Interval(slope), ((a, 1),)), own, Term(interval.exp(Interval(slope - 1)), ())]
        elif name in ("sinh", "cosh") or (name == "exp" and span.lo >= 0):
            yield [Term(1 / Interval(math.factorial(_GROWTH)), ((a, _GROWTH),)), own]
        elif name == "exp" and span.hi <= 0:
            self.nonzero.add(node)
            yield [_plain((a, _GROWTH), (node, 1)), Term(Interval(math.factorial(_GROWTH)), ())]


def _has_a_sign(factors: Iterable[Interval]) -> bool:
    span = reduce(operator.or_, factors)
    return span.lo >= 0 or span.hi <= 0


def _plain(*powers: tuple[int, Exact]) -> Term:
    return Term(Interval(1), powers)


def _absorbed(terms: list[Term]) -> list[Term]:
    """A sum that is nowhere greater, in which pure powers have paid for the mixed terms of their own order.

    In x**4 + y**4 - x**2 * y**2 no term dominates, but the last is at most half of the others (the means' inequality).
    """
    pure: dict[int, Term] = {}
    for term in terms:
        if len(term.powers) == 1 and term.factor.lo > 0:
            k, power = term.powers[0]
            pure[k] = term if k not in pure or pure[k].powers[0][1] < power else pure[k]
    paid: dict[int, Interval] = defaultdict(lambda: Interval(0))
    kept = []
    for term in terms:
        if (share := _share(term, pure)) is None:
            kept.append(term)
            continue
        for k, _ in term.powers:
            paid[k] += share
    if not paid or max(share.hi for share in paid.values()) >= 1:
        return terms
    lessened = {id(pure[k]): Interval(pure[k].factor.lo) * (1 - share) for k, share in paid.items()}
    return [Term(lessened.get(id(term), term.factor), term.powers) for term in kept]


def _share(term: Term, pure: dict[int, Term]) -> Interval | None:
    """The share of the pure powers that makes up for a negative term on the face that they span."""
    if (
        term.factor.lo >= 0
        or len(term.powers) < 2
        or not all(k in pure and p > 0 < pure[k].powers[0][1] for k, p in term.powers)
    ):
        return None
    parts = {k: Fraction(power, pure[k].powers[0][1]) for k, power in term.powers}
    if sum(parts.values()) != 1 or math.isinf(term.factor.lo):
        return None
    return Interval(-term.factor.lo) / _product(
        (Interval(pure[k].factor.lo) / part) ** Interval(part) for k, part in parts.items()
    )


def _product(factors: Iterable[Interval]) -> Interval:
    return math.prod(factors, start=Interval(1))
