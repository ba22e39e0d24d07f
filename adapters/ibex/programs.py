"""Runs Ibex's programs."""

import math
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from ...base.errors import InputError
from .cov import IbexError

# Ibex counts processor time, and only between nodes. It writes nothing if it is killed, so it gets a little longer.
_GRACE_SECONDS = 1.0
_GRACE_RATIO = 1.25


def locate(program: str) -> str:
    if (path := shutil.which(program)) is None:
        raise InputError(f"{program} is not on PATH: install Ibex 2.9 with an LP solver, from ibex-lib.org")
    return str(Path(path).absolute())


def release(program: str) -> str:
    done = subprocess.run([locate(program), "--version"], capture_output=True, text=True, errors="replace", check=False)
    _, found, number = done.stdout.partition("Release")
    if not found:
        raise InputError(f"{program} does not tell its version: {_last_words(done)}")
    return number.strip()


def run(program: str, text: str, flags: Sequence[str], seconds: float) -> bytes | None:
    """The COV file that it writes, or None if the time ran out without one."""
    command = [locate(program), *flags, "--quiet", "--output=result.cov", "model.mbx"]
    if seconds <= 0:  # which Ibex would take for no limit
        return None
    is_limited = math.isfinite(seconds)
    with TemporaryDirectory(prefix="hybrid-ibex-") as folder:
        Path(folder, "model.mbx").write_text(text, encoding="ascii")
        try:
            done = subprocess.run(
                [*command, f"--timeout={seconds!r}"] if is_limited else command,
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                errors="replace",
                timeout=seconds * _GRACE_RATIO + _GRACE_SECONDS if is_limited else None,
                check=False,
            )
        except subprocess.TimeoutExpired:
            return None
        result = Path(folder, "result.cov")
        if done.returncode or not result.exists():  # after a syntax error it exits with 0
            raise IbexError(f"{program} ended with code {done.returncode} and no result: {_last_words(done)}")
        return result.read_bytes()


def _last_words(done: subprocess.CompletedProcess[str]) -> str:
    return " ".join(f"{done.stdout} {done.stderr}".split())[-300:] or "it printed nothing"
