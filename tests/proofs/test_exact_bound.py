"""The bound from exact duals holds, and exists where decimal weights meet unbounded variables."""

import math
import subprocess
import sys
from fractions import Fraction

import hybrid as hy
from hybrid import _kernel
from hybrid.compile.compiler import Compiled
from hybrid.presolve.problem import Submodel
from hybrid.presolve.standard import standardise
from hybrid.proofs.exact_bound import exact_bound
from support.random_models import for_seeds, planted, share


def bound_of(model):
    problem = standardise(Submodel(model.variables, model.constraints, model.objective))
    compiled = Compiled(problem.variables, problem.constraints, 0, problem.objective.variable)
    least = exact_bound(compiled, _kernel.Contractor(compiled.system).box(), 60)
    return least if math.isinf(least) else Fraction(least) * problem.objective.unit + problem.objective.offset


def test_it_never_passes_a_planted_solution():
    def is_finite(seed):
        case = planted(seed, objective=True, sums=True)
        if case.model.sense != "minimize":
            return None
        least = bound_of(case.model)
        assert least <= case.objective + Fraction(1, 10**100), str(case)
        return least > -math.inf

    assert share(outcome for outcome in for_seeds(120, is_finite) if outcome is not None) > 0.3


def test_decimal_weights_that_cancel_on_unbounded_variables():
    model = hy.Model()
    u, v, w, x, y = model.real("v", 0, None, shape=5)
    model.add(x * y <= 0.1 * u + 0.7 * v, x * w <= 0.2 * u + 0.1 * v - 1)
    model.minimize(0.3 * u + 0.8 * v - x * y - x * w)
    assert bound_of(model) == 1
    result = hy.solve(model, time_limit=60)
    assert (result.status, round(result.bound, 3)) == ("optimal", 1)


def test_running_out_of_time_prints_nothing():
    """Standard output holds the JSON. In a process of its own, since C's buffer is written only at the end."""
    script = """
import numpy as np
from scipy.optimize import linprog
from hybrid.interfaces.lp import linprog_options
rng = np.random.default_rng(0)
for seconds in np.geomspace(2e-5, 2e-3, 200):
    cost, *rows = rng.integers(-2, 3, (5, 5))
    linprog(cost, rows, rng.integers(-3, 3, 4), options=linprog_options(seconds))
"""
    assert subprocess.run([sys.executable, "-P", "-c", script], capture_output=True, check=True).stdout == b""
