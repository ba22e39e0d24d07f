"""One run of one solver on one model: a row of `runs.jsonl`."""

import math
from dataclasses import dataclass, field
from typing import Any

FORMAT = 1

SOLVED = frozenset({"optimal", "complete", "infeasible", "unbounded"})
FAILURES = ("crashed", "hung", "out of memory", "killed")  # statuses of a run that gave no answer
UNSUPPORTED = "unsupported"
SECONDS_LATE = 1.0  # how long after its time limit an answer still counts


def tolerance(value: float) -> float:
    """How far an objective or a bound may lie on the wrong side of a value before it contradicts it."""
    return 2e-4 * max(1, abs(value))


@dataclass(frozen=True)
class Run:
    key: str  # the same for the same model hash, solver, options, limits, seed and repeat
    model: str  # its label in the campaign
    model_hash: str
    sense: str | None  # "minimize", "maximize", or None without an objective
    solver: str  # its label, such as "lockstep:discrete=python-constraint"
    options: dict[str, Any]  # all of them, with `all`, `time_limit` and `seed`
    repeat: int
    status: str  # that of a result, one of FAILURES, or UNSUPPORTED
    seconds: float
    objective: float | None = None
    bound: float | None = None
    solutions: int = 0
    nodes: int | None = None
    splits: int | None = None
    peak_memory: float | None = None  # megabytes
    memory_limit: float | None = None  # megabytes, for the whole process
    backends: dict[str, dict[str, float]] = field(default_factory=dict)  # the fields of BackendStats, by name
    trusts: list[str] = field(default_factory=list)
    violations: list[str] = field(default_factory=list)  # what our checker holds against the returned points
    message: str = ""  # why it failed, or is unsupported
    versions: dict[str, str] = field(default_factory=dict)
    machine: dict[str, Any] = field(default_factory=dict)
    finished: str = ""  # ISO 8601, in UTC
    format: int = FORMAT
    is_discrete: bool = False  # whether all the variables are, so that different points are different solutions


@dataclass(frozen=True)
class Verdict:
    """A run, judged beside the other runs of its model and the reference. It is worked out anew, and never stored."""

    run: Run
    is_wrong: bool  # shown to be wrong: by the checker, the reference, or another run's checked point
    flags: tuple[str, ...]  # each contradiction as a sentence, also those in which it is unclear who is wrong
    known_best: float | None = None  # the reference's optimum, or its best value

    @property
    def is_late(self) -> bool:
        return self.run.seconds > (self.run.options.get("time_limit") or math.inf) + SECONDS_LATE

    @property
    def is_solved(self) -> bool:
        """Without an objective and without `all`, one solution is the whole answer. A late one is none."""
        run = self.run
        if self.is_late:
            return False
        wants_any = run.sense is None and not run.options.get("all")
        return not self.is_wrong and (run.status in SOLVED or (wants_any and run.status == "feasible"))
