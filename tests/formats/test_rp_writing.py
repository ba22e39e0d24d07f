"""Writing .rp and reading it back keeps the solutions, by brute force and against plain Python."""

import math
import re
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hybrid as hy
from hybrid.formats import rp
from hybrid.model.check import exact_point
from hybrid.model.evaluate import Evaluator
from hybrid.model.ranges import IntegerRanges
from hybrid.model.walk import bottom_up
from support import global_cases, random_models
from support.commands import hybrid
from support.library import build
from support.logic_cases import Formulas
from support.rp_files import parse


def again(model):
    text = rp.text(model)
    code = re.sub("#.*", "", text)
    assert code.isascii()
    assert not re.search(r"<(?!=)|(?<!-)>(?!=)|!", code)  # RealPaver has no strict comparison
    return parse(text)


def point_of(model, values):
    return dict(zip(model.variables, values, strict=True))


def accepts(model, values):
    return not hy.check(model, point_of(model, values))


def domains(model):
    return [(v.kind, v.lo, v.hi, v.values, v.tolerance) for v in model.variables]


@pytest.mark.parametrize("has_objective", [False, True])
def test_discrete_models_keep_their_solutions_and_objectives(has_objective):
    def check(seed):
        case = random_models.enumerated(seed, objective=has_objective)
        copy, found = again(case.model), {}
        assert copy.sense == case.model.sense
        for values in product(*(v.values or range(v.lo, v.hi + 1) for v in copy.variables)):
            if accepts(copy, values):
                goal = Evaluator(point_of(copy, values)).value(copy.objective) if has_objective else None
                found[tuple(map(float, values))] = goal
        assert found == case.solutions, str(case)

    random_models.for_seeds(40, check)


@pytest.mark.parametrize("kind", ["integers", "reals", "sets"])
def test_logic_and_elements_hold_at_the_same_points(kind):
    for seed in range(40):
        formulas = Formulas(seed, kind)
        constraint, holds = formulas.constraint(seed % 3)
        formulas.model.add(constraint)
        copy, points = again(formulas.model), formulas.points()
        for point in Random(seed).sample(points, min(20, len(points))):
            exact = exact_point(formulas.model, point)
            values = [exact[variable] for variable in formulas.model.variables]
            assert accepts(copy, values) == bool(holds(point)), (seed, constraint, point)


@pytest.mark.parametrize("name", global_cases.NAMES)
def test_global_constraints_and_their_negations_keep_their_solutions(name):
    for seed in range(6):
        case, is_negated = global_cases.case(name, seed, plain=seed % 3 == 0), seed % 2 == 1
        case.model.add(~case.constraint if is_negated else case.constraint)
        if not case.model.variables:
            continue
        copy, points = again(case.model), case.assignments()
        points.sort(key=case.holds)
        for point in points[:8] + points[-8:]:
            assert accepts(copy, point.values()) == (case.holds(point) != is_negated), (str(case), point)


def is_unbounded(jump):
    whole = jump.args[0] // jump.args[1] if jump.op == "%" else jump
    return not all(map(math.isfinite, IntegerRanges().of(whole)))


def test_real_functions_keep_their_values_and_their_domains():
    def check(seed):
        rng, model = Random(seed), hy.Model()
        model.real("x", -9, 9), model.real("y", -9, 9), model.integer("i", -3, 3)
        formula = random_models.random_formula(rng, ["x", "y", "i"], 3)
        term = random_models.build(formula, model)
        if re.search(r"'(asin|acos|atan2?|erf)'", str(formula)):
            return
        is_hidden = seed % 2  # as an option that is not chosen, an undefined term does no harm
        model.minimize(hy.element([term, 7], abs(model["i"]) > 2) if is_hidden else term)
        if any(node.op in random_models.JUMPS and is_unbounded(node) for node in bottom_up([term])):
            return
        copy = again(model)
        for _ in range(5):
            point = {
                "x": Fraction(rng.randint(-8, 8), 4),
                "y": Fraction(rng.randint(-9, 9), 7),
                "i": rng.randint(-3, 3),
            }
            try:
                wanted = random_models.fraction(
                    random_models.value(formula, {k: Fraction(v) for k, v in point.items()})
                )
            except random_models.UndefinedError:
                wanted = None
            except random_models.UnfitError:
                continue
            wanted = 7 if is_hidden and abs(point["i"]) > 2 else wanted
            found = Evaluator(point_of(copy, point.values())).value(copy.objective)
            assert (found is None) == (wanted is None), (formula, point)
            assert wanted is None or abs(found - wanted) <= 1e-30 * max(1, abs(wanted)), (formula, point)

    random_models.for_seeds(200, check)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.fractions() | st.floats(allow_nan=False, allow_infinity=False) | st.integers(-(10**40), 10**40))
def test_a_number_is_written_exactly(number):
    model = hy.Model()
    x = model.real("x", number)
    model.minimize(x**number / number - number)
    copy = again(model)
    assert copy["x"].lo == x.lo
    assert copy.objective.args[1].value == copy.objective.args[0].args[1].value == x.lo


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(
        st.text("aB_1 ,#\n\u0301\u03b1", min_size=1)
        | st.sampled_from(["p[0]", "p_0", "p{0}", "in", "PI", "if", "part1", "v", "é", "e"]),
        min_size=1,
        unique=True,
    )
)
def test_any_names_stay_apart(names):
    model = hy.Model(names[0])
    variables = [model.integer(name, k, k + 1) for k, name in enumerate(names)]
    model.add(variables[0] <= 0, name=names[-1])
    copy = again(model)
    assert (domains(copy), len(copy.constraints)) == (domains(model), 1)


def test_the_text_is_what_a_person_would_write():
    model = hy.Model("tank")
    x, inflow, b = model.real("débit", 0, 2.5), model.real("inflow"), model.boolean("b")
    p = model.integer("p", values=[1, 2, 5], shape=2)
    model.add(hy.table(p, [[1, 2], [5, 1]]), hy.implies(b, x**2 - (inflow + 1) / 3 == hy.pi), p[0] < p[1])
    model.add(hy.implies(x >= 1, -inflow <= Fraction(1, 3) * x**-3), name="limit")
    model.maximize(hy.log10(x) * -2)
    assert rp.text(model).splitlines() == [
        "# tank",
        "",
        "Variables",
        "  debit in [0, 2.5],  # débit",
        "  inflow in [-inf, +inf],",
        "  b binary,",
        "  p_0 integer in {1, 2, 5},  # p[0]",
        "  p_1 integer in {1, 2, 5};  # p[1]",
        "",
        "Constraints",
        "  table({p_0, p_1}, {",
        "    1, 2,",
        "    5, 1",
        "  }),",
        "  b == 1 -> debit^2 - (inflow + 1)/3 == PI,",
        "  p_1 - p_0 >= 1,",
        "  debit >= 1 -> - inflow <= 1/3*(1/debit^3);  # limit",
        "",
        "Objectives",
        "  MAX log(debit)/log(10)*(-2);",
    ]


def test_domains_and_tolerances_are_kept():
    model = parse(
        "Variables x in [-PI, 1e300] tol(0, 1e-7), y in {0.1}, z in {1/3, 2}, i integer in [-inf, 4], b binary;"
    )
    assert domains(again(model)) == domains(model)


def test_a_shared_part_is_written_once_and_a_deep_one_at_all():
    model = hy.Model()
    shared = deep = x = model.real("x", 0, 1)
    for _ in range(100):
        shared = shared * shared
    for _ in range(10_000):
        deep = 1 - deep
    model.add(shared <= 0.5)
    assert len(rp.text(model)) < 5000
    model.add(deep + x == 2)
    assert [violation.name for violation in hy.check(again(model), {"x": 1})] == ["c0"]


def test_soft_constraints_become_the_objective():
    model = hy.Model()
    i = model.integer("i", 0, 5)
    model.soft(i >= 4, 3), model.soft(i <= 1, 2), model.soft(i != 4, 1)
    result = hy.solve(again(model), discrete="native")
    assert (result.status, result.objective, result.solutions[0].values["i"]) == ("optimal", 2, 5)


@pytest.mark.parametrize(("name", "count"), [("queens-6", 4), ("car-colours", 2), ("cyclohexane", 16)])
def test_a_converted_problem_has_as_many_solutions(tmp_path, name, count):
    assert hybrid("convert", name, tmp_path / "copy.rp.gz").code == 0
    answer = hybrid("solve", tmp_path / "copy.rp.gz", "--all", "--json", "--discrete", "native").json
    assert (answer["status"], len(answer["solutions"])) == ("complete", count)


@pytest.mark.parametrize("function", [hy.asin, hy.acos, hy.atan])
def test_what_the_language_lacks_is_refused_by_name_and_leaves_no_file(tmp_path, function):
    model = build("cyclohexane")
    model.add(function(model["x"]) <= 1, name="angle")
    with pytest.raises(hy.InputError, match=f"constraint angle: the .rp language has no {function.__name__}"):
        model.write(tmp_path / "copy.rp")
    assert not list(tmp_path.iterdir())


def test_a_model_without_variables_and_an_endless_number_are_refused():
    model = hy.Model()
    with pytest.raises(hy.InputError, match="at least one variable"):
        rp.text(model)
    model.real("x", Fraction(1, 3**5000))
    with pytest.raises(hy.InputError, match="too many digits"):
        rp.text(model)
