"""Pavings of random models, against oracles that share no code with the solver."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hybrid as hy
from hybrid.interfaces.options import CONTRACTORS
from support.global_cases import NAMES, case
from support.library import slow
from support.logic_cases import Formulas
from support.pavings import RandomRegion, assert_disjoint, assert_truthful, covers, is_paved, listed_points
from support.random_models import COMPARISONS, enumerated, for_seeds, planted, share

decimals = st.fractions(-3, 3, max_denominator=10)


@settings(max_examples=25, deadline=None, derandomize=True, database=None)
@given(st.tuples(decimals, decimals, decimals, decimals), st.sampled_from(list(COMPARISONS)), decimals, st.booleans())
def test_conics_with_decimal_data(weights, op, lo, elimination):
    def holds(x, y):
        return COMPARISONS[op](weights[0] * x * x + weights[1] * x * y + weights[2] * y, weights[3])

    model = hy.Model()
    model.add(holds(model.real("x", lo, lo + 2), model.real("y", -1, 1)))
    paving = hy.pave(model, 0.2, elimination=elimination)
    assert_truthful(paving, lambda x, y: lo <= x <= lo + 2 and -1 <= y <= 1 and holds(x, y), boxes=12)
    assert_disjoint(paving)


@pytest.mark.parametrize("seeds", [40, slow(3000)])
def test_random_regions_and_their_refinements(seeds):
    def check(seed):
        region = RandomRegion(seed)
        contractor = CONTRACTORS[seed // 2 % len(CONTRACTORS)] if seed % 2 else "auto"
        paving = hy.pave(region.model, 0.2, elimination=seed % 3 > 0, max_boxes=600, contractor=contractor)
        inner_points, solutions = assert_truthful(paving, region.is_solution, seed, boxes=10)
        finer = paving.refine(region.new_constraint(), precision=0.1, max_boxes=1500)
        assert_truthful(finer, region.is_solution, seed, boxes=10)
        assert finer.volume[0] <= finer.volume[1] <= paving.volume[1] * (1 + 1e-9) + 1e-300
        return inner_points and solutions

    assert share(for_seeds(seeds, check)) > 0.4


@pytest.mark.parametrize("seeds", [100, slow(3000)])
def test_a_planted_solution_is_never_lost(seeds):
    def check(seed):
        made = planted(seed, objective=seed % 3 == 0, isolated=seed % 2 == 0)
        assert is_paved(hy.pave(made.model, 0.05, max_boxes=500), list(made.point.values())), made

    for_seeds(seeds, check)


@pytest.mark.parametrize("seeds", [100, slow(3000)])
def test_a_discrete_model_is_paved_exactly(seeds):
    def check(seed):
        made = enumerated(seed, objective=seed % 3 == 0)
        paving = hy.pave(made.model, elimination=seed % 2 == 0)
        assert listed_points(paving, paving.inner) == sorted(made.solutions), made
        assert paving.volume == (len(made.solutions),) * 2

    for_seeds(seeds, check)


@pytest.mark.parametrize("seeds", [3, slow(60)])
@pytest.mark.parametrize("name", NAMES)
def test_global_constraints_alone_and_negated(name, seeds):
    def check(seed):
        made, negated = case(name, seed, plain=seed % 3 == 0), seed % 2 == 1
        if not made.model.variables:
            return
        made.model.add(~made.constraint if negated else made.constraint)
        paving = hy.pave(made.model)
        assert listed_points(paving, paving.inner) == [tuple(map(float, s)) for s in made.solutions(negated)], made
        assert not len(paving.boundary)

    for_seeds(seeds, check)


@pytest.mark.parametrize("seeds", [15, slow(1000)])
def test_logic_and_elements_on_a_grid_where_comparisons_tie(seeds):
    def check(seed):
        formulas = Formulas(seed, "reals")
        constraint, holds = formulas.constraint(2 + seed % 2)
        formulas.model.add(constraint)
        paving = hy.pave(formulas.model, 0.5)
        for point in formulas.rng.sample(formulas.points(), 120):
            values = list(map(Fraction, point.values()))
            assert is_paved(paving, values) if holds(point) else not covers(paving.inner, values), (constraint, point)
        return len(paving.inner)

    assert share(for_seeds(seeds, check)) > 0.5
