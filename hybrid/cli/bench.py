"""`hybrid bench`."""

from typing import Annotated

import typer

from ..base.errors import InputError
from ..base.output import tell
from ..experiments.bench import bench as run_bench


def bench(
    models: Annotated[
        list[str],
        typer.Argument(metavar="MODEL...", help="Files, folders and built-in names, or a campaign's TOML file."),
    ],
    solvers: Annotated[
        list[str] | None,
        typer.Option(
            "--solver",
            metavar="NAME",
            help="A strategy with options (lockstep:discrete=native,gap=0), contractor, or a peer such as cpsat, scip "
            "or ibex. Give it once for each.  [default: auto]",
        ),
    ] = None,
    out: Annotated[str | None, typer.Option(metavar="DIR", help="The folder for runs.jsonl and the report.")] = None,
    time_limit: Annotated[float | None, typer.Option(metavar="SECONDS", help="For each run.  [default: 60]")] = None,
    memory_limit: Annotated[
        float | None, typer.Option(metavar="MB", help="For all the processes of each run.  [default: 4096]")
    ] = None,
    every: Annotated[
        bool | None, typer.Option("--all/--no-all", help="Find every solution of the models without an objective.")
    ] = None,
    seeds: Annotated[
        list[int] | None, typer.Option("--seed", metavar="N", help="Give it once for each seed.  [default: 0]")
    ] = None,
    repeats: Annotated[int | None, typer.Option(metavar="N", help="Runs with each seed.  [default: 1]")] = None,
    reference: Annotated[
        str | None,
        typer.Option(metavar="FILE.csv", help="Known answers: columns name, and optimum, best or solutions."),
    ] = None,
    where: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="Only the models with this in the reference.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Runs at once.  [default: 1, or all that a cluster takes]")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster; local starts one here.")
    ] = None,
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="The title of the report.")] = None,
) -> None:
    """Compare solvers on models, and write a report."""
    try:
        verdicts = run_bench(
            models,
            solvers or None,
            out=out,
            time_limit=time_limit,
            memory_limit=memory_limit,
            all=every,
            seeds=seeds or None,
            repeats=repeats,
            reference=reference,
            where=_conditions(where) if where else None,
            jobs=jobs,
            scheduler=scheduler,
            title=title,
            progress=tell,
        )
    except KeyboardInterrupt:
        tell("hybrid: interrupted. The finished runs are kept, and the same command goes on from here.")
        raise
    from ..reports.campaign import print_summary

    print_summary(verdicts)


def _conditions(pairs: list[str]) -> dict[str, str]:
    conditions: dict[str, str] = {}
    for pair in pairs:
        column, equals, value = pair.partition("=")
        if not equals or column in conditions:
            raise InputError(f"--where takes COLUMN=VALUE, as in quick=1, and each column once; got {pair!r}")
        conditions[column] = value
    return conditions
