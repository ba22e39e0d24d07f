"""The AMPL solver protocol."""

import re
from dataclasses import fields

import pytest

from hybrid.base.checkpoint import OutOfTimeError
from hybrid.cli import ampl
from hybrid.cli.ampl_options import read_options
from hybrid.interfaces.options import Options
from support.commands import hybrid
from support.nl_files import SAMPLE, header, objective_file, records, save


@pytest.fixture(autouse=True)
def no_stored_options(monkeypatch):
    monkeypatch.delenv("hybrid_options", raising=False)


def solved(folder, content, *options):
    """The lines of the message, and those after it."""
    save(folder, content)
    outcome = hybrid(folder / "sample", "-AMPL", *options)
    assert outcome.code == 0, outcome.err
    message, rest = (folder / "sample.sol").read_text().split("\n\n")
    return message.splitlines(), rest.splitlines()


def test_the_sol_file(tmp_path):
    (message,), lines = solved(tmp_path, SAMPLE)
    assert re.fullmatch(r"hybrid [\d.]+: optimal; objective -0\.937\d*; bound -0\.937\d*; \d+ nodes?", message)
    assert lines[:9] == ["Options", "3", "1", "1", "0", "2", "0", "3", "3"]
    assert (float(lines[9]), lines[10:]) == (pytest.approx(0.25), ["0", "1", "objno 0 0"])


@pytest.mark.parametrize(
    ("first_line", "echo"),
    [("g3 1 3 0 1e-05", ["Options", "5", "1", "3", "0", "0", "0", "0", "0", "1e-05"]), ("g", [])],
)
def test_the_first_line_is_echoed(tmp_path, first_line, echo):
    assert solved(tmp_path, header("0 0 0").replace("g3 1 1 0", first_line))[1] == [*echo, "objno 0 0"]


@pytest.mark.parametrize(
    ("content", "options", "values", "code"),
    [
        (SAMPLE.replace("0 1 6", "0 50 60"), [], 0, 200),
        (objective_file("v0"), [], 2, 300),
        (header("1 0 0") + records("b, 4 2"), [], 1, 0),
        (header("0 0 1") + records("O0 0, n5"), [], 0, 0),
        (SAMPLE.replace("x1\n0 0.5\n", ""), ["time_limit=0"], 0, 472),
        (SAMPLE.replace("x1\n0 0.5\n", "x2\n0 2\n1 1\n"), ["time_limit=0"], 3, 402),
    ],
    ids=["infeasible", "unbounded", "no objective", "no variables", "no time", "no time but a start"],
)
def test_result_code(tmp_path, content, options, values, code):
    lines = solved(tmp_path, content, *options)[1]
    assert (int(lines[8]), lines[9 + values :]) == (values, [f"objno 0 {code}"])


def test_ctrl_c_leaves_the_answer_so_far(tmp_path, monkeypatch):
    def interrupted(model, options, clock, *rest):
        clock.interrupted = True
        return run(model, options, clock, *rest)

    run = ampl.run
    monkeypatch.setattr(ampl, "run", interrupted)
    assert hybrid(save(tmp_path, SAMPLE.replace("x1\n0 0.5\n", "")), "-AMPL").code == 130
    assert (tmp_path / "sample.sol").read_text().endswith("objno 0 471\n")


@pytest.mark.parametrize(("number", "ending"), [(1, ["1.0", "objno 0 0"]), (2, ["5.0", "objno 1 0"])])
def test_objno_chooses_the_objective(tmp_path, number, ending):
    content = header("1 0 2") + records("O0 0, v0, O1 1, v0, b, 0 1 5")
    assert solved(tmp_path, content, f"objno={number}")[1][-2:] == ending


def test_objno_0_asks_for_any_solution(tmp_path):
    assert solved(tmp_path, objective_file("v0"), "objno=0")[1][-1] == "objno 0 0"


@pytest.mark.parametrize(("stub", "name"), [("a.nl", "a"), ("tmp1.pyomo", "tmp1.pyomo"), ("mon modèle", "mon modèle")])
def test_the_stub_may_have_its_suffix_and_stale_names_beside_it(tmp_path, stub, name):
    save(tmp_path, SAMPLE, f"{name}.nl")
    save(tmp_path, "stale\n", f"{name}.col")
    assert hybrid(tmp_path / stub, "-AMPL").code == 0
    assert {path.name for path in tmp_path.iterdir()} == {f"{name}.{suffix}" for suffix in ("nl", "col", "sol")}


def test_a_warning_reaches_the_message(tmp_path):
    content = header("1 0 0 0 0 1", discrete="0 1 0 0 0") + records("L0, o22, o2, n0.3333333333333333, v0, n1, b, 3")
    assert "looks rounded" in solved(tmp_path, content)[0][1]


def test_options_come_from_the_variable_and_then_from_the_command_line(monkeypatch):
    monkeypatch.setenv("hybrid_options", 'gap 0.5 seed = 3  Time_Limit=9 strategy="lockstep" decompose= 1 workers =2')
    expected = Options(gap=0.5, seed=4, strategy="lockstep", decompose=True, workers=2, restarts=False)
    assert read_options(["seed=4", "time_limit=None", "restarts=False"]) == (expected, 1)


def test_every_option_is_listed_and_its_default_can_be_given():
    lines = hybrid("-=").out.splitlines()
    settings, helps = zip(*(line.split(maxsplit=1) for line in lines), strict=True)
    assert {setting.partition("=")[0] for setting in settings} ^ {f.name for f in fields(Options)} == {"all", "objno"}
    assert all(text.endswith(".") for text in helps)
    assert read_options([setting for setting in settings if not setting.endswith("=")]) == (Options(), 1)


def test_version():
    assert hybrid("-v") == hybrid("--version")


@pytest.mark.parametrize(
    ("content", "option", "cause"),
    [
        (SAMPLE, "timelimit=3", "there is no option 'timelimit': did you mean time_limit?"),
        (SAMPLE, "gap", "the option gap needs a value"),
        (SAMPLE, "gap=small", "gap must be a number, not 'small'"),
        (SAMPLE, "gap=2", "gap must be a number from 0 to 1"),
        (SAMPLE, "restarts=2", "restarts must be 0 or 1"),
        (SAMPLE, "objno=-1", "objno must be a whole number of at least 0"),
        (SAMPLE, "objno=2", "sample.nl, line 2: there is no objective 2"),
        (SAMPLE[:-20], "seed=1", "sample.nl, line 40: "),
        (SAMPLE.replace("0.25", "0,25"), "seed=1", "sample.nl, line 25: expected a number"),
        ("", "seed=1", "sample.nl: the file is empty"),
    ],
    ids=range(10),
)
def test_bad_input_leaves_an_earlier_answer_alone(tmp_path, content, option, cause):
    earlier = save(tmp_path, "earlier", "sample.sol")
    outcome = hybrid(save(tmp_path, content), "-AMPL", option)
    assert (outcome.code, earlier.read_text()) == (2, "earlier")
    assert cause in outcome.err


def test_other_mistakes(tmp_path, monkeypatch):
    assert "needs the name of an .nl file" in hybrid("-AMPL").err
    assert "absent.nl: there is no such file" in hybrid(tmp_path / "absent", "-AMPL").err
    (tmp_path / "sample.sol").mkdir()
    assert "sample.sol could not be written" in hybrid(save(tmp_path, SAMPLE), "-AMPL").err
    monkeypatch.setenv("hybrid_options", 'strategy="auto')
    assert "hybrid_options cannot be read: no closing quotation" in hybrid(tmp_path / "sample", "-AMPL").err


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (['strategy="lockstep"', "time_limit=60.0", "decompose=true"], {"time_limit": 60, "decompose": True}),
        (["strategy='lockstep' gap=0.5  seed 3"], {"gap": 0.5, "seed": 3}),
        (["decompose strategy=lockstep", "workers=2.0", "time_limit=nothing"], {"decompose": True, "workers": 2}),
        (["strategy", "lockstep", "contractor=hc4 + newton"], {"contractor": "hc4 + newton"}),
        (["strategy=lockstep", r'scheduler="a\b ""c"" = d" seed=1'], {"scheduler": r'a\b "c" = d', "seed": 1}),
    ],
)
def test_arguments_as_jump_pyomo_and_ampl_spell_them(arguments, expected):
    assert read_options(arguments) == (Options(strategy="lockstep", **expected), 1)


@pytest.mark.parametrize(("start", "has_point"), [("x2\n0 2\n1 1\n", True), ("", False)])
def test_jump_is_told_of_a_point_at_the_time_limit(tmp_path, start, has_point):
    (message,), _ = solved(tmp_path, SAMPLE.replace("x1\n0 0.5\n", start), "time_limit=0")
    assert ("time limit, feasible solution" in message) == has_point


@pytest.mark.parametrize(
    ("limit", "options", "ending"),
    [
        ("2.00000000003", [], ["2", "objno 0 0"]),
        ("2.00000000003", ["slack=0"], ["0", "objno 0 200"]),
        ("2.0000300001", [], ["0", "objno 0 200"]),
    ],
)
def test_a_row_that_a_fixed_real_has_left_to_integers(tmp_path, limit, options, ending):
    content = header("1 1 0", discrete="0 1 0 0 0") + records(f"C0, v0, r, 4 {limit}, b, 0 0 9")
    message, lines = solved(tmp_path, content, *options)
    assert lines[-2:] == ending
    assert message[-1].endswith("the tolerance of reals: c0") == (ending[0] == "2")


@pytest.mark.parametrize(
    ("residue", "other", "code"),
    [(3e7 + 0.002 - 3e7, 5e7, 0), (3e7 + 0.002 - 3e7, 50, 200), (1.002 - 1, 5e7, 200), (0.5, 5e12, 200)],
)
def test_what_is_left_of_a_row_of_large_fixed_reals(tmp_path, residue, other, code):
    content = header("1 2 0") + records(f"C0, n0, C1, v0, r, 4 {residue}, 1 {other}, b, 3")
    assert solved(tmp_path, content)[1][-1] == f"objno 0 {code}"


def test_the_warning_of_a_wider_slack_reaches_the_message(tmp_path):
    content = header("1 2 0") + records("C0, v0, C1, v0, r, 4 1, 4 1.000000005, b, 3")
    message, lines = solved(tmp_path, content)
    assert ("widened by a slack of 1e-08" in message[1], lines[-1]) == (True, "objno 0 0")


def test_a_time_limit_that_ends_the_reading_still_leaves_an_answer(tmp_path, monkeypatch):
    def overdue(*_):
        raise OutOfTimeError

    monkeypatch.setattr("hybrid.formats.nl.reading.read_segments", overdue)
    lines = solved(tmp_path, SAMPLE.replace("\n", "\n\n# remark\n", 3), "time_limit=0")[1]
    assert lines[5:] == ["2", "0", "3", "0", "objno 0 472"]
