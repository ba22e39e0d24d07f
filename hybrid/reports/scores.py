"""Five scores for a campaign on models that mostly stay open, where solved counts alone say little."""

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from ..experiments.run import UNSUPPORTED, Verdict
from ..model.numbers import finite
from .comparison import Comparison
from .table import Cell, Column, Table, count, decimal

_NOTE = (
    "Over the common models that have an objective. Points are the models with a checked solution in time. A gap is "
    "|value - best| / max(|value|, |best|) for the objective or the bound: at most 1, 0 within 1e-6, and 1 without a "
    "value. The best is that of the reference and of all runs. Gaps are means, over a model's runs and then the models."
)


def relative_gap(value: float | None, best: float | None) -> float:
    if value is None or best is None:
        return 1.0
    return 0.0 if abs(value - best) <= 1e-6 else min(1.0, abs(value - best) / max(abs(value), abs(best)))


def scores(comparison: Comparison) -> Table:
    """It has no rows if no common model has an objective."""
    runs: dict[str, list[Verdict]] = defaultdict(list)
    for verdict in comparison.verdicts:
        if verdict.run.sense is not None and verdict.run.status != UNSUPPORTED:
            runs[comparison.label(verdict.run)].append(verdict)
    models = [model for model in comparison.common if model in runs]
    rows = []
    for solver in comparison.compared if models else ():
        points, primal, dual = zip(*(_scored(runs[model], solver) for model in models), strict=True)
        closed, seconds = len(comparison.solved(solver, models)), comparison.mean_seconds(solver, models)
        gaps = (decimal(fmean(gap)) for gap in (primal, dual))
        rows.append([Cell(solver), count(len(models)), count(closed), count(sum(points)), *gaps, decimal(seconds)])
    numbers = ("models", "closed", "points", "primal gap", "dual gap", "seconds")
    return Table("Scores", [Column("solver", is_numeric=False), *map(Column, numbers)], rows, [_NOTE])


def _scored(verdicts: Sequence[Verdict], solver: str) -> tuple[bool, float, float]:
    """Of one model: whether most of the solver's runs have a point, and their mean gaps."""
    known = [verdict.known_best for verdict in verdicts]
    found = [finite(verdict.run.objective) for verdict in verdicts if not verdict.is_wrong]
    pick = max if verdicts[0].run.sense == "maximize" else min
    best = pick((value for value in known + found if value is not None), default=None)
    own = [verdict for verdict in verdicts if verdict.run.solver == solver]
    sound = [verdict for verdict in own if not verdict.is_wrong and not verdict.is_late]
    # An infeasible or unbounded model has no value to come near.
    valued = [v.run for v in sound if v.run.status not in ("infeasible", "unbounded")]
    lost = len(own) - len(sound)
    primal = math.fsum(relative_gap(finite(run.objective), best) for run in valued)
    dual = math.fsum(relative_gap(finite(run.bound), best) for run in valued)
    has_point = 2 * sum(verdict.run.solutions > 0 for verdict in sound) > len(own)
    return has_point, (lost + primal) / len(own), (lost + dual) / len(own)
