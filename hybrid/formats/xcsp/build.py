"""From an <instance> to a Model."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from ...base.errors import InputError
from ...model.expression import Constant, Expr, Variable, total
from ...model.logic import Constraints
from ...model.model import Model
from ...model.ranges import IntegerRanges
from .. import limits
from ..source import quote
from ..xml_tree import Element
from .arguments import operand, read_values
from .budget import Budget
from .catalogue import Catalogue
from .domains import Domain
from .formulas import Formula
from .notation import abridged, cost, is_integer
from .operators import operators
from .relations import Relation
from .tabulation import Tabulator

_T = TypeVar("_T")

_SECTIONS = ("presentation", "domains", "variables", "relations", "predicates", "functions", "constraints")
_GLOBAL = "global:"


def build_model(root: Element, name: str) -> Model:
    _refuse_other_dialects(root)
    _drop_extensions(root)
    return _Instance(root.parts(_SECTIONS, needed=("domains", "variables", "constraints")), Model(name)).build()


def _refuse_other_dialects(root: Element) -> None:
    for element in (root, *root.children):
        if element.tag == "quantification":
            raise element.error("quantified instances (QCSP) are not supported")
        if element.tag not in ("instance", "presentation"):
            continue
        version = element.attributes.get("format", "").upper().removeprefix("XCSP").strip(" _")
        if version.startswith(("1", "3")):
            raise element.error(f"XCSP{version[0]} is not supported: only XCSP 2.0 and 2.1 are")
        if (kind := element.attributes.get("type", "").strip()).upper() not in ("", "?", "CSP", "WCSP"):
            raise element.error(f"instances of type {quote(kind)} are not supported: only CSP and WCSP are")
        if element.attributes.get("maximize", "false") != "false":
            raise element.error("the attribute maximize is not supported: XCSP minimises its costs")


def _drop_extensions(root: Element) -> None:
    """An <extension> may stand anywhere, and holds hints for one solver."""
    stack = [root]
    while stack:
        element, kept = stack.pop(), []
        texts: list[list[str]] = [[element.text]]
        for child in element.children:
            if child.tag != "extension":
                kept.append(child)
                texts.append([])
            texts[-1].append(child.tail)
        if len(kept) < len(element.children):
            element.children = kept
            element.text, *tails = map(" ".join, texts)
            for child, tail in zip(kept, tails, strict=True):
                child.tail = tail
        stack += [child for child in kept if child.children]


class _Instance:
    def __init__(self, sections: Mapping[str, Element], model: Model) -> None:
        self._sections, self._model = sections, model
        self._budget, self._ranges = Budget(), IntegerRanges()
        self._catalogue, self._tabulator = Catalogue(self._budget), Tabulator()
        self._variables: dict[str, Variable] = {}
        self._definitions: dict[str, Relation | Formula] = {}
        self._costs: list[Expr] = []

    def build(self) -> Model:
        section = self._sections["constraints"]
        section.allow("nbConstraints", "initialCost", "maximalCost")
        with section.blamed():
            maximal = cost(section.attributes.get("maximalCost", "infinity").strip())
        self._declare_variables()
        table = operators(self._ranges)
        self._define("relation", self._definitions, lambda element: Relation(element, maximal))
        self._define("predicate", self._definitions, lambda element: Formula(element, table))
        self._define("function", self._definitions, lambda element: Formula(element, table))
        constraints = self._listed("constraint", limits.CONSTRAINTS)
        with section.blamed():
            used = (self._definitions.get(element.attribute("reference")) for element in constraints)
            self._budget.spend(sum(definition.size for definition in used if definition))
        for element in constraints:
            with element.blamed():
                self._model.add(self._constraint(element), name=element.attributes.get("name"))
        kind = self._sections.get("presentation", section).attributes.get("type", "")
        if self._costs or kind.strip().upper() == "WCSP":
            self._minimize(section.integer("initialCost", 0, least=0), maximal)
        return self._model

    def _listed(self, tag: str, limit: int) -> Sequence[Element]:
        if (section := self._sections.get(f"{tag}s")) is None:
            return ()
        elements = section.elements([tag])
        section.note_count(f"nb{tag.capitalize()}s", len(elements))
        with section.blamed():
            limits.require(len(elements), limit, f"{tag}s")
        return elements

    def _define(self, tag: str, known: dict[str, _T], read: Callable[[Element], _T]) -> None:
        for element in self._listed(tag, limits.VARIABLES if tag == "variable" else limits.CONSTRAINTS):
            name = element.attribute("name")
            if not name or is_integer(name):
                raise element.error(f"{quote(name)} cannot be the name of a {tag}")
            if name in known:
                raise element.error(f"the name {quote(name)} is already taken")
            with element.blamed():
                known[name] = read(element)

    def _declare_variables(self) -> None:
        domains: dict[str, Domain] = {}
        self._define("domain", domains, Domain)

        def domain_of(element: Element) -> Domain:
            element.elements(())
            if (name := element.attribute("domain")) not in domains:
                raise InputError(f"there is no domain named {quote(name)}")
            domains[name].charge(self._budget)
            return domains[name]

        chosen: dict[str, Domain] = {}
        self._define("variable", chosen, domain_of)
        for element, (name, domain) in zip(self._sections["variables"].children, chosen.items(), strict=True):
            with element.blamed():
                self._variables[name] = domain.declare(self._model, name)

    def _constraint(self, element: Element) -> Constraints:
        names = element.attribute("scope").split()
        if (unknown := next((name for name in names if name not in self._variables), None)) is not None:
            raise InputError(f"the scope holds {quote(unknown)}, but there is no variable of that name")
        element.require_count("arity", len(names))
        scope, named = [self._variables[name] for name in names], {name: self._variables[name] for name in names}
        parameters = element.parts(["parameters"]).get("parameters")
        text = abridged(parameters) if parameters else None
        reference = element.attribute("reference")
        definition = self._definitions.get(reference)
        if isinstance(definition, Relation):
            if text and text.strip():
                raise InputError("a constraint that refers to a relation takes no parameters")
            if len(scope) != definition.arity:
                raise InputError(
                    f"the scope has {len(scope)} variables, but the relation's arity is {definition.arity}"
                )
            if definition.is_soft:
                self._costs.append(definition.cost(scope, self._budget))
            return definition.constraints(scope)
        if isinstance(definition, Formula):
            arguments = scope if text is None else [operand(word, named) for word in text.split()]
            value = definition.of(arguments, self._budget)
            if not definition.is_soft:
                table = self._tabulator.table(definition, arguments)
                return value if table is None else table
            self._costs.append(value)
            return []
        if not reference.lower().startswith(_GLOBAL):
            raise InputError(f"there is no relation, predicate or function named {quote(reference)}")
        build = self._catalogue.builder(reference[len(_GLOBAL) :])
        return build(read_values(text or "", named) or [[*scope]])  # XCSP 2.0 gives allDifferent only its scope

    def _minimize(self, initial: int, maximal: int | None) -> None:
        fixed = initial + sum(term.value for term in self._costs if isinstance(term, Constant))
        objective = total([*(term for term in self._costs if not isinstance(term, Constant)), fixed])
        self._model.minimize(objective)
        # The maximal cost is often just a huge number, which is better kept out of the arithmetic.
        if maximal is not None and self._ranges.of(objective)[1] >= maximal:
            self._model.add(objective < maximal, name="maximalCost")
