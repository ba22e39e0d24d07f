"""From a model to a program, by way of the standard form with every global constraint decomposed."""

from collections import Counter
from collections.abc import Collection, Sequence
from functools import cached_property

from ..._kernel import Interval
from ...base.clock import Clock
from ...model.constraints import RELATIONS, Comparison, Constraint
from ...model.enclosures import hull
from ...model.expression import Expr, Variable, total, variable
from ...model.globals.all_different import AllDifferent
from ...model.globals.base import GlobalConstraint
from ...model.linear import LinearForm, linear_form
from ...model.model import Model
from ...model.numbers import Exact
from ...model.ranges import IntegerRanges
from ...presolve.all_different import reformulate
from ...presolve.problem import Reified, Selection, Submodel
from ...presolve.standard import standardise
from .directions import BOTH, directions
from .lowering import Lowering
from .program import Program, Row

_FEW_VALUES = 32  # a variable with so few gets a flag for each as soon as one is asked about
_VALUES_A_TERM = 50  # with more than this many times as many values as terms, all-different is smaller as a clique


def translate(model: Model, clock: Clock, margin: Exact = 0, both_ways: bool = False) -> Program:
    """With `both_ways`, the model's variables settle all the others. Raises TimeoutError when the clock runs out."""
    return _Translator(model, margin, both_ways).program(clock)


def _treat(plain: GlobalConstraint, original: GlobalConstraint) -> tuple[bool, list[Constraint]]:
    if isinstance(plain, AllDifferent):
        spans = map(IntegerRanges().of, plain.args)
        if all(hi - lo < _VALUES_A_TERM * len(plain.args) for lo, hi in spans):
            return False, reformulate(plain, "milp") or []
    return False, original.decompose()


class _Translator:
    def __init__(self, model: Model, margin: Exact, both_ways: bool) -> None:
        goal = -model.objective if model.objective is not None and model.sense == "maximize" else model.objective
        # New variables take their owner from the first one.
        declared = model.variables or (variable(model, "none", "boolean", 0, 0),)
        problem = standardise(Submodel(declared, model.constraints, goal), _treat)
        variables, self._constraints = problem.variables, problem.constraints
        self._minimised: Expr | None = None
        if (objective := problem.objective) is not None:
            # Its variable and equation come last. An equation would hide convexity, so SCIP gets the expression.
            assert variables[-1] is objective.variable is self._constraints[-1].args[0]
            self._minimised = objective.unit * self._constraints[-1].args[1] + objective.offset
            variables, self._constraints = variables[:-1], self._constraints[:-1]
        self._both_ways = both_ways
        self._program = Program(variables, model, margin)
        self._lowering = Lowering(self._program, self._ways_of)
        self._unary = {c: form for c in self._constraints if (form := _on_one_variable(c)) is not None}
        self._asked = Counter(
            term for c, form in self._unary.items() if c.args[1].op in ("==", "!=") for term in form.weights
        )

    def program(self, clock: Clock) -> Program:
        program = self._program
        for declared in list(program.variables):
            values = declared.values
            if values is not None and (not declared.is_integer or values[-1] - values[0] >= len(values)):
                program.flags_of(declared, values)
        for constraint in self._constraints:
            if clock.expired:
                raise TimeoutError
            if isinstance(constraint, Reified):
                self._reify(constraint)
            elif isinstance(constraint, Selection):
                self._select(constraint)
            else:
                assert isinstance(constraint, Comparison)
                self._lowering.require(constraint)
        if self._minimised is not None:
            self._minimise(linear_form(self._lowering.native(self._minimised)))
        return program

    @cached_property
    def _directions(self) -> dict[Expr, set[int]]:
        return {} if self._both_ways else directions(self._constraints, self._minimised)

    def _ways_of(self, term: Expr) -> Collection[int]:
        return self._directions.get(term, BOTH)

    def _reify(self, reified: Reified) -> None:
        if (form := self._unary.get(reified)) is not None:
            ((term, weight),) = form.weights.items()
            assert isinstance(term, Variable)
            if flags := self._flags_if_worthwhile(term):
                holds = RELATIONS[reified.comparison.op]
                chosen = [flag for value, flag in flags.items() if holds(weight * value + form.offset, 0)]
                self._program.rows.append(Row({reified.variable: -1} | dict.fromkeys(chosen, 1), 0, 0))
                return
        self._lowering.reify(reified.variable, reified.comparison, self._ways_of(reified.variable))

    def _flags_if_worthwhile(self, term: Variable) -> dict[Exact, Variable]:
        if term in self._program.flags or term.lo is None or term.hi is None or not self._asked[term]:
            return self._program.flags.get(term, {})
        if term.hi - term.lo < max(_FEW_VALUES, 4 * self._asked[term]):
            return self._program.flags_of(term, range(int(term.lo), int(term.hi) + 1))
        return {}

    def _select(self, selection: Selection) -> None:
        program, index, options = self._program, selection.index, selection.options
        span = program.ranges.of(index)
        flags = program.flags_of(index, [k for k in range(len(options)) if span.lo <= k <= span.hi])
        choices: list[tuple[Variable, Expr]] = []
        for value, flag in flags.items():
            if 0 <= value < len(options):
                choices.append((flag, options[int(value)]))
            else:
                program.forbid(flag)
        if not selection.variable.is_integer:
            program.confine(selection.variable, hull(*(program.ranges.of(option) for _, option in choices)))
        self._lowering.choose(selection.variable, choices)

    def _minimise(self, form: LinearForm) -> None:
        """As SCIP reads a file: the linear part is the objective, and one variable lies above the rest."""
        linear = {term: weight for term, weight in form.weights.items() if isinstance(term, Variable)}
        rest: Sequence[Expr] = [weight * term for term, weight in form.weights.items() if weight and term not in linear]
        self._program.objective = LinearForm(dict(linear.items()), form.offset)
        if rest:
            above = self._program.new(False, Interval.entire())
            self._program.require(total(rest) <= above)
            self._program.objective.weights[above] = 1


def _on_one_variable(constraint: Constraint) -> LinearForm | None:
    """The difference of its sides, if it is the truth of a linear comparison on one discrete variable."""
    if not isinstance(constraint, Reified) or not constraint.comparison.is_exact:
        return None
    form = linear_form(*constraint.comparison.args)
    return form if len(form.weights) == 1 and isinstance(next(iter(form.weights)), Variable) else None
