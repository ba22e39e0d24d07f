"""The example on the back-ends page, and what happens when a back-end's library is missing."""

import os
import subprocess
import sys
import tomllib
from importlib.metadata import EntryPoint
from pathlib import Path

import pytest

from hybrid.base import plugins
from support.backends import load
from support.manual import ROOT, only_block

PAGE = "docs/back-ends.md"


def register(folder):
    """Leave what pip would for the page's pyproject.toml."""
    project = tomllib.loads(only_block(PAGE, "toml"))["project"]
    record = folder / f"{project['name']}-{project['version']}.dist-info"
    record.mkdir()
    (record / "METADATA").write_text(f"Name: {project['name']}\nVersion: {project['version']}\n")
    ((group, entries),) = project["entry-points"].items()
    (record / "entry_points.txt").write_text(f"[{group}]\n" + "".join(f"{a} = {b}\n" for a, b in entries.items()))
    (folder / "pigeon.py").write_text(only_block(PAGE, "python"))


def run(folder, *arguments):
    path = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    environment = {**os.environ, "PYTHONPATH": path}
    command = [sys.executable, "-m", *arguments]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=300)


def test_the_example_passes_the_suite(tmp_path):
    register(tmp_path)
    selection = "pigeon and not (pyinterval or int_frac or brute_force)"  # the rest would only take longer
    done = run(tmp_path, "pytest", "-q", "-p", "no:cacheprovider", str(Path(__file__).parent), "-k", selection)
    assert done.returncode == 0, done.stdout
    assert "skipped" not in done.stdout


@pytest.mark.parametrize(("ci", "outcome"), [("", pytest.skip.Exception), ("true", pytest.fail.Exception)])
def test_a_missing_library_skips_except_in_ci(monkeypatch, ci, outcome):
    entry = EntryPoint("broken", "a_missing_library:Backend", "hybrid.discrete")
    monkeypatch.setattr(plugins, "_registered", lambda kind: {entry.name: entry})
    monkeypatch.setenv("CI", ci)
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception), match="No module named 'a_missing_") as caught:
        load("discrete", "broken")
    assert caught.type is outcome


def test_a_missing_extra_gives_the_install_command(tmp_path):
    (tmp_path / "crlibm.py").write_text("raise ImportError")
    done = run(tmp_path, "hybrid", "solve", "mixed-sin-3", "--continuous", "pyinterval", "--time-limit", "20")
    command = 'pip install --build-constraint build-constraints.txt ".[pyinterval]"'
    assert done.returncode == 2
    assert command in " ".join(done.stderr.split())
    assert command in (ROOT / PAGE).read_text(encoding="utf-8")
