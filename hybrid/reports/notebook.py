"""Models, results, solutions and domains as a notebook shows them: tables of a bounded size, with no script."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import groupby, islice
from typing import Any, NamedTuple

from markupsafe import Markup

from ..base import words
from ..base.output import printable
from ..interfaces.domain import Domain
from ..interfaces.result import Result, Solution
from ..interfaces.sentences import domain_text
from ..model.expression import Variable
from ..model.mathml import mathml, objective_mathml
from ..model.model import Model, sets_of
from ..model.numbers import show
from ..model.sets import names_of_flags
from . import answer as report
from .html import fill

MOST_ROWS = 30
_MOST_COLUMNS = 12
_MOST_VALUES = 12
_LONGEST_TEXT = 200
_MOST_BARS = 20


class Table(NamedTuple):
    headers: Sequence[str]
    rows: Sequence[Sequence[Any]]  # of text, mathematics, or the (start, width) of some bars in per cent
    remainder: str


def model_html(model: Model) -> str:
    declarations = list(_declarations(model))
    constraints = model.constraints
    tables = [
        _table(("variable", "kind", "domain"), declarations, len(declarations)),
        _table(("constraint", ""), ((each.name, _math(mathml(each))) for each in constraints), len(constraints)),
    ]
    if model.sense and model.objective is not None:
        tables.insert(0, _table((), [(_math(objective_mathml(model.sense, model.objective)),)], 1))
    counts = f"{words.counted(len(model.variables), 'variable')}, {words.counted(len(constraints), 'constraint')}"
    return _display(model.name, counts, tables)


def result_html(result: Result, sense: str | None) -> str:
    facts = list(report.facts(sense, result))
    if result.undecided:
        facts.append(("undecided", words.counted(len(result.undecided), "box", "boxes")))
    tables = [_table((), facts, len(facts))]
    if len(result.solutions) == 1:
        (solution,) = result.solutions
        values = report.named_values(solution._model, solution)
        tables.append(_table(("variable", f"value, {_quality(solution)}"), values, len(values)))
    elif result.solutions:
        tables.append(_solution_table(result.solutions))
    return _display(result.status, report.VERDICTS[result.status][1], tables)


def solution_html(solution: Solution) -> str:
    rows = (
        (name, report.value_text(value), "" if (box := solution.box[name])[0] == box[1] else report.range_text(*box))
        for name, value in solution.values.items()
    )
    return _display("Solution", _quality(solution), [_table(("variable", "value", "box"), rows, len(solution.values))])


def domains_html(model: Model, domains: Mapping[str, Any], is_empty: bool) -> str:
    if is_empty:
        return _display(model.name, "every domain is empty, so no solution exists", [])

    def row(name: str, domain: Any) -> tuple[object, ...]:
        if not isinstance(domain, Domain):
            return name, _listed(model[name].universe), report.range_text(domain.lo, domain.hi), ""
        declared = Domain.of(model[name])
        return name, _declared(model[name]), domain_text(domain, 7), _bars(domain, declared)

    table = _table(("variable", "declared", "narrowed", ""), (row(*item) for item in domains.items()), len(domains))
    return _display(model.name, "the domains after propagation", [table])


def _display(title: str, summary: str, tables: Sequence[Table]) -> str:
    return fill("notebook.html", title=_short(title), summary=summary, tables=[each for each in tables if each.rows])


def _table(headers: Sequence[str], rows: Iterable[Sequence[Any]], count: int, most: int = MOST_ROWS) -> Table:
    shown = [[_short(cell) if type(cell) is str else cell for cell in row] for row in islice(rows, most)]
    return Table([_short(header) for header in headers], shown, f"and {count - most:,} more" if count > most else "")


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…"


def _math(written: str) -> Markup:
    """The writer escapes names, and leaves their control characters alone."""
    return Markup(printable(written))


def _declarations(model: Model) -> Iterable[tuple[str, str, str]]:
    """Neighbours in an array share a row if they are declared alike."""
    flags = names_of_flags(sets_of(model))
    plain = (variable for variable in model.variables if variable.name not in flags)
    for _, alike in groupby(plain, lambda v: (v.name.rpartition("[")[0] or id(v), v.kind, v.lo, v.hi, v.values)):
        first, *others = alike
        yield first.name + (f" … {others[-1].name}" if others else ""), first.kind, _declared(first)
    for declared in sets_of(model):
        yield declared.name, "set", f"within {_listed(declared.universe)}"


def _declared(variable: Variable) -> str:
    if variable.values is not None:
        return _listed(variable.values)
    lo, hi = "-inf" if variable.lo is None else show(variable.lo), "inf" if variable.hi is None else show(variable.hi)
    return f"{{{lo}..{hi}}}" if variable.is_integer else f"[{lo}, {hi}]"


def _listed(values: Collection[Any]) -> str:
    return f"{{{words.listing(map(show, values), len(values), _MOST_VALUES)}}}"


def _bars(domain: Domain, declared: Domain) -> list[tuple[float, float]] | str:
    """What is left of the declared domain. An integer takes up a unit."""
    unit = int(domain.is_integer)
    width = declared.hi - declared.lo + unit
    if not 0 < width < math.inf:
        return ""
    ranges = domain.ranges if len(domain.holes) < _MOST_BARS else [(domain.lo, domain.hi)]
    return [(min(98, (lo - declared.lo) / width * 100), max(2, (hi - lo + unit) / width * 100)) for lo, hi in ranges]


def _quality(solution: Solution) -> str:
    if solution.unique:
        return "proved to exist, and to be alone in its box"
    return "proved to exist" if solution.proved else "within the check's tolerance"


def _solution_table(solutions: Sequence[Solution]) -> Table:
    shown = [(each, report.named_values(each._model, each)) for each in solutions[: report.MOST_SOLUTIONS]]
    names = [name for name, _ in shown[0][1]]
    hidden = [f"and {len(names) - _MOST_COLUMNS:,} more"] * (len(names) > _MOST_COLUMNS)
    rows = (
        [str(k), "yes" if each.proved else "no", *(text for _, text in values[:_MOST_COLUMNS]), *"…" * len(hidden)]
        for k, (each, values) in enumerate(shown)
    )
    return _table(["solution", "proved", *names[:_MOST_COLUMNS], *hidden], rows, len(solutions), report.MOST_SOLUTIONS)
