"""Makes runs on this machine, through launchers that are kept from one run to the next."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from typing import Any

from ..base.errors import InputError
from .plan import Job
from .run import Run

Libraries = tuple[tuple[str, str], ...]

# With our own search path, a launcher finds the same plug-ins as we did.
_BOOT = f"""import json, sys
sys.path[:], libraries = json.loads(sys.argv[1])
from {__package__}.launcher import main
main(libraries)"""
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_TRIES = 3


class ClosedError(Exception):
    """The campaign is over, so the run that was under way leaves no row."""


class _Launcher:
    def __init__(self, libraries: Libraries) -> None:
        self.libraries = libraries
        self.about: dict[str, Any] = {}  # versions and machine, once it is ready
        self.is_busy = True
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOT, json.dumps([list(map(str, sys.path)), libraries])],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=os.environ | _ONE_THREAD,
            start_new_session=True,  # it must outlive a kill of our group, to end its run
        )
        assert self._process.stdin is not None
        assert self._process.stdout is not None
        self._orders, self._replies = self._process.stdin, self._process.stdout

    def wait_until_ready(self) -> None:
        about = self.about or self.receive()
        if about is None:
            self._log.seek(0)
            said = self._log.read().decode(errors="replace").strip().rpartition("\n")[2]
            names = " with ".join(name for _, name in self.libraries)
            raise InputError(f"the solver {names} could not be started: {said or f'exit code {self._process.wait()}'}")
        if "refusal" in about:
            raise InputError(about["refusal"])
        self.about = about

    def send(self, order: dict[str, Any]) -> None:
        data = memoryview(json.dumps(order).encode() + b"\n")
        with suppress(OSError, ValueError):  # it is dead or dismissed, which `receive` will tell
            while data:
                data = data[self._orders.write(data) :]

    def receive(self) -> Any:
        line = self._replies.readline()
        return json.loads(line) if line.endswith(b"\n") else None

    def dismiss(self) -> None:
        self._orders.close()
        if not self.about and self._process.poll() is None:  # it is not listening yet
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)

    def close(self) -> None:
        self.dismiss()
        self._process.wait()
        self._replies.close()
        self._log.close()


class Pool:
    """Several threads may call `run` at once, and another `close`."""

    def __init__(self) -> None:
        self._launchers: list[_Launcher] = []
        self._lock = threading.Lock()
        self._is_closed = False

    def prepare(self, libraries: Libraries) -> None:
        """Raises InputError if the solver is not there."""
        with self._borrowed(libraries):
            pass

    def run(self, job: Job) -> Run:
        order = {"model": job.model.text, "peer": job.solver.peer}
        for _ in range(_TRIES):
            with self._borrowed(job.libraries) as launcher:
                launcher.send(order | {"options": job.given_options, "memory_limit": job.memory_limit})
                start = time.monotonic()
                has_started, child, outcome = launcher.receive(), launcher.receive(), launcher.receive()
                if outcome is None:
                    self._drop(launcher)
                    if child is not None:
                        with suppress(OSError):
                            os.killpg(child["pid"], signal.SIGKILL)
            if self._is_closed:
                raise ClosedError
            if has_started:  # else the launcher had died while it was idle
                break
        lost = {"status": "killed", "seconds": time.monotonic() - start, "message": "its launcher was killed"}
        return job.row(**(outcome or lost), **launcher.about, finished=now())

    def close(self) -> None:
        """Ends the runs that are under way."""
        with self._lock:
            self._is_closed = True
            for launcher in self._launchers:
                launcher.dismiss()
            idle = [launcher for launcher in self._launchers if not launcher.is_busy]
        for launcher in idle:
            self._drop(launcher)

    @contextmanager
    def _borrowed(self, libraries: Libraries) -> Iterator[_Launcher]:
        with self._lock:
            if self._is_closed:
                raise ClosedError
            launcher = next((own for own in self._launchers if own.libraries == libraries and not own.is_busy), None)
            if launcher is None:
                self._launchers.append(launcher := _Launcher(libraries))
            launcher.is_busy = True
        try:
            launcher.wait_until_ready()
            yield launcher
        except BaseException:
            self._drop(launcher)
            raise
        with self._lock:
            launcher.is_busy, is_closed = False, self._is_closed
        if is_closed:
            self._drop(launcher)

    def _drop(self, launcher: _Launcher) -> None:
        with self._lock:
            if launcher in self._launchers:
                self._launchers.remove(launcher)
        launcher.close()


class ThisMachine:
    def __init__(self, jobs: int | None) -> None:
        self._pool = Pool()
        self._threads = ThreadPoolExecutor(jobs or 1)

    def prepare(self, libraries: Libraries) -> None:
        self._pool.prepare(libraries)

    def runs(self, jobs: Sequence[Job]) -> Iterator[Run]:
        for future in as_completed([self._threads.submit(self._pool.run, job) for job in jobs]):
            yield future.result()

    def close(self) -> None:
        self._pool.close()
        self._threads.shutdown(cancel_futures=True)


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
