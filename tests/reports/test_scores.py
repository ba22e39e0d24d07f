"""The five scores, against figures worked out by hand."""

from dataclasses import replace

import pytest

from hybrid.experiments.judge import judge
from hybrid.experiments.reference import read_reference
from hybrid.reports.comparison import Comparison
from hybrid.reports.scores import scores
from support.verdicts import verdict


def run(model, solver, status, objective=None, bound=None, seconds=15.0, **fields):
    fields |= {"objective": objective, "bound": bound, "solutions": int(objective is not None), "model_hash": model}
    return verdict(model, solver, seconds, status, **fields).run


def scored(runs, reference=None):
    table = scores(Comparison(judge(runs, reference)))
    return {row[0].text: [cell.value for cell in row[1:]] for row in table.rows}


@pytest.fixture
def reference(tmp_path):
    path = tmp_path / "reference.csv"
    path.write_text("name,best,best_bound\np,100,60\nq,10,\nr,,\n")
    return read_reference(path)


def test_gaps_are_measured_from_the_best_of_the_reference_and_the_runs(reference):
    runs = [
        run("p", "a", "feasible", 125, 50),
        run("p", "b", "unknown", None, -300),
        run("q", "a", "optimal", 20, 20, seconds=3, sense="maximize"),
        run("q", "b", "feasible", 15, None, sense="maximize"),
        run("r", "a", "infeasible", seconds=0),
        run("r", "b", "unknown"),
    ]
    assert scored(runs, reference) == {
        "a": pytest.approx([3, 2, 2, 0.2 / 3, 0.5 / 3, 3]),
        "b": pytest.approx([3, 0, 1, 2.25 / 3, 1, 15]),
    }


@pytest.mark.parametrize(
    "answer", [("feasible", 120, 110), ("feasible", 50, 40), ("infeasible",), ("feasible", 100, 99, 17)]
)
def test_a_wrong_or_late_answer_scores_nothing(reference, answer):
    assert scored([run("p", "a", *answer)], reference) == {"a": pytest.approx([1, 0, 0, 1, 1, 15])}


def test_models_without_an_objective_have_no_scores():
    assert scored([replace(run("p", "a", "complete"), sense=None)]) == {}
