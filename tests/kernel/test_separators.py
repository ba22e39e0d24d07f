"""A separator joins by one line of a list, and its cuts stay in the pool for as long as they hold."""

import math
from itertools import combinations

import pytest

import hybrid as hy
from hybrid import _kernel
from hybrid.compile.compiler import Compiled
from hybrid.presolve import reduction
from hybrid.search import bounder
from hybrid.search.separators import SEPARATORS
from support.toy_separator import Clique


@pytest.fixture(autouse=True)
def _without_our_own_cliques(monkeypatch, tune):
    monkeypatch.setattr(reduction, "FEWEST_ROWS", math.inf)
    tune(fewest_to_probe=100)


def rivals():
    model = hy.Model()
    pick, x = model.integer("pick", 0, 1, shape=9), model.real("x", 0, 1)
    model.add(a + b <= 1 for a, b in combinations(pick, 2))
    model.maximize(pick @ [1 + k / 100 for k in range(9)] - x * x)
    return model


@pytest.mark.parametrize("strategy", ["interval-led", "lockstep"])
def test_a_toy_separator_closes_the_root(monkeypatch, strategy):
    options = {"strategy": strategy, "discrete": "native", "lp": "highs"}
    without = hy.solve(rivals(), **options)
    monkeypatch.setattr(bounder, "SEPARATORS", [*SEPARATORS, Clique])
    monkeypatch.setattr(Clique, "taken", 0)
    result = hy.solve(rivals(), **options)
    assert Clique.taken == 1
    assert (result.status, result.objective) == ("optimal", pytest.approx(1.08))
    assert result.nodes <= 1 < without.nodes


def test_it_runs_beside_the_kernels_own_simplex(monkeypatch):
    monkeypatch.setattr(bounder, "SEPARATORS", [*SEPARATORS, Clique])
    monkeypatch.setattr(Clique, "taken", 0)
    assert hy.solve(rivals(), discrete="native", lp="native").objective == pytest.approx(1.08)
    assert Clique.taken == 1


@pytest.fixture
def square():
    model = hy.Model()
    compiled = Compiled(list(model.real("x", 0, 8, shape=2)), [], 0)
    contractor = _kernel.Contractor(compiled.system)
    relaxation = _kernel.Relaxation(compiled.system, contractor)
    assert relaxation.load()
    return contractor, relaxation


def test_a_cut_goes_when_the_search_leaves_the_box_it_was_made_in(square):
    contractor, relaxation = square
    outer = contractor.save()
    for limit in (7, 5, 3):
        assert contractor.narrow(0, (0, limit))
        assert relaxation.load()
        assert relaxation.pool.add_cut([(1, (-1, -1))], (limit, limit), [0, 8])
    assert relaxation.take_row_changes()[1][:, 0].tolist() == [-7, -5, -3]
    for limit, removed in ((2, []), (4, [2]), (5, []), (8, [0, 1])):
        contractor.restore(outer)
        assert contractor.narrow(0, (0, limit))
        assert relaxation.load()
        assert relaxation.take_row_changes()[0].tolist() == removed


def test_an_unused_cut_leaves_the_lp_and_comes_back_when_it_is_violated(square):
    relaxation = square[1]
    assert relaxation.pool.add_cut([(1, (-1, -1))], (4, 4), [0, 8])
    for _ in range(12):
        assert relaxation.conclude([0])
        assert relaxation.load()
    assert not relaxation.pool.rows()
    store = _kernel.StoreSeparator()
    assert [store.separate([0, height], relaxation.pool) for height in (3, 5, 5)] == [0, 1, 0]
    assert relaxation.pool.rows() == [([(1, (-1, -1))], (-4, math.inf))]


def test_a_stored_cut_goes_with_its_box(square):
    contractor, relaxation = square
    outer = contractor.save()
    assert contractor.narrow(0, (0, 7.999))
    assert relaxation.load()
    assert relaxation.pool.add_cut([(1, (-1, -1))], (4, 4), [0, 8])
    for _ in range(12):
        assert relaxation.conclude([0])
    assert relaxation.load()
    assert not relaxation.pool.rows()
    contractor.restore(outer)
    assert relaxation.load()
    assert not _kernel.StoreSeparator().separate([0, 8], relaxation.pool)


def test_a_row_has_one_entry_for_each_column(square):
    pool = square[1].pool
    assert pool.add_cut([(1, (-1, -1)), (0, (1, 1)), (1, (-2, -2))], (4, 4), [0, 8])
    assert pool.rows() == [([(0, (1, 1)), (1, (-3, -3))], (-4, math.inf))]


def test_the_pool_refuses_what_is_no_cut(square):
    pool = square[1].pool
    assert not pool.add_cut([(1, (-1, -1))], (4, 4), [0, 4])
    with pytest.raises(IndexError):
        pool.add_cut([(2, (1, 1))], (0, 0), [0, 0])
    for weight in ((1, 0), (0, math.inf), (math.nan, 1)):
        with pytest.raises(ValueError, match=r"finite|NaN"):
            pool.add_cut([(0, weight)], (0, 0), [0, 0])
