"""The tables of a campaign."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import combinations

from ..base import words
from ..experiments.run import UNSUPPORTED, Verdict
from ..model.numbers import finite
from . import method
from .comparison import EFFORTS, FAILED, NOT_RUN, SOLVED, UNSOLVED, WRONG, Comparison, natural_order, state_of
from .measures import time_ratio
from .table import Cell, Column, Table, count, decimal

_MODEL = Column("model", is_numeric=False)
_SOLVER = Column("solver", is_numeric=False)
_STATUS = Column("status", is_numeric=False)


def counts(comparison: Comparison) -> Table:
    tallies = {s: Counter(comparison.outcome(m, s).state for m in comparison.models) for s in comparison.solvers}
    states = [SOLVED, UNSOLVED, FAILED, WRONG, UNSUPPORTED]
    if any(tally[NOT_RUN] for tally in tallies.values()):
        states.append(NOT_RUN)
    rows = [
        [Cell(solver), *(count(tally[state], WRONG if state == WRONG and tally[state] else "") for state in states)]
        for solver, tally in tallies.items()
    ]
    columns = [_SOLVER, *(Column(state, is_minor=state != SOLVED) for state in states)]
    return Table("Solved counts", columns, rows, [method.counts(comparison)])


def means(comparison: Comparison) -> Table:
    """A row for every solver: one that is not compared has empty cells."""
    solvers, common = comparison.compared, comparison.common
    seconds = [comparison.mean_seconds(solver, common) for solver in solvers]
    columns = {
        "common": [count(len(common)) for _ in solvers],
        "common solved": [count(len(comparison.solved(solver, common))) for solver in solvers],
        "seconds": _least_marked(seconds, decimal) if _any_solved(comparison) else list(map(decimal, seconds)),
        "ratio": [decimal(time_ratio(mean, min(seconds)), places=2) for mean in seconds],
    }
    for effort in EFFORTS:
        if models := comparison.counted(effort):
            efforts = [comparison.mean_effort(solver, effort, models) for solver in solvers]
            columns[effort] = _least_marked(efforts, lambda value, style: decimal(value, style, places=1))
    cells = dict(zip(solvers, zip(*columns.values(), strict=True), strict=True))
    rows = [[Cell(solver), *cells.get(solver, [Cell()] * len(columns))] for solver in comparison.solvers]
    return Table("Shifted geometric means", [_SOLVER, *map(Column, columns)], rows, method.means(comparison))


def summary(comparison: Comparison) -> Table:
    left, right = counts(comparison), means(comparison)
    rows = [[*first, *second[1:]] for first, second in zip(left.rows, right.rows, strict=True)]
    notes = [*left.notes, *right.notes, method.REPEATS]
    return Table("Summary", [*left.columns, *right.columns[1:]], rows, notes)


def pairs(comparison: Comparison) -> Table:
    """Each pair on its own shared models, which stays fair when the whole field shares few."""
    rows = []
    for first, second in combinations(comparison.solvers, 2):
        if models := comparison.shared([first, second]):
            a, b = (comparison.solved(solver, models) for solver in (first, second))
            seconds = [comparison.mean_seconds(solver, models) for solver in (first, second)]
            tally = map(count, (len(models), len(a & b), len(a - b), len(b - a)))
            ratio = decimal(time_ratio(*seconds), places=2)
            rows.append([Cell(first), Cell(second), *tally, *map(decimal, seconds), ratio])
    numbers = ("models", "both solved", "only A", "only B", "seconds A", "seconds B", "A / B")
    columns = [Column("solver A", is_numeric=False), Column("solver B", is_numeric=False), *map(Column, numbers)]
    return Table("Pairs", columns, rows, [method.PAIRS])


def by_model(comparison: Comparison) -> dict[str, Table]:
    """A table of seconds, and one for each count that some solver gives."""
    tables = {measure: _by_model(comparison, measure) for measure in ("seconds", *EFFORTS)}
    return {
        measure: table
        for measure, table in tables.items()
        if measure == "seconds" or any(cell.value is not None for row in table.rows for cell in row)
    }


def disagreements(comparison: Comparison) -> Table:
    flagged = [verdict for verdict in _in_order(comparison) if verdict.is_wrong or verdict.flags]
    rows = [
        [
            Cell(WRONG, style=WRONG) if verdict.is_wrong else Cell("disputed"),
            *_identity(comparison, verdict),
            *_answer(verdict),
            Cell(" ".join(verdict.flags or verdict.run.violations)),
        ]
        for verdict in sorted(flagged, key=lambda verdict: not verdict.is_wrong)
    ]
    columns = [Column("verdict", is_numeric=False), _MODEL, _SOLVER, Column("seed"), Column("repeat"), _STATUS]
    columns += [Column("objective"), Column("bound"), Column("why", is_numeric=False)]
    return Table("Disagreements and wrong answers", columns, rows, [method.DISPUTES])


def runs(comparison: Comparison) -> Table:
    rows = []
    for verdict in _in_order(comparison):
        run, state = verdict.run, state_of(verdict)
        seconds = decimal(None if state == UNSUPPORTED else run.seconds)
        amounts = map(count, (run.solutions, run.splits, run.nodes, run.peak_memory))
        note = Cell(" ".join([*(verdict.flags or run.violations), run.message]).strip())
        outcome = Cell(state, style=state)
        rows.append([*_identity(comparison, verdict), outcome, *_answer(verdict), seconds, *amounts, note])
    numbers = ("objective", "bound", "seconds", "solutions", "splits", "nodes", "peak MB")
    columns = [_MODEL, _SOLVER, Column("seed"), Column("repeat"), Column("outcome", is_numeric=False), _STATUS]
    return Table("All runs", [*columns, *map(Column, numbers), Column("note", is_numeric=False)], rows)


def _by_model(comparison: Comparison, measure: str) -> Table:
    rows = []
    for model in comparison.models:
        outcomes = [comparison.outcome(model, solver) for solver in comparison.solvers]
        cells = _least_marked([o.measure(measure) for o in outcomes], decimal if measure == "seconds" else count)
        shown = (cell if o.is_solved else Cell(o.state, style=o.state) for o, cell in zip(outcomes, cells, strict=True))
        rows.append([Cell(model), *shown])
    columns = [_MODEL, *(Column(solver, is_solver=True) for solver in comparison.solvers)]
    return Table(f"{measure.capitalize()} by model", columns, rows, [method.REPEATS])


def _least_marked(values: Sequence[float | None], cell: Callable[[float | None, str], Cell]) -> list[Cell]:
    """Values that print alike tie."""
    least = min((value for value in values if value is not None), default=None)
    best = cell(least, "").text if len(values) > 1 else None
    return [cell(value, "best" if cell(value, "").text == best else "") for value in values]


def _any_solved(comparison: Comparison) -> bool:
    return any(comparison.solved(solver, comparison.common) for solver in comparison.compared)


def _in_order(comparison: Comparison) -> list[Verdict]:
    return sorted(
        comparison.verdicts,
        key=lambda v: (natural_order(comparison.label(v.run)), comparison.solvers.index(v.run.solver)),
    )


def _identity(comparison: Comparison, verdict: Verdict) -> list[Cell]:
    run = verdict.run
    seed = run.options.get("seed")
    return [
        Cell(comparison.label(run)),
        Cell(run.solver),
        Cell() if seed is None else Cell(str(seed), seed),
        count(run.repeat),
    ]


def _answer(verdict: Verdict) -> list[Cell]:
    run = verdict.run
    objective, bound = finite(run.objective), finite(run.bound)
    return [
        Cell(run.status),
        Cell() if objective is None else Cell(words.number(objective), objective),
        Cell() if bound is None else Cell(words.bound(bound, run.sense), bound),
    ]
