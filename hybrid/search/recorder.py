"""What a solve tells about itself as a whole when it is traced."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Protocol

from ..exchange.tracer import Tracer
from ..interfaces.options import Options
from ..interfaces.result import Result
from ..model.model import Model

if TYPE_CHECKING:
    from .component import Component


class Recorder(Protocol):
    def begin(self, model: Model, components: Sequence[Component]) -> None: ...
    def tracer(self, component: Component) -> Tracer: ...
    def found(self, values: Mapping[str, int | float], objective: float | None, found_by: str) -> None: ...
    def bounded(self, bound: float | None) -> None: ...
    def cut(self, reason: str) -> None: ...
    def finish(self, model: Model, options: Options, result: Result) -> None: ...
