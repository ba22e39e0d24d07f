"""A process that imports one solver's libraries once, and then forks a process for each run.

So a run starts in milliseconds, and always from the same state. Orders come as JSON lines on standard input. When
that closes, however the campaign ended, the launcher kills the present run and exits.
"""

import ctypes
import gc
import json
import os
import platform
import resource
import select
import signal
import sys
import tempfile
import traceback
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

import psutil

from ..base.errors import InputError
from .attempt import DONE, attempt, load_libraries
from .watch import Watch

_SECONDS_IDLE = 300  # a cluster's worker outlives the campaign
_PR_SET_PDEATHSIG, _PR_SET_CHILD_SUBREAPER = 1, 36


def main(libraries: Sequence[Sequence[str]]) -> None:
    orders, replies = os.fdopen(os.dup(0), "rb"), os.dup(1)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)  # a library that prints must not garble the replies
    try:
        _send(replies, {"versions": load_libraries(libraries), "machine": _machine()})
    except InputError as error:
        _send(replies, {"refusal": str(error)})
        return
    _control(_PR_SET_CHILD_SUBREAPER, 1)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    gc.freeze()  # a collection in a run would copy every page of the libraries
    while select.select([orders], [], [], _SECONDS_IDLE)[0] and (line := orders.readline()).endswith(b"\n"):
        if (outcome := _launch(json.loads(line), orders.fileno(), replies)) is None:
            break
        _send(replies, outcome)
    os._exit(0)  # unloading the libraries takes longer than a short run


def _launch(order: Mapping[str, Any], orders: int, replies: int) -> dict[str, Any] | None:
    (reports, to_reports), (output, to_output) = os.pipe(), os.pipe()
    with tempfile.TemporaryDirectory(prefix="hybrid-run-", ignore_cleanup_errors=True) as scratch:
        _send(replies, {"started": True})
        if (pid := os.fork()) == 0:
            _live(order, to_reports, to_output, scratch, foreign=(orders, replies, reports, output))
        os.close(to_reports)
        os.close(to_output)
        try:
            _send(replies, {"pid": pid})
            return Watch(pid, reports, output, order).outcome(orders)
        finally:
            os.close(reports)
            os.close(output)


def _live(order: Mapping[str, Any], reports: int, output: int, scratch: str, foreign: Sequence[int]) -> NoReturn:
    """The whole life of a run's process."""

    def tell(phase: str, **fields: Any) -> None:
        _send(reports, [phase, fields])

    try:
        os.setpgid(0, 0)
        _control(_PR_SET_PDEATHSIG, signal.SIGKILL)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        for descriptor in foreign:
            os.close(descriptor)
        os.dup2(output, 1)
        os.dup2(output, 2)
        os.environ["TMPDIR"] = tempfile.tempdir = scratch  # a killed run cannot remove its files
        attempt(order, tell)
    except BaseException as error:
        status = "out of memory" if isinstance(error, MemoryError) else "crashed"
        place = traceback.extract_tb(error.__traceback__)[-1]
        message = f"{type(error).__name__}: {str(error)[:500]} ({Path(place.filename).name}, line {place.lineno})"
        tell(DONE, status=status, message=message, objective=None, bound=None, solutions=0)
    finally:
        os._exit(0)


def _send(descriptor: int, message: Any) -> None:
    data = json.dumps(message, allow_nan=False).encode() + b"\n"
    with suppress(BrokenPipeError):  # the reader is gone, which the closed orders will tell
        while data:
            data = data[os.write(descriptor, data) :]


def _control(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, *map(ctypes.c_ulong, (value, 0, 0, 0)))


def _machine() -> dict[str, Any]:
    processor = platform.machine()
    with suppress(OSError), open("/proc/cpuinfo") as lines:
        processor = next((line.partition(":")[2].strip() for line in lines if line.startswith("model name")), processor)
    return {
        "host": platform.node(),
        "system": f"{platform.system()} {platform.release()}",
        "processor": processor,
        "cores": os.cpu_count(),
        "memory": psutil.virtual_memory().total // 2**20,
        "python": platform.python_version(),
    }
