"""A Model that stays linked to the Pyomo model that it was made from."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from copy import deepcopy
from typing import Any

import numpy as np
from pyomo.core import maximize
from pyomo.core.base.block import BlockData

from ...base.errors import InputError
from ...formats.building import comparisons, declare, naming_rounded_rows
from ...formats.fixed_reals import on_reals
from ...formats.linking import LinkedModel
from ...interfaces.result import Result, Solution
from ...model.array import Array
from ...model.expression import Expr, Variable, constant
from ...model.model import Model
from ...model.numbers import exact
from .components import Found, active_components, constraint_of, is_fixed_real
from .expressions import Translator


class PyomoModel(LinkedModel):
    """A variable is declared when it is first used, so one that nothing mentions plays no part, as in Pyomo."""

    def __init__(self, source: Any) -> None:
        if not isinstance(source, BlockData):
            raise TypeError(f"expected a ConcreteModel or a block of pyomo.environ, got {source!r}")
        if not source.parent_component().is_constructed():
            raise InputError(f"the Pyomo model {source.name} is abstract: pass its create_instance()")
        super().__init__(source.name)
        self._source = source
        self._links: dict[int, tuple[Any, Expr]] = {}  # by the id of Pyomo's variable
        self._translator = Translator(self._stand_in)
        with naming_rounded_rows(f"Pyomo's {source.name}", self):
            for found in active_components(source):
                with _naming(found.component):
                    self._take(found)
        self._translator.forget()

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            with suppress(KeyError):
                return Model.__getitem__(self, key)
            if (component := self._source.find_component(key)) is None:
                raise KeyError(f"model {self.name!r} has no variable named {key!r}")
            key = component
        try:
            if getattr(key, "is_indexed", bool)():
                return self._array(list(key.values())).reshape(_shape(key))
            if isinstance(key, list | tuple):
                return self._array(key)
            return self._translator.expression(key)
        finally:
            self._translator.forget()

    def load(self, answer: Result | Solution) -> None:
        values = [(theirs, answer[ours]) for theirs, ours in self._links.values() if isinstance(ours, Variable)]
        for theirs, value in values:
            # A real may lie outside its bounds by the tolerance, of which Pyomo would warn.
            theirs.set_value(bool(value) if theirs.is_logical_type() else value, skip_validation=True)

    def __reduce__(self) -> tuple[Any, ...]:
        """As a plain Model, since a Pyomo model with a lambda or a local rule cannot be pickled."""
        return Model, (), self._unlinked()

    def __deepcopy__(self, memo: dict[int, Any]) -> "PyomoModel":
        """Linked to the same Pyomo model."""
        memo[id(self)] = twin = object.__new__(PyomoModel)
        vars(twin).update(deepcopy(self._unlinked(), memo))
        twin._source, twin._translator = self._source, Translator(twin._stand_in)
        twin._links = {key: (theirs, deepcopy(ours, memo)) for key, (theirs, ours) in self._links.items()}
        return twin

    def _unlinked(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key not in ("_source", "_links", "_translator")}

    def _take(self, found: Found) -> None:
        if found.kind != "Objective":
            if (constraint := constraint_of(found, self._translator)) is not None:
                # A range is two constraints, as in every other model.
                self.add(constraint.args if constraint.op == "and" else constraint, name=found.component.name)
        elif self.objective is not None:
            raise InputError("this is a second active objective: deactivate all but one")
        elif found.disjunct is not None:
            raise InputError("an objective cannot be inside a disjunct")
        else:
            goal = self._translator.expression(found.component.expr)
            (self.maximize if found.component.sense == maximize else self.minimize)(goal)

    def _array(self, terms: list[Any] | tuple[Any, ...]) -> Array:
        array = np.empty(len(terms), dtype=object)
        for place, term in enumerate(terms):
            array[place] = self._translator.expression(term)
        return array.view(Array)

    def _stand_in(self, theirs: Any) -> Expr:
        if id(theirs) not in self._links:
            self._links[id(theirs)] = theirs, self._fixed(theirs) if theirs.fixed else self._free(theirs)
        return self._links[id(theirs)][1]

    def _fixed(self, theirs: Any) -> Expr:
        if theirs.value is None:
            raise InputError(f"the variable {theirs.name} is fixed, but has no value")
        fixed = constant(theirs.value)
        if not theirs.is_logical_type():
            lo, hi = theirs.bounds
            if (lo is not None and theirs.value < lo) or (hi is not None and theirs.value > hi):
                bounds = comparisons(fixed, (lo, hi))
                self.add(map(on_reals, bounds) if is_fixed_real(theirs) else bounds, name=f"bounds of {theirs.name}")
        return fixed

    def _free(self, theirs: Any) -> Expr:
        if theirs.is_logical_type() and (binary := theirs.get_associated_binary()) is not None:
            return self._stand_in(binary)
        name = theirs.name
        while not self._is_free(name):  # the user may have taken it before this one was asked for
            name += "'"
        ours = self.boolean(name) if theirs.is_logical_type() else self._numeric(theirs, name)
        if theirs.value is not None and math.isfinite(theirs.value):
            self._start[ours] = exact(theirs.value)
        return ours

    def _numeric(self, theirs: Any, name: str) -> Variable:
        lo, hi = (None if end is None else exact(end) for end in theirs.bounds)
        first, _, step = theirs.domain.get_interval()
        if step == 0 and not theirs.domain.isfinite():
            return declare(self, name, "real", (lo, hi))
        if step == 1 and (first is None or first % 1 == 0):
            return declare(self, name, "boolean" if theirs.is_binary() else "integer", (lo, hi))
        if not theirs.domain.isfinite():
            raise InputError(f"the domain {theirs.domain} of {name} is neither an interval nor a finite set")
        values = [exact(value) for value in theirs.domain]
        return (self.integer if all(isinstance(v, int) for v in values) else self.real)(name, lo, hi, values=values)


def _shape(indexed: Any) -> tuple[int, ...]:
    """One axis for each of its sets if it has every combination, and else one in all."""
    sets = list(indexed.index_set().subsets())
    sizes = tuple(len(part) for part in sets if part.isfinite())
    return sizes if len(sizes) == len(sets) and math.prod(sizes) == len(indexed) else (len(indexed),)


@contextmanager
def _naming(component: Any) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"Pyomo's {component.name}: {error}") from None
