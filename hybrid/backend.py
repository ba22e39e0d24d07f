"""What the author of a back-end needs: the protocols, the data that they pass, and the constraints to expect."""

from ._kernel import Interval
from .base.checkpoint import Aside, checkpoint, has_expired, interruptible, paced
from .base.clock import Clock
from .base.plugins import register
from .exchange.fixpoint import is_significant
from .interfaces.backend import Changes, ContinuousBackend, Cut, Deduction, DiscreteBackend, Nogood, Part, Proposals
from .interfaces.domain import Domain
from .model.constraints import NEGATED, Comparison, Constraint, compare
from .model.enclosures import Enclosures
from .model.expression import Constant, Expr
from .model.globals.base import GlobalConstraint
from .model.linear import LinearForm, is_linear_step, linear_form
from .model.numbers import Exact, double_above, double_below, enclose
from .model.walk import bottom_up, variables_of
from .presolve.naming import as_shifted_variable
from .presolve.problem import Definition, Reified, Selection

__all__ = [
    "NEGATED",
    "Aside",
    "Changes",
    "Clock",
    "Comparison",
    "Constant",
    "Constraint",
    "ContinuousBackend",
    "Cut",
    "Deduction",
    "Definition",
    "DiscreteBackend",
    "Domain",
    "Exact",
    "GlobalConstraint",
    "LinearForm",
    "Nogood",
    "Part",
    "Proposals",
    "Reified",
    "Selection",
    "as_shifted_variable",
    "bottom_up",
    "checkpoint",
    "compare",
    "double_above",
    "double_below",
    "enclose",
    "has_expired",
    "interruptible",
    "is_linear_step",
    "is_significant",
    "linear_form",
    "paced",
    "range_of",
    "register",
    "variables_of",
]


def range_of(expr: Expr) -> Interval:
    """Holds every value that the expression takes within its variables' declared bounds."""
    return Enclosures().of(expr)
