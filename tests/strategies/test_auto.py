"""What `auto` picks and why, and restarts."""

import pytest

import hybrid as hy
from hybrid.search.kernel_tree import KernelTree
from hybrid.strategies import auto
from support.library import OPTIMA, assert_optimum, build, solve
from support.mixed_models import assert_solves, machines
from support.random_models import enumerated, for_seeds
from support.solver_setups import listed


@pytest.mark.parametrize(
    ("name", "options", "reason"),
    [
        ("golomb-5", {"discrete": "native"}, "there is no outside discrete solver to lead"),
        ("queens-6", {"all": True}, "a tree lists solutions faster than proposals do"),
        ("radio-links", {}, "the kernel has a filter for each global constraint, and the arithmetic needs intervals"),
        ("golomb-5", {}, "it runs first, and the search ended before another strategy's turn"),
        ("golomb-5", {"strategy": "interval-led"}, "it was asked for"),
    ],
)
def test_the_tree_runs_alone(name, options, reason):
    result = solve(name, **options)
    assert (result.strategy, result.reason) == ("interval-led", reason)


def test_a_constraint_without_a_filter_gives_cpsat_the_lead(tune):
    tune(head_start=0)
    result = solve("energy-job-shop-5")
    assert result.reason == (
        "cpsat has propagators for no_overlap, which the kernel only decomposes, so discrete-led got 90% of the work; "
        f"{result.strategy} ended first"
    )
    assert result.trusts == ["cpsat"]
    assert_optimum("energy-job-shop-5", result, solve("energy-job-shop-5", strategy="discrete-led").objective, 1e-4)


def test_a_discrete_model_is_shared_and_the_turns_repeat_exactly(tune):
    tune(head_start=0)
    first, second = solve("golomb-8"), solve("golomb-8")
    assert first.reason.startswith("cpsat can take the whole model, so discrete-led got 40% of the work")
    assert_optimum("golomb-8", first, OPTIMA["golomb-8"])
    costs = [{name: (s.calls, s.narrowings, s.work) for name, s in r.backends.items()} for r in (first, second)]
    assert costs[0] == costs[1]
    assert all(costs[0][name][2] > 0 for name in ("cpsat", "native"))


def test_progress_counts_the_open_nodes_of_the_tree_that_waits_for_its_turn(monkeypatch, tune):
    counts, steps = [], auto.Auto.steps

    def watched(search):
        for step in steps(search):
            if search._last.name == "discrete-led" and not search.is_exhausted:
                counts.append((search.open_nodes - search._last.open_nodes, search._tree.open_nodes))
            yield step

    tune(head_start=0)
    monkeypatch.setattr(auto.Auto, "steps", watched)
    solve("golomb-8")
    assert any(waiting for _, waiting in counts)
    assert all(counted == waiting for counted, waiting in counts)


class TestRestarts:
    @pytest.fixture
    def searches(self, monkeypatch, tune):
        """A list that grows by one for each search that a tree starts. Trees restart from the second node on."""
        started, new_search = [], KernelTree._new_search
        tune(first_restart=2)
        monkeypatch.setattr(KernelTree, "_new_search", lambda tree: started.append(tree) or new_search(tree))
        return started

    @pytest.mark.parametrize("restarts", [True, False])
    def test_they_keep_the_optimum_and_can_be_turned_off(self, searches, restarts):
        result = solve("golomb-8", strategy="interval-led", discrete="native", restarts=restarts)
        assert_optimum("golomb-8", result, OPTIMA["golomb-8"])
        assert (len(searches) > 1) == restarts

    def test_they_let_a_proof_of_infeasibility_end(self, searches):
        model = hy.Model()
        model.add(hy.all_different(model.integer("pigeon", 1, 6, shape=7)))
        result = hy.solve(model, discrete="native", all_different="clique", time_limit=60)
        assert result.status == "infeasible"
        assert len(searches) > 3

    def test_a_list_of_solutions_never_restarts(self, searches):
        solutions = listed(hy.solve(build("queens-8"), all=True, discrete="native", time_limit=60))
        assert (len(solutions), len(set(solutions)), len(searches)) == (92, 92, 1)

    @pytest.mark.usefixtures("searches")
    def test_random_optima(self):
        def check(seed):
            model, optimum = machines(seed)
            assert_solves(model, hy.solve(model, discrete="native", time_limit=60), optimum)
            case = enumerated(seed)
            result = hy.solve(case.model, discrete="native", time_limit=60)
            assert result.status == ("feasible" if case.solutions else "infeasible"), str(case)

        for_seeds(10, check)
