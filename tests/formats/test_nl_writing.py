"""Writing .nl: reading back keeps the solutions, and SCIP reads the file and agrees."""

import math
from fractions import Fraction
from itertools import product
from random import Random

import pytest

import hybrid as hy
from hybrid.formats import nl, parse
from hybrid.formats.nl.writing import algebra, helpers
from hybrid.formats.source import Source
from hybrid.model.check import exact_point, violations
from hybrid.model.evaluate import Evaluator
from hybrid.model.model import set_start, start_of
from hybrid.model.walk import bottom_up
from support.global_cases import NAMES, case
from support.logic_cases import Formulas
from support.nl_files import SAMPLE, save
from support.random_models import enumerated, for_seeds, planted, share


@pytest.fixture
def path(tmp_path):
    return tmp_path / "written.nl"


def read_back(model, path):
    for suffix, text in ({".nl": nl.text(model)} | nl.side_files(model)).items():
        path.with_suffix(suffix).write_text(text, encoding="utf-8")
    return hy.read(path)


def has_logic(path):
    return any(line in ("L0", "o35", "o11", "o12") for line in path.read_text().splitlines())


def point_in(copy, model, values):
    """With the booleans that stand for sets and for listed fractions, and the helpers."""
    point = {variable.name: value for variable, value in exact_point(model, values).items()}
    for variable in model.variables:
        for k, listed in enumerate(variable.values or ()):
            point[f"{variable.name}#{k}"] = int(point[variable.name] == listed)
    found = {variable: point.get(variable.name, 0) for variable in copy.variables}
    definitions = {c.name: c.args for c in copy.constraints if c.name.startswith("definition of")}
    for number in range(len(definitions)):
        helper, sides = copy[f"#{number}"], definitions[f"definition of #{number}"]
        at_0, at_1 = (Evaluator(found | {helper: k}).difference(*sides) for k in (0, 1))
        found[helper] = Fraction(at_0, at_0 - at_1)
    return found


def passes(copy, model, values):
    return not any(violations(point_in(copy, model, values), copy.constraints, copy.objective))


def scip(path):
    """Its optimum, or None if it finds the model infeasible."""
    solver = pytest.importorskip("pyscipopt").Model()
    solver.hideOutput()
    solver.readProblem(str(path))
    solver.optimize()
    assert solver.getStatus() in ("optimal", "infeasible")
    return solver.getObjVal() if solver.getStatus() == "optimal" else None


@pytest.fixture(params=["without helpers", "with helpers"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(algebra, "grows_too_much", lambda _: request.param == "with helpers")
    monkeypatch.setattr(helpers, "_SMALL", 8)


@pytest.mark.parametrize("name", NAMES)
def test_global_constraints_keep_their_solutions(path, name):
    def check(seed):
        made = case(name, seed, plain=seed % 2 == 0)
        is_negated = seed % 3 == 2
        made.model.add(~made.constraint if is_negated else made.constraint)
        copy = read_back(made.model, path)
        for values in made.assignments()[:: 1 + len(made.assignments()) // 40]:
            assert passes(copy, made.model, values) == (made.holds(values) != is_negated), f"{made} at {values}"
        return has_logic(path)

    assert not all(for_seeds(6, check))


@pytest.mark.parametrize("kind", ["integers", "sets", "reals"])
def test_logic_keeps_its_solutions_and_its_objective(path, kind, either_way):
    def check(seed):
        drawn = Formulas(seed, kind)
        (constraint, holds), (objective, value) = drawn.constraint(2), drawn.term(seed % 3)
        drawn.model.add(constraint)
        drawn.model.maximize(objective)
        copy = read_back(drawn.model, path)
        points = drawn.points()
        for values in drawn.rng.sample(points, 16):
            is_solution = bool(holds(values)) and value(values) is not None
            assert passes(copy, drawn.model, values) == is_solution, f"{constraint}, {objective} at {values}"
            if is_solution:
                assert Evaluator(point_in(copy, drawn.model, values)).value(copy.objective) == value(values)
        return has_logic(path)

    assert share(for_seeds(25, check)) > 0.1


def test_disjunctions_of_reals_become_algebra_with_the_same_solutions(path, either_way):
    def statement(rng, depth):
        if depth:
            parts = [statement(rng, depth - 1) for _ in range(rng.randint(1, 3))]
            return rng.choice([hy.all_of(parts), hy.any_of(parts), ~hy.all_of(~part for part in parts)])
        k = rng.randint(-1, 1)
        return rng.choice([x <= k, x * y >= k, x + i == y, ~(y < k), ~(x != k), i != k, i / 2 < k, hy.max(x, y) <= k])

    for seed in range(10):
        model = hy.Model()
        x, y, i = model.real("x"), model.real("y"), model.integer("i", -1, 1)
        model.add(statement(Random(seed), 2))
        copy = read_back(model, path)
        assert not has_logic(path)
        for point in product([-1, 0, 0.5], [-1, 0.5, 1], [-1, 0, 1]):
            values = dict(zip("xyi", point, strict=True))
            assert passes(copy, model, values) == (not hy.check(model, values)), f"{model.constraints} at {values}"


def test_solving_the_copy_gives_the_same_solutions(path):
    def check(seed):
        made = enumerated(seed)
        found = hy.solve(read_back(made.model, path), all=True, discrete="native").solutions
        points = sorted(tuple(solution.values[v.name] for v in made.model.variables) for solution in found)
        assert len(points) == len(made.solutions), str(made)
        for point, expected in zip(points, sorted(made.solutions), strict=True):
            assert point == pytest.approx(expected), str(made)
        return points

    assert share(for_seeds(30, check)) > 0.3


def test_functions_of_reals_keep_their_planted_solution(path):
    def check(seed):
        made = planted(seed, objective=True, sums=seed % 2 == 0)
        if any(node.op == "erf" for node in bottom_up([*made.model.constraints, made.model.objective])):
            with pytest.raises(hy.InputError, match="format has no erf"):
                read_back(made.model, path)
            return
        copy = read_back(made.model, path)
        assert passes(copy, made.model, made.point), str(made)
        value = Evaluator(point_in(copy, made.model, made.point)).value(copy.objective)
        assert abs(value - Evaluator(exact_point(made.model, made.point)).value(made.model.objective)) < 1e-50

    for_seeds(60, check)


NUMBERS = [Fraction(1, 3), Fraction(-1, 10**9 + 7), Fraction(0.1), Fraction(1e-30), 7**200, -(10**300), Fraction(1, 8)]


@pytest.mark.parametrize("number", NUMBERS, ids=range(len(NUMBERS)))
def test_a_number_keeps_its_exact_value_on_lines_that_every_solver_reads(path, number):
    model = hy.Model()
    x, y, z = model.real("x", number), model.real("y", hi=number), model.real("z")
    model.add(x * number + y >= number, name="row")
    model.minimize(number * z + number * abs(z + number) + number)
    copy = read_back(model, path)
    assert max(len(line.partition("#")[0]) for line in path.read_text().splitlines()) < 80

    def holds(name, x, y):
        at = Evaluator({copy["x"]: x, copy["y"]: y})
        return all(at.value(c) for c in copy.constraints if c.name == name)

    tiny = Fraction(1, 10**400)
    assert [holds("row", 2, step - number) for step in (0, -tiny)] == [True, False]
    assert [holds("domain of x", x, 0) and x >= copy["x"].lo for x in (number, number - tiny)] == [True, False]
    assert [holds("domain of y", 0, y) and y <= copy["y"].hi for y in (number, number + tiny)] == [True, False]
    assert Evaluator({copy["z"]: 5}).value(copy.objective) == number * (6 + abs(5 + number))


@pytest.mark.parametrize("number", [Fraction(0.1), Fraction(1e-30), Fraction(1, 10**9 + 7)], ids=range(3))
def test_scip_reads_long_limits(path, number):
    model = hy.Model()
    x, y = model.real("x", number, 1), model.real("y", 0, 1)
    model.add(x + y >= 1 + number, x - y <= number)
    model.minimize(2 * x + y + number)
    read_back(model, path)
    assert scip(path) == pytest.approx(1 + 3 * number, abs=1e-6)


def test_nested_elements_get_helpers_so_that_scip_can_read_them(path):
    model = hy.Model()
    successors = model.integer("next", 0, 8, shape=9)
    model.add(hy.circuit(successors), successors[:6] == range(1, 7))
    copy = read_back(model, path)
    assert not helpers.grows_too_much(copy.constraints)
    assert len(hy.solve(copy, all=True, discrete="native").solutions) == 2
    model.maximize(successors[6] + 2 * successors[7])
    read_back(model, path)
    assert scip(path) == pytest.approx(7 + 2 * 8)


def test_pi_stays_pi_for_us_and_is_a_number_for_scip(path):
    model = hy.Model()
    model.minimize(abs(model.real("x", 0, 1) - hy.pi))
    assert str(read_back(model, path).objective) == "abs(x - pi)"
    assert scip(path) == pytest.approx(math.pi - 1)


def test_a_whole_exponent_still_admits_a_negative_base(path):
    model = hy.Model()
    i, x = model.integer("i", -1, 3), model.real("x", -2, -2)
    model.add((x ** hy.element([2, 3, 4], i) >= 0) | (i == 3), x ** hy.max(i, 1) >= 0)
    assert sorted(found["i"] for found in hy.solve(read_back(model, path), all=True).solutions) == [2]


def test_a_file_is_written_as_it_was_read(tmp_path):
    written = nl.text(hy.read(save(tmp_path, SAMPLE)))
    expected = SAMPLE.replace(" 3 2 1 1 0", " 3 2 1 1 0 0").replace("-1.0", "-1").replace(" 0 0\t# max", " 9 2\t#")
    assert [line.split("\t")[0] for line in written.splitlines()] == [x.split("\t")[0] for x in expected.splitlines()]


def test_each_variable_keeps_its_kind_in_every_block(path):
    model = hy.Model()
    kinds = {"i": model.integer, "b": lambda name, *_: model.boolean(name), "r": model.real}
    made = {(kind, block): kinds[kind](kind + block, 0, 5) for kind, block in product(kinds, "locb")}
    model.add(sum(v if block in "lo" else v**2 for (_, block), v in made.items()) <= 60.5)
    model.maximize(
        sum((k + 1) * (v if block in "lc" else hy.sqrt(v + 1)) for k, ((_, block), v) in enumerate(made.items()))
    )
    set_start(model, {model["rl"]: Fraction(1, 4), model["ib"]: 2})
    copy = read_back(model, path)
    assert {v.name: (v.is_integer, v.hi) for v in copy.variables} == {
        v.name: (v.is_integer, v.hi) for v in made.values()
    }
    assert {v.name: value for v, value in start_of(copy).items()} == {"rl": Fraction(1, 4), "ib": 2}
    assert scip(path) == pytest.approx(hy.solve(model).objective, rel=2e-4)


def test_names_stay_distinct_and_on_their_lines(path):
    model = hy.Model()
    for name in ("a\nb", "a_b", " ", "débit [1, 2]"):
        model.add(model.real(name) >= 0, name=name)
    copy = read_back(model, path)
    assert [variable.name for variable in copy.variables] == ["a_b'", "a_b", "_", "débit [1, 2]"]
    assert [constraint.name for constraint in copy.constraints] == ["a_b", "a_b", "_", "débit [1, 2]"]


def test_an_empty_model(path):
    assert hy.solve(read_back(hy.Model(), path)).status == "feasible"
    assert scip(path) == 0


def test_shared_and_deep_expressions_stay_small(path):
    model = hy.Model()
    term = deep = x = model.real("x")
    statement = x < 1
    for _ in range(60):
        term, statement = hy.sin(term) * term, (statement | (x > 5)) & (statement | (x > 6))
    for _ in range(10_000):
        deep = hy.cos(deep)
    model.add(term <= deep, statement)
    written = nl.text(model)
    assert written.count("\n") < 12_000
    copy = parse(Source(path, written.encode()))
    assert [violation.name for violation in hy.check(copy, {"v0": 5.5})] == ["c2"]


@pytest.mark.parametrize("name", NAMES)
def test_scip_agrees_on_global_constraints(path, name):
    made = case(name, 0, plain=True)
    weights = [3, -2, 5, -7, 1, 4, -3, 2, 6, -1][: len(made.model.variables)]
    made.model.add(made.constraint)
    made.model.minimize(sum(w * v for w, v in zip(weights, made.model.variables, strict=True)))
    read_back(made.model, path)
    values = [sum(w * v for w, v in zip(weights, point, strict=True)) for point in made.solutions()]
    assert scip(path) == (pytest.approx(min(values), abs=1e-4) if values else None)


def test_scip_agrees_on_a_mixed_model(path):
    model = hy.Model()
    x, y, b = model.real("x", Fraction(1, 3), 10), model.real("y", values=[0.1, Fraction(2, 3), 4]), model.boolean("b")
    p, chosen = model.integer("p", values=[1, 2, 5, 9], shape=3), model.set("chosen", range(4), size=2)
    model.add(hy.all_different(p), hy.implies(~b, x**2 <= 3), (x <= 1) | (x >= 7), chosen.contains(p[0]))
    model.add(hy.max(x, y) / 7 + hy.element([4, 1, 3], p[1]) >= 2)
    model.soft(p[2] < p[0], 2)
    model.maximize(hy.sin(x) * y + x / 3 - b - p @ [1, 2, 3] - model.violation)
    read_back(model, path)
    assert scip(path) == pytest.approx(hy.solve(model).objective, rel=2e-4)
