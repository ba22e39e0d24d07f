"""Random small models at the edges of interval arithmetic, each with an answer that is known without the solver."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from random import Random

import hybrid as hy
from support.linear_oracle import infimum
from support.random_models import COMPARISONS, describe, fraction, mp

_DIGITS = Fraction(1, 10**60)  # to which an irrational answer is known


@dataclass
class Known:
    """Every model is a minimisation, whatever its sense says."""

    model: hy.Model
    least: Fraction | float | None = 0  # None without a solution, and -inf if it is unbounded
    roots: list[dict[str, Fraction]] | None = None  # to ask for all the solutions
    is_reached: bool = True  # else `least` is only the objective at some solution

    def __str__(self):
        return f"{describe(self.model)}\nleast {self.least}, roots {self.roots}"


def judge(known, result):
    """Raises at a wrong claim. Else it tells whether the answer is the full one."""
    model, status = known.model, result.status
    for solution in result.solutions:
        assert solution.proved or not hy.check(model, solution.values), "a solution fails the check"
        assert not solution.proved or known.least is not None, "a proof for a model without solutions"
    assert status != "infeasible" or known.least is None, "called infeasible"
    assert status != "unbounded" or known.least == -math.inf, "called unbounded"
    if known.roots is not None:
        return _judge_roots(known.roots, result)
    if known.least is None or model.objective is None:
        return status == ("infeasible" if known.least is None else "feasible")
    sign = -1 if model.sense == "maximize" else 1
    if result.bound is not None:
        assert sign * Fraction(result.bound) <= known.least + _DIGITS * max(1, abs(known.least)), "the bound is wrong"
    if status == "optimal":
        assert 0 <= sign * (result.objective - result.bound) <= max(1e-6, 1e-4 * abs(result.objective))
    if status == "optimal" and result.solutions[0].proved and known.is_reached:
        assert sign * result.objective >= known.least - 1e-4 * max(1, abs(known.least)), "beats the optimum"
    return status in ("optimal", "unbounded")


def _judge_roots(roots, result):
    def holds(box, root):
        return all(box[name][0] <= value <= box[name][1] for name, value in root.items())

    for solution in result.solutions:
        count = sum(holds(solution.box, root) for root in roots)
        assert count or not solution.proved, "a proved box holds no root"
        assert count == 1 or not solution.unique, "a unique box holds several roots"
    if result.stopped is None:
        boxes = [*(solution.box for solution in result.solutions), *result.undecided]
        assert all(any(holds(box, root) for box in boxes) for root in roots), "a root is lost"
    return result.status in ("complete", "infeasible")


def draw(kind, seed):
    return KINDS[kind](Random(f"{kind} {seed}"), hy.Model(f"{kind}-{seed}"))


def _decimal(rng, most=30):
    return Fraction(rng.randint(-most, most), rng.choice([1, 1, 2, 10]))


def _positive(rng, most=30):
    return abs(_decimal(rng, most)) or Fraction(1)


def _aim(rng, model, objective):
    return model.minimize(objective) if rng.random() < 0.5 else model.maximize(-objective)


def _close_calls(rng, model):
    """Comparisons as terms, whose sides differ by less than the check's tolerance."""
    first = rng.choice([1, 5, 20, 60])
    i, values = model.integer("i", first, first + 12), range(first, first + 13)
    shapes = [
        lambda f, x: f.exp(-x),
        lambda f, x: f.tanh(x),
        lambda f, x: f.sqrt(x**2 + 1) - x,
        lambda f, x: f.log(x + 1) / 10**8,
        lambda f, x: f.sin(x),
        lambda f, x: f.atan(x**3),
    ]
    slope = _decimal(rng, 3)
    objective, costs, allowed = slope * i, {x: slope * x for x in values}, set(values)
    for _ in range(rng.randint(1, 2)):
        shape, holds = rng.choice(shapes), COMPARISONS[rng.choice(["<=", "<", ">=", ">"])]
        near = fraction(shape(mp, mp.mpf(rng.choice(values))))
        limit = round(near * (1 + rng.choice([-1, 1]) * Fraction(1, 10 ** rng.choice([3, 8, 11, 14, 25]))), 70)
        term, truths = holds(shape(hy, i), limit), {x: holds(fraction(shape(mp, mp.mpf(x))), limit) for x in values}
        if rng.random() < 0.25:
            model.add(i * term <= first + 6)
            allowed -= {x for x in values if x * truths[x] > first + 6}
        else:
            price = 10 * _decimal(rng)
            objective, costs = objective + price * term, {x: costs[x] + price * truths[x] for x in values}
    if rng.random() < 0.2:  # a product of a cancelled difference and a huge number
        objective += (hy.tanh(i) - 1) * hy.exp(2 * i)
        costs = {x: cost + fraction(-2 / (1 + mp.exp(-2 * x))) for x, cost in costs.items()}
    _aim(rng, model, objective)
    return Known(model, min((costs[x] for x in allowed), default=None))


def _with_roots(rng, roots):
    """The weights of 1, x, x**2... of a polynomial with just these real roots."""
    weights = [rng.choice([-1, 1]) * _positive(rng, 5)]
    factors = [[-root, 1] for root in roots] + [[_positive(rng), 0, 1]] * (rng.random() < 0.3)
    for factor in factors:
        size = len(weights) + len(factor) - 1
        weights = [
            sum(w * factor[k - j] for j, w in enumerate(weights) if 0 <= k - j < len(factor)) for k in range(size)
        ]
    return weights


def _polynomial(weights, x):
    return sum(weight * x**power for power, weight in enumerate(weights) if weight)


def _free_polynomials(rng, model):
    """Multiplied out, on variables without bounds."""
    roots = sorted({_decimal(rng, 12) for _ in range(rng.randint(1, 4))})
    x, weights = model.real("x"), _with_roots(rng, roots)
    if rng.random() < 0.3:
        model.add(_polynomial(weights, x) == 0)
        if rng.random() < 0.5:
            return Known(model, roots=[{"x": root} for root in roots])
        y, shift = model.real("y"), _decimal(rng)
        model.add(y**3 + y - x * y**0 == shift**3 + shift - roots[0], x <= roots[0] + Fraction(1, 20))
        return Known(model, roots=[{"x": roots[0], "y": shift}])
    integral = [0, *(weight / (power + 1) for power, weight in enumerate(weights))]
    is_bounded = len(integral) % 2 and integral[-1] > 0
    objective = _polynomial(integral, x)
    for name in "yz"[: rng.randint(0, 2)]:  # each adds a square, multiplied out, that can be 0 at any x
        y, a, b = model.real(name), _decimal(rng, 3), _decimal(rng, 3)
        objective += y**2 - 2 * a * x * y + a**2 * x**2 - 2 * b * y + 2 * a * b * x + b**2
    _aim(rng, model, objective)
    return Known(model, min(_polynomial(integral, root) for root in roots) if is_bounded else -math.inf)


def _free_products(rng, model):
    """Sums of monomials on positive variables, whose least value the means' inequality gives; or entropy terms."""
    best = [_positive(rng, 8) for _ in range(rng.randint(1, 3))]
    xs = [model.real(f"x{k}", 0) for k in range(len(best))]
    if rng.random() < 0.3:
        terms = [[x * hy.log(x / at) - x, x * (hy.log(x) - 1 - hy.log(at))] for x, at in zip(xs, best, strict=True)]
        _aim(rng, model, sum(map(rng.choice, terms)))
        return Known(model, -sum(best))

    def monomial(powers):
        return math.prod((x / at) ** power for x, at, power in zip(xs, best, powers, strict=True) if power)

    rows = [[rng.randint(1, 2) if j == k else rng.randint(0, j > k) for j in range(len(xs))] for k in range(len(xs))]
    shares = [rng.randint(1, 3) for _ in rows]
    total = [sum(share * row[k] for share, row in zip(shares, rows, strict=True)) for k in range(len(xs))]
    objective = sum(share * monomial(row) for share, row in zip(shares, rows, strict=True))
    if rng.random() < 0.4:
        _aim(rng, model, objective + 1 / monomial(total))
        return Known(model, sum(shares) + 1)
    model.add(COMPARISONS[rng.choice(["==", ">="])](monomial(total), 1))
    _aim(rng, model, objective)
    return Known(model, sum(shares))


def _row(rng, size, ops):
    weights = [0] * size
    for k, weight in zip(rng.sample(range(size), rng.choice([1, 2, 2, 2])), (1, -1), strict=False):
        weights[k] = weight * rng.choice([1, 1, 1, 2, Fraction(3, 10)])
    return weights, rng.choice(ops), rng.choice([0, 0, 0, 1, Fraction(-1, 10)])


def _stated(row, xs):
    weights, op, limit = row
    return COMPARISONS[op](sum(weight * x for weight, x in zip(weights, xs, strict=True) if weight), limit)


def _declared(rng, model, size, choices):
    """The variables, and their bounds as rows."""
    xs, rows = [], []
    for k in range(size):
        lo, hi = rng.choice(choices)
        xs.append(model.real(f"x{k}", lo, hi))
        unit = [int(j == k) for j in range(size)]
        rows += [(unit, op, end) for op, end in ((">=", lo), ("<=", hi)) if end is not None]
    return xs, rows


def _strict(rng, model):
    """Linear rows that meet at their limits, some in a disjunction or behind a big-M."""
    size, ops = rng.randint(2, 3), ["<", "<", ">", ">", "<=", ">=", "==", "!="]
    xs, bounds = _declared(rng, model, size, [(None, None), (0, None), (0, 10), (-5, 5)])
    options = [[bounds]]
    for _ in range(rng.randint(2, 4)):
        first, second = _row(rng, size, ops), _row(rng, size, ops)
        if (style := rng.random()) < 0.15:
            model.add(_stated(first, xs) | _stated(second, xs))
            options.append([[first], [second]])
        elif style < 0.3:
            model.add(_stated((first[0], "<=", 10 * model.boolean(f"b{len(options)}")), xs))
            options.append([[(first[0], "<=", 10)]])
        else:
            model.add(_stated(first, xs))
            options.append([[first]])
    costs = [rng.randint(-2, 2) * (rng.random() < 0.8) for _ in xs] if rng.random() < 0.5 else [0] * size
    if any(costs):
        _aim(rng, model, sum(cost * x for cost, x in zip(costs, xs, strict=True)))
    values = [infimum([row for rows in chosen for row in rows], costs) for chosen in product(*options)]
    return Known(model, min((value for value in values if value is not None), default=None))


def _poles(rng, model):
    """A polynomial over a power of x - pole, written term by term in that difference."""
    pole, lo, hi = _decimal(rng, 3), *rng.choice([(-20, 20), (None, None), (-4, None)])
    x = model.real("x", lo, hi)
    offsets = sorted({rng.choice([-1, 1]) * _positive(rng, 6) for _ in range(rng.randint(1, 4))})
    weights = _with_roots(rng, offsets)

    def written(terms):
        return sum(w / (x - pole) ** -k if k < 0 else w * (x - pole) ** k for k, w in terms if w)

    if rng.random() < 0.6:
        model.add(written(enumerate(weights, -rng.randint(1, len(weights) + 1))) == 0)
        roots = [{"x": pole + offset} for offset in offsets if lo is None or pole + offset >= lo]
        return Known(model, 0 if roots else None, roots)
    # The square of such a quotient, multiplied out, is 0 at each root.
    span = range(len(weights))
    square = [sum(weights[j] * weights[k - j] for j in span if k - j in span) for k in range(2 * len(weights) - 1)]
    model.add(x >= min(-4, pole + offsets[0]))
    _aim(rng, model, written(enumerate(square, -2 * rng.randint(1, len(weights)))) + 5)
    is_inside = lo is None or pole + offsets[-1] >= lo
    return Known(model, 5 if is_inside else 5 + _polynomial(square, 7 - pole) * 10**6, is_reached=is_inside)


def _rays(rng, model):
    """An unbounded factor times a slope that linear rows keep from being negative, or just fail to."""
    tenths = [Fraction(k, 10) for k in (-11, -3, 0, 1, 7, 11, 20)]
    xs, rows = _declared(rng, model, 2, [sorted(rng.sample(tenths, 2)) for _ in range(2)])
    for _ in range(rng.randint(0, 2)):
        rows.append((_row(rng, 2, ["<="])[0], rng.choice(["<=", ">=", "=="]), rng.choice(tenths) / 2))
        model.add(_stated(rows[-1], xs))
    costs = [rng.choice([-1, 1, 3]), rng.choice([0, 0, 1, -2])]
    lowest = infimum(rows, costs)
    shift = (lowest or 0) + rng.choice([0, 0, 0, Fraction(1, 10), Fraction(-1, 10), Fraction(1, 10**12)])
    q = (model.integer if rng.random() < 0.2 else model.real)("q", 0)
    beyond = [q**2 >= 4, (q <= 0) | (q >= 1), abs(q - 1) >= 1, q != 3, hy.max(q, 1) >= 1, hy.exp(-q) <= 1]
    extra = rng.randrange(2 * len(beyond))
    model.add(beyond[extra : extra + 1])
    size = rng.choice([q, q, abs(q), q**2])
    terms = [cost * x for cost, x in zip(costs, xs, strict=True) if cost]
    _aim(rng, model, rng.choice([sum(term * size for term in terms) - shift * size, (sum(terms) - shift) * size]))
    if lowest is None or lowest < shift:
        return Known(model, None if lowest is None else -math.inf)
    return Known(model, (lowest - shift) * 4 * (extra == 0), is_reached=extra != 0)


KINDS = {
    "close calls": _close_calls,
    "free polynomials": _free_polynomials,
    "free products": _free_products,
    "strict": _strict,
    "poles": _poles,
    "rays": _rays,
}
