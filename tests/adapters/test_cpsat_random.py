"""The CP-SAT back-end against brute force, on random models and random sequences of calls."""

import math
import operator
from fractions import Fraction
from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

import hybrid as hy
from hybrid.adapters.cpsat import CpSat
from hybrid.interfaces.backend import Part
from hybrid.interfaces.domain import Domain
from hybrid.model.evaluate import Evaluator

RELATIONS = [operator.eq, operator.ne, operator.le, operator.lt, operator.ge, operator.gt]
SMALL = [1, -1, 2, -3, 5, Fraction(1, 2), Fraction(-2, 3)]
LARGE = [1, -1, 3, 2**13 + 1, -(2**27) + 1, 2**29, 2**31 + 1, -(2**45)]


def random_expression(rng, pool, numbers):
    a, b, number = rng.choice(pool), rng.choice(pool), rng.choice(numbers)
    choices = [a + number * b, a - b + number, a * b, -a, abs(a), a / number, a ** rng.randint(0, 3)]
    return rng.choice([*choices, hy.min(a, b), hy.max(a, b, number)])


def random_model(rng, numbers):
    """Limits are taken near the values at one point, so that most constraints are tight and many models feasible."""
    model = hy.Model()
    for index in range(rng.randint(1, 3)):
        step = int(rng.choice(numbers)) or 1
        model.integer(f"x{index}", values=[rng.randint(-3, 3) + rng.choice([0, 0, step]) for _ in range(4)])
    pool = list(model.variables)
    near = Evaluator({variable: rng.choice(variable.values) for variable in pool})
    for _ in range(rng.randint(1, 3)):
        if rng.random() < 0.25:
            terms = [variable + rng.randint(-1, 1) for variable in model.variables]
            model.add(hy.all_different(terms, rng.choice([[], [rng.randint(-3, 3)], terms[:1]])))
            continue
        for _ in range(rng.randint(1, 2)):
            pool.append(random_expression(rng, pool, numbers))
        model.add(rng.choice(RELATIONS)(pool[-1], near.value(pool[-1]) + rng.choice([0, 0, 1, -1, Fraction(1, 7)])))
    return model


def among(values):
    return Domain.from_ranges((value, value) for value in sorted(set(values)))


def walk(rng, numbers):
    """Narrow and widen at random, and check each call. For a fixed point, yields (is a solution, was kept)."""
    model = random_model(rng, numbers)
    variables = model.variables
    points = product(*(variable.values for variable in variables))
    solutions = [point for point in points if not hy.check(model, dict(zip(variables, point, strict=True)))]
    backend = CpSat(Part(variables, model.constraints, seed=rng.randint(0, 9)))
    domains = {position: Domain.of(variable) for position, variable in enumerate(variables)}
    for _ in range(6):
        size = rng.choice([1, 1, 3, 12])
        changes = {at: among(rng.choices(variables[at].values, k=size)) for at in domains if rng.random() < 0.7}
        domains |= changes
        alive = [point for point in solutions if all(point[at] in domain for at, domain in domains.items())]
        narrowed = backend.narrow(changes, math.inf)
        if all(domain.size == 0 for domain in domains.values()):
            yield bool(alive), narrowed is not None
        if narrowed is None:
            assert not alive
            continue
        for at, domain in narrowed.items():
            assert set(domain.values) < set(domains[at].values)
            assert all(point[at] in domain for point in alive)
        domains |= narrowed


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.randoms(use_true_random=True))
def test_no_solution_is_lost_and_a_fixed_violation_is_refuted(rng):
    for is_solution, was_kept in walk(rng, SMALL):
        assert is_solution == was_kept


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.randoms(use_true_random=True))
def test_no_solution_is_lost_among_large_numbers(rng):
    for is_solution, was_kept in walk(rng, LARGE):
        assert was_kept or not is_solution
