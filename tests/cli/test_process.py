"""What only a real process shows: signals, pipes, a terminal, a locale, and what gets imported."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress

import pytest

from support.nl_files import SAMPLE, save

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, pipes and terminals")

# No machine finishes it. The limit only keeps a failing test from hanging.
ENDLESS = ("solve", "queens-20", "--all", "--json", "--time-limit", "60")


@pytest.fixture
def started(tmp_path):
    @contextmanager
    def start(*args, python=(), stdout=subprocess.PIPE, stderr=subprocess.PIPE, **environment):
        with subprocess.Popen(
            [sys.executable, *python, "-m", "hybrid", *args],
            cwd=tmp_path,
            stdout=stdout,
            stderr=stderr,
            env=os.environ | {"PYTHONUNBUFFERED": ""} | environment,
            # A test run in the background inherits an ignored Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as child:
            try:
                yield child
            finally:
                child.kill()

    return start


@pytest.mark.parametrize("signals", [[signal.SIGINT], [signal.SIGTERM, signal.SIGTERM]])
def test_ctrl_c_or_sigterm_prints_the_answer_so_far(started, signals):
    with started(*ENDLESS) as child:
        line = next(line for line in child.stderr if b" 0 solutions" not in line)
        for number in signals:
            child.send_signal(number)
        out, err = child.communicate()
    result = json.loads(out)
    assert (child.returncode, result["status"], result["stopped"]) == (130, "feasible", "interrupted")
    assert b" nodes, " in line
    assert b"\x1b" not in line + err
    assert b"Traceback" not in err


def test_an_outside_solver_that_never_stops_does_not_hold_up_the_exit():
    code = (
        "import threading, hybrid.base.checkpoint, hybrid.cli;"
        "hybrid.base.checkpoint.Aside(target=threading.Event().wait).start();"
        "hybrid.cli.main()"
    )
    ended = subprocess.run([sys.executable, "-c", code, "solve", "absent.nl"], capture_output=True, timeout=60)
    assert ended.returncode == 2
    assert b"absent.nl" in ended.stderr


def test_a_terminal_gets_live_progress_and_its_cursor_back(started):
    screen, terminal = os.openpty()
    with started(*ENDLESS, stderr=terminal, TERM="xterm") as child, open(screen, "rb", buffering=0) as display:
        os.close(terminal)
        drawn = b""
        while drawn.count(b" open, ") < 2:
            drawn += display.read(4096) or pytest.fail("the run ended without showing progress")
        child.send_signal(signal.SIGINT)
        out, _ = child.communicate()
        with suppress(OSError):  # how Linux says that the other end is closed
            while rest := display.read(4096):
                drawn += rest
    assert json.loads(out)["stopped"] == "interrupted"
    assert b"\r\x1b[2K" in drawn
    assert drawn.rindex(b"\x1b[?25h") > drawn.rindex(b"\x1b[?25l")


def test_a_closed_pipe_is_silent_and_keeps_the_exit_code(started):
    reader, writer = os.pipe()
    os.close(reader)
    with started("problems", stdout=writer) as child:
        os.close(writer)
        _, err = child.communicate()
    assert (child.returncode, err) == (0, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_reported(started):
    with open("/dev/full", "wb") as full, started("problems", "--json", stdout=full) as child:
        _, err = child.communicate()
    assert child.returncode == 2
    assert err.startswith(b"hybrid: the answer could not be written")
    assert len(err.splitlines()) == 1


def test_a_name_that_the_locale_cannot_spell(started, tmp_path):
    save(tmp_path, SAMPLE)
    save(tmp_path, "débit\ni\nb\n", "sample.col")
    with started("split", "sample.nl", PYTHONIOENCODING="ascii") as child:
        out, _ = child.communicate()
    assert child.returncode == 0
    assert rb"d\xe9bit*i" in out


def test_slow_libraries_wait_until_they_are_needed(started):
    with started("problems", "--json", python=("-X", "importtime")) as child:
        _, err = child.communicate()
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in err.decode().splitlines()}
    assert "typer" in imported
    assert not imported & {"rich", "ortools", "highspy", "scipy"}
