"""Every kind of constraint against brute force: narrowed, listed and minimised, while facts and domains change."""

import math
import random

import pytest

import hybrid as hy
from hybrid.adapters.cpsat import CpSat
from hybrid.base.clock import Clock
from hybrid.interfaces.backend import Cut, Nogood
from hybrid.interfaces.domain import Domain
from support.cpsat import AMPLE, among, backend, listed, narrow, span, standard
from support.cpsat_models import KINDS, random_model, solutions_of
from support.global_cases import NAMES, case


def random_fact(rng):
    positions = rng.sample(range(4), rng.randint(1, 3))
    if rng.random() < 0.5:
        ranges = {at: tuple(sorted(rng.choices(range(-1, 4), k=2))) for at in positions}
        return Nogood(ranges), lambda point: not all(lo <= point[at] <= hi for at, (lo, hi) in ranges.items())
    cut = Cut({at: rng.randint(-4, 4) for at in positions}, rng.randint(-6, 1))
    return cut, lambda point: sum(weight * point[at] for at, weight in cut.weights.items()) >= cut.least


def check_proposals(solver, rng, wanted):
    assert listed(solver, range(4)) == wanted
    positions = rng.sample(range(4), rng.randint(1, 3))
    projected = {tuple(point[at] for at in positions) for point in wanted}
    assert listed(solver, positions) == projected
    assignments, is_exhausted, bound = solver.propose(positions, positions[0], 9, AMPLE, Clock())
    assert {tuple(assignment.values()) for assignment in assignments} <= projected
    assert is_exhausted == (not wanted)
    assert bound == min((point[0] for point in projected), default=math.inf)
    assert not wanted or assignments[0][positions[0]] == bound


def check_walk(seed, kind):
    rng = random.Random(f"{kind} {seed}")
    model = random_model(rng, kind)
    solutions, solver, facts = solutions_of(model), backend(model, seed), []
    declared = dict(enumerate(map(Domain.of, standard(model).variables)))
    for draws in (99, 4, 1):
        domains = declared | {at: among(*rng.choices(declared[at].values, k=draws)) for at in range(4)}
        alive = {point for point in solutions if all(value in domains[at] for at, value in enumerate(point))}
        narrowed = solver.narrow(domains, math.inf)
        assert narrowed is not None or not alive
        assert all(point[at] in (domains | narrowed)[at] for point in alive for at in range(4))
        if draws == 1:
            assert (narrowed is not None) == bool(alive)
            return
        check_proposals(solver, rng, {point for point in alive if all(holds(point) for holds in facts)})
        fact, holds = random_fact(rng)
        solver.learn(fact)
        facts.append(holds)


@pytest.mark.parametrize("kind", KINDS)
def test_against_brute_force(kind):
    for seed in range(25):
        check_walk(seed, kind)


@pytest.mark.parametrize("name", NAMES)
def test_each_global_against_its_own_predicate(name):
    checked = 0
    for seed in range(8):
        drawn = case(name, seed, plain=True)
        is_negated = seed % 4 == 3
        drawn.model.add(~drawn.constraint if is_negated else drawn.constraint)
        if all(map(CpSat.supports, standard(drawn.model).constraints)):
            assert listed(backend(drawn.model), range(len(drawn.domains))) == set(drawn.solutions(is_negated))
            checked += 1
    assert checked >= 4


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("hy.table([x, y], [(0, 1), (2, 3), (0.5, 2)])", {0: among(0, 2), 1: among(1, 3)}),
        ("hy.forbidden_table([x, 1], [(0, 1), (2, 1), (3, 0)])", {0: among(1, 3)}),
        ("hy.all_different(x, 0, 2, except_=0)", {0: among(0, 1, 3)}),
        ("hy.circuit([1, x, y])", {0: among(2), 1: among(0)}),
        ("hy.inverse([x, y], [1, z])", {0: among(1), 1: among(0), 2: among(0)}),
        ("hy.automaton([x, y], [(0, 1, 1), (0, 3, 1), (1, 2, 0)], 0, [0])", {0: among(1, 3), 1: among(2)}),
        ("hy.no_overlap([x, 0], [2, 2])", {0: span(2, 3)}),
        ("hy.cumulative([x, 0, 1], [2, 2, 1], [1, 1, 1], 2)", {0: span(2, 3)}),
        ("hy.global_cardinality([x, y, 1], {1: 1, 3: 2})", {0: among(3), 1: among(3)}),
        ("hy.element([7, 1, 9], x) >= 5", {0: among(0, 2)}),
        ("hy.implies(x >= 0.5, x >= 4 + y)", {0: among(0)}),
    ],
)
def test_it_narrows(text, expected):
    model = hy.Model()
    model.add(eval(text, {"hy": hy, **{name: model.integer(name, 0, 3) for name in "xyz"}}))
    assert {at: domain for at, domain in narrow(model).items() if at < 3} == expected


def test_exceptions_on_domains_too_wide_to_list():
    model = hy.Model()
    x, y = model.integer("x", shape=2)
    model.add(hy.all_different(x, y, y + 1, except_=[0, 7]))
    solver = backend(model)
    solver.narrow({0: span(0, 2), 1: span(-1, 1)}, math.inf)
    assert listed(solver, [0, 1]) == {(0, -1), (0, 0), (0, 1), (1, -1), (2, -1), (2, 0)}


def test_a_table_of_huge_values_waits_rather_than_fails():
    model = hy.Model()
    model.add(hy.table([model.integer("x", 0)], [[2**40]]))
    assert narrow(model) == {}
    assert narrow(model, {0: span(0, 9)}) is None


def test_other_globals_and_inexact_logic_are_refused():
    model = hy.Model()
    x, y = model.integer("x", 0, 3, shape=2)
    assert not any(map(CpSat.supports, [hy.k_diff([x, y], 2), hy.symmetric_all_different([x, y]), (x < 1) | (y < 1)]))
    model.add((x / y < 1) | (hy.sin(x) < 0), hy.element([x, model.real("real", 0, 1)], y) <= 2)
    refused = [constraint.op for constraint in standard(model).constraints if not CpSat.supports(constraint)]
    assert (refused.count("reified"), refused.count("selection")) == (2, 1)
