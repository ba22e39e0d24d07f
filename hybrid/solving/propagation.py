"""The joint fixpoint of the back-ends, without any search."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..base import plugins
from ..base.clock import Clock
from ..base.collector import without_collection
from ..base.errors import InputError
from ..exchange.accounts import Accounts
from ..exchange.fixpoint import exchange
from ..exchange.native import NativeContractor
from ..exchange.sides import Sides
from ..exchange.split import Shares, split, standard_form
from ..interfaces.domain import Domain
from ..interfaces.options import NATIVE, Options
from ..model.expression import Variable
from ..model.model import Model, require_model, sets_of
from ..model.sets import SetVariable, fold, member_bounds
from ..presolve.problem import Submodel


class SetDomain(NamedTuple):
    """The set holds every value of `lo`, and no value outside `hi`."""

    lo: list[int]
    hi: list[int]
    is_empty: bool


class Domains(Mapping[Any, Any]):
    """The domain of each variable, by variable or by name. All are empty if the model was refuted."""

    def __init__(self, model: Model, domains: dict[str, Domain], is_empty: bool) -> None:
        self._model = model
        self._domains = fold(sets_of(model), domains, lambda ranges: SetDomain(*member_bounds(ranges), is_empty))
        self.is_empty = is_empty

    def __getitem__(self, key: Any) -> Any:
        """A `Domain`, or a `SetDomain`; for an array of variables, a nested list of them."""
        if isinstance(key, str):
            key = self._model[key]
        if isinstance(key, np.ndarray | list | tuple):
            return [self[element] for element in key]
        if not isinstance(key, Variable | SetVariable) or key.owner is not self._model:
            raise InputError(f"{key!r} is not a variable of model {self._model.name!r}")
        return self._domains[key.name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._domains)

    def __len__(self) -> int:
        return len(self._domains)

    def __repr__(self) -> str:
        return repr(self._domains)

    def _repr_html_(self) -> str:
        return str(plugins.service("domains-html")(self._model, self._domains, self.is_empty))


def propagate(
    model: Model,
    *,
    discrete: str = Options.discrete,
    continuous: str = Options.continuous,
    filtering: str = Options.filtering,
    all_different: str = Options.all_different,
    contractor: str = Options.contractor,
    decompose: bool = Options.decompose,
) -> Domains:
    """Narrow the domains as far as the back-ends can together. The objective plays no part, and there is no slack."""
    require_model(model)
    options = Options(
        discrete=discrete,
        continuous=continuous,
        slack=0,
        filtering=filtering,
        all_different=all_different,
        contractor=contractor,
        decompose=decompose,
    )
    with without_collection():
        return _propagated(model, options)


def _propagated(model: Model, options: Options) -> Domains:
    problem = standard_form(Submodel(model.variables, model.constraints, None), options, keeps_variables=True)
    domains = _fixpoint(Sides(problem, options, Accounts()), split(problem, options))
    named = {
        variable.name: Domain(np.inf, -np.inf, variable.is_integer) if domains is None else domains[k]
        for variable, k in zip(model.variables, problem.written_positions, strict=True)
    }
    return Domains(model, named, domains is None)


def _fixpoint(sides: Sides, shares: Shares) -> list[Domain] | None:
    variables = sides.problem.variables
    if shares.discrete or sides.options.continuous != NATIVE:
        domains = list(map(Domain.of, variables))
        return domains if exchange([side for side in sides.both(shares) if side], domains, Clock(), None) else None
    narrowed = NativeContractor(sides.part(shares.continuous)).narrow({}, np.inf)  # it has no one to exchange with
    return None if narrowed is None else [narrowed.get(k) or Domain.of(v) for k, v in enumerate(variables)]
