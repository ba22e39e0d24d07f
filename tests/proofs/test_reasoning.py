"""Exact reasoning never loses a solution, however huge or tiny, and its enclosures hold."""

import math
from fractions import Fraction
from random import Random

import numpy as np
import pytest

import hybrid as hy
from hybrid import _kernel
from hybrid.compile.compiler import Compiled
from hybrid.model.evaluate import Evaluator, TooLargeError
from hybrid.model.numbers import enclose
from hybrid.presolve.problem import Submodel
from hybrid.presolve.standard import standardise
from hybrid.proofs.along import Along
from hybrid.proofs.fraction_simplex import Budget
from hybrid.proofs.precise import NotEnclosedError, Precise
from hybrid.proofs.reasoning import Reasoning
from support.random_models import (
    COMPARISONS,
    build,
    defined_formula,
    for_seeds,
    fraction,
    random_formula,
    random_number,
    share,
)


def compiled(model):
    problem = standardise(Submodel(model.variables, model.constraints, None))
    return problem, Compiled(problem.variables, problem.constraints, 0)


def signomial(rng, xs):
    def factor():
        x, y = rng.choice(xs), rng.choice(xs)
        others = [x - y, x + 1, abs(x), hy.sqrt(abs(x)), hy.log(abs(x)), x * hy.log(x), hy.max(x, 0), hy.atan(x)]
        base = rng.choice([*others, hy.exp(-abs(x) / 10**38), abs(x) ** 1.5]) if rng.random() < 0.3 else x
        return base ** rng.choice([1, 1, 1, 2, 2, 3, 4, -1, -2])

    return sum(
        random_number(rng) * math.prod(factor() for _ in range(rng.randint(1, 2))) for _ in range(rng.randint(1, 4))
    )


def planted_far_out(rng):
    """A model with a solution of extreme size, and a box around that."""
    model, point, box = hy.Model(), {}, []
    for k in range(rng.randint(1, 3)):
        value = (
            rng.choice([-1, 1, 1]) * rng.choice([0, 1, 3, 7]) * Fraction(10) ** rng.choice([0, 0, 3, 12, 40, -12, -40])
        )
        lo, hi = enclose(value)
        lows, highs = [-math.inf, -math.inf, lo, lo - abs(lo) / 2, -abs(lo), 0], [math.inf, math.inf, hi, abs(hi), 0]
        box.append((rng.choice([end for end in lows if end <= lo]), rng.choice([end for end in highs if end >= hi])))
        point[model.real(f"x{k}")] = value
    for _ in range(rng.randint(1, 3)):
        expr, evaluator = signomial(rng, list(point)), Evaluator(point)
        if (value := evaluator.value(expr)) is not None:
            margin = (abs(value) + 1) / Fraction(10**30) * evaluator.has_rounded
            op = rng.choice(["<=", ">=", "=="])
            model.add([expr <= value + margin] * (op != ">="), [expr >= value - margin] * (op != "<="))
    return model, point, np.array(box)


def test_a_planted_solution_is_never_lost():
    def gets_a_bound(seed):
        model, point, box = planted_far_out(Random(seed))
        problem, made = compiled(model)
        reasoning, contractor = Reasoning(problem, made), _kernel.Contractor(made.system)
        assert not reasoning.refutes(box, 0)
        assert not reasoning.refutes_root(box)
        assert all(contractor.narrow(k, ends) for k, ends in enumerate(box.tolist()))
        assert contractor.propagate()
        before = np.isinf(contractor.box()).sum()
        assert reasoning.narrow_root(contractor, math.inf)
        assert all(lo <= value <= hi for (lo, hi), value in zip(contractor.box().tolist(), point.values(), strict=True))
        return np.isinf(contractor.box()).sum() < before

    assert share(for_seeds(600, gets_a_bound)) > 0.02


@pytest.mark.parametrize("bits", [100, 256])
def test_a_precise_enclosure_holds_the_value_to_many_digits(bits):
    def is_narrow(seed):
        rng, model = Random(seed), hy.Model()
        point = {"i": Fraction(rng.randint(-5, 9)), "x": random_number(rng)}
        formula, value = defined_formula(rng, point, 3)
        model.integer("i"), model.real("x")
        graph = Compiled(model.variables, [], 0).expansions.graph
        try:
            lo, hi = Precise(graph, dict(enumerate(point.values())), bits, Budget(math.inf)).of(
                graph.node_of(graph.sum_of(build(formula, model)))
            )
        except NotEnclosedError:
            return False
        assert lo - Fraction(1, 2**380) <= fraction(value) <= hi + Fraction(1, 2**380)
        return hi - lo < 2 ** (40 - bits)

    assert share(for_seeds(400, is_narrow)) > 0.8


def test_what_is_said_of_a_ray_holds_along_it():
    def is_certain(seed):
        rng, model = Random(seed), hy.Model()
        start = {model.real("x"): random_number(rng), model.integer("i"): rng.randint(-3, 3)}
        ray = {variable: rng.choice([-2, -1, 0, 1, 1]) for variable in start}
        expr = build(random_formula(rng, ["x", "i"], rng.randint(1, 3)), model)
        constraint = COMPARISONS[rng.choice(list(COMPARISONS))](expr, random_number(rng))
        along = Along(start, ray)
        try:
            later = [Evaluator({v: x + t * ray[v] for v, x in start.items()}) for t in (0, 1, 2, 3, 5, 9, 40, 1000)]
            truths, values = [each.value(constraint) for each in later], [each.value(expr) for each in later]
        except TooLargeError:
            return False
        assert all(truths) or not (along.holds(constraint) or (truths[0] and along.keeps(constraint)))
        if values[0] is not None and along.falls_without_end(expr):
            assert None not in values
            assert values[-1] < values[-2]
        return along.holds(constraint)

    assert share(for_seeds(1500, is_certain)) > 0.15
