"""How late large models stop, at the time limit and at Ctrl-C. Exits with 1 if any is a second late.

    python benchmarks/stopping.py [--shapes dense,tour] [--moments 1,3,8] [--option strategy=lockstep] [--run trace]

Each figure comes from a fresh process that has built its model and loaded its libraries. It is the time from the
moment to the return of the call: wall seconds, and in brackets processor seconds, which a busy machine inflates less.
Ctrl-C is a SIGINT from this process.
"""

import argparse
import faulthandler
import json
import select
import signal
import subprocess
import sys
import time

import numpy as np
import psutil

import hybrid as hy
from hybrid.experiments.attempt import load_libraries
from hybrid.experiments.solvers import typed_options
from hybrid.interfaces.options import Options

MOST_LATE = 1.0
PATIENCE = 60  # seconds past the moment, after which a process is killed


def cumulative(model, random):
    """One constraint whose decomposition has 180,000 comparisons."""
    start, end = model.integer("start", 0, 3000, shape=300), model.integer("end", 0, 3000)
    duration = random.integers(1, 20, 300)
    model.add(hy.cumulative(start, duration, random.integers(1, 6, 300), 12), start + duration <= end)
    model.minimize(end)


def dense(model, random):
    """A million terms."""
    x = model.real("x", 0, 10, shape=1000)
    model.add(random.integers(1, 1000, (1000, 1000)) / 100 @ x >= random.integers(100, 200, 1000))
    model.minimize(random.integers(1, 100, 1000) @ x)


def sparse_lp(model, random):
    """Soon prepared, and then long in HiGHS."""
    x = model.real("x", 0, 10, shape=5000)
    for _ in range(4000):
        model.add(random.integers(1, 30, 6) @ x[random.choice(5000, 6, replace=False)] >= int(random.integers(20, 90)))
    model.minimize(random.integers(10, 20, 5000) @ x)


def chain(model, random):
    """Many short nonlinear constraints."""
    x = model.real("x", 0, 10, shape=20_000)
    model.add(x[1:] * x[:-1] + x[1:] ** 2 <= 4)
    model.maximize(x.sum())


def equations(model, random):
    """A square system, for Newton, shaving and proofs."""
    x = model.real("x", -100, 100, shape=4000)
    model.add((3 - 2 * x[1:-1]) * x[1:-1] - x[:-2] - 2 * x[2:] == -1, x[0] == 0, x[-1] == 0)


def quadratic(model, random):
    """A dense convex objective, which presolve factors."""
    x, held = model.real("x", 0, 1, shape=200), model.boolean("held", shape=200)
    factors = random.integers(-9, 10, (200, 200))
    model.add(x.sum() == 1, x <= held, held.sum() <= 20)
    model.minimize(x @ (factors @ factors.T) @ x)


def tour(model, random):
    """A circuit with a table of distances for each node."""
    successor = model.integer("successor", 0, 249, shape=250)
    model.add(hy.circuit(successor))
    model.minimize(sum(hy.element(random.integers(1, 1000, 250), each) for each in successor))


def queens(model, random):
    """Large filters."""
    q, rows = model.integer("q", 0, 1499, shape=1500), np.arange(1500)
    model.add(hy.all_different(q), hy.all_different(q + rows), hy.all_different(q - rows))


def table(model, random):
    """Three million cells."""
    x = model.integer("x", 0, 99, shape=30)
    for _ in range(10):
        model.add(hy.table(x[random.choice(30, 6, replace=False)], random.integers(0, 100, (50_000, 6)).tolist()))


def job_shop(model, random):
    """Disjunctions on reals."""
    start, end = model.real("start", 0, 5000, shape=(40, 15)), model.real("end", 0, 5000)
    duration = random.integers(10, 500, (40, 15)) / 10
    machine = np.array([random.permutation(15) for _ in range(40)])
    model.add((start + duration)[:, :-1] <= start[:, 1:], (start + duration)[:, -1] <= end)
    model.add(hy.no_overlap(start[machine == k], duration[machine == k]) for k in range(15))
    model.minimize(end)


def knapsacks(model, random):
    """Long rows on booleans, for the kernel's simplex and for CP-SAT."""
    x = model.boolean("x", shape=1000)
    model.add(random.integers(1, 1000, (100, 1000)) @ x <= 125_000)
    model.maximize(random.integers(500, 1000, 1000) @ x)


def spheres(model, random):
    """Few variables and many nonconvex constraints, for the local solver."""
    p, gap = model.real("p", 0, 1, shape=(100, 3)), model.real("gap", 0, 3)
    model.add(((p[i] - p[j]) ** 2).sum() >= gap for i in range(100) for j in range(i))
    model.maximize(gap)


SHAPES = {
    shape.__name__: shape
    for shape in (
        *(cumulative, dense, sparse_lp, chain, equations, quadratic),
        *(tour, queens, table, job_shop, knapsacks, spheres),
    )
}
RUNS = {
    "solve": hy.solve,
    "trace": lambda model, **options: hy.trace(model, **options).result,
    "pave": hy.pave,
}


def serve(shape, run, options, shows_where):
    """The child: says when it starts, and then how the run ended."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background inherits an ignored one
    if shows_where:
        faulthandler.register(signal.SIGUSR1)
    load_libraries([(side, options.get(side, getattr(Options, side))) for side in ("discrete", "continuous")])
    SHAPES[shape](model := hy.Model(shape), np.random.default_rng(0))
    print(json.dumps(time.time()), flush=True)
    outcome = RUNS[run](model, **options)
    ended = time.time(), time.process_time()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    print(json.dumps([*ended, getattr(outcome, "status", "paving"), outcome.stopped]), flush=True)


def measure(shape, moment, by_signal, args):
    """Wall and processor seconds late, and the status; or None if it ended before the moment."""
    options = typed_options(dict(each.split("=", 1) for each in args.option))
    order = [shape, args.run, options | ({} if by_signal else {"time_limit": moment}), args.where]
    command = [sys.executable, __file__, "--one", json.dumps(order)]
    with subprocess.Popen(command, bufsize=0, stdout=subprocess.PIPE) as child:
        due = json.loads(child.stdout.readline()) + moment
        used = None
        if is_running_at(child, due):
            used = sum(psutil.Process(child.pid).cpu_times()[:2])
            if by_signal:
                due = time.time()
                child.send_signal(signal.SIGINT)
            if args.where and is_running_at(child, due + MOST_LATE * 0.7):
                child.send_signal(signal.SIGUSR1)
        if is_running_at(child, due + PATIENCE):
            child.kill()
            return PATIENCE, PATIENCE, "killed"
        ended, all_used, status, stopped = json.loads(child.stdout.readline())
        child.kill()
    if ended < due and not stopped:
        return None
    return ended - due, 0.0 if used is None else max(0.0, all_used - used), status


def is_running_at(child, moment):
    """Waits until then, or until the child has answered."""
    return not select.select([child.stdout], [], [], max(0.0, moment - time.time()))[0]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--shapes", default=",".join(SHAPES))
    parser.add_argument("--moments", default="1,3,8", help="seconds from the start of the call")
    parser.add_argument("--by", default="limit,ctrl-c")
    parser.add_argument("--run", default="solve", choices=RUNS)
    parser.add_argument("--option", action="append", default=[], metavar="NAME=VALUE", help="a keyword of the call")
    parser.add_argument("--where", action="store_true", help="print the stack of a run that is 0.7 s late")
    parser.add_argument("--one", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.one:
        return serve(*json.loads(args.one))
    cases = [(way, float(moment)) for moment in args.moments.split(",") for way in args.by.split(",")]
    print(f"{'':11}" + "".join(f"{f'{way} at {moment:g} s':>23}" for way, moment in cases))
    worst = 0.0
    for shape in args.shapes.split(","):
        figures = [measure(shape, moment, way == "ctrl-c", args) for way, moment in cases]
        worst = max([worst, *(each[0] for each in figures if each)])
        cells = ("{2} {0:.2f} ({1:.2f})".format(*each) if each else "ended" for each in figures)
        print(f"{shape:11}" + "".join(f"{cell:>23}" for cell in cells), flush=True)
    print(f"The latest is {worst:.2f} s late.")
    return int(worst >= MOST_LATE)


if __name__ == "__main__":
    sys.exit(main())
