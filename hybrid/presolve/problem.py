"""A model, or an independent part of one, in the standard form."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..model.constraints import Comparison, Constraint
from ..model.expression import Expr, Variable
from ..model.numbers import Exact
from ..model.walk import variables_of
from .postsolve import Postsolve, Removal


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Definition(Comparison):
    """`variable == expression`, for a variable that presolve made. The search never splits that variable."""

    @property
    def variable(self) -> Variable:
        assert isinstance(self.left, Variable)
        return self.left

    @property
    def is_tolerant(self) -> bool:
        return False


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Reified(Constraint):
    """A 0/1 variable that is 1 exactly where a comparison holds. Where one of its terms is undefined, it does not."""

    @property
    def variable(self) -> Variable:
        assert isinstance(self.args[0], Variable)
        return self.args[0]

    @property
    def comparison(self) -> Comparison:
        assert isinstance(self.args[1], Comparison)
        return self.args[1]


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Selection(Constraint):
    """`variable == options[index]`, counting from 0. The options that are not selected may be undefined."""

    @property
    def variable(self) -> Variable:
        assert isinstance(self.args[0], Variable)
        return self.args[0]

    @property
    def index(self) -> Variable:
        assert isinstance(self.args[1], Variable)
        return self.args[1]

    @property
    def options(self) -> tuple[Expr, ...]:
        return self.args[2:]


@dataclass(frozen=True)
class Submodel:
    """Some of a model's variables, with all that the user wrote about them."""

    variables: tuple[Variable, ...]
    constraints: tuple[Constraint, ...]
    objective: Expr | None  # to minimise


@dataclass(frozen=True)
class Objective:
    """The objective is `unit * variable + offset`. The variable is an integer if the objective moves in steps."""

    variable: Variable
    unit: Exact
    offset: Exact


Origin = tuple[Constraint | None, ...]  # the constraints of `written` that one comes from; None is the objective


@dataclass(frozen=True)
class Problem:
    """The standard form. Each constraint is one of these, on plain arithmetic without logic or elements inside:

    - a `Comparison`;
    - a `Definition`, a `Reified` or a `Selection`, each of which defines one new variable from earlier ones;
    - a global constraint, each of whose arguments is an integer variable plus a whole constant.

    The variables of `written` are among `variables`, in no particular place. `postsolve` gives the user's others.
    """

    written: Submodel
    variables: tuple[Variable, ...]
    constraints: tuple[Constraint, ...]
    objective: Objective | None
    wholes: Mapping[Constraint, Constraint]  # for a piece of a decomposition, the global constraint that says it all
    origins: Mapping[Constraint, Origin]
    original: Submodel  # as the user wrote it; `written` is what the passes left of that
    noisy: Sequence[Constraint] = ()  # those of `written` that compare discrete variables with computed numbers
    with_noise: bool = False  # `constraints` lets those miss by their noise, so what holds of it proves nothing of them
    postsolve: Postsolve = field(default_factory=Postsolve)

    @staticmethod
    def of(written: Submodel) -> "Problem":
        """What the first pass gets, which is not yet in the standard form."""
        return Problem(written, written.variables, written.constraints, None, {}, {}, written)

    def reduced(self, smaller: Submodel, removal: Removal) -> "Problem":
        assert not self.origins, "variables are removed before the standard form"
        return replace(Problem.of(smaller), original=self.original, postsolve=self.postsolve.pushed(removal))

    @cached_property
    def written_positions(self) -> list[int]:
        """Where each variable of `written` is in `variables`. They need not come first, nor in order."""
        position = {variable: k for k, variable in enumerate(self.variables)}
        return [position[variable] for variable in self.written.variables]

    @property
    def written_first(self) -> tuple[Variable, ...]:
        """The variables in the order that the kernel's paver and prover ask for."""
        return tuple(dict.fromkeys((*self.written.variables, *self.variables)))


Defining = Definition | Reified | Selection


def is_decision(constraint: Defining) -> bool:
    """Whether a search should split the variable that it defines: the truth of a comparison of several variables,
    or of a real one. A disjunction is settled much sooner that way than by splitting its variables."""
    if not isinstance(constraint, Reified):
        return False
    variables = variables_of(constraint.comparison)
    return len(variables) > 1 or not all(variable.is_discrete for variable in variables)
