"""`from_pyomo`, against Pyomo's own evaluation."""

import copy
import math
import pickle
from fractions import Fraction
from itertools import permutations, product

import numpy as np
import pytest

import hybrid as hy
from hybrid.model.evaluate import Evaluator
from hybrid.model.expression import FUNCTIONS
from hybrid.model.model import start_of

pyo = pytest.importorskip("pyomo.environ")
gdp = pytest.importorskip("pyomo.gdp")
MatrixConstraint = pytest.importorskip("pyomo.core.base.matrix_constraint").MatrixConstraint
compile_block_linear_constraints = pytest.importorskip("pyomo.repn.beta.matrix").compile_block_linear_constraints


def every(linked, *keys):
    terms = [linked[key] for key in keys]
    found = hy.solve(linked, all=True, discrete="native")
    assert found.status in ("complete", "infeasible")
    return sorted(tuple(solution[term] for term in terms) for solution in found.solutions)


def test_a_global_constraint_is_added_and_the_answer_loaded_back():
    model = pyo.ConcreteModel("shop")
    model.slot = pyo.Var(["cut", "sew", "pack"], domain=pyo.Integers, bounds=(1, 3))
    model.speed, model.idle = pyo.Var(bounds=(0.5, 10), initialize=2), pyo.Var(initialize=8)
    prices = {"cut": 2, "sew": 5, "pack": 3}
    model.cost = pyo.Objective(expr=sum(prices[job] * model.slot[job] for job in prices) / model.speed + model.speed)
    linked = hy.from_pyomo(model)
    linked.add(hy.all_different(linked[model.slot]))
    result = hy.solve(linked)
    linked.load(result)
    least = min(2 * a + 5 * b + 3 * c for a, b, c in permutations([1, 2, 3]))
    assert model.slot.get_values() == {"cut": 3, "sew": 1, "pack": 2}
    assert pyo.value(model.cost) == pytest.approx(result.objective) == pytest.approx(2 * math.sqrt(least), rel=1e-4)
    assert (linked.name, result["slot"].tolist(), result["slot[sew]"], model.idle.value) == ("shop", [3, 1, 2], 1, 8)
    assert start_of(linked) == {linked[model.speed]: 2}


def numeric_model():
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(bounds=(-5, 5), initialize=0.75), pyo.Var(bounds=(-5, 5), initialize=-2.5)
    model.p = pyo.Param(initialize=3, mutable=True)
    model.e = pyo.Expression(expr=model.x * model.p)
    return model


TERMS = [
    *(lambda m, name=name: getattr(pyo, name)(m.x + int(name == "acosh")) for name in FUNCTIONS if name != "erf"),
    lambda m: 2 * m.x - m.y / m.p + 1 - (m.x * m.y) ** 2 + 2**m.y,
    lambda m: abs(m.y) * m.e - m.e / pyo.sqrt(m.p + 1),
    lambda m: pyo.floor(m.y) + 10 * pyo.ceil(m.x * m.y) + pyo.floor(m.p / 2),
    lambda m: pyo.Expr_if(m.x <= m.y, m.x, m.y) + pyo.Expr_if(pyo.inequality(0, m.x, 1), m.p, pyo.log(m.x)),
    lambda m: pyo.Expr_if(m.x < 0.75, 1, 2) + pyo.Expr_if(m.x == 0.75, 10, 20),
    lambda m: pyo.expr.MaxExpression((m.x, m.y, 0)) + 3 * pyo.expr.MinExpression((m.x, m.y)),
]


@pytest.mark.parametrize("term", TERMS)
def test_an_expression_has_pyomos_value(term):
    model = numeric_model()
    linked = hy.from_pyomo(model)
    ours = linked[term(model)]
    point = {linked[model.x]: Fraction(3, 4), linked[model.y]: Fraction(-5, 2)}
    assert float(Evaluator(point).value(ours)) == pytest.approx(pyo.value(term(model)), rel=1e-13)


STATEMENTS = [
    lambda a, b, c, n: pyo.lor(a, pyo.land(b, pyo.lnot(c))),
    lambda a, b, c, n: pyo.xor(a, b).implies(c),
    lambda a, b, c, n: a.equivalent_to(n >= 1),
    lambda a, b, c, n: pyo.exactly(n, a, b, c),
    lambda a, b, c, n: pyo.atmost(1, a, b, c, False),
    lambda a, b, c, n: pyo.atleast(2, a, b, n == 2),
    lambda a, b, c, n: pyo.all_different(n, pyo.count_if(a, b, c), 1),
]


@pytest.mark.parametrize("statement", STATEMENTS)
def test_a_logical_constraint_has_pyomos_solutions(statement):
    model = pyo.ConcreteModel()
    model.b, model.n = pyo.BooleanVar(range(3)), pyo.Var(domain=pyo.Integers, bounds=(0, 2))
    variables = [*model.b.values(), model.n]
    model.rule = pyo.LogicalConstraint(expr=statement(*variables))
    expected = []
    for point in product([False, True], [False, True], [False, True], range(3)):
        for variable, value in zip(variables, point, strict=True):
            variable.value = value
        expected += [point] * bool(pyo.value(model.rule.expr))
    linked = hy.from_pyomo(model)
    assert every(linked, *variables) == expected
    linked.load(hy.solve(linked, discrete="native"))
    assert pyo.value(model.rule.expr)
    assert type(model.b[0].value) is bool


def test_blocks_parameters_and_parts_that_are_fixed_or_switched_off():
    model = pyo.ConcreteModel()
    model.cap = pyo.Param(initialize=9, mutable=True)
    model.plant = pyo.Block(range(3))
    for plant in model.plant.values():
        plant.n = pyo.Var(domain=pyo.NonNegativeIntegers)
        plant.limit = pyo.Constraint(expr=(None, plant.n, model.cap))
    a, b, c = (plant.n for plant in model.plant.values())
    model.link = pyo.Constraint(range(3), rule=lambda _, k: [a + b <= c, a == 9, (-math.inf, a - b, math.inf)][k])
    model.trivial = pyo.Constraint(expr=pyo.Constraint.Feasible)
    model.cost = pyo.Objective(expr=a)
    c.fix(3)
    model.cap = 2
    for part in (model.plant[2], model.link[1], model.cost):
        part.deactivate()
    linked = hy.from_pyomo(model)
    assert every(linked, a, b, c) == [(i, j, 3) for i, j in product(range(3), repeat=2) if i + j <= 3]
    assert [variable.name for variable in linked.variables] == ["plant[0].n", "plant[1].n"]
    assert {"link[0]", "plant[1].limit"} <= {constraint.name for constraint in linked.constraints}
    c.setub(2)
    assert hy.solve(hy.from_pyomo(model), discrete="native").status == "infeasible"


@pytest.mark.parametrize(
    ("domain", "values"),
    [
        (lambda: pyo.Binary, [0, 1]),
        (lambda: pyo.NegativeIntegers, [-1]),
        (lambda: pyo.RangeSet(0, 10, 2), [0, 2]),
        (lambda: pyo.Set(initialize=[0.5, 1.5, 2.5, 3.5]), [0.5, 1.5, 2.5]),
        (lambda: pyo.Set(initialize=[2]), [2]),
    ],
)
def test_domains(domain, values):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(domain=domain(), bounds=(-1.5, 3))
    assert every(hy.from_pyomo(model), model.x) == [(value,) for value in values]


def test_an_indexed_variable_is_an_array_with_an_axis_for_each_set():
    model = pyo.ConcreteModel()
    model.x, model.sparse = pyo.Var([1, 2], ["a", "b", "c"]), pyo.Var([(1, 2), (3, 4)])
    linked = hy.from_pyomo(model)
    assert [str(variable) for variable in linked[model.x][:, 2]] == ["x[1,c]", "x[2,c]"]
    assert linked[model.sparse].shape == (2,)
    assert linked[[model.x[2, "a"], 1]][0] is linked["x[2,a]"]


@pytest.mark.parametrize("level", [1, 2])
def test_special_ordered_sets(level):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(4), domain=pyo.Binary)
    model.near = pyo.SOSConstraint(var=model.x, sos=level, weights={0: 4, 1: 1, 2: 3, 3: 2})
    allowed = ["0000", "1000", "0100", "0010", "0001", *["1100", "0110", "0011"] * (level - 1)]
    found = every(hy.from_pyomo(model), *(model.x[k] for k in (1, 3, 2, 0)))
    assert ["".join(map(str, point)) for point in found] == sorted(allowed)


def test_a_piecewise_block():
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(bounds=(0, 3)), pyo.Var()
    model.f = pyo.Piecewise(model.y, model.x, pw_pts=[0, 1, 2, 3], f_rule=[0, 4, 1, 5], pw_constr_type="EQ")
    model.floor = pyo.Constraint(expr=model.x >= 0.5)
    model.cost = pyo.Objective(expr=model.y)
    assert hy.solve(hy.from_pyomo(model)).objective == pytest.approx(1, rel=1e-4)


def test_nested_disjunctions():
    model = pyo.ConcreteModel()
    model.n = pyo.Var(domain=pyo.Integers, bounds=(0, 9))
    model.low, model.high, model.off = gdp.Disjunct(), gdp.Disjunct(), gdp.Disjunct()
    model.low.c = pyo.Constraint(expr=model.n <= 1)
    model.high.c = pyo.Constraint(expr=model.n >= 6)
    model.high.inner = gdp.Disjunction(expr=[[model.n <= 7], [model.n >= 7, model.n <= 8]], xor=False)
    model.choice = gdp.Disjunction(expr=[model.low, model.high, model.off])
    model.off.deactivate()
    flags = [disjunct.indicator_var for disjunct in (model.low, *model.high.inner.disjuncts)]
    linked = hy.from_pyomo(model)
    assert every(linked, model.n, *flags) == [
        *[(0, 1, 0, 0), (1, 1, 0, 0), (6, 0, 1, 0)],
        *[(7, 0, 0, 1), (7, 0, 1, 0), (7, 0, 1, 1), (8, 0, 0, 1)],
    ]
    linked.maximize(linked[model.n])
    linked.load(hy.solve(linked, discrete="native"))
    assert (model.n.value, model.high.indicator_var.value, model.low.binary_indicator_var.value) == (8, True, 0)


def test_a_model_with_all_variables_fixed():
    model = numeric_model()
    model.x.fix()
    model.c, model.cost = pyo.Constraint(expr=model.e <= 3), pyo.Objective(expr=model.e)
    linked = hy.from_pyomo(model)
    result = hy.solve(linked)
    linked.load(result)
    assert (result.status, result.objective, model.x.value) == ("optimal", 2.25, 0.75)


def solved(model, **options):
    return hy.solve(hy.from_pyomo(model), discrete="native", **options)


@pytest.mark.parametrize("every", [False, True])
def test_a_solution_can_be_fixed_and_solved_again(every):
    model = pyo.ConcreteModel()
    model.a, model.b = pyo.Var(), pyo.Var()
    model.rows = pyo.ConstraintList()
    for row in (3 * model.a + 7 * model.b == 10, model.a == 2 * model.b, pyo.exp(model.b) == math.exp(10 / 13)):
        model.rows.add(row)
    linked = hy.from_pyomo(model)
    linked.load(hy.solve(linked))
    model.b.fix()
    for shift, is_solution in ((0, True), (2e-7, True), (1e-5, False)):
        model.a.fix(model.a.value + shift)
        assert bool(solved(model, all=every).solutions) == is_solution


@pytest.mark.parametrize(
    ("domain", "value", "status"),
    [("Reals", 1.000000009, "feasible"), ("Reals", 1.00001, "infeasible"), ("Integers", 1.000000009, "infeasible")],
)
def test_a_fixed_real_keeps_the_tolerance_of_its_bounds(domain, value, status):
    model = pyo.ConcreteModel()
    model.a = pyo.Var(domain=getattr(pyo, domain), bounds=(0, 1))
    model.a.fix(value, skip_validation=True)
    model.c = pyo.Constraint(expr=model.a >= 0)
    assert solved(model).status == status


@pytest.mark.parametrize(
    "row",
    [
        lambda m: pyo.Constraint(expr=m.n + m.a == 3),
        lambda m: pyo.Constraint(expr=(2 * m.a, m.n * m.a**m.two, 5)),
        lambda m: pyo.LogicalConstraint(expr=pyo.lor(m.n >= 2 * m.a, m.n >= 7)),
        lambda m: gdp.Disjunction(expr=[[m.n >= 2 * m.a], [m.n >= 7]]),
    ],
)
def test_a_fixed_real_among_integers(row):
    model = pyo.ConcreteModel()
    model.n, model.a, model.two = pyo.Var(domain=pyo.Integers, bounds=(0, 9)), pyo.Var(), pyo.Var()
    model.a.fix(1.00000000002)
    model.two.fix(-2)
    model.row, model.cost = row(model), pyo.Objective(expr=model.n)
    assert solved(model).objective == 2
    assert solved(model, slack=0).objective != 2


def test_a_fixed_real_near_zero_in_an_ordered_set():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(3), bounds=(0, 1))
    model.x[0].fix(1e-12)
    model.one = pyo.SOSConstraint(var=model.x, sos=1)
    model.gain = pyo.Objective(expr=model.x[2], sense=pyo.maximize)
    assert solved(model).objective == pytest.approx(1)


REFERENCES = [
    lambda m: m.d[:].c,
    lambda m: m.d[0].c,
    lambda m: m.d[:],
    lambda m: m.d[:].part,
    lambda m: m.d[:].indicator_var,
    lambda m: [m.d[0].c, m.x],
    lambda m: m.choice,
    lambda m: m.gain,
    lambda m: m.x,
    lambda m: m,
]


@pytest.mark.parametrize("target", REFERENCES)
@pytest.mark.parametrize("place", [lambda m: m, lambda m: m.d[1]], ids=["model", "disjunct"])
def test_a_reference_is_no_new_component(target, place):
    model = pyo.ConcreteModel()
    model.x, model.d = pyo.Var(bounds=(0, 10)), gdp.Disjunct([0, 1])
    for disjunct, row in zip(model.d.values(), (model.x <= 1, model.x >= 5), strict=True):
        disjunct.c, disjunct.part = pyo.Constraint(expr=row), pyo.Block()
        disjunct.part.c = pyo.Constraint(expr=row)
    model.choice = gdp.Disjunction(expr=list(model.d.values()))
    model.gain = pyo.Objective(expr=model.x, sense=pyo.maximize)
    before = sorted(map(str, hy.from_pyomo(model).constraints))
    place(model).alias = pyo.Reference(target(model))
    assert sorted(map(str, hy.from_pyomo(model).constraints)) == before
    assert solved(model).objective == pytest.approx(10)


def test_a_block_of_references_to_the_outside():
    model = pyo.ConcreteModel()
    model.unit = pyo.Block([1, 2])
    for k, unit in model.unit.items():
        unit.n = pyo.Var(domain=pyo.Integers, bounds=(0, 5))
        unit.c = pyo.Constraint(expr=unit.n == k)
    model.view = pyo.Block()
    model.view.n, model.view.c = pyo.Reference(model.unit[:].n), pyo.Reference(model.unit[:].c)
    linked = hy.from_pyomo(model.view)
    assert hy.solve(linked, discrete="native")[linked[model.view.n]].tolist() == [1, 2]


@pytest.mark.parametrize("is_compiled", [False, True])
def test_a_matrix_constraint(is_compiled):
    model = pyo.ConcreteModel()
    model.n = pyo.Var(range(3), domain=pyo.Integers, bounds=(0, 3))
    a, b, c = model.n.values()
    if is_compiled:
        model.rows = pyo.Constraint(range(3), rule=lambda _, k: [a <= b, b + 2 * c == 4, (1, a + c, 2)][k])
        compile_block_linear_constraints(model, "matrix")
    else:
        weights, limits = np.array([1.0, -1, 1, 2, 1, 1]), ([-math.inf, 4, 1, None], [0, 4, 2, None])
        model.matrix = MatrixConstraint(weights, [0, 1, 1, 2, 0, 2], [0, 2, 4, 6, 6], *limits, [a, b, c])
    assert every(hy.from_pyomo(model), a, b, c) == [(0, 0, 2), (0, 2, 1), (1, 2, 1)]


def test_a_linked_model_is_pickled_without_pyomos_and_copied_with_its_link():
    model = pyo.ConcreteModel()
    model.n = pyo.Var([1, 2], domain=pyo.Integers)
    model.c = pyo.Constraint([1, 2], rule=lambda m, k: m.n[k] == 3 * k)
    linked = hy.from_pyomo(model)
    for holder in (linked, copy.deepcopy(linked)):
        model.n.set_values({1: None, 2: None})
        holder.load(hy.solve(pickle.loads(pickle.dumps(holder)), discrete="native"))
        assert model.n.get_values() == {1: 3, 2: 6}
        assert holder[model.n[1]].owner is holder


@pytest.mark.parametrize("form", ["number", "parameter", "product", "matrix", "bound"])
def test_a_computed_number_has_noise(form):
    model = pyo.ConcreteModel()
    model.u = pyo.Var(range(3), domain=pyo.Binary)
    model.p, model.third = (pyo.Param(initialize=value, mutable=True) for value in (1.1 * 900, 2 / 3 + 1e-16))
    a, b, c = model.u.values()
    power = 455 * a + 455 * b + 80 * c
    if form == "matrix":
        model.c = MatrixConstraint([455, 455, 80], [0, 1, 2], [0, 3], np.array([1.1 * 900]), [None], [a, b, c])
    elif form == "bound":
        model.n = pyo.Var(domain=pyo.Integers, bounds=(model.p, None))
        model.c = pyo.Constraint(expr=power == model.n)
    else:
        limit = {"number": 1.1 * 900, "parameter": model.p, "product": 1485 * model.third}[form]
        model.c = pyo.Constraint(expr=power >= limit)
    model.cost = pyo.Objective(expr=1000 * a + 970 * b + 370 * c)
    assert (solved(model).objective, solved(model, slack=0).status) == (2340, "infeasible")


def test_a_deep_expression():
    model = numeric_model()
    term = model.x
    for _ in range(10_000):
        term = abs(term)
    model.cost = pyo.Objective(expr=term)
    linked = hy.from_pyomo(model)
    assert Evaluator({linked[model.x]: -2}).value(linked.objective) == 2


def external(model):
    model.gamma = pyo.ExternalFunction(math.gamma)
    model.c = pyo.Constraint(expr=model.gamma(model.x) <= 2)


def unset_parameter(model):
    model.q = pyo.Param(mutable=True)
    model.c = pyo.Constraint(expr=model.x <= model.q)


def unset_variable(model):
    model.y.fix(None)
    model.c = pyo.Constraint(expr=model.x <= model.y)


def complementarity(model):
    mpec = pytest.importorskip("pyomo.mpec")
    model.c = mpec.Complementarity(expr=mpec.complements(model.x >= 0, model.y >= 0))


def variable_index(model):
    model.z, model.i = pyo.Var(range(3)), pyo.Var(domain=pyo.Integers, bounds=(0, 2))
    model.c = pyo.Constraint(expr=model.z[model.i] <= 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (external, r"Pyomo's c: gamma \(ExternalFunctionExpression\) is not supported"),
        (unset_parameter, "Pyomo's c: the parameter q has no value"),
        (unset_variable, "Pyomo's c: the variable y is fixed, but has no value"),
        (complementarity, r"c \(Complementarity\) is not supported"),
        (variable_index, "Pyomo's c: z has a variable as an index"),
        (lambda m: m.add_component("o", pyo.Objective([1, 2], rule=lambda m, _: m.x)), "a second active objective"),
        (lambda m: m.add_component("sosno", pyo.Suffix()), "the suffix sosno is not supported"),
    ],
)
def test_refusal(change, message):
    model = numeric_model()
    change(model)
    with pytest.raises(hy.InputError, match=message):
        hy.from_pyomo(model)


def test_other_mistakes():
    with pytest.raises(hy.InputError, match="create_instance"):
        hy.from_pyomo(pyo.AbstractModel())
    with pytest.raises(TypeError, match="ConcreteModel"):
        hy.from_pyomo("plant.nl")
    model = numeric_model()
    model.c = pyo.Constraint(expr=model.x >= 6)
    linked = hy.from_pyomo(model)
    with pytest.raises(LookupError, match="infeasible"):
        linked.load(hy.solve(linked))
    with pytest.raises(KeyError, match="nothing"):
        linked["nothing"]
    assert model.x.value == 0.75
