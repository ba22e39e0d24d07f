"""The search branches on the disjunctions that the LP's point breaks."""

import pytest

import hybrid as hy
from hybrid import events


@pytest.mark.parametrize("reach", [1000, None])
def test_only_the_broken_disjunction_is_split(reach):
    model = hy.Model()
    x, y = (model.real(name, 0, reach, shape=7) for name in "xy")
    for k in range(7):
        model.add(x[k] + y[k] >= 1, y[k] >= x[k] + (0 if k == 4 else 5))
        model.add(y[k] >= x[k] - 9)
        model.add((y[k] >= 2 * x[k] + 3) | (x[k] + 2 * y[k] >= 70), name=f"apart{k}")
    model.minimize(x.sum() + y.sum())
    trace = hy.trace(model, discrete="native")
    assert (trace.result.status, trace.result.objective) == ("optimal", pytest.approx(33, rel=1e-4))
    split = {name for event in trace if isinstance(event, events.Branched) for name in event.changes}
    assert {name.partition("#")[0] for name in split} == {"apart4"}
