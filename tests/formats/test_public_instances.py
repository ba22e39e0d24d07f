"""Other people's .nl files, which are kept outside the repository."""

import csv
from pathlib import Path

import pytest

from hybrid import read, solve

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"

pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="the public test data is not in ../shared/data")


@pytest.mark.filterwarnings("error")
def test_minlplib_is_read_as_its_table_describes_it():
    with (DATA / "minlplib" / "reference.csv").open(newline="") as table:
        rows = list(csv.DictReader(table))
    assert rows
    for row in rows:
        model = read(DATA / "minlplib" / f"{row['name']}.nl")
        discrete = sum(variable.is_discrete for variable in model.variables)
        assert (model.sense[:3], discrete) == (row["sense"], int(row["discrete"])), row["name"]
        # A conversion may have added a variable and a constraint for the objective.
        added = len(model.variables) - int(row["variables"])
        assert added in ((0,) if row["origin"] == "original" else (0, 1)), row["name"]
        assert len({constraint.name for constraint in model.constraints}) == int(row["constraints"]) + added


FEATURES = {
    **{"commonexpr1": None, "commonexpr2": 1, "logic1": 1, "logic2": 2, "logic3": -0.5},
    **{"lp1": 60, "nlobj": 5, "sos1a": 0.72, "sos2a": 0.1, "suffix1": 110},
}


@pytest.mark.parametrize(("name", "optimum"), FEATURES.items())
def test_the_files_of_scips_tests(name, optimum):
    found = solve(read(DATA / "nl-features" / f"{name}.nl"))
    assert found.status == ("infeasible" if optimum is None else "optimal")
    assert optimum is None or found.objective == pytest.approx(optimum, rel=1e-4)
