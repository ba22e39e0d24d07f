"""`hybrid pave`, and the constraints that `--add` takes."""

import os
import signal
import sys
from fractions import Fraction

import pytest

import hybrid as hy
from hybrid.cli import pave as command
from hybrid.formats.constraint_text import parse_constraint
from hybrid.paving import paving_json
from support.commands import hybrid, squeezed
from support.library import build
from support.pavings import PARABOLA_DISC_AREA, assert_narrow, assert_truthful, in_parabola_disc


def test_the_answer_in_words():
    paving, outcome = hy.pave(build("parabola-disc")), hybrid("pave", "parabola-disc")
    lines = squeezed(outcome.out)
    assert (outcome.code, lines[0]) == (0, "parabola-disc: paving")
    assert f"inner {len(paving.inner)} boxes" in lines
    lower, upper = map(float, lines[4].removeprefix("volume [").removesuffix("]").split(","))
    assert paving.volume[0] - 1e-7 < lower <= paving.volume[0]
    assert paving.volume[1] <= upper < paving.volume[1] + 1e-7


def test_json_holds_the_boxes_exactly(monkeypatch):
    monkeypatch.setattr(paving_json, "_NUMBERS_OF_A_LINE", 40)
    paving = hy.pave(build("parabola-disc"), 0.1, elimination=False)
    answer = hybrid("pave", "parabola-disc", "--precision", 0.1, "--no-elimination", "--json").json
    assert (answer["inner"], answer["boundary"]) == (paving.inner.tolist(), paving.boundary.tolist())
    assert (answer["format"], answer["variables"], answer["volume"]) == (1, ["x", "y"], list(paving.volume))
    summary = hybrid("pave", "parabola-disc", "--max-boxes", 50, "--json", "--no-boxes").json
    assert (summary["inner_count"] + summary["boundary_count"], summary["stopped"]) == (50, "box limit")
    assert "inner" not in summary


def test_json_has_null_for_what_is_infinite(tmp_path):
    (tmp_path / "ray.rp").write_text("Variables x in [-inf, +inf]; Constraints x >= 1;")
    answer = hybrid("pave", tmp_path / "ray.rp", "--json").json
    assert (answer["inner"], answer["boundary"], answer["volume"]) == ([[[1, None]]], [], [None, None])


def test_a_saved_paving_is_refined_in_place(tmp_path):
    path = tmp_path / "any name"
    assert hybrid("pave", "parabola-disc", "--precision", 0.1, "--no-elimination", "--out", path).code == 0
    assert hybrid("pave", path, "--json").json["nodes"] == 0
    assert hybrid("pave", path, "--precision", 0.05, "--add", "x + y < 10.1", "--add", "y>=1", "--out", path).code == 0
    paving = hy.Paving.load(path)
    assert not paving.elimination
    assert_narrow(paving, 0.05)
    assert_truthful(paving, lambda x, y: in_parabola_disc(x, y) and x + y < Fraction(101, 10) and y >= 1, boxes=60)


def test_a_constraint_is_added_to_a_model_too():
    assert hybrid("pave", "parabola-disc", "--add", "3 <= x <= 5", "--json").json["volume"] == [10, 10]


def test_the_time_limit():
    outcome = hybrid("pave", "beam-holes", "--precision", 1e-9, "--time-limit", 0.05)
    assert outcome.code == 0
    assert "at the time limit" in outcome.out


def test_ctrl_c_keeps_the_answer_and_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(command, "_progress", lambda _: lambda *_: signal.raise_signal(signal.SIGINT))
    outcome = hybrid("pave", "parabola-disc", "--precision", 0, "--out", tmp_path / "p", "--json", "--no-boxes")
    assert (outcome.code, outcome.json["stopped"]) == (130, "interrupted")
    lower, upper = hy.Paving.load(tmp_path / "p").volume
    assert lower < PARABOLA_DISC_AREA < upper


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_an_output_that_fails_after_the_run_loses_no_other(tmp_path):
    outcome = hybrid("pave", "parabola-disc", "--out", "/dev/full", "--report", tmp_path / "p.html")
    assert outcome.code == 2
    assert "could not be written" in outcome.err
    assert "volume" in outcome.out
    assert (tmp_path / "p.html").exists()


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["--precision", 2], "--precision must be a number from 0 to 1"),
        (["--max-boxes", 0], "--max-boxes must be"),
        (["--add", "z < 1"], "column 1: there is no variable named 'z'"),
        (["--axis", "z"], "no variable named 'z': it has x, y"),
        (["--axis", "x", "--axis", "x"], "two axes"),
        (["--plot", "p.txt"], "must end in .png, .svg, .pdf"),
        (["--out", "."], "is a folder"),
        (["--out", "model.json"], "would be overwritten"),
        (["--out", "p", "--report", "./p"], "would be overwritten"),
    ],
)
def test_bad_input_is_refused_before_any_work(args, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    build("parabola-disc").write("model.json")
    outcome = hybrid("pave", "model.json", *args)
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err
    assert [path.name for path in tmp_path.iterdir()] == ["model.json"]


def test_without_matplotlib(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    outcome = hybrid("pave", "parabola-disc", "--plot", tmp_path / "p.png")
    assert (outcome.code, "[plot]" in outcome.err) == (2, True)
    assert hybrid("pave", "parabola-disc", "--report", tmp_path / "p.html").code == 0


@pytest.fixture
def model():
    model = hy.Model()
    model.real("x"), model.real("é x"), model.integer("q", shape=(2, 2)), model.boolean("b")
    return model


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("-x**2 / 3 + 1_000 >= 0.1", lambda m: -(m["x"] ** 2) / 3 + 1000 >= 0.1),
        (" 0 < 'é x' <= q[1, 0] ", lambda m: hy.all_of(hy.max(0) < m["é x"], m["é x"] <= m["q"][1, 0])),
        ("not b or sin(pi * x) != min(x, 1)", lambda m: ~m["b"] | (hy.sin(hy.pi * m["x"]) != hy.min(m["x"], 1))),
        ("(x < 1) & ~(abs(x) == 2)", lambda m: (m["x"] < 1) & ~(abs(m["x"]) == 2)),
    ],
)
def test_a_constraint_reads_as_in_python(model, text, meant):
    assert repr(parse_constraint(text, model)) == repr(meant(model))


def test_a_number_means_what_was_typed(model):
    assert parse_constraint("x <= 0.10000000000000000001", model).right.value == Fraction(10**19 + 1, 10**20)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "column 1"),
        ("x = 1", "column 3: .* written with =="),
        ("x + 1", "expected a comparison"),
        ("x < 1 | x > 2", "needs brackets"),
        ("'é x' + x^2 < 1", r"\*\* \(a power\)"),
        ("'é x' < y", "column 9: there is no variable named 'y'"),
        ("print(x) < 1", "expected one of the functions"),
        ("sin(x, x) < 1", "one argument"),
        ("x < 1j", "expected a number"),
        ("x < [1]", "expected a number"),
        ("x < 1e99999", "exponent"),
        ("x\0 < 1", "null|not text"),
        pytest.param("-" * 100_000 + "x < 1", "nested too deeply", id="deep"),
    ],
)
def test_a_wrong_constraint_is_located(model, text, message):
    with pytest.raises(hy.InputError, match=message):
        parse_constraint(text, model)
