import os
from pathlib import Path

import pytest

from hybrid.experiments.plan import plan
from hybrid.experiments.settings import settings_from
from hybrid.interfaces.options import TREATMENTS
from support.commands import hybrid

NL = "g3 1 1 0\n1 0 1 0 0\n0 0\n0 0\n0 0 0\n0 0 0 1\n0 0 0 0 0\n0 1\n0 0\n0 0 0 0 0\nO0 0\nn0\nb\n0 1 2\nG0 1\n0 1\n"


def test_a_campaign_file(tmp_path):
    for name in ("one/a.nl", "one/b.nl", "two/a.nl"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(NL)
    (tmp_path / "one" / "notes.txt").write_text("not a model")
    (tmp_path / "known.csv").write_text("name,optimum\nb,1\n")
    (tmp_path / "c.toml").write_text(
        """models = ["one", "two/a.nl", "one/b.nl", "queens-4"]
        solvers = ["cpsat", {solver = "lockstep:gap=0", restarts = false}]
        out = "results"
        reference = "known.csv"
        time_limit = 5
        all = true
        seeds = [3, 4]
        repeats = 2
        options = {discrete = "native"}"""
    )
    settings = settings_from(models=tmp_path / "c.toml", time_limit=7, repeats=None)
    jobs, known = plan(settings)
    assert (settings.out, list(known)) == (tmp_path / "results", ["b"])
    assert len({job.key for job in jobs}) == len(jobs) == 4 * 2 * 2 * 2
    assert {job.model.label: job.options["all"] for job in jobs} == {
        str(tmp_path / "one/a.nl"): False,
        "b": False,
        str(tmp_path / "two/a.nl"): False,
        "queens-4": True,
    }
    last = jobs[-1]
    assert (last.solver.label, last.repeat) == ("lockstep:gap=0.0,restarts=false", 1)
    wanted = {"gap": 0, "restarts": False, "discrete": "native", "seed": 4, "time_limit": 7, "strategy": "lockstep"}
    assert wanted.items() <= last.options.items()


def test_the_comparison_of_all_different_treatments():
    jobs, known = plan(settings_from(models=Path(__file__).parents[2] / "benchmarks/all-different.toml", out="unused"))
    assert {job.options["all_different"] for job in jobs} == set(TREATMENTS) - {"auto"}
    assert known.keys() == {job.model.label for job in jobs if job.model.sense is None}


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ("missing.nl", "no such file"),
        ("empty", "holds no model file"),
        ("broken.nl", "broken.nl"),
        ("--solver lokstep", "did you mean lockstep?"),
        ("--solver auto:gapp=1", "did you mean gap?"),
        ("--solver auto:gap", "name=value"),
        ("--solver auto:gap=2", "gap must be a number from 0 to 1"),
        ("--solver auto:decompose=perhaps", "true or false"),
        ("--solver auto:time_limit=inf", "finite"),
        ("--solver auto:seed=1 --seed 1 --seed 2", "several seeds"),
        ("--solver contractor:discrete=cpsat", "sets discrete itself"),
        ("--solver cpsat:discrete=native", "a peer takes only"),
        ("--solver absent", "absent is not installed"),
        ("--time-limit nan", "time_limit must be a positive"),
        ("--memory-limit 0", "memory_limit must be a positive"),
        ("--jobs 0", "jobs must be a whole number"),
        ("--where quick=1", "give --reference"),
        ("--reference known.csv --where quick", "COLUMN=VALUE"),
        ("--reference known.csv --where quik=1", "did you mean quick?"),
        ("--reference known.csv --where quick=1", "none of the models"),
        ("typo.toml", "did you mean time_limit?"),
        ("broken.toml", "not valid TOML"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, peers, monkeypatch, args, message):
    monkeypatch.chdir(tmp_path)
    os.mkdir("empty")
    Path("broken.nl").write_text(NL[:30])
    Path("known.csv").write_text("name,solutions,quick\nqueens-4,2,0\n")
    Path("typo.toml").write_text("timelimit = 3")
    Path("broken.toml").write_text("models = [")
    outcome = hybrid("bench", "queens-4", *args.split(), "--out", "out")
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err
    assert not os.path.exists("out")


def test_a_file_is_no_folder_for_results(tmp_path, peers):
    (tmp_path / "out").write_text("mine")
    outcome = hybrid("bench", "queens-4", "--solver", "mock", "--out", tmp_path / "out")
    assert (outcome.code, (tmp_path / "out").read_text()) == (2, "mine")
    assert "it is not a folder" in outcome.err


@pytest.mark.parametrize("name", ["time_limit", "memory_limit"])
def test_a_limit_beyond_the_floats_is_refused(tmp_path, name):
    (tmp_path / "huge.toml").write_text(f"{name} = {10**400}")
    outcome = hybrid("bench", tmp_path / "huge.toml", "queens-4", "--out", tmp_path / "out")
    assert outcome.code == 2
    assert f"{name} must be a positive, finite number" in outcome.err
