"""A pass joins by one line of a list, and nothing after presolve relies on the order of the variables."""

import pytest

import hybrid as hy
from hybrid import events
from hybrid.exchange.split import independent_parts, standard_form
from hybrid.interfaces.options import STRATEGIES, Options
from hybrid.presolve import passes
from hybrid.presolve.passes import PASSES
from support.toy_passes import DROP_OUTPUTS, shuffle
from support.traces import of_kind, replay

LISTS = {
    "removing": [DROP_OUTPUTS, *PASSES],
    "reversing": [*PASSES, shuffle(0)],
    "both": [DROP_OUTPUTS, *PASSES, shuffle(3)],
}


@pytest.fixture(params=LISTS)
def with_toys(request, monkeypatch):
    """Calls a function with the toy passes in the list."""

    def call(function, *args, **options):
        with monkeypatch.context() as patch:
            patch.setattr(passes, "PASSES", LISTS[request.param])
            return function(*args, **options)

    return call


def discrete():
    model = hy.Model()
    twice, p = model.integer("twice"), model.integer("p", 0, 3, shape=3)
    model.add(twice == 2 * p[0] + p[1], hy.all_different(p), (p[0] + p[1] <= 1) | (p[2] + p[1] >= 5))
    return model


def mixed():
    model = discrete()
    area, x, size = model.real("area"), model.real("x", -3, 3), model.real("size", values=[0.1, 2.5])
    p = model["p"]
    model.add(area == x * x + x, x * x == size + p[0], (x <= -1) | (x >= p[1] - 1))
    return model


def costed():
    model = mixed()
    cost, p = model.real("cost"), model["p"]
    model.add(cost == (model["x"] - 1.7) ** 2 + hy.element([3, 1, 4, 2], p[2]) + p[1] / 7)
    model.minimize(cost)
    return model


def double_root():
    model = hy.Model()
    y, k, x = model.real("y"), model.integer("k", 1, 2), model.real("x", 0, 5)
    model.add(y == x + 10, x * x - 2 * hy.sqrt(k + 1) * x + k + 1 == 0, (x <= 4) | (k + x >= 7))
    return model


def listing(result):
    return sorted((tuple(round(v, 4) for v in s.values.values()), s.proved, s.unique) for s in result.solutions)


def assert_sound(model, result):
    for solution in result.solutions:
        assert list(solution.values) == list(solution.box) == [variable.name for variable in model.variables]
        assert not hy.check(model, solution.values)
        for variable in model.variables:
            (lo, hi), value = solution.box[variable.name], solution.values[variable.name]
            assert lo <= value <= hi < lo + 1e-5
            assert isinstance(value, int) == isinstance(lo, int) == variable.is_integer


def test_the_toys_fire(with_toys):
    (part,) = independent_parts(costed())
    plain, problem = standard_form(part, Options()), with_toys(standard_form, part, Options())
    removed = [removal.variable.name for removal in problem.postsolve.removals]
    assert removed == ["twice", "area", "cost"] or problem.variables[0] is problem.objective.variable
    assert [v.name for v in problem.variables] != [v.name for v in plain.variables]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_optimum_is_the_same(with_toys, strategy):
    model = costed()
    plain, result = hy.solve(model, strategy=strategy), with_toys(hy.solve, model, strategy=strategy)
    assert (result.status, result.objective) == ("optimal", pytest.approx(plain.objective))
    assert plain.objective - 1e-3 <= result.bound <= plain.objective + 1e-9
    assert_sound(model, result)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("make", [discrete, mixed, double_root])
def test_every_solution_is_the_same(with_toys, strategy, make):
    model, options = make(), {"all": True, "strategy": strategy}
    plain, result = hy.solve(model, **options), with_toys(hy.solve, model, **options)
    assert result.status == plain.status == "complete"
    assert listing(result) == listing(plain)
    assert_sound(model, result)


def test_a_point_is_proved_and_a_ray_is_found(with_toys):
    model = mixed()
    assert with_toys(hy.solve, model, discrete="native").solutions[0].proved
    far = model.real("far", 0, None)
    model.add(far >= model["x"])
    model.maximize(far)
    result = with_toys(hy.solve, model, discrete="native")
    assert (result.status, result.ray) == ("unbounded", {"far": 1})


def test_a_continuum_is_told(with_toys):
    model = hy.Model()
    y, a, b = model.real("y"), model.real("a", 0, 1), model.real("b", 2, 3)
    model.add(y == a * b, a * a + b == 2.5, (a <= 0.5) | (a + b >= 2))
    assert with_toys(hy.solve, model, all=True).stopped == hy.solve(model, all=True).stopped == "continuum"


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(("make", "every"), [(mixed, True), (costed, False)])
def test_a_trace_speaks_of_the_users_variables(with_toys, strategy, make, every):
    model = make()
    trace = with_toys(hy.trace, model, strategy=strategy, all=every)
    assert {"x", "size", "p[0]", "p[1]", "p[2]"} <= set(trace.declared)
    assert trace.declared["x"][:2] == (-3, 3)
    assert list(replay(trace))
    found = of_kind(trace, events.Found)
    assert found
    assert not any(hy.check(model, event.values) for event in found)


def test_propagation_and_pavings_keep_every_variable(with_toys):
    model = mixed()
    assert dict(with_toys(hy.propagate, model)) == dict(hy.propagate(model))
    disc = hy.Model()
    a, b = disc.real("a", -2, 2), disc.real("b", 0, 1)
    disc.add((a * a + b * b <= 1) | (a - b >= 1.5))
    for _ in ("with inner boxes", "with a variable to remove"):
        plain, paving = hy.pave(disc, precision=0.1), with_toys(hy.pave, disc, precision=0.1)
        assert len(plain.boundary)
        assert (paving.inner.tolist(), paving.boundary.tolist()) == (plain.inner.tolist(), plain.boundary.tolist())
        disc.add(disc.real(f"y{len(disc.variables)}") == a + b)
