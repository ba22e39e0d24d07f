"""How a campaign was measured and summed up, in words. The page, the tables and the terminal share them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from ..base.words import counted, listing
from ..experiments.run import UNSUPPORTED, Run
from .comparison import EFFORTS, Comparison, time_limit
from .measures import COUNT_SHIFT, TIME_SHIFT

REPEATS = (
    "With several seeds or repeats, a model is solved if more than half of its runs are and none is wrong. Its time "
    "is the median of all runs, the unsolved ones at the time limit; its counts are medians of the solved runs."
)
PAIRS = (
    "Each pair is compared on the models that both can express and have run. Seconds are shifted geometric means; "
    "a ratio below 1 favours A."
)
DISPUTES = (
    "A wrong answer is refuted by the checker, the reference or another run's checked point, and never counts as "
    "solved. A disputed one is part of a contradiction but is not shown to be wrong, so it still counts."
)
_MOST_VALUES = 12


def size(comparison: Comparison) -> str:
    sizes = {"model": comparison.models, "solver": comparison.solvers, "run": comparison.verdicts}
    return ", ".join(counted(len(items), noun) for noun, items in sizes.items())


def counts(comparison: Comparison) -> str:
    return (
        f"Counts are out of {counted(len(comparison.models), 'model')}. Failed means crashed, hung, killed or out of "
        "memory. Unsupported means that the solver cannot express the model, which is not a loss."
    )


def means(comparison: Comparison) -> list[str]:
    if not comparison.compared:
        return ["No solver can express any of the models, so there is nothing to compare."]
    notes = []
    if left_out := [solver for solver in comparison.solvers if solver not in comparison.compared]:
        notes.append(
            "No model is shared by all solvers, so those with the fewest models are left out of the means and "
            f"profiles: {', '.join(left_out)}."
        )
    charge = "the time limit"
    if any(time_limit(verdict.run) is None for verdict in comparison.verdicts):
        charge += f" or, without one, at the longest run ({comparison.longest:g} s)"
    notes.append(
        f"Seconds are the geometric mean, shifted by {TIME_SHIFT:g} s, over the common models: the "
        f"{len(comparison.common):,} of {len(comparison.models):,} that every compared solver can express and has "
        f"run. A model that is not solved counts at {charge}. The ratio is to the least mean."
    )
    sizes = [f"{len(models):,} for {effort}" for effort in EFFORTS if (models := comparison.counted(effort))]
    if sizes:
        notes.append(
            f"A count of search steps is the geometric mean, shifted by {COUNT_SHIFT:g}, over the models that every "
            f"compared solver solved and gave that count for: {' and '.join(sizes)}."
        )
    return notes


def conditions(comparison: Comparison) -> list[tuple[str, list[str]]]:
    """Each condition with all the values that it took: a campaign may span machines and versions."""
    runs = [verdict.run for verdict in comparison.verdicts]
    machines = Counter(_pairs(run.machine) for run in runs if run.machine)
    repeats = Counter((comparison.label(run), run.solver) for run in runs if run.status != UNSUPPORTED)
    finished = sorted(run.finished for run in runs if run.finished)
    found = {
        "Time limit": _distinct(_amount(time_limit(run), "s") for run in runs),
        "Memory limit": _distinct(_amount(run.memory_limit, "MB") for run in runs),
        "Seeds": _distinct(run.options["seed"] for run in runs if run.options.get("seed") is not None),
        "Runs of a solver on a model": _distinct(sorted(repeats.values())),
        "Machine": [f"{machine} ({counted(count, 'run')})" for machine, count in machines.items()],
        "Finished": [" to ".join(dict.fromkeys((finished[0], finished[-1])))] if finished else [],
    }
    return [(name, values) for name, values in found.items() if values]


def setups(comparison: Comparison) -> dict[str, dict[str, str]]:
    """The versions and options of each solver, and the outside solvers that its claims rest on."""
    runs: dict[str, list[Run]] = defaultdict(list)
    for verdict in comparison.verdicts:
        runs[verdict.run.solver].append(verdict.run)
    return {
        solver: {
            "versions": _merged(run.versions for run in own),
            "options": _merged(run.options for run in own),
            "trusts": ", ".join(sorted({name for run in own for name in run.trusts})),
        }
        for solver, own in runs.items()
    }


def _amount(value: float | None, unit: str) -> str:
    return "none" if value is None else f"{value:,g} {unit}"


def _pairs(facts: Mapping[str, Any]) -> str:
    return "; ".join(f"{name}: {value}" for name, value in facts.items())


def _merged(mappings: Iterable[Mapping[str, Any]]) -> str:
    values = defaultdict(list)
    for mapping in mappings:
        for name, value in mapping.items():
            values[name].append(value)
    return _pairs({name: _distinct(taken)[0] for name, taken in values.items()})


def _distinct(values: Iterable[object]) -> list[str]:
    """One line, or none without values."""
    texts = dict.fromkeys(map(str, values))
    return [listing(texts, len(texts), _MOST_VALUES)] if texts else []
