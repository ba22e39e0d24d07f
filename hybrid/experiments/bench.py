"""`hybrid.bench`."""

import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

from ..base.errors import InputError
from ..model.model import Model
from .run import Verdict

_Path: TypeAlias = str | os.PathLike[str]
_Solver: TypeAlias = str | Mapping[str, Any]


def bench(
    models: _Path | Model | Iterable[_Path | Model],
    solvers: _Solver | Iterable[_Solver] | None = None,
    *,
    out: _Path | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    all: bool | None = None,
    seeds: Iterable[int] | None = None,
    repeats: int | None = None,
    options: Mapping[str, Any] | None = None,
    reference: _Path | None = None,
    where: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    title: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> list[Verdict]:
    """Run each solver on each model, write the rows and the report to the folder `out`, and return the verdicts.

    A model is a file, a folder, a built-in name or a Model. A TOML file in its place describes a campaign, and the
    other arguments override it. Only the runs that `out` lacks are made. `progress=print` shows each as it ends.
    """
    if not hasattr(os, "fork"):
        raise InputError("a campaign needs Linux or macOS: on Windows, run it under WSL")
    from .campaign import run_campaign
    from .settings import settings_from

    settings = settings_from(
        models=models,
        solvers=solvers,
        out=out,
        time_limit=time_limit,
        memory_limit=memory_limit,
        all=all,
        seeds=seeds,
        repeats=repeats,
        options=options,
        reference=reference,
        where=where,
        jobs=jobs,
        scheduler=scheduler,
        title=title,
    )
    return run_campaign(settings, progress or (lambda line: None))
