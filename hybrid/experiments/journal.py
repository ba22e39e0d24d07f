"""`runs.jsonl`: a row is appended as its run ends, and a kill at any moment loses no other row."""

import fcntl
import json
import os
import sys
import warnings
from dataclasses import asdict, fields
from pathlib import Path
from types import UnionType
from typing import Any, get_args, get_origin

from ..base.errors import InputError
from .run import FORMAT, Run

NAME = "runs.jsonl"


class Journal:
    """Holds the folder against other campaigns until it is closed. Opening changes no existing file."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / NAME
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._file = open(self.path, "a+b", buffering=0)  # noqa: SIM115
        except OSError as error:
            cause = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
            raise InputError(f"{folder}: the results cannot be written there: {cause}") from None
        try:
            self._lock()
            self._file.seek(0)
            self._content = self._file.readall()
            self.runs = {run.key: run for run in reversed(_parse(self._content, self.path))}
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._file.close()

    def mend(self) -> None:
        """Drop a last line that a kill cut short, so that the next row starts on a line of its own."""
        tail = self._content.rpartition(b"\n")[2]
        if _is_cut(tail):
            self._file.truncate(len(self._content) - len(tail))
        elif tail:
            self._write(b"\n")
        self._content = b""

    def append(self, run: Run) -> None:
        self._write(json.dumps({"format": FORMAT} | asdict(run), allow_nan=False).encode() + b"\n")
        self.runs[run.key] = run

    def _lock(self) -> None:
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)  # the system frees it when its holder dies
        except BlockingIOError:
            raise InputError(
                f"another campaign is writing to {self.path.parent}: wait, or choose another --out"
            ) from None
        except OSError as error:
            warnings.warn(f"{self.path} cannot be locked ({error.strerror}): run one campaign on it", stacklevel=2)

    def _write(self, data: bytes) -> None:
        try:
            while data:
                data = data[self._file.write(data) :]
            os.fsync(self._file.fileno())
        except OSError as error:
            raise InputError(f"{self.path}: a row could not be written: {error.strerror}") from None


def read_runs(path: Path) -> list[Run]:
    """Every whole row of a file, of whatever campaign."""
    return _parse(path.read_bytes(), path)


def _parse(content: bytes, path: Path) -> list[Run]:
    runs = []
    lines = content.split(b"\n")
    for number, line in enumerate(lines, 1):
        if _is_cut(line):
            if number < len(lines):
                warnings.warn(f"{path}, line {number}: the row is damaged, and is passed over", stacklevel=2)
        elif line.strip():
            runs.append(_run(line, f"{path}, line {number}"))
    return runs


def _is_cut(line: bytes) -> bool:
    """After a power cut, a file may end in zeros."""
    if not line.startswith((b"{", b"\0")):
        return False
    try:
        json.loads(line)
    except (ValueError, RecursionError):
        return True
    return False


def _run(line: bytes, place: str) -> Run:
    try:
        row = json.loads(line)
        if row["format"] <= FORMAT:
            given = [field for field in fields(Run) if field.name in row]
            if all(_fits(row[field.name], field.type) for field in given):
                run = Run(**{field.name: row[field.name] for field in given})
                if _is_plausible(run):
                    return run
    except (ValueError, TypeError, KeyError, RecursionError):
        pass
    else:
        if row["format"] > FORMAT:
            raise InputError(
                f"{place}: the row has format {row['format']}, and this version reads up to {FORMAT}: "
                "upgrade, or choose another --out"
            )
    raise InputError(f"{place}: this is not the row of a run: remove the line, or choose another --out")


def _fits(value: Any, annotation: Any) -> bool:
    inner = get_args(annotation)
    if isinstance(annotation, UnionType):
        return any(_fits(value, kind) for kind in inner)
    if annotation is int:
        return isinstance(value, int) and 0 <= value < 2**64  # each is a count
    if annotation is float:
        return isinstance(value, int | float) and abs(value) <= sys.float_info.max
    if annotation is Any or not isinstance(value, get_origin(annotation) or annotation):
        return annotation is Any
    return not inner or all(_fits(item, inner[-1]) for item in (value.values() if isinstance(value, dict) else value))


def _is_plausible(run: Run) -> bool:
    """The judge and the statistics take products, logarithms and ratios of these."""
    gap, abs_gap = (run.options.get(name, 0) for name in ("gap", "abs_gap"))
    if not (_fits(gap, float) and _fits(abs_gap, float) and 0 <= gap <= 1 and abs_gap >= 0):
        return False
    amounts = (run.seconds, run.peak_memory, run.options.get("seed"))
    is_limited = _fits(limit := run.options.get("time_limit"), float | None) and (limit is None or limit > 0)
    return is_limited and all(amount is None or 0 <= amount < 2**64 for amount in amounts)
