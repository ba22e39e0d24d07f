"""How set variables and soft constraints show in answers."""

import json
import warnings

import pytest

import hybrid as hy
from hybrid.exchange.split import describe_split
from hybrid.formats.result_json import read_claims, result_to_json
from hybrid.reports.answer import show_result


def teams():
    model = hy.Model("teams")
    lead = model.integer("lead", 0, 9)
    red, blue = model.set("red", [7, 1, 4], size=2), model.set("blue", [1, 4, 7, 8])
    model.real("x", 1, 1)
    model.set("none", [])
    model.add(hy.partition([red, blue], [1, 4, 7]), blue.contains(lead), red >= {1}, ~red.contains(4))
    return model


def test_a_set_is_one_entry_of_a_result():
    model = teams()
    result = hy.solve(model, all=True)
    (solution,) = result.solutions
    assert list(solution.values.items()) == [("lead", 4), ("red", [1, 7]), ("blue", [4]), ("x", 1), ("none", [])]
    assert (list(solution.box), solution.box["red"]) == (list(solution.values), ([1, 7], [1, 7]))
    red, blue = model["red"], model["blue"]
    assert (result[red], result["blue"], result[[red, blue]]) == ([1, 7], [4], [[1, 7], [4]])
    assert (result[red.size], result[red.contains([1, 4])].tolist()) == (2, [1, 0])


def test_a_result_can_be_read_after_the_model_has_grown():
    model = teams()
    result = hy.solve(model)
    late = model.set("late", [1])
    cost = model.soft(late.size == 1)
    assert (result[model["red"].size + model["lead"]], result.gave_way) == (6, {})
    for key in (late, cost, cost + 1):
        with pytest.raises(hy.InputError, match="declared after the solve"):
            result[key]


def test_a_set_in_json_and_in_words(tmp_path, capsys):
    model = teams()
    result = hy.solve(model)
    (tmp_path / "result.json").write_text(text := result_to_json(result))
    assert json.loads(text)["solutions"][0]["box"]["red"] == [[1, 7], [1, 7]]
    values = read_claims(tmp_path / "result.json").solutions[0].values
    assert (values["red"], hy.check(model, values)) == ([1, 7], [])
    show_result(model, result)
    assert "red  = {1, 7}" in capsys.readouterr().out


def test_the_check_takes_a_set_as_its_elements():
    model = teams()
    rest = {"lead": 4, "blue": [4], "x": 1, "none": []}
    assert hy.check(model, rest | {model["red"]: {7, 1}}) == []
    assert list(map(str, hy.check(model, rest | {"red": [1, 7, 9]}))) == ["red: 9 is not one of its values"]
    assert "red.size" in [violation.name for violation in hy.check(model, rest | {"red": [1]})]
    with pytest.raises(hy.InputError, match=r"set 'red': .* must be a list"):
        hy.check(model, rest | {"red": 1})
    with pytest.raises(hy.InputError, match="no value for variable 'red'"):
        hy.check(model, rest)


def test_propagation_bounds_a_set_from_both_sides():
    model = hy.Model()
    s, t = model.set("s", range(4)), model.set("t", range(4))
    model.add(s.contains(1), s <= t, hy.disjoint([t, {3}]))
    domains = hy.propagate(model)
    assert (list(domains), domains[s].lo, domains["s"].hi, domains[t].is_empty) == (["s", "t"], [1], [0, 1, 2], False)
    model.add(t.size == 0)
    assert hy.propagate(model)[s].is_empty


def test_in_says_what_to_write():
    with pytest.raises(TypeError, match=r"red\.contains\(3\)"):
        assert 3 in teams()["red"]


def wishes():
    model = hy.Model("wishes")
    x = model.real("x", 0, 10)
    model.soft(x <= 2, weight=3, name="low")
    model.soft(x >= 5, weight=1.5)
    model.soft(x == 7)
    return model


def test_without_an_objective_the_violation_is_minimised(capsys):
    model = wishes()
    result = hy.solve(model)
    assert (result.status, result.objective, result[model.violation]) == ("optimal", 2.5, 2.5)
    assert (result.gave_way, result["low"]) == ({"soft1": 1, "soft2": 1}, 0)
    document = json.loads(result_to_json(result))
    assert document["gave_way"] == document["solutions"][0]["gave_way"] == result.gave_way
    show_result(model, result)
    assert "gave way   soft1 (cost 1), soft2 (cost 1)" in capsys.readouterr().out
    with pytest.raises(hy.InputError, match="has soft constraints"):
        hy.solve(model, all=True)


def test_a_cost_cannot_differ_from_the_violation():
    model = wishes()
    assert hy.check(model, {"x": 2 + 1e-7, "low": 0, "soft1": 1, "soft2": 1}) == []
    assert [found.name for found in hy.check(model, {"x": 2, "low": 1, "soft1": 0, "soft2": 1})] == ["low", "soft1"]


def test_a_cost_that_nothing_limits_is_warned_of():
    model = wishes()
    model.maximize(model["x"] - model["low"])
    with pytest.warns(UserWarning, match="soft constraint 'soft1' and of 1 more") as caught:
        hy.solve(model)
    assert caught[0].filename == __file__
    model.add(model.violation <= 3)
    with warnings.catch_warnings(action="error"):
        result = hy.solve(model)
    assert (result.objective, result.gave_way) == (pytest.approx(6), {"low": 1})


@pytest.mark.parametrize(
    ("word", "by_variables", "by_pairs"),
    [("abcd", 0, 0), ("aacd", 1, 1), ("aacc", 2, 2), ("aaac", 2, 3), ("aaaa", 3, 6)],
)
def test_the_two_measures_on_regins_example(word, by_variables, by_pairs):
    model = hy.Model()
    x = model.integer("x", 0, 3, shape=4)
    model.add(x == ["abcd".index(letter) for letter in word])
    costs = [model.soft(hy.soft_all_different(x, measure)) for measure in ("variables", "pairs")]
    assert hy.solve(model)[costs].tolist() == [by_variables, by_pairs]


def test_the_split_names_a_set_and_not_its_booleans():
    model = hy.Model()
    chosen, _ = model.set("chosen", [1, 2, 3], size=2), model.set("free", [1, 2])
    model.add(hy.sqrt(model.real("x", 0, 9)) >= chosen.size)
    report = describe_split(model)
    assert (report.shared, report.components) == (["chosen"], [["chosen", "x"], ["free"]])
