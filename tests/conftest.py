import os
import signal

import pytest

from hybrid.interfaces.tuning import Tuning
from hybrid.solving import solver

# A shell starts a background job with Ctrl-C ignored. The tests that send it would then wait for ever.
signal.signal(signal.SIGINT, signal.default_int_handler)

# No test, and no process that one starts, may reach the real MINLPLib: this is refused before any connection.
os.environ["HYBRID_MINLPLIB_URL"] = "not-in-tests"


@pytest.fixture
def tune(monkeypatch):
    """Passes other tuning constants to each solve of the test, so that a small model reaches what a large one would."""

    def pass_in(**constants):
        tuning = Tuning(**constants)
        monkeypatch.setattr(solver, "Tuning", lambda: tuning)
        return tuning

    return pass_in
