"""The search for assignments. It splits domains until what is left is small enough to hand to the library."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from hybrid.backend import Clock, Domain, Proposals

from .listing import Domains, count_combinations, is_fixed, members
from .network import Network, Queue, halves, listable

_MOST_COMBINATIONS = 2000
_WORK_PER_VARIABLE = 100


class _Node(NamedTuple):
    domains: dict[int, Domain]
    queue: Queue


class Search:
    def __init__(self, network: Network, positions: Sequence[int], minimize: int | None, most: int) -> None:
        self._network, self._positions, self._minimize, self._most = network, positions, minimize, most
        self._wanted = set(positions)
        self._scope = sorted({*network.scope, *positions})
        self._found: dict[tuple[int, ...], dict[int, int]] = {}
        self._least: float = math.inf

    def run(self, domains: Domains, effort: float, clock: Clock) -> Proposals:
        stack = [_Node({k: domains[k] for k in self._scope}, dict.fromkeys(self._network.rules))]
        with self._network.budget.limited(effort, lambda: clock.expired):
            while stack and not self._has_enough:
                children = self._visit(stack[-1])  # it stays on the stack until it is done with, for the bound's sake
                stack[-1:] = children
        found = list(self._found.values())
        if self._minimize is None:
            return Proposals(found, not stack)
        bound = min([self._least, *(node.domains[self._minimize].lo for node in stack)])
        return Proposals(found[::-1][: self._most], not stack and not found, bound)

    @property
    def _has_enough(self) -> bool:
        return self._minimize is None and len(self._found) >= self._most

    def _visit(self, node: _Node) -> list[_Node]:
        """What is left of the node, the next to visit last."""
        network, (domains, queue) = self._network, node
        network.budget.spend(_WORK_PER_VARIABLE * (1 + len(domains)))
        if self._minimize is not None and domains[self._minimize].hi >= self._least:
            domains[self._minimize] = domains[self._minimize].within(-math.inf, self._least - 1)
            if domains[self._minimize].is_empty:
                return []
            queue.update(network.watchers[self._minimize])
        if not network.propagate(domains, queue):
            return []
        undecided = [k for k in self._positions if not is_fixed(domains[k])]
        if not undecided and tuple(int(domains[k].lo) for k in self._positions) in self._found:
            return []
        free = listable(self._scope, domains)
        has_wide = any(members(domain) is None and not is_fixed(domain) for domain in domains.values())
        # A wide domain may yet become small, when the variables that define it are fixed.
        if not (undecided or free) or (not has_wide and count_combinations(free, domains) <= _MOST_COMBINATIONS):
            return [] if self._take_all(free, domains) else [node]
        k = min(
            [*undecided, *free], key=lambda k: (members(domains[k]) is None, k not in self._wanted, domains[k].size)
        )
        return [_Node({**domains, k: half}, dict(network.watchers[k])) for half in reversed(halves(domains[k]))]

    def _take_all(self, free: Sequence[int], domains: Domains) -> bool:
        """False if it had enough before the end."""
        for solution in self._network.solutions(free, domains):
            assignment = {k: solution[k] if k in solution else int(domains[k].lo) for k in self._positions}
            if self._minimize is not None:
                if assignment[self._minimize] >= self._least:
                    continue
                self._least = assignment[self._minimize]
            self._found[tuple(assignment.values())] = assignment
            if self._has_enough:
                return False
        return True
