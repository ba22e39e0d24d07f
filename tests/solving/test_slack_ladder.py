"""A model that is refuted at the default slack is tried at wider ones, unless a slack was given."""

from fractions import Fraction

import pytest

import hybrid as hy
from hybrid.events import Finished, Found, Omitted
from hybrid.solving import ladder
from hybrid.solving.attempt import Attempt
from support.commands import hybrid


def rounded(miss=Fraction(5, 10**9)):
    """The third equation is the sum of the others, but for `miss`. The optimum is 1.05, at x = 0.3 and i = 3."""
    model = hy.Model("rounded")
    (x, y, z), i = model.real("v", 0, 1, shape=3), model.integer("i", 0, 5)
    model.add(x + y == 0.5, y + z == 0.4, x + 2 * y + z == Fraction(9, 10) + miss, i >= 10 * x, x >= 0.25)
    model.minimize(i - 5 * x + (y - 0.2) ** 2 - 0.45)
    return model


def widened(slack):
    return pytest.warns(UserWarning, match=f"no exact solution.* slack of {slack:g}")


@pytest.fixture
def attempts(monkeypatch):
    """Those at wider slacks."""
    made = []
    monkeypatch.setattr(ladder, "Attempt", lambda *args: made.append(Attempt(*args)) or made[-1])
    return made


@pytest.mark.parametrize(("miss", "slack"), [(Fraction(5, 10**9), 1e-8), (Fraction(1, 10**7), 1e-7)])
def test_the_narrowest_slack_that_admits_a_point_gives_the_optimum(solve, miss, slack):
    model = rounded(miss)
    with widened(slack) as caught:
        result = solve(model)
    assert (result.status, result.slack, result["i"]) == ("optimal", slack, 3)
    assert result.bound <= result.objective == pytest.approx(1.05, abs=2e-4)
    assert not hy.check(model, result.solutions[0].values)
    assert not result.solutions[0].proved
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.filterwarnings("error")
def test_a_model_that_misses_by_more_stays_infeasible_after_one_more_refutation(attempts):
    result = hy.solve(rounded(Fraction(1, 10**6)))
    assert (result.status, result.slack, result.stopped, len(attempts)) == ("infeasible", 1e-10, None, 1)


@pytest.mark.parametrize("slack", [0, 1e-10, 1e-9])
def test_a_given_slack_is_never_changed(slack):
    for result in hy.solve(rounded(), slack=slack), hy.trace(rounded(), slack=slack).result:
        assert (result.status, result.slack) == ("infeasible", slack)


def test_there_is_no_retry_where_the_slack_cannot_matter(attempts):
    model = hy.Model()
    x, p = model.real("x", 0, 1), model.integer("p", 0, 1, shape=3)
    model.add(x**2 <= 0.5, hy.all_different(p))
    strict = hy.Model()
    strict.add(strict.real("x", 0, 1) > 1)
    every = hy.Model()
    every.add(every.real("x", 0, 1) >= 1.000000005)
    results = hy.solve(model, discrete="native"), hy.solve(strict), hy.solve(every, all=True)
    assert [(result.status, result.slack) for result in results] == [("infeasible", s) for s in (1e-10, 1e-10, 0)]
    assert not attempts


def test_the_extra_work_is_bounded_and_the_same_in_every_run(attempts, tune):
    tune(least_work_at_a_slack=2e6)
    model = hy.Model()
    y, x = model.real("y", 0, 1), model.real("x", 0, 1e9, shape=30)
    model.add(y >= 1.000000005, hy.sin(x).sum() + hy.cos(x).sum() >= 43 * y)  # no search ends on the second
    assert [hy.solve(model).status for _ in range(2)] == ["infeasible"] * 2
    work = [attempt.searches[0].work for attempt in attempts]
    assert work[:2] == work[2:]
    assert all(2e6 < each < 2e7 for each in work)


def test_the_other_parts_are_solved_too_and_the_budget_ends_with_the_first_point(tune):
    tune(least_work_at_a_slack=1e6)
    model = hy.Model()
    y, marks = model.real("y", 0, 1), model.integer("mark", 0, 40, shape=7)
    gaps = [marks[j] - marks[i] for j in range(7) for i in range(j)]
    model.add(y >= 1.000000005, marks[:-1] < marks[1:], hy.all_different(gaps))
    model.minimize(marks[-1])
    with widened(1e-8):
        result = hy.solve(model, discrete="native")
    assert (result.status, result.objective) == ("optimal", 25)
    assert sum(stats.work for stats in result.backends.values()) > 1e6


def test_a_trace_tells_the_refutation_and_then_the_incumbents(tmp_path):
    with widened(1e-8):
        hy.trace(rounded()).save(tmp_path / "trace.json")
    trace = hy.Trace.load(tmp_path / "trace.json")
    (cut,) = (event for event in trace if isinstance(event, Omitted))
    assert "1e-08" in cut.reason
    assert isinstance(trace[-1], Finished)
    assert [event.objective for event in trace if isinstance(event, Found)][-1] == trace[-1].objective
    assert trace.domains()
    trace.report(tmp_path / "trace.html")


def test_the_commands_tell_a_given_slack_from_the_default(tmp_path):
    rounded().write(path := tmp_path / "rounded.nl")
    outcome = hybrid("solve", path, "--json")
    assert (outcome.json["status"], outcome.json["slack"]) == ("optimal", 1e-8)
    assert "warning: model 'rounded' has no exact solution" in outcome.err
    assert hybrid("solve", path, "--json", "--slack", "1e-10").json["status"] == "infeasible"
    assert "optimal" in hybrid(path, "-AMPL").out
    assert "infeasible" in hybrid(path, "-AMPL", "slack=1e-10").out


def test_so_does_a_campaign(tmp_path, monkeypatch):
    monkeypatch.setattr("hybrid.reports.campaign.write_report", lambda *_: None)
    default, given = (verdict.run for verdict in hy.bench(rounded(), ["auto", "auto:slack=1e-10"], out=tmp_path))
    assert (default.status, given.status) == ("optimal", "infeasible")
    assert "1e-08" in default.message
    assert hy.bench(rounded(), "auto:slack=1e-10", out=tmp_path)[0].run.key == given.key
