"""The mixed-integer cuts remove no solution: each is checked in exact fractions at every vertex of small models."""

import itertools
import math
import random
from fractions import Fraction

import numpy as np
import pytest

import hybrid as hy
from hybrid import _kernel
from hybrid.compile.compiler import Compiled
from hybrid.exchange.split import standard_form
from hybrid.interfaces.options import Options
from hybrid.presolve.problem import Submodel

TENTH = Fraction(1, 10)


def general(draw):
    """A family gives the integers' ranges, the ranges of two reals, and rows `a @ (integers, reals) <= b` in tenths."""
    rows = [([draw.randint(-30, 60) for _ in range(4)] + draw.choices([-21, 0, 13], k=2), draw.randint(5, 60))]
    rows += [([draw.randint(-30, 60) for _ in range(6)], draw.randint(5, 90)) for _ in range(3)]
    return [(-1, 2)] * 4, [(0, 1), (-2, 3)], rows


def knapsacks(draw):
    rows = []
    for _ in range(2):
        weights = [draw.choice([1, 1, 1, -1]) * draw.randint(10, 99) for _ in range(8)]
        rows.append(([*weights, draw.choice([0, 0, -7]), 0], sum(weights) // 2))
    return [(0, 1)] * 7 + [(0, 2)], [(0, 4), (0, 1)], rows


def flows(draw):
    """Two switched flows and some fixed ones meet a demand exactly."""
    balance, demand = [0, 0, *(draw.randint(11, 49) for _ in range(3)), 10, draw.choice([-7, 13])], draw.randint(30, 80)
    rows = [
        ([-draw.randint(30, 95), 0, 0, 0, 0, 10, 0], 0),
        ([0, -draw.randint(30, 95), 0, 0, 0, 0, 10], draw.choice([0, 3])),
        ([draw.randint(1, 20), 0, 0, 0, 0, -10, 0], 0),
        ([0, 0, draw.randint(-40, 0), 0, 0, 9, -11], draw.randint(5, 30)),
        (balance, demand),
        ([-a for a in balance], -demand),
    ]
    return [(0, 1)] * 5, [(0, 10), (0, 10)], rows


def batches(draw):
    """Two whole amounts, each of which is 0 or within a range."""
    rows = [([-10 * draw.randint(4, 6), 0, 10, 0, 0, 0], 0), ([0, -10 * draw.randint(4, 6), 0, 10, 0, 0], 0)]
    rows += [([20, 0, -10, 0, 0, 0], 0), ([0, 0, -draw.randint(7, 19), -draw.randint(7, 19), -10, 0], -45)]
    rows += [([*(draw.randint(5, 30) for _ in range(4)), 7, -10], draw.randint(70, 140))]
    return [(0, 1)] * 2 + [(0, 6)] * 2, [(0, 2), (0, 2)], rows


def vertices(integers, reals, rows):
    """Of the polygon that each integer point leaves to the reals: whole numerators, and last their denominator."""
    n = len(integers)
    for k, (lo, hi) in enumerate(reals):
        unit = np.eye(n + 2, dtype=int)[n + k]
        rows = [*rows, (unit, hi), (-unit, -lo)]
    a, b = np.array([row for row, _ in rows]), np.array([limit for _, limit in rows])
    points = np.array(list(itertools.product(*(range(lo, hi + 1) for lo, hi in integers))))
    rest, (u, v), found = b - points @ a[:, :n].T, a[:, n:].T, []
    for i, j in itertools.permutations(range(len(rows)), 2):
        if (det := u[i] * v[j] - u[j] * v[i]) > 0:
            both = rest[:, i] * v[j] - rest[:, j] * v[i], rest[:, j] * u[i] - rest[:, i] * u[j]
            whole = np.column_stack([points * det, *both, np.full(len(points), det)])
            found.append(whole[(whole[:, :-1] @ a.T <= b * det).all(axis=1)])
    return np.concatenate(found)


class Root:
    def __init__(self, model, slack=0):
        submodel = Submodel(model.variables, model.constraints, model.objective)
        problem = standard_form(submodel, Options(discrete="native"))
        compiled = Compiled(problem.variables, problem.constraints, slack, problem.objective.variable)
        self.objective = compiled.position[problem.objective.variable]
        self.contractor = _kernel.Contractor(compiled.system)
        self.relaxation = _kernel.Relaxation(compiled.system, self.contractor)
        assert self.contractor.propagate()
        assert self.relaxation.load()
        self.own_rows = len(self.relaxation.pool.rows())

    def cuts_at(self, point):
        """The aggregation's, at any point, whether an LP would give it or not."""
        point = [*point, *[0] * (self.relaxation.column_count - len(point))]
        for separator in (_kernel.AggregationSeparator(), *[_kernel.StoreSeparator()] * 3):
            separator.separate(point, self.relaxation.pool)
        return self.cuts

    @property
    def cuts(self):
        return self.relaxation.pool.rows()[self.own_rows :]


def drawn(family, seed):
    draw = random.Random(seed)
    integers, reals, rows = family(draw)
    model = hy.Model()
    x = [model.integer(f"i{k}", *ends) for k, ends in enumerate(integers)]
    x += [model.real(f"r{k}", *ends) for k, ends in enumerate(reals)]
    for a, b in rows:
        left = sum(TENTH * w * v for w, v in zip(a, x, strict=True))
        if ([-w for w in a], -b) not in rows:
            model.add(left <= TENTH * b)
        elif b > 0:
            model.add(left == TENTH * b)
    way = 1 if family is flows else -1
    model.minimize(sum(way * draw.randint(1, 9) * v for v in x[:-1]) + draw.choice([-3, 2]) * x[-1])
    return model, vertices(integers, reals, rows), draw


def assert_all_hold(cuts, points):
    for entries, (least, _) in cuts:
        nearly = sum(lo * points[:, k] for k, (lo, _) in entries) / points[:, -1] < least + 1e-6
        for *point, denominator in np.unique(points[nearly], axis=0).tolist():
            total = sum(max(Fraction(end) * point[k] for end in weight) for k, weight in entries)
            assert total >= Fraction(least) * denominator


@pytest.mark.parametrize("family", [general, knapsacks, flows, batches])
@pytest.mark.parametrize("make", [_kernel.AggregationSeparator, _kernel.GomorySeparator])
def test_rounds_raise_the_bound_and_keep_every_solution(family, make):
    raised = kept = 0
    for seed in range(30):
        model, points, _ = drawn(family, seed)
        if not len(points):
            continue
        root = Root(model, Fraction(seed % 2, 10**10))
        lp = _kernel.NodeLp(root.relaxation, root.contractor)
        lp.separators = [make(), _kernel.StoreSeparator()]
        lp.solve(root.relaxation.column_bounds(), 10)
        assert root.relaxation.conclude(lp.duals)
        before = root.contractor.bounds(root.objective)[0]
        assert lp.cut_fractions(10)
        raised += root.contractor.bounds(root.objective)[0] > before + 0.1
        kept += bool(root.cuts)  # only where they close enough of the gap
        assert_all_hold(root.cuts, points)
    assert raised >= 10
    assert kept >= 4


@pytest.mark.parametrize("family", [general, knapsacks, flows, batches])
def test_cuts_at_any_point_keep_every_solution(family):
    checked = 0
    for seed in range(30):
        model, points, draw = drawn(family, seed)
        if not len(points):
            continue
        root = Root(model, Fraction(seed % 2, 10**10))
        for _ in range(12):
            ends = root.contractor.box()[: points.shape[1] - 1].tolist()
            root.cuts_at([draw.choice([lo, hi, draw.uniform(lo, hi)]) for lo, hi in ends])
        assert_all_hold(root.cuts, points)
        checked += len(root.cuts)
    assert checked >= 200


def test_cuts_from_a_node_hold_all_over_the_root():
    """The node has rows that hold only there: the planes of a product, and a cut."""
    checked = 0
    for seed in range(30):
        draw, model = random.Random(seed), hy.Model()
        x = model.integer("x", 0, 6, shape=3)
        weights, limit = [draw.choice([-1, 1]) * draw.randint(3, 19) for _ in range(4)], draw.randint(20, 60)
        model.add(x @ weights[:3] + weights[3] * x[0] * x[1] <= limit)
        model.minimize(x.sum())
        points = [(*p, 0, p[0] * p[1], 1) for p in itertools.product(range(7), repeat=3)]
        points = np.array([p for p in points if np.dot([*p[:3], p[4]], weights) <= limit])
        root = Root(model)
        assert _kernel.NodeLp(root.relaxation, root.contractor).cut_fractions(10)
        whole = root.contractor.save()
        for _ in range(10):
            inside = draw.choice(points)
            for k in range(3):
                assert root.contractor.narrow(k, (inside[k] - draw.randint(0, 2), inside[k] + draw.randint(0, 2)))
            assert root.relaxation.load()
            ranges = root.relaxation.column_bounds().tolist()
            point, top = [draw.uniform(*ends) for ends in ranges], ranges[0][1] + ranges[2][1] / 2
            root.relaxation.pool.add_cut([(0, (-1, -1)), (2, (-0.5, -0.5))], (top, top), [9] * 5)
            _kernel.PlaneSeparator().separate(point, root.relaxation.pool)
            root.cuts_at([draw.choice([*ends, value]) for ends, value in zip(ranges, point, strict=True)])
            root.contractor.restore(whole)
            assert root.relaxation.load()
            assert_all_hold(root.cuts, points)
        checked += len(root.cuts)
    assert checked >= 60


def has_cut(cuts, weights, limit):
    """Whether `weights @ columns <= limit` is among them, up to a factor."""
    for entries, (least, _) in cuts:
        found = np.zeros(len(weights))
        for k, (lo, _) in entries:
            found[k] = lo
        wanted, found = np.array([*weights, limit]), -np.array([*found, least])
        if np.allclose(wanted / np.abs(wanted).max(), found / np.abs(found).max(), atol=1e-6):
            return True
    return False


def test_a_knapsack_cover_is_lifted():
    model = hy.Model()
    x = model.integer("x", 0, 1, shape=6)
    model.add(x @ [11, 12, 13, 14, 29, 31] <= 49)
    model.maximize(x.sum())
    assert has_cut(Root(model).cuts_at([1, 1, 1, 13 / 14, 0, 0]), [1, 1, 1, 1, 2, 2], 3)


def test_a_flow_cover_is_found():
    model = hy.Model()
    on, flow = model.integer("on", 0, 1, shape=3), model.real("flow", 0, 20, shape=3)
    model.add(flow <= on * [17, 11, 7], flow.sum() <= 31)
    model.maximize(flow.sum() - on.sum())
    cuts = Root(model).cuts_at([1, 1, 3 / 7, 17, 11, 3])
    assert has_cut(cuts, [-13, -7, -3, 1, 1, 1], 8)


def test_a_path_through_a_tangent_gives_its_perspective():
    """The output is at most log(1 + x) where the unit is on, and 0 where it is off."""
    model = hy.Model()
    on, x, out = model.integer("on", 0, 1), model.real("x", 0, 40), model.real("out", 0, 4)
    model.add(out <= hy.log(1 + x) + 1 - on, x <= 40 * on, out <= 4 * on)
    model.minimize(on + 0.25 * x - out)
    root = Root(model)
    lp = _kernel.NodeLp(root.relaxation, root.contractor)
    lp.separators = [_kernel.AggregationSeparator(), _kernel.PlaneSeparator(), _kernel.StoreSeparator()]
    assert lp.cut_fractions(10)
    assert -1e-3 < root.contractor.bounds(root.objective)[0] <= 0  # the relaxation alone gives less than -0.4
    for value in np.linspace(0, 40, 401):
        point = [1, value, math.log1p(value), 0, math.log1p(value)]
        for entries, (least, _) in root.cuts:
            assert sum(lo * point[k] for k, (lo, _) in entries) >= least - 1e-12


def test_the_accounts_show_each_separator():
    draw, model = np.random.default_rng(0), hy.Model()
    x, over = model.integer("x", 0, 1, shape=25), model.real("over", 0, 9)
    model.add(draw.integers(10, 99, (3, 25)) @ x <= 600 + over)
    model.maximize(x @ draw.integers(10, 99, 25) - 2.5 * over)
    accounts = hy.solve(model, discrete="native").backends
    for name in ("aggregation-cuts", "gomory-cuts", "chosen-cuts"):
        assert accounts[name].calls > 0
        assert accounts[name].narrowings > 0
