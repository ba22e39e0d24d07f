import copy
import json
import random
from dataclasses import fields
from fractions import Fraction
from pathlib import Path

import pytest

import hybrid as hy
from hybrid.formats import model_json, parse
from hybrid.formats.model_json import model_from_data, model_hash, model_to_data
from hybrid.formats.model_json_globals import GLOBALS
from hybrid.formats.source import Source
from hybrid.model.model import set_start, sets_of, softs_of, start_of, with_tolerance
from hybrid.model.sparse import SparseRow
from hybrid.problems import FAMILIES
from support import global_cases, random_models
from support.commands import hybrid
from support.logic_cases import Formulas
from support.manual import only_block
from support.saved_forms import assert_every_form_reads_alike

SAMPLE = Path(__file__).with_name("model-1.json")


def travelled(model):
    return parse(Source(Path("sent.json"), model_json.text(model).encode()))


def assert_same(first, second):
    """Every field of every node agrees, and the nodes correspond one to one."""

    def roots(model):
        goal = [] if model.objective is None else [model.objective]
        softs = [part for soft in softs_of(model) for part in (soft.cost, soft.tie)]
        return [*model.variables, *model.constraints, *softs, *goal]

    assert (first.name, first.sense) == (second.name, second.sense)
    assert [soft.weight for soft in softs_of(first)] == [soft.weight for soft in softs_of(second)]
    assert [(s.name, s.universe) for s in sets_of(first)] == [(s.name, s.universe) for s in sets_of(second)]
    assert {v.name: at for v, at in start_of(first).items()} == {v.name: at for v, at in start_of(second).items()}
    twin, stack = {}, list(zip(roots(first), roots(second), strict=True))
    while stack:
        a, b = stack.pop()
        if a in twin:
            assert twin[a] is b
            continue
        twin[a] = b
        assert type(a) is type(b) or {type(a), type(b)} == {SparseRow, hy.Expr}
        assert b.owner is (None if a.owner is None else second)
        for field in fields(a):
            if field.name not in ("args", "owner", "_expansion"):
                assert getattr(a, field.name) == getattr(b, field.name)
        stack += zip(a.args, b.args, strict=True)
    assert len(set(twin.values())) == len(twin)


def mixed():
    m = hy.Model("mixed")
    x, grid = m.real("x", 0.1), m.integer("grid", 0, [1, 2, 3], shape=(2, 3))
    x = with_tolerance(m, x, (1e-9, 0.0))
    set_start(m, {x: Fraction(1, 3), grid[1, 2]: 2})
    m.real("none", shape=0)
    m.real("débit élevé", values=[0.5, Fraction(1, 3), 2])
    chosen = m.set("chosen", [-1, 4, 7], size=(1, 2))
    m.add(hy.all_different(grid[0], except_=0), hy.sin(x * hy.pi) <= 1 / 3, chosen.contains(grid[1, 1]), name="hard")
    m.add(hy.table(grid[1, :2], [[0, 1], [1, 2]]), hy.min(x, 2) < grid[0][grid[1, 0]] ** 2)
    m.soft(x >= 2, weight=0.25)
    m.soft(hy.soft_all_different(grid[1], "pairs"), name="clash")
    m.maximize(-x - m.violation)
    return m


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.pattern)
def test_built_in_problems(family):
    model = family.build(family.examples[0])
    assert_same(model, travelled(model))


def test_every_global_constraint():
    seen = set()
    for name in global_cases.NAMES:
        for seed in range(12):
            case = global_cases.case(name, seed)
            case.model.add(case.constraint, ~case.constraint)
            assert_same(case.model, travelled(case.model))
            seen.add(case.constraint.op)
    assert seen | {"soft_all_different"} == GLOBALS.keys()


def test_random_models():
    for seed in range(30):
        models = [random_models.planted(seed, objective=True).model, random_models.enumerated(seed).model]
        for kind in ("integers", "sets", "reals"):
            formulas = Formulas(seed, kind)
            formulas.model.add(formulas.constraint(3)[0])
            models.append(formulas.model)
        for model in models:
            assert_same(model, travelled(model))


def test_arrays_sets_and_soft_constraints():
    model = mixed()
    again = travelled(model)
    assert_same(model, again)
    assert again["grid"][1, 2] is again["grid[1,2]"]
    assert (again["grid"].shape, again["none"].shape) == ((2, 3), (0,))
    assert str(again["chosen"].contains(4)) == "chosen{4} == 1"


def test_soft_constraints_alone_stay_the_objective():
    model = hy.Model()
    model.soft(model.boolean("b"))
    again = travelled(model)
    again.soft(~again["b"], weight=3)
    assert str(again.objective) == "soft0 + 3*soft1"


def test_depth_and_sharing():
    model = hy.Model()
    term = model.real("x")
    for _ in range(5000):
        term = term * term
    model.minimize(term)
    assert len(model_to_data(model)["nodes"]) == 5000
    assert_same(model, travelled(model))


def test_numbers_that_no_double_holds():
    model = hy.Model()
    x = model.real("x", Fraction(-1, 10**4900), 2**53 + 1)
    model.add(x * -(10**4900) <= Fraction(1, 3))
    assert model_to_data(model)["variables"][0][3] == "9007199254740993"
    assert_same(model, travelled(model))


def test_the_hash_ignores_only_the_name():
    renamed, changed = mixed(), mixed()
    renamed.name = "other"
    changed.minimize(changed.objective)
    first, second, third = (model_hash(model_to_data(model)) for model in (mixed(), renamed, changed))
    assert first == second != third


def test_format_1_stays_readable():
    text = """{"format": 1, "name": "m", "variables": [["i", "integer", 0, 3, null], ["x", "real", "1/2", null, null]],
        "arrays": [], "sets": [], "softs": [], "constraints": [4, 5], "objective": ["minimize", 1],
        "nodes": [["constant", [], {"value": "5/2"}], ["*", [0, 1]], [">=", [3, 2], {"name": "c"}],
                  ["table", [0], {"rows": [[1], [2]], "is_allowed": false}]]}"""
    assert list(map(str, model_from_data(json.loads(text)).constraints)) == ["i*x >= 2.5", "forbidden_table(i)"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2}, "has format 2.*upgrade"),
        ({"format": None}, "no format number"),
        ({"nodes": [["+", [0, 99]]]}, r"nodes\[0\]: 99 is not the number of an earlier node"),
        ({"nodes": [["eval", [0]]]}, "no operation 'eval'"),
        ({"nodes": [["sin", [0, 0]]]}, "no operation 'sin' of 2"),
        ({"nodes": [["+", [0]]]}, "no operation '.' of 1"),
        ({"nodes": [["inverse", [1, 2, 3]]]}, "not the arguments of 'inverse'"),
        ({"constraints": [0]}, "node 0 is not a constraint"),
    ],
)
def test_refusals(change, message):
    with pytest.raises(hy.InputError, match=message):
        model_from_data(model_to_data(mixed()) | change)


def test_random_damage_gives_a_model_or_an_input_error():
    rng, whole, refused = random.Random(0), model_to_data(mixed()), 0
    for _ in range(400):
        holder = data = copy.deepcopy(whole)
        while True:
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not isinstance(holder[key], list | dict) or not holder[key] or rng.random() < 0.15:
                break
            holder = holder[key]
        holder[key] = rng.choice([None, -1, 3, 10**30, 0.5, "1/0", "x", [], [[]], {}, True])
        try:
            model_from_data(data)
        except hy.InputError:
            refused += 1
    assert refused > 300


def test_the_sample_of_format_1_stays_readable():
    assert_same(mixed(), hy.read(SAMPLE))


def test_writing_and_reading_back_keeps_the_solutions(tmp_path):
    def check(seed):
        case = random_models.enumerated(seed)
        case.model.write(tmp_path / "model.json")
        again = hy.read(tmp_path / "model.json")
        found = hy.solve(again, all=True, discrete="native").solutions
        assert {tuple(solution[v] for v in again.variables) for solution in found} == case.solutions.keys()
        return case.solutions

    assert random_models.share(random_models.for_seeds(25, check)) > 0.5


def test_the_saved_form_does_not_matter(tmp_path):
    text = SAMPLE.read_text().replace(r"\u00e9", "é")
    assert "é" in text
    assert_same(mixed(), assert_every_form_reads_alike(tmp_path, text, ".json"))


def test_the_example_in_the_manual(tmp_path):
    (tmp_path / "example.json").write_text(only_block("docs/model-json.md", "json"))
    assert hy.solve(hy.read(tmp_path / "example.json")).objective == pytest.approx(2.5 / 3)


def test_a_typed_decimal_is_exact(tmp_path):
    text = """{"format": 1, "kind": "model", "name": "m", "objective": null, "constraints": [3],
        "variables": [["x", "real", 0.1, 1e30, null]],
        "nodes": [["constant", [], {"value": 0.3}], ["table", [0], {"rows": [[0.25], [2.0]], "is_allowed": true}],
                  ["<=", [0, 1]]]}"""
    (tmp_path / "typed").write_text(text)
    model = hy.read(tmp_path / "typed")
    assert (model["x"].lo, model["x"].hi, model.constraints[0].right.value) == (
        Fraction(1, 10),
        10**30,
        Fraction(3, 10),
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', ", format: the model has format 2, and this version reads up to 1: upgrade"),
        ('"kind": "model"', '"solutions": []', ": this is a result, not a model"),
        ('"softs"', '"soft"', ", the outer object: there is no such key as 'soft'"),
        ('"1/10"', '"a tenth"', ", variables[0]: expected a number such as 3, 0.5 or \"1/3\", found 'a tenth'"),
        ('"1/10"', "NaN", ", variables[0]: expected a number"),
        ('"1/10"', "1e999999", ": the exponent of '1e999999' is too large"),
        ('"1/10", null', '"1/10"', ", variables[0]: expected [name, kind, lo, hi, values], found a list of 4"),
        ('"1/10"', "1/10", ", line 5, column 18: this is not JSON"),
        ('"1/1000000000"', "2", ", tolerances[0]: a tolerance cannot be negative, nor a relative one above 1"),
        ('"sin"', '"sine"', "]: there is no operation 'sine'"),
        ("[2, 3]]", "[3, 2]]", ", arrays[0]: there is no variable named 'grid[2,0]'"),
        ('"maximize"', '"max"', ', objective: expected null, ["minimize", node] or ["maximize", node]'),
        ('"name": "mixed"', '"name": ' + "[" * 100_000, ": the JSON is nested too deeply"),
    ],
    ids=range(13),
)
def test_a_mistyped_file(tmp_path, old, new, message):
    (path := tmp_path / "typo.json").write_text(SAMPLE.read_text().replace(old, new, 1))
    code, out, err = hybrid("solve", path)
    assert (code, out) == (2, "")
    assert err.startswith(f"hybrid: {path}")
    assert message in err


def test_a_cut_file(tmp_path):
    whole = SAMPLE.read_text().rstrip()
    for size in range(1, len(whole), 11):
        (tmp_path / "cut.json").write_text(whole[:size])
        with pytest.raises(hy.InputError, match=r"cut\.json, line \d+, column \d+: this is not JSON"):
            hy.read(tmp_path / "cut.json")
