"""`hybrid solve` and `hybrid split`, on the real solver."""

from dataclasses import asdict

import pytest

from hybrid.interfaces.options import Options
from hybrid.solving import solver
from support.commands import hybrid, squeezed
from support.nl_files import SAMPLE, header, records, save
from support.results import sample_result


@pytest.fixture
def sample(tmp_path):
    save(tmp_path, "x[bold]\ni\nb\n", "sample.col")
    save(tmp_path, "[/product]\nratio\n", "sample.row")
    return save(tmp_path, SAMPLE)


def test_what_solve_prints_passes_check(sample, tmp_path):
    solved = hybrid("solve", sample, "--json")
    assert (solved.code, solved.json["status"]) == (0, "optimal")
    assert solved.json["objective"] == pytest.approx(-0.9375, abs=1e-4)
    assert solved.json["solutions"][0]["values"] == {"x[bold]": pytest.approx(0.25, abs=1e-3), "i": 0, "b": 1}
    assert hybrid("check", sample, save(tmp_path, solved.out, "result.json")).code == 0


def test_all_solutions():
    code, out, _ = hybrid("solve", "queens-6", "--all")
    assert code == 0
    assert out.startswith("queens-6: complete")
    assert "4 solutions" in out
    assert out.count(" = [") == 4


def test_crossed_bounds_are_an_answer(tmp_path):
    solved = hybrid("solve", save(tmp_path, header("1 0 0") + records("b, 0 3 2")), "--json")
    assert (solved.code, solved.json["status"], solved.json["solutions"]) == (0, "infeasible", [])


def test_the_time_limit_is_an_answer():
    solved = hybrid("solve", "queens-30", "--all", "--time-limit", 0, "--json")
    assert (solved.code, solved.json["stopped"]) == (0, "time limit")


def test_trace_tells_the_steps_on_standard_error():
    solved = hybrid("solve", "mixed-sin-3", "--all", "--strategy", "lockstep", "--trace", "--json")
    assert solved.json["solutions"]
    assert " narrows " in solved.err
    assert "Found a solution" in solved.err


def test_every_option_has_a_flag(monkeypatch):
    received = []
    monkeypatch.setattr(solver, "run", lambda _, options, *a, **k: received.append(options) or sample_result()[1])
    wanted = Options(
        all=True,
        time_limit=7,
        gap=0.25,
        abs_gap=0.5,
        precision=0.125,
        slack=1e-9,
        strategy="lockstep",
        discrete="native",
        seed=3,
        memory_limit=64,
        workers=2,
        scheduler="local",
        decompose=True,
        contractor="hc4",
        restarts=False,
        filtering="forward-checking",
        all_different="bounds",
        lp="highs",
    )
    flags = [
        f"--{'no-' * (value is False)}{name.replace('_', '-')}" + f"={value}" * (not isinstance(value, bool))
        for name, value in asdict(wanted).items()
    ]
    hybrid("solve", "queens-4", "--json", *flags)
    hybrid("solve", "queens-4", "--json")
    assert received == [wanted, Options()]


def test_a_warning_is_one_plain_line(tmp_path):
    (third := tmp_path / "third.rp").write_text("Variables i integer in [0, 9]; Constraints 0.333333333333333*i > 1;")
    code, _, err = hybrid("solve", third)
    assert code == 0
    assert err.splitlines()[0].startswith(f"hybrid: warning: {tmp_path}")


def test_split(sample):
    report = hybrid("split", sample, "--json").json
    assert report["constraints"][0] == {
        "name": "[/product]",
        "text": "x[bold]*i + b >= 1",
        "discrete": False,
        "continuous": True,
    }
    assert [sorted(part) for part in report["components"]] == [["b", "i", "x[bold]"]]
    assert "[/product] continuous x[bold]*i + b >= 1" in squeezed(hybrid("split", sample).out)


def test_split_names_the_shared_variables():
    assert "p[0]" in hybrid("split", "mixed-sin-3", "--json").json["shared"]
    lines = squeezed(hybrid("split", "mixed-sin-3").out)
    assert lines[lines.index("3 shared variables") + 1] == "p[0], p[1], p[2]"
