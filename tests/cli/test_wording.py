"""How results, progress and the steps of a search read."""

import math
from dataclasses import replace

import pytest

from hybrid import Model
from hybrid.base import words
from hybrid.cli.progress import PlainProgress
from hybrid.interfaces.progress import Progress
from hybrid.interfaces.result import Solution, Status
from hybrid.reports.answer import show_result
from support.commands import squeezed
from support.results import sample_result


@pytest.fixture
def shown(capsys):
    def show(model=None, **changes):
        own_model, result = sample_result()
        show_result(model or own_model, replace(result, **changes))
        return squeezed(capsys.readouterr().out)

    return show


def test_an_optimum(shown):
    assert shown() == [
        "sample: optimal (no solution is better than this one by more than the gap)",
        "objective 0.6666666667 (minimize)",
        "bound 0.6666666665",
        "gap 1.15e-08%",
        "search lockstep, 1,700 nodes, 8 splits, 0.04 s",
        "because it was asked for",
        "trusts cpsat",
        "Solution, proved to exist",
        "x = 0.6666666667",
        "p = [2, 1]",
        "back-end calls narrowings refutations work seconds",
        "cpsat 5 9 2 1,250,000 0.010",
    ]


@pytest.mark.parametrize("status", Status)
def test_every_status_has_words(shown, status):
    assert shown(status=status)[0].startswith(f"sample: {status} (")


def test_a_stop_without_a_solution(shown):
    boxes = [{"x": (1 / 3, math.inf), "p[0]": (2.0, 2.0)}] * 5
    lines = shown(objective=None, bound=None, solutions=[], undecided=boxes, stopped="time limit", trusts=[])
    assert {
        "bound none is known",
        "stopped at the time limit",
        "trusts no outside solver",
        "5 undecided boxes: neither refuted nor accepted",
        "1. x in [0.3333333333, inf], p[0] = 2",
        "and 2 more, which --json lists",
    } <= set(lines)


def test_a_ray(shown):
    assert "ray x -1, p[0] +2" in shown(status=Status.UNBOUNDED, ray={"x": -1, "p[0]": 2})


def test_many_solutions(shown):
    lines = shown(solutions=sample_result()[1].solutions * 68)
    assert {
        "68 solutions, proved to exist",
        "10. x = 0.6666666667, p = [2, 1]",
        "and 58 more, which --json lists",
    } <= set(lines)


def test_only_proved_solutions_are_called_so(shown):
    proved = sample_result()[1].solutions[0]
    checked = replace(proved, proved=False)
    assert "Solution, within the check's tolerance" in shown(solutions=[checked])
    assert "2 solutions, within the check's tolerance" in shown(solutions=[checked, checked])
    assert "2 solutions, 1 proved to exist and the others within the check's tolerance" in shown(
        solutions=[checked, proved]
    )


def test_names_are_text(shown):
    model = Model("[red]m[/]")
    model.integer("q", 0, 9, shape=(2, 2))
    for name in ("q[7]", "x[/bold]", ":smile:", "\x1b[2J"):
        model.integer(name)
    values = {variable.name: index for index, variable in enumerate(model.variables)}
    lines = shown(model, solutions=[Solution(values, {}, False, model)])
    assert lines[0].startswith("[red]m[/]: ")
    assert lines[-7:-2] == ["q = [[0, 1], [2, 3]]", "q[7] = 4", "x[/bold] = 5", ":smile: = 6", "\\x1b[2J = 7"]


@pytest.mark.parametrize(
    ("value", "text"),
    [(-0.0, "0"), (19.6, "19.6"), (99.99999999999, "100"), (2.0**53, str(2**53)), (1e300, "1e+300"), (-2e-7, "-2e-7")],
)
def test_number(value, text):
    assert words.number(value) == text


def test_limits_are_rounded_outward():
    assert words.bound(1 / 3, "maximize") == "0.3333333334"
    assert words.bound(-1 / 3, "minimize") == "-0.3333333334"
    assert words.interval(2 / 3, 4 / 3, 3) == "[0.666, 1.34]"


def test_plain_progress_is_sparse(capsys):
    progress = PlainProgress("minimize")
    for tick in range(6000):
        progress(Progress(tick / 10, 100 * tick, 7, 1, 8.0, 6.0))
    lines = capsys.readouterr().err.splitlines()
    assert lines[0] == "1.0 s: 1,000 nodes, 7 open, best 8, bound 6, gap 25%"
    assert 20 < len(lines) < 50
