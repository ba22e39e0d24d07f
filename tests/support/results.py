"""A result made by hand, for tests of how results are written."""

from hybrid import Model
from hybrid.interfaces.result import BackendStats, Result, Solution, Status


def sample_result() -> tuple[Model, Result]:
    model = Model("sample")
    x = model.real("x", 0, 1)
    p = model.integer("p", 1, 2, shape=2)
    model.add(3 * x >= p[0])
    model.minimize(x)
    box = {"x": (0.6, 0.7), "p[0]": (2.0, 2.0), "p[1]": (1.0, 1.0)}
    return model, Result(
        status=Status.OPTIMAL,
        objective=2 / 3,
        bound=0.66666666659,
        solutions=[Solution({"x": 2 / 3, "p[0]": 2, "p[1]": 1}, box, True, model)],
        undecided=[],
        trusts=["cpsat"],
        backends={"cpsat": BackendStats(calls=5, narrowings=9, refutations=2, seconds=0.01, work=1250000.0)},
        strategy="lockstep",
        reason="it was asked for",
        seconds=0.04,
        nodes=1700,
        splits=8,
    )
