"""What `learn` and `propose` promise, on every installed discrete back-end."""

import math
from itertools import permutations
from random import Random

import pytest

import hybrid as hy
from hybrid.backend import Clock, Cut, Domain, Nogood
from hybrid.exchange.native_filters import NativeFilters
from support.backend_cases import queens, small_case, standard
from support.backends import DISCRETE, SECONDS, Driver, is_inside, load, only

pytestmark = pytest.mark.parametrize("name", [*DISCRETE, NativeFilters.name])
PLENTY = 1e10


def propose(driver, positions, minimize=None, most=10_000, effort=PLENTY, clock=None):
    """The assignments as tuples, whether they are all, and the bound."""
    found, is_exhausted, bound = driver.backend.propose(
        list(positions), minimize, most, effort, clock or Clock(SECONDS)
    )
    assert all(set(assignment) == set(positions) for assignment in found)
    listed = [tuple(assignment[k] for k in positions) for assignment in found]
    assert len(set(listed)) == len(listed) <= most
    return listed, is_exhausted, bound


def driver_for(name, model):
    backend = load("discrete", name)
    return Driver(backend, *standard(model, backend.supports))


def permutation(size):
    model = hy.Model()
    model.add(hy.all_different(model.integer("x", 0, size - 1, shape=size)))
    return model


def questions(name, seeds):
    """A driver in a random box, some positions to ask for, and the assignments of them that are solutions."""
    backend = load("discrete", name)
    for seed in seeds:
        case, rng = small_case(backend, seed), Random(seed)
        driver = Driver(backend, case.variables, case.constraints)
        if not all(domain.is_integer and max(-domain.lo, domain.hi) < 10**6 for domain in driver.declared):
            continue
        driver.move_to(driver.declared if seed % 3 else case.random_box(rng))
        positions = rng.sample(range(case.written), rng.randint(min(1, case.written), case.written))
        inside = [solution for solution in case.solutions if is_inside(solution, driver.domains)]
        yield case, rng, driver, positions, {tuple(solution[k] for k in positions) for solution in inside}


def test_it_lists_exactly_the_solutions(name):
    sizes = []
    for case, _, driver, positions, expected in questions(name, range(70)):
        listed, is_exhausted, _ = propose(driver, positions)
        assert set(listed) == expected, f"{case}\n{positions} in {driver.domains}"
        assert is_exhausted
        sizes.append(len(listed))
    assert sum(size > 1 for size in sizes) >= 15


def test_it_respects_every_nogood_and_loses_nothing_to_a_cut(name):
    removed = 0
    for case, rng, driver, positions, expected in questions(name, range(50)):
        if not (expected and positions):
            continue
        allowed, at = set(expected), dict(enumerate(positions))
        for point in rng.choices(sorted(expected), k=3):
            chosen = rng.sample(list(at), rng.choice([len(at), rng.randint(1, len(at))]))
            ranges = {n: (int(point[n]), int(point[n]) + rng.choice([0, 0, 1])) for n in chosen}
            driver.backend.learn(Nogood({at[n]: ends for n, ends in ranges.items()}))
            allowed -= {each for each in expected if all(lo <= each[n] <= hi for n, (lo, hi) in ranges.items())}
        weights = [rng.randint(-3, 3) for _ in positions]
        totals = {each: int(sum(w * value for w, value in zip(weights, each, strict=True))) for each in expected}
        least = sorted(totals.values())[len(totals) // 3]
        driver.backend.learn(Cut(dict(zip(positions, weights, strict=True)), least))
        listed, is_exhausted, _ = propose(driver, positions)
        assert {each for each in allowed if totals[each] >= least} <= set(listed) <= allowed, str(case)
        assert is_exhausted
        removed += len(expected) - len(listed)
    assert removed >= 30


def test_minimising_gives_the_best_first_and_its_value_as_the_bound(name):
    solved = 0
    for case, _, driver, positions, expected in questions(name, range(50)):
        if not positions:
            continue
        listed, is_exhausted, bound = propose(driver, positions, positions[0], most=2)
        assert set(listed) <= expected, str(case)
        assert not is_exhausted or set(listed) == expected
        if expected:
            assert bound == listed[0][0] == min(expected)[0], str(case)
            solved += 1
        else:
            assert is_exhausted
    assert solved >= 15


def test_forbidding_each_batch_enumerates_everything_once(name):
    driver, seen, is_exhausted = driver_for(name, permutation(4)), [], False
    while not is_exhausted:
        batch, is_exhausted, _ = propose(driver, range(4), most=5)
        assert batch or is_exhausted
        seen += batch
        assert len(seen) <= 24
        for assignment in batch:
            driver.backend.learn(Nogood({k: (value, value) for k, value in enumerate(assignment)}))
    assert sorted(seen) == list(permutations(range(4)))


def test_a_nogood_without_ranges_leaves_nothing(name):
    driver = driver_for(name, permutation(3))
    driver.backend.learn(Nogood({}))
    assert propose(driver, range(3))[:2] == ([], True)


def test_no_positions_have_one_assignment_if_there_is_a_solution(name):
    assert propose(driver_for(name, queens(4)), [])[0] == [()]
    assert propose(driver_for(name, queens(3)), [])[:2] == ([], True)


def test_proposals_follow_the_domains_and_leave_them_as_they_were(name):
    driver = driver_for(name, permutation(3))
    assert driver.narrow({0: only(2)})
    assert sorted(propose(driver, range(3))[0]) == [(2, 0, 1), (2, 1, 0)]
    assert propose(driver, range(3), minimize=1)[0][0] == (2, 0, 1)
    assert driver.move_to(driver.declared)
    assert len(propose(driver, range(3))[0]) == 6


def test_a_variable_in_no_constraint_keeps_its_holes(name):
    model = permutation(2)
    model.integer("listed", values=[1, 4, 9])
    driver = driver_for(name, model)
    assert sorted(propose(driver, [2])[0]) == [(1,), (4,), (9,)]
    assert driver.narrow({2: Domain.from_ranges([(1, 1), (9, 9)])})
    assert sorted(propose(driver, [2])[0]) == [(1,), (9,)]


def test_a_variable_in_no_constraint_may_have_a_huge_domain(name):
    model = permutation(2)
    model.integer("wide", -(10**9), 10**9)
    driver = driver_for(name, model)
    assert len(propose(driver, range(3), most=7)[0]) == 7
    driver.backend.learn(Nogood({2: (-(10**9), 10**8)}))
    driver.backend.learn(Nogood({2: (10**8 + 3, 10**9)}))
    listed, is_exhausted, _ = propose(driver, range(3), effort=1e7)
    expected = {(*pair, 10**8 + step) for pair in ((0, 1), (1, 0)) for step in (1, 2)}
    assert set(listed) == expected if is_exhausted else set(listed) <= expected
    assert propose(driver, range(3), minimize=2, effort=1e7)[2] <= 10**8 + 1


@pytest.mark.parametrize("effort", [0, 1e3, 1e5, 1e6])
def test_a_stop_for_effort_claims_nothing_false(name, effort):
    driver = driver_for(name, permutation(12))
    listed, is_exhausted, _ = propose(driver, range(12), most=10**9, effort=effort)
    assert not is_exhausted
    assert all(sorted(assignment) == list(range(12)) for assignment in listed)
    assert driver.backend.work <= 3 * effort + 1e6
    _, is_exhausted, bound = propose(driver, range(12), minimize=5, effort=effort)
    assert not is_exhausted
    assert bound <= 0


def test_an_expired_clock_stops_it(name):
    driver = driver_for(name, permutation(12))
    for clock in (Clock(0), Clock(0.05)):
        assert not propose(driver, range(12), most=10**9, effort=math.inf, clock=clock)[1]


def test_proposals_and_work_repeat_exactly(name):
    def history():
        driver = driver_for(name, queens(6))
        return [(propose(driver, range(6), minimize, most=3), driver.backend.work) for minimize in (None, 2)]

    first = history()
    assert first == history()
    assert 0 < first[0][1] < first[1][1]
