"""An array of expressions computes what NumPy computes on numbers."""

import gc
import weakref

import numpy as np
import pytest

import hybrid as hy
from hybrid.formats.model_json import model_from_data, model_to_data
from hybrid.model.array import flatten
from hybrid.model.check import violations
from hybrid.model.evaluate import Evaluator

MODEL = hy.Model()
p, q = MODEL.integer("p", shape=3), MODEL.real("q", shape=(2, 3))
NUMBERS = {"p": np.array([2, 5, 3]), "q": np.array([[1, 4, 9], [7, 2, 6]])}
POINT = dict(zip(MODEL.variables, map(int, flatten(NUMBERS.values())), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "q * p - p[::-1] / 4",
        "2**p + q[:, 1:2] ** 2",
        "[1, 2, 3] - p",
        "p[0] * np.array([0.5, 1.5])",
        "-abs(q - 5)",
        "p @ [1, 2, 3]",
        "q @ p",
        "np.eye(2) @ q @ q.T",
        "q.sum()",
        "q.sum(axis=0)",
        "q.sum(axis=1, keepdims=True)",
        "p.sum(initial=3)",
        "p[:0].sum() + p[:0].prod()",
        "p.prod() + q.max() - q.min(axis=0)",
        "q.mean()",
        "np.cumsum(p)",
        "np.diff(q)",
        "np.maximum(q, p)",
        "np.sqrt(q) + np.arctan(p) + np.square(p)",
        "np.linalg.norm(p)",
        "np.subtract.outer(p, p)",
    ],
)
def test_arithmetic(text):
    built, expected = np.asarray(eval(text), dtype=object), np.asarray(eval(text, {"np": np, **NUMBERS}))
    assert built.shape == expected.shape
    assert [float(Evaluator(POINT).value(expr)) for expr in built.flat] == pytest.approx(expected.ravel())


@pytest.mark.parametrize(
    "text",
    ["q <= p", "3 < p", "p == [2, 0, 3]", "p[0] != q", "np.concatenate([p, q[0]]) >= 4", "np.outer(p, p) > 9"],
)
def test_comparisons_give_one_constraint_an_element(text):
    built, expected = eval(text), eval(text, {"np": np, **NUMBERS})
    assert built.shape == expected.shape
    holds = [not list(violations(POINT, [constraint])) for constraint in built.flat]
    assert holds == expected.ravel().tolist()


def test_single_precision_data_means_its_decimal():
    data = np.array([0.1, 0.2, 0.3], dtype=np.float32)
    assert repr(data @ p) == "0.1*p[0] + 0.2*p[1] + 0.3*p[2]"
    assert str(hy.Model().real("x", data, shape=3)[0].lo) == "1/10"


def test_variables_cannot_be_overwritten():
    shifted = p
    shifted += 1
    assert (repr(shifted[0]), repr(p[0])) == ("p[0] + 1", "p[0]")
    with pytest.raises(ValueError, match="read-only"):
        p[0] = 1


@pytest.mark.parametrize(
    ("mistake", "advice"),
    [
        (lambda: 0 <= p <= 1, r"model\.add\(0 <= x, x <= 1\)"),
        (lambda: np.rint(p), r"numpy\.rint cannot be used"),
        (lambda: p.sum(where=[True, False, True]), r"x\[mask\]\.sum\(\)"),
    ],
)
def test_a_misuse_is_refused(mistake, advice):
    with pytest.raises(TypeError, match=advice):
        mistake()


def test_flatten_keeps_the_order_through_any_nesting():
    deep = [p[2]]
    for _ in range(5000):
        deep = [deep]
    found = flatten([q[:, 0], (variable for variable in p[:2]), [], deep])
    assert list(map(str, found)) == ["q[0,0]", "q[1,0]", "p[0]", "p[1]", "p[2]"]


def test_a_model_with_an_array_is_freed():
    model = hy.Model()
    x = model.integer("x", 0, 3, shape=(2, 2))
    model.add(x.sum() == 5)
    assert model["x"] is x
    del x
    assert (model["x"].shape, model["x"][1, 0].name, model["x"].flags.writeable) == ((2, 2), "x[1,0]", False)
    result = hy.solve(model, discrete="native")
    assert result["x"].sum() == 5
    watched = [weakref.ref(model), weakref.ref(model_from_data(model_to_data(model)))]
    del model, result
    gc.collect()
    assert [reference() for reference in watched] == [None, None]
