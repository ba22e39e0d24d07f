"""What the author of a back-end needs: the protocols, the data that they pass, and the constraints to expect."""

from .base.clock import Clock
from .base.plugins import register
from .interfaces.backend import Changes, ContinuousBackend, Cut, DiscreteBackend, Nogood, Part, Proposals
from .interfaces.domain import Domain
from .model.constraints import Comparison, Constraint
from .model.expression import Constant
from .model.globals.base import GlobalConstraint
from .model.linear import linear_form
from .model.numbers import enclose
from .model.walk import bottom_up, variables_of
from .presolve.naming import as_shifted_variable
from .presolve.problem import Definition, Reified, Selection

__all__ = [
    "Changes",
    "Clock",
    "Comparison",
    "Constant",
    "Constraint",
    "ContinuousBackend",
    "Cut",
    "Definition",
    "DiscreteBackend",
    "Domain",
    "GlobalConstraint",
    "Nogood",
    "Part",
    "Proposals",
    "Reified",
    "Selection",
    "as_shifted_variable",
    "bottom_up",
    "enclose",
    "linear_form",
    "register",
    "variables_of",
]
