"""A solver for models that mix discrete global constraints with rigorous nonlinear real arithmetic."""

from . import _require_kernel, events  # noqa: F401
from ._kernel import Interval
from .base.errors import InputError
from .experiments.bench import bench
from .formats.linking import from_pyomo
from .formats.opening import read
from .interfaces.result import Result, Solution, Status
from .model.check import check
from .model.element import element, if_then_else, piecewise
from .model.expression import Expr, Variable, pi
from .model.functions import (
    abs,
    acos,
    acosh,
    asin,
    asinh,
    atan,
    atan2,
    atanh,
    ceil,
    cos,
    cosh,
    erf,
    exp,
    floor,
    log,
    log10,
    max,
    min,
    sign,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
)
from .model.globals.all_different import all_different, k_diff, soft_all_different
from .model.globals.automaton import automaton
from .model.globals.cardinality import sequence
from .model.globals.costs import all_different_with_costs, global_cardinality
from .model.globals.inverse import inverse, symmetric_all_different
from .model.globals.lexicographic import lex_less, lex_less_equal
from .model.globals.routes import circuit, path
from .model.globals.scheduling import cumulative, no_overlap
from .model.globals.sum_with_inequalities import sum_with_inequalities
from .model.globals.table import forbidden_table, table
from .model.logic import all_of, any_of, implies
from .model.model import Model
from .model.sets import SetVariable, disjoint, partition
from .paving.paving import Paving, pave
from .solving.propagation import propagate
from .solving.solver import solve
from .tracing.recording import trace
from .tracing.stepping import steps
from .tracing.trace import Trace

__all__ = [
    "Expr",
    "InputError",
    "Interval",
    "Model",
    "Paving",
    "Result",
    "SetVariable",
    "Solution",
    "Status",
    "Trace",
    "Variable",
    "abs",
    "acos",
    "acosh",
    "all_different",
    "all_different_with_costs",
    "all_of",
    "any_of",
    "asin",
    "asinh",
    "atan",
    "atan2",
    "atanh",
    "automaton",
    "bench",
    "ceil",
    "check",
    "circuit",
    "cos",
    "cosh",
    "cumulative",
    "disjoint",
    "element",
    "erf",
    "exp",
    "floor",
    "forbidden_table",
    "from_pyomo",
    "global_cardinality",
    "if_then_else",
    "implies",
    "inverse",
    "k_diff",
    "lex_less",
    "lex_less_equal",
    "log",
    "log10",
    "max",
    "min",
    "no_overlap",
    "partition",
    "path",
    "pave",
    "pi",
    "piecewise",
    "propagate",
    "read",
    "sequence",
    "sign",
    "sin",
    "sinh",
    "soft_all_different",
    "solve",
    "sqrt",
    "steps",
    "sum_with_inequalities",
    "symmetric_all_different",
    "table",
    "tan",
    "tanh",
    "trace",
]
