"""The kernel's causes, in the user's terms."""

from typing import NamedTuple

from .._kernel import Cause, Method
from ..base import actors
from ..compile.origins import Origins
from ..interfaces.events import Statement
from .outline import Legend


class Grounds(NamedTuple):
    backend: str
    method: str = ""
    constraints: tuple[Statement, ...] = ()


RELAXATION, INCUMBENT, SEARCH = Grounds(actors.RELAXATION), Grounds(actors.INCUMBENT), Grounds(actors.SEARCH)

_STAGES = {Method.THREE_B: "3B", Method.CID: "CID", Method.ACID: "ACID", Method.NEWTON: "Newton", Method.LP: "LP"}


class Causes(dict[tuple[Cause, int, str], Grounds]):
    """For one compiled system."""

    def __init__(self, origins: Origins, legend: Legend) -> None:
        self._origins, self._legend = origins, legend

    def __missing__(self, cause: tuple[Cause, int, str]) -> Grounds:
        self[cause] = grounds = self._explain(*cause)
        return grounds

    def _explain(self, kind: Cause, index: int, method: str) -> Grounds:
        origins, statements = self._origins, self._legend.statements
        match kind:
            case Cause.ROW:
                return Grounds("native", method, statements(origins.rows[index]))
            case Cause.REIFIED:
                return Grounds("native", "logic", statements([origins.reified[index]]))
            case Cause.SELECTION:
                return Grounds("native", "element", statements([origins.selections[index]]))
            case Cause.FILTER:
                return Grounds(actors.FILTERS, method, statements([origins.filter(index)]))
            case Cause.STAGE:
                return Grounds("native", _STAGES[Method(index)])
        return {Cause.RELAXATION: RELAXATION, Cause.CUTOFF: INCUMBENT, Cause.DECISION: SEARCH}[kind]
