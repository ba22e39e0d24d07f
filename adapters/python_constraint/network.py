"""A set of rules, filtered to their fixpoint, and solved by the library once few combinations are left."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from hybrid.backend import Domain, is_significant

from .budget import Budget
from .listing import Domains, is_fixed, members, solutions
from .rules import Rule

Queue = dict[Rule, None]  # a set that keeps its order

_WORK_PER_FILTER = 1500


class Network:
    def __init__(self, rules: Iterable[Rule], budget: Budget) -> None:
        self.rules = list(rules)
        self.budget = budget
        self.watchers: dict[int, Queue] = defaultdict(dict)
        for rule in self.rules:
            for position in rule.scope:
                self.watchers[position][rule] = None
        self.scope = sorted(self.watchers)

    def propagate(self, domains: dict[int, Domain], queue: Queue) -> bool:
        """Narrow in place. False if no solution is left. If the budget ends it, the queue has what remains to do."""
        while queue:
            rule = next(iter(queue))
            self.budget.spend(_WORK_PER_FILTER + rule.cost)
            filtered = rule.filter(domains, self.budget)
            del queue[rule]
            if filtered is None:
                return False
            for position, domain in filtered.items():
                if domain.is_empty:
                    return False
                if domain != domains[position]:
                    if is_significant(domains[position], domain):
                        queue.update(self.watchers[position])
                    domains[position] = domain
        return True

    def solutions(self, free: Sequence[int], domains: Domains) -> Iterator[dict[int, int]]:
        """Of domains at their fixpoint, for the `free` variables. A rule with another open variable is left out."""
        listed = set(free)
        rules = dict.fromkeys(rule for position in free for rule in self.watchers[position])
        posted = [
            rule.post(domains, self.budget)
            for rule in rules
            if all(k in listed or is_fixed(domains[k]) for k in rule.scope)
        ]
        return solutions(free, posted, domains, self.budget)


def listable(positions: Iterable[int], domains: Domains) -> list[int]:
    """The open variables whose values can be listed."""
    return [k for k in positions if not is_fixed(domains[k]) and members(domains[k]) is not None]


def halves(domain: Domain) -> tuple[Domain, Domain]:
    middle = (int(domain.lo) + int(domain.hi)) // 2
    return domain.within(-math.inf, middle), domain.within(middle + 1, math.inf)
