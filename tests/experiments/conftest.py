import os
from pathlib import Path

import pytest

from hybrid.base import plugins
from hybrid.reports import campaign
from support import mock_peers


@pytest.fixture
def peers(tmp_path, monkeypatch):
    """Installs the mock peers, also for the processes that a test starts. Returns their folder."""
    folder = tmp_path / "peers"
    folder.mkdir()
    mock_peers.install(folder)
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(folder), str(Path(__file__).parents[1])]))
    monkeypatch.setenv(mock_peers.FOLDER, str(folder))
    plugins._registered.cache_clear()
    yield folder
    plugins._registered.cache_clear()


@pytest.fixture
def no_report(monkeypatch):
    """Plots take longer than the runs of these tests."""
    monkeypatch.setattr(campaign, "write_report", lambda *_: [])
