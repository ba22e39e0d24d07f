"""A campaign from start to end: plan it, make the runs that are missing, judge them, write the report."""

import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from ..base import plugins
from .cluster import Cluster
from .journal import NAME, Journal
from .judge import judge
from .plan import Job, plan
from .pool import ThisMachine
from .run import Run, Verdict
from .settings import Settings


def run_campaign(settings: Settings, say: Callable[[str], None]) -> list[Verdict]:
    """`say` gets the lines of progress."""
    jobs, reference = plan(settings)
    if settings.reference is not None:
        say(f"the reference names {len(reference):,} of {len({job.model.label for job in jobs}):,} models")
    out = Path(settings.out)
    with ExitStack() as held:
        # A new folder is made only when every solver is known to be there.
        is_new = not os.path.lexists(out / NAME)
        journal = None if is_new else held.enter_context(closing(Journal(out)))
        with ExitStack() as running:
            missing = _missing(jobs, journal)
            place = _place(settings, missing, running, say) if missing else None
            journal = journal or held.enter_context(closing(Journal(out)))
            journal.mend()
            missing = _missing(missing, journal)
            done = len(jobs) - len(missing)
            say(f"{len(jobs):,} run{'s' * (len(jobs) > 1)}: {done:,} found in {journal.path}, {len(missing):,} to make")
            for run in place.runs(missing) if place else ():
                journal.append(run)
                done += 1
                say(f"[{done}/{len(jobs)}] {_progress(run)}")
        # A stored run may have been made under other labels.
        runs = [replace(journal.runs[job.key], model=job.model.label, solver=job.solver.label) for job in jobs]
        verdicts = judge(runs, reference)
        plugins.service("campaign-report")(verdicts, out, settings.title or out.resolve().name)
        say(f"the report is {out / 'report.html'}")
    return verdicts


def _missing(jobs: Sequence[Job], journal: Journal | None) -> list[Job]:
    return [job for job in jobs if journal is None or job.key not in journal.runs]


def _place(
    settings: Settings, jobs: Sequence[Job], stack: ExitStack, say: Callable[[str], None]
) -> ThisMachine | Cluster:
    address = settings.scheduler
    place = ThisMachine(settings.jobs) if address is None else Cluster(address, settings.jobs, say)
    stack.callback(place.close)
    for libraries in dict.fromkeys(job.libraries for job in jobs):
        place.prepare(libraries)
    return place


def _progress(run: Run) -> str:
    remark = f"fails the check: {run.violations[0]}" if run.violations else run.message
    return f"{run.model}, {run.solver}: {run.status}, {run.seconds:.3g} s" + (f" ({remark})" if remark else "")
