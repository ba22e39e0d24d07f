"""The search branches on the disjunction that the LP's point breaks."""

import pytest

import hybrid as hy
from hybrid import _kernel
from hybrid.base.clock import Clock
from hybrid.exchange.split import independent_parts, standard_form
from hybrid.interfaces.options import Options
from hybrid.search.component import Component
from hybrid.search.context import Context
from hybrid.search.kernel_tree import KernelTree


@pytest.mark.parametrize("broken", [0, 2, 4])
@pytest.mark.parametrize("reach", [1000, None])
def test_the_broken_one_is_split(reach, broken):
    model = hy.Model()
    x, y = (model.real(name, 0, reach, shape=5) for name in "xy")
    for k in range(5):
        model.add(x[k] + y[k] >= 1, y[k] >= x[k] + (0 if k == broken else 5))
        model.add((y[k] >= 2 * x[k] + 3) | (x[k] >= 2 * y[k] + 66), name=f"apart{k}")
    model.minimize(x.sum() + y.sum())
    options = Options(discrete="native")
    [part] = independent_parts(model, 1)
    component = Component(standard_form(part, options, keeps_variables=True), Context(options, Clock()), 1)
    tree = KernelTree(component, None)
    assert tree.visitor.relax()
    brancher = _kernel.Brancher(component.compiled.system, tree.contractor, 1e-8, [])
    first, _ = brancher.choose(tree.contractor, None, tree.visitor.advice)
    assert component.problem.variables[first.variable].name.startswith(f"apart{broken}#")
