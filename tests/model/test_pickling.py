"""`pickle` and `deepcopy` of models and of what holds them."""

import copy
import io
import itertools
import pickle

import pytest

import hybrid as hy
from hybrid.formats.model_json import model_to_data
from hybrid.model.walk import bottom_up


def pickled(thing):
    return pickle.loads(pickle.dumps(thing))


each_way = pytest.mark.parametrize("clone", [pickled, copy.deepcopy])


def deep_model(depth=2000):
    model = hy.Model()
    x = model.real("x", 0, 1)
    sums = list(itertools.accumulate([x] * depth))
    model.add(sums[-1] <= depth / 4)
    model.maximize(sums[depth // 2 - 1] + hy.pi)
    return model, x, sums


@each_way
def test_a_sum_of_100_000_terms(clone):
    x = hy.Model().real("x")
    nodes = list(bottom_up([clone(sum([x] * 99_999, x))]))
    assert len(nodes) == 100_000
    assert nodes[0] is nodes[-1].owner["x"] is not x


@each_way
@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_parts_stay_shared_whichever_comes_first(clone, order):
    model, x, sums = deep_model()
    parts = model, x, sums[::-1]
    twins = dict(zip(order, clone([parts[k] for k in order]), strict=True))
    assert model_to_data(twins[0]) == model_to_data(model)
    assert twins[0]["x"] is twins[1] is twins[2][-1] is not x
    assert twins[0].constraints[0].left is twins[2][0]
    assert twins[0].objective.args[1] is hy.pi
    assert all(longer.args[0] is shorter for longer, shorter in itertools.pairwise(twins[2]))


def test_many_roots_do_not_each_list_what_they_share():
    x = hy.Model().real("x")
    assert len(pickle.dumps(list(itertools.accumulate([x] * 2000)))) < 2000 * 100


@pytest.mark.parametrize("kind", [pickle.Pickler, pickle._Pickler])
def test_picklers_that_take_turns(kind):
    x = hy.Model().real("x")
    first, second = sum([x] * 1500), sum([x] * 1600)
    streams = [io.BytesIO(), io.BytesIO()]
    a, b = map(kind, streams)
    for pickler, term in ((a, first), (b, first), (b, second), (a, second)):
        pickler.dump(term)
    for stream in streams:
        reader = pickle.Unpickler(io.BytesIO(stream.getvalue()))
        assert [len(list(bottom_up([reader.load()]))) for _ in range(2)] == [1502, 1602]


@each_way
@pytest.mark.parametrize("name", ["queens-4", "radio-links"])
def test_a_copy_is_a_model_of_its_own(clone, name):
    model = hy.read(name)
    model.soft(model.set("s", [1, 2]).contains(1))
    twin = clone(model)
    assert model_to_data(twin) == model_to_data(model)
    twin.add(twin.variables[0] >= twin["s"].size)
    assert len(twin.constraints) == len(model.constraints) + 1
    with pytest.raises(hy.InputError, match="another model"):
        twin.add(model.variables[0] >= 1)


@each_way
def test_a_result_answers_for_the_original_and_for_the_copy(clone):
    model, x, sums = deep_model()
    p, s = model.integer("p", 2, 2, shape=2), model.set("s", [4], size=1)
    result = hy.solve(model, discrete="native")
    twin, own_x = clone((result, x))
    for answer in (twin, clone(result.solutions[0]), clone(twin), result):
        assert answer[x] == answer[own_x] == answer["x"] == pytest.approx(0.25)
        assert (answer[sums[-1]], answer[p].tolist(), answer[s]) == (pytest.approx(500), [2, 2], [4])
    with pytest.raises(hy.InputError, match="another model"):
        twin[deep_model()[1]]
    with pytest.raises(hy.InputError, match="late was declared after"):
        twin[x + model.real("late")]


@each_way
def test_a_paving_and_a_trace(clone):
    model, x, _ = deep_model()
    trace = hy.trace(model, discrete="native")
    assert str(twin := clone(trace)) == str(trace)
    assert twin.result[x] == trace.result[x]
    paving = clone(hy.pave(model, 0.1))
    assert paving.refine(x >= 0.125, precision=1e-3).volume == pytest.approx((0.125, 0.125), abs=2e-3)
