"""Random models around a planted solution, full of what presolve looks for."""

import random
from fractions import Fraction
from itertools import combinations

import hybrid as hy

WEIGHTS = [1, -1, 1, -1, 2, -2, 3, Fraction(1, 2), Fraction(-3, 10)]


def reducible_model(seed, is_linear=True, reals=6, binaries=4, integers=2):
    """The model, and the planted value of each variable. Its objective is bounded."""
    draw, model, point = random.Random(seed), hy.Model(), {}
    for k in range(binaries):
        point[model.boolean(f"b{k}")] = draw.randint(0, 1)
    for k in range(integers):
        point[model.integer(f"n{k}", -1, 2)] = draw.randint(-1, 2)
    flags, rows = list(point)[:binaries], []
    for k in range(reals):
        value = draw.choice([0, Fraction(draw.randint(-6, 6), 2)])
        lo, hi = value - draw.choice([0, 0, 1, 4]), value + draw.choice([0, 1, 2, 4])
        is_declared = draw.random() < 0.6, draw.random() < 0.6
        x = model.real(f"x{k}", lo if is_declared[0] else None, hi if is_declared[1] else None)
        point[x] = value
        rows += [row for row, is_bound in zip((2 * x >= 2 * lo, x <= hi), is_declared, strict=True) if not is_bound]
    variables = list(point)

    def some_sum(length, is_linear=True):
        terms = [(draw.choice(WEIGHTS), x, point[x]) for x in draw.sample(variables, min(length, len(variables)))]
        if not is_linear:
            a, b = draw.sample(variables, 2)
            u, v = point[a], point[b]
            options = [(a * b, u * v), (a**2, u * u), (abs(a - b), abs(u - v)), (hy.max(a, b), max(u, v))]
            options += [(a / b, Fraction(u, v))] if v and b.is_discrete else []
            terms.append((draw.choice(WEIGHTS), *draw.choice(options)))
        return sum(w * term for w, term, _ in terms), sum(w * value for w, _, value in terms)

    for _ in range(draw.randint(3, 7)):
        kind = draw.choice(["equation", "equation", "alias", "inequality", "parallel", "switch", "packing"])
        body, value = some_sum(draw.choice([1, 2, 2, 3, 4]), is_linear or draw.random() < 0.5)
        if kind == "equation":
            rows.append(body == value)
        elif kind == "alias":
            rows += [a == b for a, b in combinations(draw.sample(variables, 4), 2) if point[a] == point[b]][:1]
        elif kind == "inequality":
            rows.append(body <= value + draw.choice([0, 0, 1, 30]))
        elif kind == "parallel":
            factor = draw.choice([1, 3])
            rows += [body >= value, factor * body <= factor * value + draw.choice([0, 1]), 2 * body >= 2 * value - 1]
        elif kind == "switch":
            for x in draw.sample(variables[binaries:], 2):
                b = draw.choice(flags)
                rows.append(x <= point[x] + 20 * (1 - b if point[b] else b))
        else:
            false = [1 - b if point[b] else b for b in draw.sample(flags, 4)]
            false[0] = 1 - false[0]
            rows += [a + b <= 1 for a, b in combinations(false, 2) if draw.random() < 0.8]
    draw.shuffle(rows)
    model.add(rows)
    model.minimize(some_sum(draw.randint(3, 8), is_linear)[0])
    return model, point
