"""The runs that a campaign consists of, each with the key under which it is stored."""

import hashlib
import json
import warnings
from collections import Counter
from dataclasses import asdict, dataclass
from itertools import product
from typing import Any

from ..base.errors import InputError
from ..interfaces.options import Options
from .models import Entry, gather
from .reference import Known, read_reference
from .run import Run
from .settings import Settings
from .solvers import Solver, parse_solver, typed_options


@dataclass(frozen=True)
class Job:
    """A run that is yet to be made, with all that another machine needs for it."""

    key: str
    model: Entry
    solver: Solver
    options: dict[str, Any]
    repeat: int
    memory_limit: float

    @property
    def given_options(self) -> dict[str, Any]:
        """A slack is passed on only if it was given, since the default one may be widened."""
        return {name: value for name, value in self.options.items() if name != "slack" or name in self.solver.options}

    @property
    def libraries(self) -> tuple[tuple[str, str], ...]:
        """The plug-ins that it runs on, by kind and name."""
        if self.solver.peer:
            return (("peers", self.solver.peer),)
        return ("discrete", self.options["discrete"]), ("continuous", self.options["continuous"])

    def row(self, **outcome: Any) -> Run:
        return Run(
            key=self.key,
            model=self.model.label,
            model_hash=self.model.hash,
            sense=self.model.sense,
            is_discrete=self.model.is_discrete,
            solver=self.solver.label,
            options=self.options,
            repeat=self.repeat,
            memory_limit=self.memory_limit,
            **outcome,
        )


def plan(settings: Settings) -> tuple[list[Job], dict[str, Known]]:
    """The jobs, and the known answers by the models' labels. All bad input but an absent solver is refused here."""
    solvers = _solvers(settings)
    answers = {} if settings.reference is None else read_reference(settings.reference, settings.where)
    models = gather(settings.models, answers if settings.where else None)
    if not models:
        wanted = " and ".join(f"{heading}={value}" for heading, value in settings.where.items())
        raise InputError(f"none of the models has a row with {wanted} in {settings.reference}")
    known = {model.label: answers[name] for model in models for name in model.names if name in answers}
    if settings.reference is not None and not known:
        warnings.warn(f"{settings.reference} names none of the models, so it checks nothing", stacklevel=2)

    jobs = []
    copies: Counter[str] = Counter()
    limit = float(settings.memory_limit)
    # The solvers take turns, so that a change in the machine's load falls on all of them.
    for repeat, seed, model, solver in product(range(settings.repeats), settings.seeds, models, solvers):
        options = {"seed": int(seed), **solver.options}
        options["all"] = options["all"] and model.sense is None
        options = _completed(options)
        pinned = ["slack"] if solver.options.get("slack") == Options.slack else []  # unlike the default, it stays
        identity = json.dumps([model.hash, solver.peer, options, limit, repeat, *pinned], sort_keys=True)
        copies[identity] += 1  # two names for one model, or for one solver, get a row each
        key = hashlib.sha256(f"{identity} {copies[identity]}".encode()).hexdigest()[:24]
        jobs.append(Job(key, model, solver, options, repeat, limit))
    return jobs, known


def _solvers(settings: Settings) -> list[Solver]:
    common = typed_options({"all": settings.all, "time_limit": settings.time_limit})
    extra = typed_options(settings.options)
    if misplaced := sorted(extra.keys() & {*common, "seed", "strategy"}):
        raise InputError(f"{misplaced[0]} is not for options: it follows from solvers, seeds, time_limit and all")
    Options(**extra)
    solvers: dict[str, Solver] = {}
    for given in settings.solvers:
        solver = parse_solver(given, common | extra)
        if solvers.setdefault(solver.label, solver) != solver:
            raise InputError(f"two different solvers have the label {solver.label!r}")
        if "seed" in solver.options and len(settings.seeds) > 1:
            raise InputError(f"solver {solver.label!r} sets its seed, but the campaign has several seeds")
    return list(solvers.values())


def _completed(options: dict[str, Any]) -> dict[str, Any]:
    """With the defaults too, so that a row tells the whole story after they have changed."""
    every = asdict(Options(**options))
    return every | typed_options({name: value for name, value in every.items() if value is not None})
