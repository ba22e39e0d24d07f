"""Each contractor and each branching rule loses no solution, and does what its name promises."""

from fractions import Fraction
from random import Random

import pytest

import hybrid as hy
from hybrid.interfaces.options import BRANCHINGS, CONTRACTORS
from support.known_roots import circle_and_hyperbola, planted_system
from support.random_models import for_seeds, mp, planted, share

COMBINATIONS = (*CONTRACTORS, "bc4+monotonicity+mean-value+lp+acid+newton")


def bounds(model, contractor):
    return [domain[:2] for domain in hy.propagate(model, discrete="native", contractor=contractor).values()]


@pytest.mark.parametrize("contractor", COMBINATIONS)
def test_no_solution_of_a_mixed_model_is_lost(contractor):
    def check(seed):
        case = planted(seed)
        domains = hy.propagate(case.model, discrete="native", contractor=contractor)
        assert all(number in domains[name] for name, number in case.point.items()), f"{case}\n{domains}"

    for_seeds(80, check)


@pytest.mark.parametrize("contractor", COMBINATIONS[1:])
def test_no_root_is_lost_from_a_box_of_any_width(contractor):
    def beats_hc4(seed):
        case = planted_system(seed, radius=10 ** Random(seed).uniform(-13, 1))
        found, plain = bounds(case.model, contractor), bounds(case.model, "hc4")
        assert case.is_in(dict(zip(case.point, found, strict=True))), f"{case}\n{found}"
        return any(hi - lo < 0.9 * (old_hi - old_lo) for (lo, hi), (old_lo, old_hi) in zip(found, plain, strict=True))

    assert share(for_seeds(100, beats_hc4)) > 0.1


@pytest.mark.parametrize("contractor", ["bc3", "bc4"])
def test_example_2_14_box_consistency_sees_through_a_repeated_variable(contractor):
    model = hy.Model()
    x, y = model.real("v", -10, 10, shape=2)
    model.add(x * x + y**2 == 1)
    lo, hi = bounds(model, contractor)[0]
    assert -1.01 < lo <= -1
    assert 1 <= hi < 1.01


@pytest.mark.parametrize("contractor", ["3b", "cid", "acid", "newton", "lp"])
def test_example_a_11_is_pruned_by_each_contractor_of_the_whole_system(contractor):
    model = hy.Model()
    x, y = model.real("v", -1, 1, shape=2)
    model.add(x + y == 0, x - y == 0)
    assert all(-1e-6 < lo <= 0 <= hi < 1e-6 for lo, hi in bounds(model, contractor))


def test_monotonicity_gives_the_exact_range_where_a_variable_is_repeated():
    model = hy.Model()
    x, y = model.real("x", 2, 5), model.real("y", -100, 100)
    model.add(x**2 - 3 * x == y)
    assert bounds(model, "hc4")[1] == (-11, 19)
    assert bounds(model, "monotonicity")[1] == pytest.approx((-2, 10), abs=0.05)


def test_the_mean_value_form_wins_on_a_narrow_box():
    model = hy.Model()
    x, y = model.real("x", 0.99, 1.01), model.real("y", -5, 5)
    model.add(x**2 - 2 * x == y)
    (natural_lo, natural_hi), (lo, hi) = bounds(model, "hc4")[1], bounds(model, "mean-value")[1]
    assert lo <= -1 < Fraction(-9999, 10000) <= hi
    assert hi - lo < 0.02 * (natural_hi - natural_lo)


def test_a_term_that_two_rows_share_cancels_in_the_relaxation():
    model = hy.Model()
    x, y, z = model.real("v", -9, 9, shape=3)
    model.add(hy.sin(z**3) + x + y == 1, hy.sin(z**3) + 2 * x + y == 3)
    assert bounds(model, "lp")[0] == pytest.approx((2, 2), abs=1e-9)


@pytest.mark.parametrize("strategy", ["interval-led", "lockstep"])
@pytest.mark.parametrize("branching", BRANCHINGS)
def test_every_branching_rule_finds_every_root(branching, strategy):
    model, roots = circle_and_hyperbola(bound=None)
    result = hy.solve(model, all=True, branching=branching, strategy=strategy, contractor="hc4", time_limit=60)
    assert result.status == "complete"
    assert sorted(s["v[0]"] for s in result.solutions) == pytest.approx(sorted(float(x) for x, _ in roots))


@pytest.mark.parametrize("branching", BRANCHINGS)
def test_no_branching_rule_loses_a_solution(branching):
    def closes(seed):
        case = planted_system(seed, radius=2)
        result = hy.solve(case.model, all=True, branching=branching, time_limit=0.1)
        boxes = [solution.box for solution in result.solutions] + result.undecided
        assert result.stopped or any(map(case.is_in, boxes)), str(case)
        return result.status == "complete"

    assert share(for_seeds(25, closes)) > 0.4


def branches(model, count, **options):
    events = []
    hy.solve(model, all=True, contractor="hc4", listener=events.append, time_limit=60, **options)
    return [next(iter(event.changes.items())) for event in events if isinstance(event, hy.events.Branched)][:count]


@pytest.mark.parametrize("strategy", ["interval-led", "lockstep"])
@pytest.mark.parametrize(
    ("branching", "expected"),
    [("round-robin", "xyz"), ("largest-first", "yyy"), ("smear-max", "zzz"), ("smear-sum-relative", "zzz")],
)
def test_a_rule_picks_the_variables_that_its_name_says(branching, expected, strategy):
    model = hy.Model()
    x, y, z = model.real("x", 0, 1), model.real("y", 0, 100), model.real("z", 0, 1)
    model.add(hy.sin(10 * x + y + 10_000 * z) <= 0.5)
    assert "".join(name for name, _ in branches(model, 3, branching=branching, strategy=strategy)) == expected


@pytest.mark.parametrize(
    ("constraint", "end"),
    [
        (lambda x, y: (x - 1) ** 2 == 4 + y, -1),
        (lambda x, y: 1 / x == y / 2 - 0.25, -4),
        (lambda x, y: x**4 >= 16 + y, -2),
    ],
    ids=["square", "division", "fourth power"],
)
def test_a_split_leaves_a_gap_out(constraint, end):
    model = hy.Model()
    model.add(constraint(model.real("x", -10, 10), model.real("y", 0, 1)))
    ((name, change),) = branches(model, 1)
    assert (name, change.after.hi) == ("x", pytest.approx(end))


def test_a_variable_s_own_tolerance_stands_in_for_the_precision(tmp_path, solve):
    path = tmp_path / "double.rp"
    path.write_text("Variables x in [0, 3] tol(0, 0.01); Constraints x^4 - 4*x^2 + 4 == 0;")
    coarse = solve(hy.read(path), all=True, contractor="hc4")
    (solution,) = coarse.solutions
    assert solution.box["x"][0] <= mp.sqrt(2) <= solution.box["x"][1]
    assert coarse.nodes < 1000  # the default precision takes tens of thousands


def test_a_long_chain_of_inequalities_takes_linear_work():
    def work(size):
        model = hy.Model()
        x = model.integer("x", 0, size, shape=size)
        model.add(x[:-1] < x[1:], x[0] + x[-1] >= size + 1)
        result = hy.solve(model, all=True, discrete="native")
        assert [list(solution[x]) for solution in result.solutions] == [list(range(1, size + 1))]
        return result.backends["native"].work

    assert work(2400) < 4 * work(800)
