"""The linear relaxation keeps a planted solution, whatever the LP solver answers."""

import math
from collections import Counter
from contextlib import nullcontext
from fractions import Fraction
from itertools import chain
from random import Random

import pytest

import hybrid as hy
from hybrid import _kernel
from hybrid.base import plugins
from hybrid.base.clock import Clock
from hybrid.interfaces.result import BackendStats
from hybrid.model.numbers import double_above
from hybrid.search.bounder import Bounder
from hybrid.search.lp_backends import KernelLp, OutsideLp
from support.random_models import Planted, for_seeds, planted, share
from support.systems import minimising

NOISE = Fraction(1, 10**100)  # in an irrational planted objective
GARBAGE = (0.0, 1.0, -1.0, 1e-300, -1e-17, 1e17, 1e308, -1e308, math.inf, -math.inf, math.nan)


class Node:
    """A planted model in the kernel, as a minimisation, with a box that must go on holding the planted point."""

    def __init__(self, case):
        model, sign = case.model, -1 if case.model.sense == "maximize" else 1
        self.case = case
        self.compiled = minimising(model, sign * model.objective)
        self.contractor = _kernel.Contractor(self.compiled.system)
        self.objective = len(model.variables)
        self.value = sign * case.objective
        self.contractor.wake_all()
        assert self.contractor.propagate(1)

    def box(self):
        return self.contractor.box().tolist()

    def assert_holds_the_point(self):
        box = self.box()
        lo, hi = box[self.objective]
        assert self.case.is_in(dict(zip(self.case.point, box, strict=False))), f"{self.case}\n{box}"
        assert lo <= self.value + NOISE, f"{self.case}\n{box}"
        assert hi >= self.value - NOISE, f"{self.case}\n{box}"

    def cut_off_at_the_point(self):
        """As an incumbent would, which lets reduced costs narrow the variables."""
        assert self.contractor.narrow(self.objective, (-math.inf, double_above(self.value + NOISE)))
        assert self.contractor.propagate(1)

    def branch_toward_the_point(self, rng):
        k, number = rng.choice(list(enumerate(self.case.point.values())))
        reach = rng.choice([1e-9, 0.01, 0.5, 2])
        assert self.contractor.narrow(k, (number - reach, number + 2 * reach))
        assert self.contractor.propagate(1)


def native(relaxation, contractor):
    return KernelLp(relaxation, contractor, BackendStats(), nullcontext)


def highs(relaxation, _):
    solver = plugins.load("lp", "highs")(relaxation.column_count, 0)
    return OutsideLp(relaxation, solver, BackendStats(), nullcontext)


@pytest.mark.parametrize("mirror", [native, highs])
def test_real_duals_keep_the_point_down_a_branch_and_back(mirror):
    def narrows(seed):
        rng, node = Random(seed), Node(planted(seed, objective=True, sums=True))
        bounder = Bounder(node.compiled, node.contractor, mirror, Clock(20))
        root = node.contractor.save()
        for depth in range(6):
            assert bounder.bound(math.inf), str(node.case)
            assert depth > 1 or bounder.tighten(1e6), str(node.case)
            node.assert_holds_the_point()
            if depth == 0:
                node.cut_off_at_the_point()
            if depth == 4:
                node.contractor.restore(root)  # the cuts of the narrow boxes must go
            else:
                node.branch_toward_the_point(rng)
        return node.contractor.counts[_kernel.Cause.RELAXATION.value][0]

    assert share(for_seeds(120, narrows)) > 0.15


@pytest.mark.parametrize("mirror", [native, highs])
def test_tightening_under_a_cutoff_keeps_the_point(mirror):
    def narrows(seed):
        node = Node(planted(1000 + seed, objective=True, sums=True))
        node.cut_off_at_the_point()
        bounder, before = Bounder(node.compiled, node.contractor, mirror, Clock(20)), node.box()
        for _ in range(3):
            assert bounder.tighten(1e6), str(node.case)
            node.assert_holds_the_point()
        return node.box()[:-1] != before[:-1]

    assert share(for_seeds(120, narrows)) > 0.1


def test_a_dual_cut_holds_at_the_point_wherever_it_was_drawn():
    def has_cut(seed):
        rng, node = Random(seed), Node(planted(seed, objective=True, sums=True))
        integers = {k: number for k, (name, number) in enumerate(node.case.point.items()) if name.startswith("i")}
        box = node.box()
        at = {k: min(max(float(number + rng.randint(-2, 2)), box[k][0]), box[k][1]) for k, number in integers.items()}
        found = Bounder(node.compiled, node.contractor, native, Clock(20)).cut_at(at)
        if found is None or not all(map(math.isfinite, [found[1].floor, *chain(*found[1].weights)])):
            return False
        bounds_the_objective, cut = found
        terms = [min(Fraction(end) * x for end in ends) for ends, x in zip(cut.weights, integers.values(), strict=True)]
        assert Fraction(cut.floor) + sum(terms) <= (node.value + NOISE if bounds_the_objective else 0), str(node.case)
        return True

    assert share(for_seeds(150, has_cut)) > 0.5


def test_garbage_points_and_duals_keep_the_point():
    seen = Counter()

    def check(seed):
        rng, node = Random(seed), Node(planted(seed, objective=True, sums=True))
        relaxation, rows = _kernel.Relaxation(node.compiled.system, node.contractor), 0
        assert relaxation.load()
        relaxation.start()
        if rng.random() < 0.7:
            node.cut_off_at_the_point()
        for _ in range(12):
            relaxation.aim(rng.randrange(-1, len(node.case.point)), rng.choice([-1, 1]))
            assert relaxation.load(), str(node.case)
            spread = rng.choice([1, 10, 1e12])
            seen["cuts"] += _kernel.PlaneSeparator().separate(
                [rng.gauss(0, spread) for _ in range(relaxation.column_count)], relaxation.pool
            )
            removed, sides, *_ = relaxation.take_row_changes()
            rows += len(sides) - len(removed)
            wildness, before = rng.choice([0, 0, 0.3]), node.box()
            duals = [
                rng.choice(GARBAGE) if rng.random() < wildness else rng.choice([0, 0, 1, -1, rng.gauss(0, 1)])
                for _ in range(rows)
            ]
            assert not relaxation.is_refuted_by(duals), f"{node.case}\n{duals}"
            assert relaxation.conclude(duals), f"{node.case}\n{duals}"
            node.assert_holds_the_point()
            seen["narrowings"] += node.box() != before

    for_seeds(300, check)
    assert seen["cuts"] > 300
    assert seen["narrowings"] > 10


def triangle(limit):
    """Minimise the sum of x on [0, 1]^3, with the three pairwise sums at least 1, and the total at most `limit`."""
    model = hy.Model()
    x = model.real("x", 0, 1, shape=3)
    model.add(x[0] + x[1] >= 1, x[1] + x[2] >= 1, x[0] + x[2] >= 1, x.sum() <= limit)
    model.minimize(x.sum())
    node = Node(Planted(model, {}, Fraction(3, 2)))
    relaxation = _kernel.Relaxation(node.compiled.system, node.contractor)
    assert relaxation.load()
    return node, relaxation


def test_the_right_duals_give_the_optimum_of_the_lp():
    node, relaxation = triangle(limit=3)
    assert node.box()[node.objective][0] == 0
    assert relaxation.conclude([0.5, 0.5, 0.5, 0])
    assert node.box()[node.objective][0] == 1.5


@pytest.mark.parametrize(("limit", "is_empty"), [(1.4999999, True), (1.5, False)])
def test_a_farkas_ray_refutes_only_what_is_empty(limit, is_empty):
    _, relaxation = triangle(limit)
    assert relaxation.is_refuted_by([1, 1, 1, -2]) == is_empty
