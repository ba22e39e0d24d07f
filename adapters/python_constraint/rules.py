"""Rules: constraints that can filter domains, and state themselves to python-constraint."""

from collections.abc import Callable, Iterable, Mapping, Sequence

import constraint as library

from hybrid.backend import Domain, double_above, double_below

from .budget import Budget
from .formula import Formula
from .listing import (
    Domains,
    Posted,
    count_combinations,
    domain_of,
    is_fixed,
    members,
    solutions,
    supported,
    to_library,
    union,
    without,
)

Point = Mapping[int, int]
Filtered = dict[int, Domain] | None  # domains within the given ones, perhaps empty; None if there is no solution

WORK_PER_TERM = 50
_MOST_COMBINATIONS = 100  # that are tried to filter with one constraint


class Rule:
    def __init__(self, scope: Iterable[int], size: int = 0) -> None:
        self.scope = list(dict.fromkeys(scope))
        self.cost = WORK_PER_TERM * (2 + max(size, len(self.scope)))

    def holds(self, point: Point) -> bool:
        raise NotImplementedError

    def filter(self, domains: Domains, budget: Budget) -> Filtered:
        """Keeps the values that occur in a solution, if one variable is open or the open ones have few values."""
        fixed, free = self.divide(domains)
        if not free:
            return {} if self.holds(fixed) else None
        if not is_worth_listing(free, domains):
            return {}
        return supported(free, solutions(free, [self.post(domains, budget)], domains, budget))

    def post(self, domains: Domains, budget: Budget) -> Posted:
        point, free = self.divide(domains)

        def check(*values: int) -> bool:
            budget.spend(self.cost)
            point.update(zip(free, values, strict=True))
            return self.holds(point)

        return Posted(library.FunctionConstraint(check), free, 0)

    def divide(self, domains: Domains) -> tuple[dict[int, int], list[int]]:
        """The values of its fixed variables, and the others."""
        fixed = {k: int(domains[k].lo) for k in self.scope if is_fixed(domains[k])}
        return fixed, [k for k in self.scope if k not in fixed]


def is_worth_listing(free: Sequence[int], domains: Domains) -> bool:
    if len(free) == 1:
        return members(domains[free[0]]) is not None
    return count_combinations(free, domains) <= _MOST_COMBINATIONS


class Predicate(Rule):
    """Any test on the values of its variables."""

    def __init__(self, scope: Iterable[int], test: Callable[[Point], bool], size: int = 0) -> None:
        super().__init__(scope, size)
        self._test = test

    def holds(self, point: Point) -> bool:
        try:
            return self._test(point)
        except OverflowError:  # too large to tell, so the point stays
            return True


class Result(Predicate):
    """`variable == formula`. Only the formula's variables are listed, so the result may have any domain."""

    def __init__(self, variable: int, formula: Formula) -> None:
        super().__init__([variable, *formula.scope], lambda point: formula.at(point) == point[variable], formula.size)
        self._variable, self._formula = variable, formula

    def filter(self, domains: Domains, budget: Budget) -> Filtered:
        point, free = self.divide(domains)
        inputs, wanted = [k for k in free if k != self._variable], domains[self._variable]
        if not is_worth_listing(inputs, domains):
            return {}
        kept, results = [], set()
        for assignment in solutions(inputs, [], domains, budget):
            budget.spend(self.cost)
            try:
                value = self._formula.at(point | assignment)
            except OverflowError:
                return {}
            if value is not None and value in wanted:
                kept.append(assignment)
                results.add(Domain(double_below(value), double_above(value), True))
        filtered = supported(inputs, kept)
        return None if filtered is None else {**filtered, self._variable: wanted & union(results)}


class Different(Rule):
    """All-different on `variable + shift`."""

    def __init__(self, terms: Sequence[tuple[int, int]]) -> None:
        super().__init__(k for k, _ in terms)
        self._terms = terms
        self._is_plain = len(self.scope) == len(terms) and len({shift for _, shift in terms}) == 1

    def holds(self, point: Point) -> bool:
        return len({point[k] + shift for k, shift in self._terms}) == len(self._terms)

    def filter(self, domains: Domains, budget: Budget) -> Filtered:
        """The library's forward checking, with a variable for each term that can be listed."""
        if all(is_fixed(domains[k]) for k in self.scope):
            return super().filter(domains, budget)
        terms = [(k, shift) for k, shift in self._terms if members(domains[k]) is not None]
        lists = {n: to_library(domains[k], shift) for n, (k, shift) in enumerate(terms)}
        budget.spend(WORK_PER_TERM / 5 * sum(map(len, lists.values())))
        assigned = {n: values[0] for n, values in lists.items() if len(values) == 1}
        if not library.AllDifferentConstraint()(list(lists), lists, assigned, True):
            return None
        if len(set().union(*lists.values())) < len(terms):
            return None
        filtered: dict[int, Domain] = {}
        for (k, shift), values in zip(terms, lists.values(), strict=True):
            if len(values) <= domains[k].size:
                filtered[k] = filtered.get(k, domains[k]) & domain_of(value - shift for value in values)
        return filtered

    def post(self, domains: Domains, budget: Budget) -> Posted:
        if not self._is_plain or count_combinations(self.scope, domains) == float("inf"):
            return super().post(domains, budget)
        # Filtering has already taken the fixed values from the others.
        return Posted(library.AllDifferentConstraint(), self.divide(domains)[1], self.cost)


class Choice(Rule):
    """The case that an index variable points to must hold. This states both reification and selection."""

    def __init__(self, index: int, cases: Sequence[Rule]) -> None:
        super().__init__([index, *(k for case in cases for k in case.scope)])
        self._index, self._cases = index, cases
        self.cost = max((case.cost for case in cases), default=WORK_PER_TERM)

    def holds(self, point: Point) -> bool:
        return 0 <= point[self._index] < len(self._cases) and self._cases[point[self._index]].holds(point)

    def filter(self, domains: Domains, budget: Budget) -> Filtered:
        """A value stays if it does in some case."""
        outcomes = []
        for number in domains[self._index].within(0, len(self._cases) - 1).values:
            case, chosen = self._cases[number], {self._index: domain_of([number])}
            budget.spend(case.cost)
            filtered = case.filter({k: domains[k] for k in case.scope} | chosen, budget)
            if filtered is not None and not any(domain.is_empty for domain in filtered.values()):
                outcomes.append(filtered | chosen)
        if not outcomes:
            return None
        common = [k for k in outcomes[0] if all(k in outcome for outcome in outcomes)]
        return {k: union(outcome[k] for outcome in outcomes) for k in common}


class ForbiddenBox(Rule):
    def __init__(self, ranges: Mapping[int, tuple[int, int]]) -> None:
        super().__init__(ranges)
        self._ranges = dict(ranges)

    def holds(self, point: Point) -> bool:
        return not all(lo <= point[k] <= hi for k, (lo, hi) in self._ranges.items())

    def filter(self, domains: Domains, budget: Budget) -> Filtered:
        escapes = [k for k, (lo, hi) in self._ranges.items() if domains[k].lo < lo or domains[k].hi > hi]
        if len(escapes) == 1:
            return {k: without(domains[k], *self._ranges[k]) for k in escapes}
        return {} if escapes else None


class ForbiddenPoints(Rule):
    """All the no-goods that fix the same variables, so that thousands cost one look-up."""

    def __init__(self, scope: Iterable[int]) -> None:
        super().__init__(scope)
        self.points: set[tuple[int, ...]] = set()

    def holds(self, point: Point) -> bool:
        return tuple(point[k] for k in self.scope) not in self.points
