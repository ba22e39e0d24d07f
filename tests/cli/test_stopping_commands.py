"""SIGTERM, the time limit while a file is read, and outputs that cannot be written."""

import os
import signal
from importlib import import_module

import pytest

import hybrid as hy
from hybrid.cli import signals
from support.commands import hybrid
from support.nl_files import SAMPLE, save

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


def terminate(*_, **__):
    assert signal.getsignal(signal.SIGTERM) != signal.SIG_DFL  # which would end the tests
    signal.raise_signal(signal.SIGTERM)


def test_sigterm_saves_the_trace_even_where_ctrl_c_is_ignored(tmp_path, monkeypatch):
    monkeypatch.setattr("hybrid.cli.progress.PlainProgress.__call__", terminate)
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        outcome = hybrid("solve", "queens-20", "--all", "--json", "--save-trace", tmp_path / "trace.json")
    finally:
        signal.signal(signal.SIGINT, before)
    assert (outcome.code, outcome.json["stopped"]) == (130, "interrupted")
    assert hy.Trace.load(tmp_path / "trace.json")[-1].stopped == "interrupted"
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


def test_sigterm_saves_the_paving(tmp_path, monkeypatch):
    monkeypatch.setattr(import_module("hybrid.cli.pave"), "_progress", lambda _: terminate)
    outcome = hybrid("pave", "parabola-disc", "--precision", 1e-12, "--out", tmp_path / "p.paving")
    assert outcome.code == 130
    assert hy.Paving.load(tmp_path / "p.paving").stopped == "interrupted"


def test_sigterm_writes_the_sol_file(tmp_path, monkeypatch):
    monkeypatch.setattr("hybrid.solving.attempt.try_start", terminate)
    outcome = hybrid(path := save(tmp_path, SAMPLE), "-AMPL")
    assert outcome.code == 130
    assert "interrupted" in path.with_suffix(".sol").read_text()


def test_sigterm_ends_a_campaign_with_the_advice_to_go_on(tmp_path, monkeypatch):
    monkeypatch.setattr("hybrid.experiments.campaign.plan", terminate)
    outcome = hybrid("bench", "queens-4", "--out", tmp_path)
    assert outcome.code == 130
    assert "finished runs are kept" in outcome.err


class TestAFileThatNeverEnds:
    @pytest.fixture
    def endless(self, tmp_path, monkeypatch):
        monkeypatch.setattr(signals, "_ALWAYS_READ", 0)
        monkeypatch.setattr(signals, "GRACE", 0)
        if signal.getsignal(signal.SIGALRM) != signal.SIG_DFL:
            pytest.skip("the test runner uses SIGALRM")
        os.mkfifo(tmp_path / "model.nl")
        return tmp_path / "model.nl"

    def test_gives_unknown_at_the_time_limit(self, endless, tmp_path):
        outcome = hybrid("solve", endless, "--time-limit", 0, "--json", "--save-trace", tmp_path / "trace.json")
        assert (outcome.code, outcome.json["status"], outcome.json["stopped"]) == (0, "unknown", "time limit")
        assert hy.Trace.load(tmp_path / "trace.json")[-1].status == "unknown"
        assert "at the time limit" in hybrid("solve", endless, "--time-limit", 0).out
        assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)

    def test_gives_no_paving(self, endless):
        outcome = hybrid("pave", endless, "--time-limit", 0)
        assert outcome.code == 2
        assert "time limit ran out" in outcome.err


@pytest.mark.parametrize("place", ["file/out", "new/" + "x" * 300])
@pytest.mark.parametrize(
    ("args", "suffix"),
    [
        (["pave", "absent", "--out"], ".paving"),
        (["pave", "absent", "--report"], ".html"),
        (["pave", "absent", "--plot"], ".png"),
        (["solve", "absent", "--save-trace"], ".json"),
        (["solve", "absent", "--report"], ".html"),
        (["replay", "absent", "--report"], ".html"),
        (["convert", "absent"], ".nl"),
    ],
)
def test_an_output_that_cannot_be_written_is_refused_before_the_input_is_read(tmp_path, args, suffix, place):
    (tmp_path / "file").touch()
    outcome = hybrid(*args, tmp_path / (place + suffix))
    assert outcome.code == 2
    assert "could not be written" in outcome.err
    assert os.listdir(tmp_path) == ["file"]
