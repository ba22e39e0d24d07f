"""The Ibex peer, against programs that replay a COV file, and against the real ones where they are on PATH."""

import math
import shutil
import struct
from fractions import Fraction
from itertools import islice, permutations

import pytest

import hybrid as hy
from hybrid.adapters.ibex.cov import IbexError
from hybrid.base import plugins
from hybrid.interfaces.options import Options
from support.global_cases import case

needs_ibex = pytest.mark.skipif(
    not (shutil.which("ibexsolve") and shutil.which("ibexopt")), reason="ibexsolve and ibexopt are not on PATH"
)
ROOT = math.sqrt(0.5)
SUCCESS, INFEASIBLE, NOT_VALIDATED, SOLVER_TIME_OUT, USER_BREAK = 0, 1, 2, 3, 5
UNBOUNDED, OPTIMIZER_TIME_OUT = 3, 4


def peer():
    return plugins.load("peers", "ibex")()


def solve(model, time_limit=600, **options):
    answer = peer().solve(model, Options(time_limit=time_limit, **options))
    assert not any(hy.check(model, point) for point in answer.solutions)
    return answer


def listed(answer):
    return sorted(tuple(point.values()) for point in answer.solutions)


def integers(*numbers):
    return struct.pack(f"={len(numbers)}I", *numbers)


def doubles(*numbers):
    return struct.pack(f"={len(numbers)}d", *numbers)


def box(point):
    """Each coordinate is a number, or a pair of ends."""
    return b"".join(doubles(*x) if isinstance(x, tuple) else doubles(x - 1e-12, x + 1e-12) for x in point)


def covering(size, status, proved=(), unknown=(), pending=()):
    """What ibexsolve writes for a square system."""
    boxes = [*proved, *unknown, *pending]
    return b"".join([
        b"IBEX COVERING FILE \0", integers(5, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 2, size, len(boxes)), *map(box, boxes),
        integers(0, 0, 0, size, 0, 0, len(proved)), *(integers(k) + box(point) for k, point in enumerate(proved)),
        integers(0), b"x\0" * size, integers(status), doubles(0.01),
        integers(7, len(pending), *range(len(boxes) - len(pending), len(boxes))),
    ])  # fmt: skip


def optimum(size, status, lower, upper, point=None):
    """What ibexopt writes."""
    return b"".join([
        b"IBEX COVERING FILE \0", integers(2, 0, 0, 1, 1, 1, 1, size + 1, 1), box([*(point or [0] * size), upper]),
        b"\0" * (size + 1), integers(status, 1), doubles(lower, math.inf, upper), integers(point is not None),
        doubles(0.01), integers(7),
    ])  # fmt: skip


@pytest.fixture
def fake(tmp_path, monkeypatch):
    """Puts both programs on PATH. They run the script, or else replay the files, one for each call."""

    def install(*files, script=None):
        for k, data in enumerate(files):
            (tmp_path / f"{k + 1}.cov").write_bytes(data)
        replay = f'echo "$@" >> "{tmp_path}/calls"; cp "{tmp_path}/$(grep -c . "{tmp_path}/calls").cov" result.cov'
        for name in ("ibexsolve", "ibexopt"):
            version = '[ "$1" = --version ] && echo "IbexSolve Release 2.9.1.0" && exit'
            (tmp_path / name).write_text(f"#!/bin/sh\n{version}\n{script or replay}\n")
            (tmp_path / name).chmod(0o755)
        monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
        return tmp_path / "calls"

    return install


@pytest.fixture(params=["fake", pytest.param("real", marks=needs_ibex)])
def replay(request, fake):
    return fake if request.param == "fake" else lambda *files: None


def circle_and_line(offset=0):
    model = hy.Model()
    x, y = model.real("x", -2, 2), model.real("end; y", -2, 2)
    model.add(x**2 + y**2 == 1, x - y == offset)
    return model


def test_the_version(replay):
    replay()
    assert peer().version().startswith("2.")


def test_every_root_once(replay):
    replay(covering(2, SUCCESS, proved=[(-ROOT, -ROOT), (ROOT, ROOT), (ROOT, ROOT)]))
    answer = solve(circle_and_line(), all=True)
    assert (answer.status, listed(answer)) == ("complete", [pytest.approx((x, x)) for x in (-ROOT, ROOT)])
    assert answer.nodes > 0


def test_one_root(replay):
    replay(covering(2, USER_BREAK, proved=[(-ROOT, -ROOT)], pending=[((0, 2), (0, 2))]))
    answer = solve(circle_and_line())
    assert (answer.status, len(answer.solutions)) == ("feasible", 1)


@pytest.mark.parametrize("every", [False, True])
def test_no_root(replay, every):
    replay(covering(2, INFEASIBLE))
    assert solve(circle_and_line(offset=2), all=every).status == "infeasible"


def test_integers_with_holes_that_all_differ(replay):
    expected = sorted(permutations([1, 2, 5]))
    replay(covering(3, SUCCESS, proved=expected))
    model = hy.Model()
    model.add(hy.all_different(model.integer("p", values=[1, 2, 5], shape=3)))
    answer = solve(model, all=True)
    assert (answer.status, listed(answer)) == ("complete", expected)
    assert all(type(value) is int for value in answer.solutions[0].values())


def test_a_set_comes_back_as_a_list(replay):
    replay(covering(2, NOT_VALIDATED, unknown=[(0, 1), (1, 0)]))
    model = hy.Model()
    model.set("s", [3, 8], size=1)
    assert listed(solve(model, all=True)) == [([3],), ([8],)]


def test_a_root_on_a_strict_limit_is_passed_over(replay):
    replay(covering(1, USER_BREAK, unknown=[((-1, -1),)], pending=[((0, 2),)]), covering(1, SUCCESS, proved=[(1,)]))
    model = hy.Model()
    x = model.real("x", -2, 2)
    model.add(x**2 == 1, x > -1)
    assert listed(solve(model)) == [pytest.approx((1,))]


def test_a_region_is_not_a_complete_list(replay):
    replay(covering(1, SUCCESS, proved=[((0, 1),)]))
    model = hy.Model()
    model.real("x", 0, 1)
    assert solve(model, all=True).status == "feasible"


def test_a_maximum_with_shared_parts(replay):
    replay(optimum(2, SUCCESS, -2.0001, -2, (ROOT, ROOT)))
    model = hy.Model()
    x, y = model.real("x", 0, 2), model.real("y", 0, 2)
    both = x + y
    model.add(x**2 + y**2 <= 1)
    model.maximize(both * both)
    answer = solve(model)
    assert (answer.status, answer.objective) == ("optimal", pytest.approx(2, rel=1e-4))
    assert 2 <= answer.bound <= answer.objective * (1 + 1e-4)


def test_a_minimum_over_an_integer(replay):
    replay(optimum(2, SUCCESS, 0.15999, 0.16, (2 + 1e-9, 1)))
    model = hy.Model()
    i, x = model.integer("i", 0, 5), model.real("x", 0, 3)
    model.minimize((i - 2.4) ** 2 + (x - i / 2) ** 2)
    answer = solve(model)
    assert (answer.status, answer.objective, answer.solutions[0]["i"]) == ("optimal", pytest.approx(0.16, rel=1e-3), 2)


def test_no_minimum(replay):
    replay(optimum(2, INFEASIBLE, math.inf, math.inf))
    model = circle_and_line(offset=2)
    model.minimize(model["x"])
    answer = solve(model)
    assert (answer.status, answer.bound) == ("infeasible", None)


@pytest.mark.parametrize(
    ("result", "status"),
    [
        (covering(2, SOLVER_TIME_OUT, proved=[(ROOT, ROOT)], pending=[((-2, 0), (-2, 0))]), "feasible"),
        (covering(2, SOLVER_TIME_OUT, pending=[((-2, 2), (-2, 2))]), "unknown"),
        (covering(2, NOT_VALIDATED, proved=[(ROOT, ROOT)], unknown=[(0, 0)]), "feasible"),
        (covering(2, NOT_VALIDATED, unknown=[(0, 0)]), "unknown"),
    ],
    ids=["stopped with a root", "stopped", "undecided with a root", "undecided"],
)
def test_an_unfinished_covering_is_no_claim(fake, result, status):
    fake(result)
    assert solve(circle_and_line(), all=True).status == status


@pytest.mark.parametrize(("code", "bound"), [(OPTIMIZER_TIME_OUT, -1), (UNBOUNDED, None)])
def test_an_open_gap_is_no_claim(fake, code, bound):
    calls = fake(optimum(2, code, -1, ROOT, (ROOT, ROOT)))
    model = circle_and_line()
    model.minimize(model["x"])
    answer = solve(model, gap=0.25, abs_gap=0.5, seed=4)
    assert (answer.status, answer.objective, answer.bound) == ("feasible", ROOT, bound)
    assert calls.read_text().startswith("--rel-eps-f=0.2 --abs-eps-f=0.5 --random-seed=5 ")
    assert "--timeout=" in calls.read_text()


def test_the_domain_is_not_taken_for_a_point(fake):
    fake(optimum(2, OPTIMIZER_TIME_OUT, -1, math.inf, [(-2, 2), (-2, 2)]))
    model = circle_and_line()
    model.minimize(model["x"])
    answer = solve(model)
    assert (answer.status, answer.solutions, answer.bound) == ("unknown", [], -1)


def test_a_program_that_overruns_is_stopped(fake):
    fake(script="exec sleep 600")
    assert solve(circle_and_line(), time_limit=0.05).status == "unknown"


@pytest.mark.parametrize(
    ("files", "script", "cause"),
    [
        ([], "echo Syntax error line 3", "code 0 and no result: Syntax error line 3"),
        ([], "exit 134", "code 134"),
        ([covering(2, SUCCESS)[:-3]], None, "cut short"),
        ([optimum(2, SUCCESS, 0, 0)], None, "not in the COV format"),
    ],
    ids=["syntax", "crash", "cut", "format"],
)
def test_a_failure_is_no_answer(fake, files, script, cause):
    fake(*files, script=script)
    with pytest.raises(IbexError, match=cause):
        solve(circle_and_line())


def test_absent_programs_are_named(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(hy.InputError, match="not on PATH: install Ibex"):
        peer().version()


@needs_ibex
@pytest.mark.parametrize("name", ["all_different", "all_different_except", "table", "forbidden_table", "lex_less"])
@pytest.mark.parametrize("negated", [False, True], ids=["alone", "negated"])
def test_global_constraints_against_brute_force(name, negated):
    cases = (case(name, seed, plain=True) for seed in range(1000))
    for made in islice((made for made in cases if len(made.assignments()) >= 8), 3):
        made.model.add(~made.constraint if negated else made.constraint)
        answer, expected = solve(made.model, all=True), made.solutions(negated)
        assert (answer.status, listed(answer)) == ("complete" if expected else "infeasible", expected), made


@needs_ibex
@pytest.mark.parametrize(
    ("state", "roots"),
    [
        (lambda x: hy.log10(x) == 0.1, [10**0.1]),
        (lambda x: x**-2 == 4, [-0.5, 0.5]),
        (lambda x: x**0 + x == 0, [-1]),
        (lambda x: x**0.6 + x == 0, [0]),
        (lambda x: 2**x == Fraction(10**30 + 1, 10**30), [0]),
        (lambda x: (hy.sin(hy.pi * x) == 0) & ((x <= -1.5) | (x >= 1.5)), [-2, 2]),
    ],
)
def test_roots_of_functions(state, roots):
    model = hy.Model()
    model.add(state(model.real("x", -2.5, 2.5)))
    answer = solve(model, all=True)
    assert (answer.status, [x for (x,) in listed(answer)]) == ("complete", pytest.approx(roots, abs=1e-7))
