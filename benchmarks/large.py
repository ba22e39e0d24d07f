"""Three large models, each against its target. Exits with 1 if one is missed.

    python benchmarks/large.py [--only lp,qp,chain] [--seed 0]

lp     a sparse LP of 10,000 variables is optimal within 5 times HiGHS's own time, plus a second
qp     a dense convex QP of 500 variables, written `x @ Q @ x`, is built and optimal within 10 s
chain  100,000 nonlinear rows are built and propagated in 5 s, and ten times the size costs at most twelve times the
       time and the memory

Each figure comes from a fresh process, with its libraries loaded beforehand. HiGHS solves the same data there.
"""

import argparse
import json
import subprocess
import sys
import time
from importlib import import_module
from pathlib import Path

import highspy
import numpy as np
from memory import peak_bytes
from scipy import sparse

import hybrid as hy

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.large_models import SHAPES

TIME_LIMIT = 30
MOST_GROWTH = 12
CHAIN_REPEATS = 3  # of which the fastest counts


def sparse_lp(size, seed):
    """Covering rows of five entries each, near the diagonal, as in a model of periods. The data has three decimals."""
    random, rows = np.random.default_rng(seed), size // 2
    steps = np.cumsum(random.integers(1, 6, (rows, 5)), axis=1)
    columns = (2 * np.arange(rows)[:, None] + steps) % size
    entries = random.uniform(0.5, 2, columns.shape).round(3)
    matrix = sparse.csr_array((entries.ravel(), columns.ravel(), np.arange(0, 5 * rows + 1, 5)), (rows, size))
    return matrix, random.uniform(1, 10, rows).round(3), random.uniform(1, 3, size).round(3)


def dense_qp(size, seed):
    """A portfolio: a full covariance matrix with every digit of a double, and expected returns."""
    random = np.random.default_rng(seed)
    samples = random.normal(size=(2 * size, size))
    return samples.T @ samples / size, random.uniform(0, 0.1, size)


def by_highs(matrix, lower, upper, costs, most, hessian=None):
    """Its seconds and its optimum, for variables from 0 to `most`."""
    highs, size = highspy.Highs(), len(costs)
    highs.silent()
    highs.setOptionValue("threads", 1)
    highs.addVars(size, np.zeros(size), np.full(size, most))
    highs.changeColsCost(size, np.arange(size), costs)
    highs.addRows(len(lower), lower, upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    if hessian is not None:
        half = sparse.csc_array(np.tril(hessian))
        highs.passHessian(size, half.nnz, 1, half.indptr, half.indices, half.data)
    seconds, _ = timed(highs.run)
    return {"highs": seconds, "optimum": highs.getObjectiveValue()}


def timed(action):
    start = time.perf_counter()
    outcome = action()
    return time.perf_counter() - start, outcome


def solved(build):
    building, model = timed(build)
    solving, result = timed(lambda: hy.solve(model, time_limit=TIME_LIMIT))
    return {"build": building, "solve": solving, "status": str(result.status), "objective": result.objective}


def measure_lp(size, seed):
    matrix, demands, costs = sparse_lp(size, seed)

    def build():
        model = hy.Model()
        x = model.real("x", 0, 10, shape=size)
        model.add(x @ matrix.T >= demands)
        model.minimize(costs @ x)
        return model

    return by_highs(matrix, demands, np.full(len(demands), np.inf), costs, 10) | solved(build)


def measure_qp(size, seed):
    risks, returns = dense_qp(size, seed)

    def build():
        model = hy.Model()
        x = model.real("x", 0, 1, shape=size)
        model.add(x.sum() == 1)
        model.minimize(x @ risks @ x - returns @ x)
        return model

    budget = sparse.csr_array(np.ones((1, size)))
    return by_highs(budget, np.ones(1), np.ones(1), -returns, 1, 2 * risks) | solved(build)


def measure_chain(size, _):
    floor = peak_bytes()
    building, model = timed(lambda: SHAPES["chain"].build(size))
    propagating, domains = timed(lambda: hy.propagate(model))
    SHAPES["chain"].check(size, domains)
    return {"build": building, "solve": propagating, "megabytes": (peak_bytes() - floor) / 2**20}


MEASURES = {"lp": measure_lp, "qp": measure_qp, "chain": measure_chain}


def in_fresh_process(name, size, seed):
    command = [sys.executable, __file__, "--one", name, str(size), "--seed", str(seed)]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def judge_solve(name, size, seed, allowed):
    run = in_fresh_process(name, size, seed)
    seconds, limit = run["build"] + run["solve"], allowed(run["highs"])
    print(
        f"{name:6}{run['status']} after {run['build']:.2f} + {run['solve']:.2f} s of building and solving, of "
        f"{limit:.2f} s allowed: {seconds / run['highs']:.1f} times HiGHS's {run['highs']:.2f} s. "
        f"The objective is {run['objective']}, and HiGHS's is {run['optimum']}"
    )
    is_right = run["status"] == "optimal" and np.isclose(run["objective"], run["optimum"], rtol=2e-4, atol=2e-6)
    return is_right and seconds <= limit


def judge_chain(seed):
    runs = [[in_fresh_process("chain", size, seed) for size in (10_000, 100_000)] for _ in range(CHAIN_REPEATS)]
    small, large = (min(own, key=lambda run: run["build"] + run["solve"]) for own in zip(*runs, strict=True))
    seconds = large["build"] + large["solve"]
    growths = seconds / (small["build"] + small["solve"]), large["megabytes"] / max(small["megabytes"], 1)
    print(
        f"chain {large['build']:.2f} + {large['solve']:.2f} s of building and propagating, of 5 s allowed, in "
        f"{large['megabytes']:.0f} MB: {growths[0]:.1f} times the time and {growths[1]:.1f} times the memory of a tenth"
    )
    return seconds <= 5 and max(growths) <= MOST_GROWTH


TARGETS = {
    "lp": lambda seed: judge_solve("lp", 10_000, seed, lambda highs: 5 * highs + 1),
    "qp": lambda seed: judge_solve("qp", 500, seed, lambda _: 10),
    "chain": judge_chain,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", default=",".join(TARGETS))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--one", nargs=2, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.one:
        measure = MEASURES[args.one[0]]
        import_module("scipy.optimize")
        measure(20, args.seed)
        print(json.dumps(measure(int(args.one[1]), args.seed)))
        return 0
    missed = [name for name in args.only.split(",") if not TARGETS[name](args.seed)]
    print(f"Missed: {', '.join(missed)}." if missed else "Each target is met.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
