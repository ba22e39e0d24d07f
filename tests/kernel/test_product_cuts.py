"""Each cut on products holds at every solution, and closes a gap that the envelopes leave."""

from fractions import Fraction as F
from itertools import combinations, product
from random import Random

import pytest

import hybrid as hy
from hybrid.search import bounder
from hybrid.search.separators import SEPARATORS
from support.random_models import for_seeds, share
from support.relaxing import Root


@pytest.fixture
def bounds(monkeypatch):
    """The root's bound with one family of cuts, and with none."""

    def with_and_without(family, model, objective):
        found = []
        for names in ({f"{family}-cuts"}, set()):
            names |= {"envelope-cuts", "chosen-cuts"}
            monkeypatch.setattr(bounder, "SEPARATORS", SEPARATORS)
            compiled = Root(model, objective).compiled
            monkeypatch.setattr(bounder, "SEPARATORS", [make for make in SEPARATORS if make(compiled).name in names])
            found.append(Root(model, objective).bound())
        return found

    return with_and_without


@pytest.mark.parametrize("kind", ["integer", "real"])
def test_cycles_keep_the_best_corner_of_a_bilinear_form(bounds, kind):
    def is_closed(seed):
        rng, model = Random(seed), hy.Model()
        ends = [(0, 1) if kind == "integer" else (lo := F(rng.randint(-9, 9), 3), lo + F(7, 10)) for _ in range(7)]
        x = [getattr(model, kind)(f"x{k}", *own) for k, own in enumerate(ends)]
        edges = [(k, (k + 1) % 7) for k in range(7)] + [(0, 3)]
        weights, middles = [rng.choice([-3, -1, 2, 5]) for _ in edges], [sum(own) / F(2) for own in ends]

        def cost(at):
            pairs = zip(weights, edges, strict=True)
            return sum(w * at[i] * at[j] - w * middles[i] * at[j] - w * middles[j] * at[i] for w, (i, j) in pairs)

        best = min(map(cost, product(*ends)))
        cut, plain = bounds("cycle", model, cost(x))
        assert best - 1e-6 <= cut <= best
        return plain < best - 0.1

    assert share(for_seeds(12, is_closed)) > 0.5


def test_the_square_of_a_sum_bounds_the_pairs_in_a_choice(bounds):
    def is_raised(seed):
        rng, model, size = Random(seed), hy.Model(), 9
        x, price = model.integer("x", 0, 1, shape=size), rng.randint(25, 45)
        weights = {pair: rng.randint(10, 12) for pair in combinations(range(size), 2)}

        def cost(at):
            return sum(w * at[i] * at[j] for (i, j), w in weights.items()) - price * sum(at)

        best = min(map(cost, product((0, 1), repeat=size)))
        cut, plain = bounds("square", model, cost(list(x)))
        assert cut <= best
        return cut - plain > 0.8 * (best - plain) > 0

    assert share(for_seeds(5, is_raised)) == 1


@pytest.mark.parametrize("spelling", ["products", "sums"])
def test_a_row_times_a_flow_keeps_the_best_mixture(bounds, spelling):
    """Shares that add up to 1 meet two flows. The cost is bilinear, so it is least at a pure share and a corner."""

    def is_raised(seed):
        rng, model = Random(seed), hy.Model()
        shares, ends = model.real("q", 0, 1, shape=3), [(rng.randint(-3, 0), rng.randint(2, 9)) for _ in range(2)]
        flows = [model.real(f"f{k}", *own) for k, own in enumerate(ends)]
        weights = [[F(rng.randint(1, 30), 7) for _ in range(3)] for _ in range(4)]
        model.add(shares.sum() == 1 if seed % 2 else shares.sum() <= 1)

        def cost(q, f):
            if spelling == "sums":
                return sum((sum(w * s for w, s in zip(weights[k], q, strict=True)) - 2) * f[k % 2] for k in range(4))
            return sum(weights[k][i] * q[i] * f[k % 2] for k in range(4) for i in range(3)) - 4 * sum(f)

        pure = [q for q in product((0, 1), repeat=3) if sum(q) == 1 or (sum(q) == 0 and seed % 2 == 0)]
        best = min(-cost(q, f) for q in pure for f in product(*ends))
        cut, plain = bounds("rlt", model, -cost(list(shares), flows))
        assert best - 1e-5 <= cut <= best
        return plain < best - 0.1

    assert share(for_seeds(12, is_raised)) > 0.25


def test_a_row_with_missing_products_keeps_a_planted_point(bounds):
    def is_raised(seed):
        rng, model = Random(seed), hy.Model()
        point = [rng.choice([-2, 3, -2, 3, F(rng.randint(-5, 8), 3)]) for _ in range(4)] + [rng.randint(0, 1)]
        x = [*model.real("x", -2, 3, shape=4), model.integer("b", 0, 1)]
        for _ in range(3):
            row = {k: F(rng.randint(-9, 9), 7) for k in rng.sample(range(5), 3)}
            left, right = (sum(w * at[k] for k, w in row.items()) for at in (x, point))
            model.add(rng.choice([left <= right, left >= right, left == right]))
        pairs = rng.sample(list(combinations(range(5), 2)), 6)  # most of their weights favour the planted point
        weights = {(i, j): rng.randint(-2, 5) * (-1 if point[i] * point[j] > 0 else 1) for i, j in pairs}
        cost, value = (sum(w * at[i] * at[j] for (i, j), w in weights.items()) for at in (x, point))
        cut, plain = bounds("rlt", model, cost)
        assert cut <= value
        return cut > plain + 1e-3

    assert share(for_seeds(40, is_raised)) > 0.1


def test_minors_bound_a_square_that_another_row_multiplies_out(bounds):
    model = hy.Model()
    x, y, excess = model.real("x", -2, 3), model.real("y", -1, 4), model.real("excess", -99, 99)
    model.add(excess == 3 * x * y)
    cut, plain = bounds("minor", model, 2 * x * x + 2 * y * y + excess - 7 * x - 7 * y)
    assert plain < -8
    assert -7.01 < cut <= -7  # at (1, 1)


@pytest.mark.parametrize("sign", [1, -1])
def test_phasor_cuts_bound_the_power_on_a_line(bounds, sign):
    """The two parts of a product of complex numbers of size at most 1 lie in the unit disc."""
    model = hy.Model()
    a, b, c, d = model.real("v", -1, 1, shape=4)
    model.add(a * a + b * b <= 1, c * c + d * d <= 1)
    cut, plain = bounds("phasor", model, 3 * (a * c + sign * b * d) + 4 * (a * d - sign * b * c))
    assert plain < -7
    assert -5.01 < cut <= -5
