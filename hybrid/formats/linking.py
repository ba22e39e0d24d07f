"""Models that come from another modelling system, and hand their answer back to it."""

from abc import ABC, abstractmethod
from typing import Any

from ..base import plugins
from ..interfaces.result import Result, Solution
from ..model.model import Model


class LinkedModel(Model, ABC):
    @abstractmethod
    def __getitem__(self, key: Any) -> Any:
        """What stands here for a name, or for a variable, an indexed variable or an expression of the other system."""

    @abstractmethod
    def load(self, answer: Result | Solution) -> None:
        """Give the other system's variables the values of a solution, or of a result's best one."""


def from_pyomo(model: Any) -> LinkedModel:
    """A Model of the active parts of a concrete Pyomo model, as they are now. Needs the extra `pyomo`.

    `m[model.x]` is the variable or array that stands for Pyomo's `x`, and `m.load(result)` sets Pyomo's values.
    """
    linked: LinkedModel = plugins.load("modelling", "pyomo")(model)
    return linked
