"""The sum of squares that stands for a convex quadratic is never above it."""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import product
from random import Random

import pytest

import hybrid as hy
from hybrid.compile.cholesky import squares_below
from hybrid.compile.quadratic import as_squares
from support.random_models import for_seeds, share


def gram(rng, size, rank):
    rows = [[Fraction(rng.randint(1, 9) * rng.choice([-1, 1]), 7) for _ in range(size)] for _ in range(rank)]
    return [[sum(row[i] * row[j] for row in rows) for j in range(size)] for i in range(size)]


def shifted(matrix, amount):
    return [[entry * (1 + amount * (i == j)) for j, entry in enumerate(row)] for i, row in enumerate(matrix)]


def definite(rng, size):
    return shifted(gram(rng, size, size), Fraction(1, 10))


def singular(rng, size):
    return gram(rng, size, rng.randint(1, size - 1))


def barely_indefinite(rng, size):
    return shifted(singular(rng, size), -Fraction(1, 10 ** rng.randint(13, 20)))


def badly_scaled(rng, size):
    matrix = rng.choice([definite, singular])(rng, size)
    units = [Fraction(10) ** rng.randint(-30, 30) for _ in range(size)]
    return [[entry * units[i] * units[j] for j, entry in enumerate(row)] for i, row in enumerate(matrix)]


def squares_of(matrix):
    atoms = list(range(len(matrix)))
    return as_squares({(i, j): matrix[i][j] * (1 if i == j else 2) for i in atoms for j in atoms[i:] if matrix[i][j]})


def is_semidefinite(matrix):
    """By elimination in fractions."""
    while matrix:
        (pivot, *first), *others = matrix
        if pivot < 0 or (pivot == 0 and any(first)):
            return False
        matrix = [[x - (row[0] * y / pivot if y else 0) for x, y in zip(row[1:], first, strict=True)] for row in others]
    return True


@pytest.mark.parametrize("draw", [definite, singular, barely_indefinite, badly_scaled])
def test_the_squares_are_nowhere_above_the_form_and_barely_below(draw):
    def is_accepted(seed):
        rng = Random(seed)
        matrix = draw(rng, rng.randint(2, 6))
        squares = squares_of(matrix)
        if squares is None:
            return False
        rest = [row.copy() for row in matrix]
        for weight, form in squares:
            for (i, a), (j, b) in product(form.weights.items(), repeat=2):
                rest[i][j] -= weight * a * b
        assert is_semidefinite(rest)
        assert all(rest[i][i] <= matrix[i][i] / 10**8 for i in range(len(matrix)))
        return True

    assert share(for_seeds(60, is_accepted)) > 0.9


@pytest.mark.parametrize(("size", "band", "excess"), [(24, 24, 0), (160, 3, 1), (320, 2, 1), (320, 2, 0)])
def test_a_large_form_is_factored_in_doubles_with_a_rest_that_dominates_its_diagonal(size, band, excess):
    """A weighted Laplacian, which is singular unless its diagonal has an excess."""
    rng, pairs = Random(size), defaultdict(Fraction, {(i, i): Fraction(excess, 7) for i in range(size)})
    for i, j in [(a, b) for a in range(size) for b in range(a + 1, min(size, a + band + 1))]:
        weight = Fraction(rng.randint(1, 9), 7)
        pairs[i, j], pairs[i, i], pairs[j, j] = -2 * weight, pairs[i, i] + weight, pairs[j, j] + weight
    rest = defaultdict(Fraction)
    for (i, j), weight in pairs.items():
        rest[i, j] = rest[j, i] = weight / (1 if i == j else 2)
    for weight, form in squares_below(pairs):
        assert weight > 0 or not excess
        for (i, a), (j, b) in product(form.weights.items(), repeat=2):
            rest[i, j] -= weight * a * b
    margins = Counter()
    for (i, j), entry in rest.items():
        margins[i] += entry if i == j else -abs(entry)
    assert all(0 <= margins[i] <= rest[i, i] < 1e-7 for i in range(size))
    assert squares_below({**pairs, (0, 1): 100 * pairs[0, 1]}) is None


@pytest.mark.parametrize("depth", [Fraction(1, 10**8), Fraction(1, 1000), Fraction(1, 2), 1, 2])
def test_an_indefinite_form_is_refused(depth):
    for seed in range(20):
        rng = Random(seed)
        assert squares_of(shifted(singular(rng, rng.randint(2, 6)), -depth)) is None


@pytest.mark.parametrize("lp", ["native", "highs"])
def test_a_convex_integer_model_has_the_optimum_of_brute_force(lp):
    def check(seed):
        rng, model = Random(seed), hy.Model()
        ranges = [rng.choice([range(2), range(-3, 4), range(-1, 5)]) for _ in range(3)]
        x = [model.integer(f"x{k}", values[0], values[-1]) for k, values in enumerate(ranges)]

        def quadratic():
            matrix, centre = rng.choice([definite, singular])(rng, 3), [Fraction(rng.randint(-5, 5), 3) for _ in x]
            return lambda at: sum(
                matrix[i][j] * (at[i] - centre[i]) * (at[j] - centre[j]) for i, j in product(range(3), repeat=2)
            )

        cost, load, points = quadratic(), quadratic(), list(product(*ranges))
        limit, sign = load(rng.choice(points)), rng.choice([1, -1])  # so some point lies on the limit
        model.add(load(x) <= limit if rng.random() < 0.5 else -load(x) >= -limit)
        (model.minimize if sign > 0 else model.maximize)(sign * cost(x))
        best = min(cost(point) for point in points if load(point) <= limit)
        result = hy.solve(model, lp=lp, discrete="native", gap=0, time_limit=60)
        assert result.status == "optimal"
        assert sign * result.objective == pytest.approx(best, abs=1e-6)
        assert sign * result.bound <= best

    for_seeds(25, check)


def test_a_product_may_be_a_term_of_one_block_and_an_atom_of_another():
    def cost(x, y, z):
        return (x * y + 3) * (x * y + z + 3) + z * z + x * x + x * y + y * y

    model = hy.Model()
    model.minimize(cost(*(model.integer(name, -3, 3) for name in "xyz")))
    result = hy.solve(model, discrete="native", time_limit=60)
    assert result.status == "optimal"
    assert result.objective == min(cost(*point) for point in product(range(-3, 4), repeat=3))
