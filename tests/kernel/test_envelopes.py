"""Every live row of the LP holds on the graph of its operator, over a walk of unrelated boxes.

A cut that outlives its range rarely changes an answer, so whole solves would not show it.
"""

import math
from fractions import Fraction
from random import Random

import pytest

import hybrid as hy
from hybrid import _kernel
from hybrid.compile.compiler import Compiled
from support.random_models import FUNCTIONS, UndefinedError, UnfitError, build, for_seeds, value

CONSTANTS = [*map(Fraction, (2, 3, 4, 5, 10, -1, -2, -3, "1/2", "3/2", "-1/2", "1/3", "1/100"))]
REWRITTEN = ["floor a", "ceil a", "sign a", "% a c"]  # on an integer, into other nodes
SHAPES = [
    *REWRITTEN,
    *(f"{name} a" for name in (*FUNCTIONS, "abs")),
    *(f"{op} a b" for op in ("*", "/", "**", "min", "max", "//", "%", "atan2")),
    *("** a c", "** c a", "/ c a", "// a c"),  # c is a constant
]


def number(rng):
    wild = rng.uniform(-1, 1) * 10 ** rng.uniform(-12, 9)
    return rng.choice([0, 1, -1, 2, -2, 0.5, rng.uniform(-4, 4), rng.uniform(-4, 4), rng.uniform(-100, 100), wild])


def random_range(rng):
    lo, hi = sorted([number(rng), number(rng)])
    return rng.choice([(lo, lo), (lo, math.inf), (-math.inf, hi), (-math.inf, math.inf), *[(lo, hi)] * 3])


def updated(rows, relaxation):
    """The rows that an outside solver would now hold, each as its side and its (column, weight) pairs."""
    removed, sides, starts, columns, weights = (array.tolist() for array in relaxation.take_row_changes())
    entries, ends = list(zip(columns, weights, strict=True)), [*starts, len(columns)]
    kept = [row for k, row in enumerate(rows) if k not in removed]
    return kept + [(side, entries[ends[k] : ends[k + 1]]) for k, side in enumerate(sides)]


def points_on_the_graph(rng, formula, names, contractor):
    """As values of the columns: the two arguments, the variable that equals the formula, and the formula's node."""
    for _ in range(6):
        point = {}
        for k, name in enumerate(names):
            lo, hi = contractor.bounds(k)
            point[name] = Fraction(min(max(round(number(rng)) if name.startswith("i") else number(rng), lo), hi))
        if formula[0] in ("exp", "sinh", "cosh") and abs(point[names[0]]) > 200:
            continue
        try:
            height = float(value(formula, point, largest=1e100))
        except (UndefinedError, UnfitError):
            continue
        factor = formula[1] if formula[0] == "/" and isinstance(formula[1], Fraction) else 1  # kept outside the node
        yield [*map(float, point.values()), height, height / factor]


def walk(shape, seed):
    """Returns how many times a cut was checked."""
    rng, model = Random(seed), hy.Model()
    names = [rng.choice("x" if shape in REWRITTEN else "ixx") + suffix for suffix in "ab"]
    for name in names:
        (model.integer if name.startswith("i") else model.real)(name)
    op, *args = shape.split()
    formula = (op, *({"a": names[0], "b": names[1], "c": rng.choice(CONSTANTS)}[arg] for arg in args))
    equation = model.real("z") == build(formula, model)
    system = Compiled(model.variables, [equation], 0).system
    contractor = _kernel.Contractor(system)
    relaxation, root, rows, checks = _kernel.Relaxation(system, contractor), contractor.save(), [], 0
    for _ in range(6):
        contractor.restore(root)
        if not all(contractor.narrow(k, random_range(rng)) for k in (0, 1)) or not relaxation.load():
            continue
        if not rows:
            relaxation.start()
        for _ in range(4):
            _kernel.PlaneSeparator().separate(
                [number(rng), number(rng), number(rng), rng.choice([number(rng), 1e9, -1e9])], relaxation.pool
            )
        rows = updated(rows, relaxation)
        for point in points_on_the_graph(rng, formula, names, contractor):
            for (lo, hi), entries in rows:
                terms = [weight * point[column] for column, weight in entries]
                noise = 1e-12 * (1 + sum(map(abs, terms)))  # the weights are the midpoints of intervals
                assert lo - noise <= sum(terms) <= hi + noise, f"{formula} at {point}: {lo} <= {entries} <= {hi}"
            checks += len(rows) - 1
    return checks


@pytest.mark.parametrize("shape", SHAPES)
def test_the_live_rows_hold_on_the_graph(shape):
    walks = 25 if len(shape.split()) == 2 else 120
    assert sum(for_seeds(walks, lambda seed: walk(shape, seed))) > 4 * walks
