"""From an <osil> element to a Model. The terms of one row lie in up to four sections."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, pairwise

from ...model.expression import Expr, total
from ...model.model import Model
from .. import limits
from ..building import comparisons, naming_rounded_rows
from ..source import Source, quote
from ..xml_tree import Element
from .lists import counted, index, integers, numbers, repeated, require_index
from .terms import Terms
from .variables import add_ordered_sets, declare_variables, read_limits

_SECTIONS = (
    *("variables", "objectives", "constraints", "linearConstraintCoefficients"),
    *("quadraticCoefficients", "nonlinearExpressions", "specialOrderedSets"),
)
_OBJECTIVE = -1  # its index as a row


def build_model(root: Element, source: Source) -> Model:
    model = Model(source.name)
    with naming_rounded_rows(source.path, model):
        _fill(model, root)
    return model


def _fill(model: Model, root: Element) -> None:
    data = root.parts(("instanceHeader", "instanceData"), needed=["instanceData"])["instanceData"]
    sections = data.parts(_SECTIONS)
    terms = Terms(declare_variables(model, sections.get("variables")))
    objective = _objective(sections.get("objectives"))
    constraints = repeated(sections.get("constraints"), "con", "numberOfConstraints", limits.CONSTRAINTS)
    size = sum(times for _, times in constraints)

    def row_of(element: Element) -> int:
        if element.integer("idx") >= 0:
            return index(element, "idx", size, "constraint")
        if element.integer("idx") != _OBJECTIVE or objective is None:
            raise element.error(f"there is no objective {quote(element.attribute('idx'))}")
        return _OBJECTIVE

    rows: defaultdict[int, list[Expr]] = defaultdict(list)
    for row, term in _linear_terms(sections.get("linearConstraintCoefficients"), size, terms):
        rows[row].append(term)
    for element in counted(sections.get("quadraticCoefficients"), "qTerm", "numberOfQuadraticTerms"):
        rows[row_of(element)].append(terms.quadratic(element))
    for element in counted(sections.get("nonlinearExpressions"), "nl", "numberOfNonlinearExpressions"):
        element.allow("idx", "shape")
        if len(element.elements()) != 1:
            raise element.error(f"<nl> must hold one expression, not {len(element.children)}")
        rows[row_of(element)].append(terms.nonlinear(element.children[0]))

    _add_constraints(model, constraints, rows, terms)
    if objective is not None:
        _set_objective(model, objective, rows[_OBJECTIVE], terms)
    add_ordered_sets(model, sections.get("specialOrderedSets"), terms.variables)


def _objective(section: Element | None) -> Element | None:
    runs = repeated(section, "obj", "numberOfObjectives", limits.CONSTRAINTS)
    if sum(times for _, times in runs) > 1:
        raise runs[-1][0].error("several objectives are not supported: keep one, or their weighted sum")
    return runs[0][0] if runs else None


def _set_objective(model: Model, element: Element, others: list[Expr], terms: Terms) -> None:
    element.allow("name", "maxOrMin", "numberOfObjCoef", "constant", "weight", "mult")
    if (sense := element.attribute("maxOrMin")) not in ("min", "max"):
        raise element.error(f"maxOrMin must be min or max, not {quote(sense)}")
    if element.attributes.get("weight") != "NaN" and element.number("weight", 1) < 0:
        raise element.error("a negative weight is not supported: turn maxOrMin around instead")
    linear = []
    for coef in element.elements(["coef"]):
        coef.allow("idx")
        linear.append(terms.scaled(coef.number(None), terms.variable(coef, "idx")))
    element.require_count("numberOfObjCoef", len(linear))
    (model.minimize if sense == "min" else model.maximize)(total([*linear, *others, *_offset(element, terms)]))


def _add_constraints(model: Model, runs: list[tuple[Element, int]], rows: dict[int, list[Expr]], terms: Terms) -> None:
    first = 0
    for element, times in runs:
        element.allow("name", "lb", "ub", "constant", "mult")
        element.elements(())
        bounds, offset = read_limits(element, -math.inf), _offset(element, terms)
        for row in range(first, first + times):
            body = total([*rows.pop(row, ()), *offset])
            model.add(*comparisons(body, bounds), name=element.attributes.get("name") or f"c{row}")
        first += times


def _offset(element: Element, terms: Terms) -> list[Expr]:
    return [terms.constant(value)] if (value := element.number("constant", 0)) else []


def _linear_terms(section: Element | None, rows: int, terms: Terms) -> Iterator[tuple[int, Expr]]:
    """A sparse matrix, by row or by column. Yields each term with its row."""
    if section is None:
        return
    section.allow("numberOfValues")
    size, columns = section.integer("numberOfValues", least=0), len(terms.variables)
    if not size and not any(part.children for part in section.children if part.tag != "start"):
        return
    with section.blamed():
        limits.require(size, limits.TERMS, "linear coefficients")
    by_row = any(part.tag == "colIdx" for part in section.children)
    tags = ("start", "colIdx" if by_row else "rowIdx", "value")
    start, indices, values = map(section.parts(tags, needed=tags).__getitem__, tags)
    starts = [at for _, at in integers(start, (rows if by_row else columns) + 1)]
    if starts[0] != 0 or starts[-1] != size or any(a > b for a, b in pairwise(starts)):
        raise start.error(f"the entries of <start> must rise from 0 to numberOfValues, which is {size}")
    entries = zip(integers(indices, size), numbers(values, size), strict=True)
    for major, (begin, end) in enumerate(pairwise(starts)):
        for (el, minor), value in islice(entries, end - begin):
            if by_row:
                row, column = major, require_index(el, minor, columns, "variable")
            else:
                row, column = require_index(el, minor, rows, "constraint"), major
            if value:
                yield row, terms.scaled(value, terms.variables[column])
