"""`auto`, and back-ends that another package registers through its entry points."""

import sys
from types import SimpleNamespace
from typing import ClassVar

import pytest

import hybrid as hy
from hybrid.base import plugins
from hybrid.interfaces.domain import Domain
from hybrid.model.check import violations
from hybrid.model.walk import variables_of

ENTRY_POINTS = """\
[hybrid.continuous]
pointwise = third_party:Pointwise
[hybrid.discrete]
picky = third_party:Picky
"""


class Pointwise:
    """A back-end with none of the kernel in it. It refutes a box once every variable is fixed and the check fails."""

    name: ClassVar[str] = "pointwise"
    is_trusted: ClassVar[bool] = True
    work = 0.0

    def __init__(self, part):
        self.part = part
        self.domains = [Domain.of(variable) for variable in part.variables]

    def narrow(self, changes, seconds):
        for position, domain in changes.items():
            self.domains[position] = domain
        fixed = {v: int(d.lo) for v, d in zip(self.part.variables, self.domains, strict=True) if d.size == 0}
        decided = [c for c in self.part.constraints if fixed.keys() >= set(variables_of(c))]
        return None if any(violations(fixed, decided)) else {}

    def is_entailed(self):
        return False

    @staticmethod
    def supports(constraint):
        return True


class Picky(Pointwise):
    name: ClassVar[str] = "picky"

    @staticmethod
    def supports(constraint):
        return False


@pytest.fixture
def _third_party(tmp_path, monkeypatch):
    """Install a distribution, as far as `importlib.metadata` can tell."""
    folder = tmp_path / "third_party-1.0.dist-info"
    folder.mkdir()
    (folder / "METADATA").write_text("Metadata-Version: 2.1\nName: third-party\nVersion: 1.0\n")
    (folder / "entry_points.txt").write_text(ENTRY_POINTS)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(sys.modules, "third_party", SimpleNamespace(Pointwise=Pointwise, Picky=Picky))
    plugins._registered.cache_clear()
    yield
    plugins._registered.cache_clear()


def triangles():
    model = hy.Model()
    a, b, c = sides = model.integer("side", 1, 5, shape=3)
    model.add(hy.all_different(sides), hy.sqrt(a**2 + b**2) == c)
    return model


def sides_of(result):
    assert result.status == "complete"
    return sorted(solution["side"].tolist() for solution in result.solutions)


@pytest.mark.parametrize(
    ("asked", "used"), [("auto", "interval-led"), ("lockstep", "lockstep"), ("interval-led", "interval-led")]
)
def test_the_result_names_the_strategy_that_ran(asked, used):
    result = hy.solve(triangles(), all=True, strategy=asked, time_limit=60)
    assert (result.strategy, sides_of(result)) == (used, [[3, 4, 5], [4, 3, 5]])


@pytest.mark.usefixtures("_third_party")
class TestThirdParty:
    @pytest.mark.parametrize("strategy", ["auto", "lockstep", "interval-led"])
    def test_a_continuous_back_end_runs_under_the_python_tree(self, strategy):
        result = hy.solve(triangles(), all=True, strategy=strategy, continuous="pointwise", time_limit=60)
        assert result.strategy == ("interval-led" if strategy == "auto" else strategy)
        assert sides_of(result) == [[3, 4, 5], [4, 3, 5]]
        filters = set() if strategy == "lockstep" else {"native-filters"}
        assert set(result.backends) == {"cpsat", "pointwise", *filters}
        # At the root, which is the only node where interval-led calls it here, CP-SAT has nothing to add.
        assert result.trusts == (["cpsat", "pointwise"] if strategy == "lockstep" else ["pointwise"])

    @pytest.mark.parametrize("strategy", ["lockstep", "interval-led"])
    def test_what_a_discrete_back_end_declines_still_holds(self, strategy):
        model = hy.Model()
        model.add(hy.all_different(model.integer("side", 1, 2, shape=2)))
        result = hy.solve(model, all=True, strategy=strategy, discrete="picky", time_limit=60)
        assert sides_of(result) == [[1, 2], [2, 1]]
        assert set(result.backends) - {"native-filters"} == {"native"}

    def test_the_error_for_an_unknown_name_lists_it(self):
        with pytest.raises(hy.InputError, match="native, pointwise"):
            hy.solve(triangles(), continuous="pontwise")
