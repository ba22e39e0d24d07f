"""Walks the kernel's contractor down and up a random search tree, and compares each node with brute force."""

from collections import Counter
from itertools import product
from math import prod

import hybrid as hy
from hybrid import _kernel
from hybrid.compile.compiler import Compiled
from hybrid.exchange.split import standard_form
from hybrid.interfaces.options import Options
from hybrid.presolve.problem import Submodel

KINDS = ("plain", "repeated", "large")


class Case:
    """Some variables with small domains, and terms on them. Only on a "plain" one can a filter be arc consistent.

    In a "repeated" one a variable occurs twice. In a "large" one some are declared huge or unbounded, then narrowed.
    """

    def __init__(self, rng, kind, count, pool, most_values=4):
        self.rng, self.kind, self.model = rng, kind, hy.Model()
        self.variables, self.domains, self.shifts = [], [], []
        self.without_holes = set()  # positions
        for _ in range(count):
            offset = rng.choice([0, 0, 1, -2, 70, -(10**9)])
            values = rng.sample(pool, min(len(pool), rng.randint(1, most_values)))
            self.shifts.append((self.declare(sorted(value - offset for value in values)), offset))
        if kind == "repeated":
            position, offset = rng.choice(self.shifts)
            self.shifts[rng.randrange(count)] = (position, offset + rng.choice([0, 0, 1]))
            self.shifts.append((position, offset + rng.choice([0, 1, -1])))
        self.terms = [self.variables[position] + offset for position, offset in self.shifts]

    def declare(self, values):
        """Adds a variable, and returns its position."""
        name, rng = f"x{len(self.variables)}", self.rng
        if self.kind != "large" or rng.random() < 0.4:
            self.variables.append(self.model.integer(name, values=values))
        elif rng.random() < 0.3:
            self.variables.append(self.model.integer(name, values=[*values, values[-1] + 10**6]))
        else:
            self.variables.append(self.model.integer(name, *rng.choice([(None, None), (-(10**15), 10**15)])))
            values = list(range(values[0], min(values[-1], values[0] + 3) + 1))
        self.domains.append(values)
        return len(self.variables) - 1

    def term_values(self, point):
        return [point[position] + offset for position, offset in self.shifts]

    def walk(self, holds, exact=(), exact_bounds=(), **options):
        """`holds(point)` is the truth. The variables at the positions `exact` must keep just their supported values."""
        solutions = [point for point in product(*self.domains) if holds(point)]
        contractor = contractor_of(self.model, **options)
        seen, saved = Counter(), []
        domains = self.domains
        is_alive = all(contractor.narrow(k, (values[0], values[-1])) for k, values in enumerate(domains))
        for _ in range(25):
            inside = [point for point in solutions if all(map(list.__contains__, domains, point))]
            supported = [sorted({point[k] for point in inside}) for k in range(len(domains))]
            if is_alive and contractor.propagate():
                left = [values_left(contractor, k, values) for k, values in enumerate(domains)]
                self._check(contractor, left, supported, len(inside), exact, exact_bounds)
                seen["narrowed" if left != domains else "kept"] += 1
                if any(len(values) > 1 for values in left):
                    saved.append((contractor.save(), left))
            else:
                assert not inside, (self.model.constraints, domains)
                seen["refuted"] += 1
            if not saved:
                break
            box, domains = saved[-1] if self.rng.random() < 0.7 else self.rng.choice(saved)
            contractor.restore(box)
            domains, is_alive = self._decide(contractor, list(domains))
        return seen

    def _decide(self, contractor, domains):
        is_alive = True
        open_ones = [k for k, values in enumerate(domains) if len(values) > 1]
        for k in self.rng.sample(open_ones, self.rng.choice([1, 1, min(2, len(open_ones)), len(open_ones)])):
            value, values = self.rng.choice(domains[k]), domains[k]
            if self.kind == "large" or k in self.without_holes or self.rng.random() < 0.5:
                domains[k] = self.rng.choice([[value], [other for other in values if other >= value]])
                is_alive &= contractor.narrow(k, (domains[k][0], domains[k][-1]))
            else:
                domains[k] = [other for other in values if other != value]
                is_alive &= contractor.narrow(k, (values[0], values[-1]), [(value, value)])
        return domains, is_alive

    def _check(self, contractor, left, supported, solution_count, exact, exact_bounds):
        story = (self.model.constraints, left, supported)
        assert all(set(needed) <= set(values) for needed, values in zip(supported, left, strict=True)), story
        if self.kind == "plain":
            assert all(left[k] == supported[k] for k in exact), story
            assert all(left[k][:1] + left[k][-1:] == supported[k][:1] + supported[k][-1:] for k in exact_bounds), story
        if contractor.is_entailed():
            assert solution_count == prod(map(len, left)), story
        else:
            assert prod(map(len, left)) > 1, story


def system_of(model, **options):
    chosen = Options(discrete="native", **options)
    problem = standard_form(Submodel(model.variables, model.constraints, model.objective), chosen)
    objective = problem.objective.variable if problem.objective else None
    return Compiled(problem.variables, problem.constraints, 0, objective, chosen).system


def contractor_of(model, **options):
    return _kernel.Contractor(system_of(model, **options))


def values_left(contractor, position, candidates):
    (lo, hi), holes = contractor.bounds(position), contractor.holes(position)
    return [value for value in candidates if lo <= value <= hi and not any(a <= value <= b for a, b in holes)]


def random_pool(rng, size):
    """Values that are consecutive, straddle the end of a word, or lie in several words."""
    base = rng.choice([0, -3, 10**12])
    shape = rng.choice([range(size), range(size), [0, *range(64 - size // 2, 64 + size)], range(0, 45 * size, 45)])
    return [base + step for step in shape][:size]


def assert_varied(seen):
    """Guards against cases so loose or so tight that they would pass without a filter."""
    assert all(seen[outcome] >= 10 for outcome in ("narrowed", "kept", "refuted")), seen
