"""Each costly heuristic alone, against brute force or a closed form."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest

import hybrid as hy
from hybrid import _kernel
from hybrid.adapters import highs_milp
from hybrid.heuristics.dives import LpDive, NlpDive
from hybrid.heuristics.flips import Flips
from hybrid.heuristics.locks import Locks
from hybrid.heuristics.neighbourhoods import LocalBranching, Mutation, Rens, Rins, Vicinity
from hybrid.heuristics.outer_approximation import OuterApproximation
from hybrid.heuristics.pump import Pump
from hybrid.heuristics.undercover import Undercover
from hybrid.interfaces.milp import Milp
from support.heuristic_kits import give_turns, kit_for, positions, with_lp_point


def plants(seed, count=10):
    """Open some plants to share a demand at quadratic costs. The second item is the optimum, by brute force."""
    random = np.random.default_rng(seed)
    fixed, curve = random.integers(20, 60, count), random.integers(2, 9, count)
    model = hy.Model()
    is_open, made = model.integer("open", 0, 1, shape=count), model.real("made", 0, 10, shape=count)
    model.add(sum(made) == 10, *(made[k] <= 10 * is_open[k] for k in range(count)))
    model.minimize(sum(int(fixed[k]) * is_open[k] + int(curve[k]) * made[k] ** 2 for k in range(count)))
    choices = np.array(list(itertools.product((0, 1), repeat=count)))[1:]
    return model, (choices @ fixed + 100 / (choices @ (1 / curve))).min(), is_open


def value(kit):
    return float(kit.store.value)


@pytest.mark.parametrize("seed", range(3))
def test_flips_minimise_a_cubic_of_0_1_variables(seed):
    random, model = np.random.default_rng(seed), hy.Model()
    x = model.integer("x", 0, 1, shape=14)
    terms = [(int(random.integers(-9, 10)), random.choice(14, 3, replace=False)) for _ in range(80)]
    model.minimize(sum(w * x[i] * x[j] * x[k] for w, (i, j, k) in terms))
    every = np.array(list(itertools.product((0, 1), repeat=14)))
    kit = kit_for(model, effort=1e6)
    give_turns(Flips, kit, 2)
    assert value(kit) == sum(w * every[:, scope].prod(axis=1) for w, scope in terms).min()


@pytest.mark.parametrize("seed", range(3))
def test_flips_solve_a_quadratic_assignment_by_chains(seed):
    random, model, n = np.random.default_rng(seed), hy.Model(), 6
    flow, far = np.triu(random.integers(0, 6, (n, n)), 1), random.integers(1, 9, (n, n))
    x = model.integer("x", 0, 1, shape=(n, n))
    model.add(*(sum(x[i, :]) == 1 for i in range(n)), *(sum(x[:, i]) == 1 for i in range(n)))
    pairs = [(i, j, a, b) for i, j, a, b in itertools.product(range(n), repeat=4) if flow[i, j] and a != b]
    model.minimize(sum(int(flow[i, j] * far[a, b]) * x[i, a] * x[j, b] for i, j, a, b in pairs))
    kit = kit_for(model, effort=3e6)
    give_turns(Flips, kit, 2)
    assert value(kit) == min((flow * far[np.ix_(p, p)]).sum() for p in itertools.permutations(range(n)))


def test_flips_keep_to_nonlinear_rows_and_to_where_terms_are_defined():
    model = hy.Model()
    a, b, c = model.integer("x", -12, 12, shape=3)
    model.add(a * b + c * c <= 30, a + 2 * b - c >= 5)
    model.minimize(60 / (a - b) + (c - 7) ** 2 - a * b)
    every = [p for p in itertools.product(range(-12, 13), repeat=3) if p[0] != p[1]]
    best = min(60 / (a - b) + (c - 7) ** 2 - a * b for a, b, c in every if a * b + c * c <= 30 and a + 2 * b - c >= 5)
    kit = kit_for(model, effort=1e6)
    give_turns(Flips, kit, 4)
    assert value(kit) == pytest.approx(best)


def test_flips_decline_a_model_with_reals():
    assert give_turns(Flips, kit_for(plants(0)[0]), 1) == [None]


@pytest.mark.parametrize("seed", range(2))
def test_outer_approximation_reaches_the_optimum_of_a_convex_model(seed):
    model, best, _ = plants(seed)
    kit = kit_for(model, effort=3e7)
    give_turns(OuterApproximation, kit, 2)
    assert value(kit) == pytest.approx(best, rel=2e-4)


@pytest.mark.parametrize("make", [Locks, LpDive, NlpDive, Rens, Pump])
def test_a_first_solution_is_found_and_credited(make):
    model, best, _ = plants(1)
    kit = with_lp_point(kit_for(model))
    assert any(give_turns(make, kit, 4))
    assert kit.store.found_by == make.name
    assert best - 1e-6 <= value(kit) <= (4 if make in (Locks, Pump) else 1.5) * best


@pytest.mark.parametrize("make", [Rins, Mutation, Vicinity, LocalBranching])
def test_a_neighbourhood_needs_an_incumbent_and_improves_it(make):
    model, best, is_open = plants(2)
    kit = with_lp_point(kit_for(model, effort=2e7))
    assert give_turns(make, kit, 1) == [None]
    start = np.ones(len(kit.compiled.variables))
    assert kit.offer(start, "start")
    assert value(kit) > 1.5 * best
    give_turns(make, kit, 6)
    assert best - 1e-6 <= value(kit) <= 1.05 * best
    assert kit.store.incumbent[positions(kit, is_open)].sum() < 10


def test_a_neighbourhood_of_a_global_constraint_is_searched_by_a_tree():
    model = hy.Model()
    p = model.integer("p", 0, 7, shape=8)
    model.add(hy.all_different(p))
    model.minimize(sum((k + 1) * p[k] for k in range(8)))
    kit = kit_for(model)
    start = np.zeros(len(kit.compiled.variables))
    start[positions(kit, p)] = range(8)
    assert not kit.sub_solver.sees_all
    assert kit.offer(start, "start")
    give_turns(Mutation, kit, 12)
    assert value(kit) == sum((k + 1) * (7 - k) for k in range(8))


def bilinear():
    model = hy.Model()
    x, y, on = model.real("x", 1, 4, shape=3), model.real("y", 0, 20, shape=3), model.integer("on", 0, 1, shape=3)
    model.add(sum(x[k] * y[k] for k in range(3)) == 20, *(y[k] <= 20 * on[k] for k in range(3)))
    model.minimize(sum(x[k] + (k + 1) * y[k] + 3 * on[k] * x[k] for k in range(3)))
    return model, x, y, on


def test_a_cover_takes_one_factor_of_each_product_but_none_beside_a_0_1_variable():
    model, x, y, on = bilinear()
    kit = kit_for(model)
    xs, ys, ons = (positions(kit, group) for group in (x, y, on))
    assert _kernel.cover(kit.compiled.system, kit.fixer.contractor, xs + ys + ons) == ys
    assert _kernel.cover(kit.compiled.system, kit.fixer.contractor, ons + ys + xs) == xs


def test_undercover_solves_a_bilinear_model():
    kit = with_lp_point(kit_for(bilinear()[0]))
    give_turns(Undercover, kit, 4)
    # Only the first pair is on: 4 x + 20 / x, with the other two x at 1.
    assert value(kit) == pytest.approx(2 * 80**0.5 + 2, rel=1e-5)


def test_an_earlier_run_of_highs_on_more_threads_does_not_stop_a_sub_solve():
    def both():
        earlier = highspy.Highs()
        earlier.setOptionValue("output_flag", False)
        earlier.setOptionValue("threads", 2)
        earlier.run()
        milp = Milp(np.array([-1.0]), np.array([[0, 2.5]]), np.array([True]), [], np.inf)
        return highs_milp.solve(milp, 1e7, 10, 0).points

    with ThreadPoolExecutor(1) as pool:
        assert [point.tolist() for point in pool.submit(both).result()] == [[2]]
