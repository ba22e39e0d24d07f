"""The kernel's simplex beside HiGHS, on the LPs of a search. Prints Markdown.

    python benchmarks/lp_solvers.py FILE ... [--solves 150]

Both run in the tree in Python, without heuristics or strong branching. Only the time inside the solver counts, so HiGHS
pays nothing for being called from Python.
"""

import argparse
import statistics
import time
from pathlib import Path
from typing import Any
from unittest.mock import patch

import highspy

import hybrid as hy
from hybrid.heuristics import schedule
from hybrid.search.lp_backends import KernelLp


def seconds_of_solves(model: hy.Model, lp: str) -> list[float]:
    owner, name = (highspy.Highs, "run") if lp == "highs" else (KernelLp, "solve")
    original, times = getattr(owner, name), []

    def timed(*arguments: Any) -> Any:
        start = time.process_time()
        answer = original(*arguments)
        times.append(time.process_time() - start)
        return answer

    with patch.object(owner, name, timed), patch.multiple(schedule, HEURISTICS=[], COSTLY_HEURISTICS=[]):
        hy.solve(model, strategy="lockstep", discrete="native", lp=lp, time_limit=3)
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--solves", type=int, default=150)
    args = parser.parse_args()
    print("| model | kernel, ms | HiGHS, ms | ratio |\n|---|---:|---:|---:|")
    ratios = []
    for path in args.files:
        runs = [seconds_of_solves(hy.read(path), lp) for lp in ("native", "highs")]
        count = min(args.solves, *map(len, runs))
        own, highs = (1000 * statistics.fmean(times[:count]) for times in runs)
        ratios.append(highs / own)
        print(f"| `{path.stem}` | {own:.2f} | {highs:.2f} | {ratios[-1]:.1f} |", flush=True)
    print(f"\nGeometric mean: {statistics.geometric_mean(ratios):.1f}")


if __name__ == "__main__":
    main()
