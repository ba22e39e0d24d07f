"""Finds the answers that contradict the checker, the reference or each other."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from .reference import Known
from .run import Run, Verdict, tolerance

_Finding = tuple[int, bool, str]  # the run's position, whether it is shown to be wrong, and the sentence


def judge(runs: Iterable[Run], reference: Mapping[str, Known] | None = None) -> list[Verdict]:
    """A verdict for each run, in order. `reference` is keyed by the models' labels."""
    listed, known = list(runs), reference or {}
    faults = [[*_in_itself(run), *_against_reference(run, known.get(run.model, Known()))] for run in listed]
    flags = [dict.fromkeys(sentences) for sentences in faults]
    wrong = list(map(bool, faults))
    # An answer that is known to be wrong is no evidence against another.
    trusted: dict[str, dict[int, Run]] = {}
    for k, run in enumerate(listed):
        if not wrong[k]:
            trusted.setdefault(run.model_hash, {})[k] = run
    for group in trusted.values():
        for compare in (_refuted_by_points, _unsettled):
            for k, is_wrong, sentence in list(compare({k: run for k, run in group.items() if not wrong[k]})):
                flags[k][sentence] = None
                wrong[k] |= is_wrong
    bests = [known.get(run.model, Known()).best_value for run in listed]
    return [Verdict(run, wrong[k], tuple(flags[k]), bests[k]) for k, run in enumerate(listed)]


def _sign(run: Run) -> int:
    return -1 if run.sense == "maximize" else 1


def _gap(run: Run, objective: float) -> float:
    return float(max(run.options.get("abs_gap", 0), run.options.get("gap", 0) * abs(objective)))


def _claimed_bound(run: Run) -> float | None:
    """`optimal` claims a bound too, whether or not the solver states one."""
    if run.sense is None:
        return None
    claims = [] if run.bound is None else [run.bound]
    if run.status == "optimal" and run.objective is not None:
        claims.append(run.objective - _sign(run) * _gap(run, run.objective))
    return max(claims, key=lambda claim: _sign(run) * claim, default=None)


def _cuts_off(run: Run, value: float) -> bool:
    return (bound := _claimed_bound(run)) is not None and _sign(run) * (bound - value) > tolerance(value)


def _claim(run: Run) -> str:
    if run.status == "optimal" and run.objective is not None:
        return f"the optimum {run.objective:.10g}"
    return run.status if run.bound is None or run.status == "infeasible" else f"the bound {run.bound:.10g}"


def _counted(count: int) -> str:
    return f"{count:,} solution{'s' * (count != 1)}"


def _in_itself(run: Run) -> Iterator[str]:
    yield from (f"The check fails: {violation}." for violation in run.violations)
    if run.objective is not None and run.bound is not None:
        if _cuts_off(run, run.objective):
            yield f"Its bound {run.bound:.10g} cuts off its own solution, of value {run.objective:.10g}."
        elif run.status == "optimal" and (
            abs(run.objective - run.bound) > _gap(run, run.objective) + tolerance(run.objective)
        ):
            yield f"It calls {run.objective:.10g} optimal, but its bound is {run.bound:.10g}."


def _against_reference(run: Run, known: Known) -> Iterator[str]:
    optimum, count = known.optimum, known.solutions
    if optimum == "infeasible" or count == 0:
        if run.solutions or run.status == "unbounded":
            yield f"It says {run.status}, but the reference says infeasible."
    elif run.status == "infeasible":
        if optimum is not None or count is not None or known.best is not None:
            yield "It says infeasible, but the reference has a solution."
    elif optimum == "unbounded":
        if _claimed_bound(run) is not None:
            yield f"It claims {_claim(run)}, but the reference says unbounded."
    else:
        if isinstance(optimum, int | float) and run.sense is not None:
            yield from _against_optimum(run, optimum)
        if run.sense is not None:
            yield from _against_best(run, known.best, known.best_bound)
        is_counted = run.status == "complete" or (run.options.get("all") and run.solutions > (count or 0))
        if count is not None and is_counted and run.solutions != count:
            yield f"It finds {_counted(run.solutions)}, but the reference has {count:,}."


def _against_optimum(run: Run, optimum: float) -> Iterator[str]:
    if run.status == "unbounded":
        yield f"It says unbounded, but the reference has the optimum {optimum:.10g}."
    elif run.objective is not None and _sign(run) * (optimum - run.objective) > tolerance(optimum):
        yield f"Its objective {run.objective:.10g} beats the reference's optimum {optimum:.10g}."
    elif _cuts_off(run, optimum):
        yield f"It claims {_claim(run)}, which cuts off the reference's optimum {optimum:.10g}."


def _against_best(run: Run, best: float | None, bound: float | None) -> Iterator[str]:
    if best is not None and _cuts_off(run, best):
        yield f"It claims {_claim(run)}, which cuts off the reference's solution of value {best:.10g}."
    if bound is not None and run.objective is not None and _sign(run) * (bound - run.objective) > tolerance(bound):
        yield f"Its objective {run.objective:.10g} beats the reference's bound {bound:.10g}."


def _refuted_by_points(runs: Mapping[int, Run]) -> Iterator[_Finding]:
    """Each claim is held against the strongest evidence: the best checked point, and the longest list of them."""
    holders = [k for k, run in runs.items() if run.solutions]
    if not holders:
        return
    values = {k: _sign(runs[k]) * value for k in holders if (value := runs[k].objective) is not None}
    best = min(values, key=values.__getitem__, default=holders[0])
    listers = [k for k in holders if runs[k].options.get("all")]
    longest = max(listers, key=lambda k: runs[k].solutions, default=best)
    value, count = runs[best].objective, runs[longest].solutions
    for k, run in runs.items():
        if run.status == "infeasible" or (value is not None and _cuts_off(run, value)):
            point = "a checked solution" + ("" if value is None else f" of value {value:.10g}")
            yield k, True, f"It claims {_claim(run)}, but {runs[best].solver} has {point}."
            yield best, False, f"It has {point}, against {run.solver}, which claims {_claim(run)}."
        elif run.status == "complete" and run.solutions < count:
            # On reals, two checked points may be one root twice.
            found = _counted(run.solutions)
            yield k, run.is_discrete, f"It finds {found} in all, but {runs[longest].solver} has {count:,}."
            yield longest, False, f"It has {_counted(count)}, but {run.solver} finds {run.solutions:,} in all."


def _unsettled(runs: Mapping[int, Run]) -> Iterator[_Finding]:
    """No point can show that a model is unbounded, or that it is not."""
    unbounded = [k for k, run in runs.items() if run.status == "unbounded"]
    bounded = [k for k, run in runs.items() if run.status == "infeasible" or _claimed_bound(run) is not None]
    for own, others in ((unbounded, bounded), (bounded, unbounded)):
        yield from _opposed(runs, own, others)


def _opposed(runs: Mapping[int, Run], own: Sequence[int], others: Sequence[int]) -> Iterator[_Finding]:
    for k in own:
        if (other := next((runs[j] for j in others if j != k), None)) is not None:
            yield k, False, f"It claims {_claim(runs[k])}, but {other.solver} claims {_claim(other)}."
