"""The result and the trace give one account of who did what."""

from collections import Counter
from random import Random

import pytest

import hybrid as hy
from hybrid import events
from hybrid.interfaces.options import STRATEGIES
from hybrid.reports.replay import page
from support.mixed_models import machines
from support.solver_setups import SETUPS, setup_name
from support.traces import odds_and_ends, of_kind, queens_and_roots

IN_A_TRACE = {"simplex": "relaxation", "highs": "relaxation"}


def can():
    model = hy.Model()
    r, h = model.real("r", 0), model.real("h", 0)
    model.add(hy.pi * r**2 * h == 1)
    model.minimize(r**2 + r * h)
    return model


def cycle():
    model = hy.Model()
    x, y, z = model.real("x", shape=3)
    model.add(x < y, y < z, z < x)
    return model


def assert_one_account(model, **options):
    trace = hy.trace(model, **options)
    assert not trace.is_cut
    told, billed = Counter(), Counter()
    for event in trace:
        if isinstance(event, events.Narrowed | events.Refuted) and event.backend not in ("incumbent", "search"):
            is_narrowed = isinstance(event, events.Narrowed)
            told[event.backend, "narrowings" if is_narrowed else "refutations"] += (
                len(event.changes) if is_narrowed else 1
            )
    for name, stats in trace.result.backends.items():
        if name.endswith("-cuts") or name == "presolve":
            continue  # these narrow the relaxation or the model, and no domain
        for count in ("narrowings", "refutations"):
            billed[IN_A_TRACE.get(name, name), count] += getattr(stats, count)
    assert +billed == told
    assert told
    return trace


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("name", ["radio-links", "golomb-5", "machines", "can", "cycle"])
def test_a_search_for_the_best(name, strategy):
    makers = {"machines": lambda: machines(1)[0], "can": can, "cycle": cycle}
    assert_one_account(makers[name]() if name in makers else hy.read(name), strategy=strategy)


@pytest.mark.parametrize("setup", SETUPS, ids=setup_name)
def test_every_back_end(setup):
    assert_one_account(queens_and_roots(4), all=True, precision=1e-3, **setup)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_kind_of_constraint(strategy):
    assert_one_account(odds_and_ends(), all=True, strategy=strategy)


def test_a_job_shop_whose_lp_narrows():
    assert assert_one_account(hy.read("energy-job-shop-4")).result.backends["simplex"].narrowings


def test_a_market_split_whose_lp_refutes():
    random, model = Random(1), hy.Model()
    x = model.integer("x", 0, 1, shape=24)
    for _ in range(2):
        weights = [random.randrange(100) for _ in x]
        excess = sum(w * each for w, each in zip(weights, x, strict=True)) - sum(weights) // 2
        model.add(excess >= -3, excess <= 3)
    model.minimize(sum(random.randrange(100) * each for each in x))
    assert assert_one_account(model, discrete="native").result.backends["simplex"].refutations


def test_an_outside_lp_solver():
    assert assert_one_account(machines(1)[0], lp="highs").result.backends["highs"].narrowings


def test_the_lp_is_billed_the_time_that_the_search_loop_spends_in_it(monkeypatch):
    from hybrid.search.lp_backends import KernelLp

    billed, update = [], KernelLp.update_stats
    monkeypatch.setattr(KernelLp, "update_stats", lambda lp: billed.append(update(lp)) or billed[-1])
    result = hy.solve(hy.read("energy-job-shop-4"), strategy="interval-led")
    assert 0 < sum(billed) <= result.backends["simplex"].seconds


def test_elimination_speaks_for_itself():
    random, model = Random(1), hy.Model()
    x = model.integer("x", 0, 1, shape=30)
    model.minimize(sum(random.randint(-9, 9) * x[k] * x[k + 1] * x[k + 2] for k in range(28)))
    trace = assert_one_account(model, discrete="native")
    assert trace.result.backends["elimination"].solutions == 1
    assert ", by bucket elimination: " in str(of_kind(trace, events.Found)[-1])
    assert any(str(event).startswith("Bucket elimination narrows objective") for event in trace)


def test_the_replay_colours_an_account_by_its_purpose(monkeypatch, tmp_path):
    made, page_data = [], page.page_data
    monkeypatch.setattr(page, "page_data", lambda *parts: made.append(page_data(*parts)) or made[-1])
    hy.trace(machines(6, size=6)[0]).report(tmp_path / "replay.html")
    roles = {account["name"]: account["role"] for account in made[0]["backends"]}
    assert {roles[name] for name in ("simplex", "envelope-cuts", "probing")} == {"relaxation"}
    assert (roles["local"], roles["native"]) == ("incumbent", "continuous")


def test_a_solution_says_who_found_it():
    trace = hy.trace(can())
    assert trace.result.solutions[0].found_by == of_kind(trace, events.Found)[-1].found_by != "search"
    assert f'by the heuristic "{trace.result.solutions[0].found_by}"' in str(of_kind(trace, events.Found)[-1])
    assert {solution.found_by for solution in hy.solve(hy.read("queens-5"), all=True).solutions} == {"search"}
