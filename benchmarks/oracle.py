"""Solves random small models whose answers are known exactly, and counts wrong and open answers by kind.

    python benchmarks/oracle.py [--models 20000] [--time-limit 1] [--only KIND] [--show]

The strategies take turns. Exits 1 if a claim is wrong.
"""

import argparse
import sys
import warnings
from collections import Counter
from pathlib import Path

import hybrid as hy

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.edge_models import KINDS, draw, judge

STRATEGIES = ("auto", "auto", "auto", "interval-led", "discrete-led", "lockstep")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", type=int, default=20_000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--time-limit", type=float, default=1)
    parser.add_argument("--only", choices=list(KINDS), action="append")
    parser.add_argument("--show", action="store_true", help="print the models that stay open too")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    hy.solve(hy.read("radio-links"))  # so that no time limit pays for the imports
    kinds, counts = args.only or list(KINDS), Counter[tuple[str, str]]()
    for number in range(args.models):
        kind, seed = kinds[number % len(kinds)], args.first_seed + number // len(kinds)
        known, strategy = draw(kind, seed), STRATEGIES[seed % len(STRATEGIES)]
        result = hy.solve(known.model, all=known.roots is not None, strategy=strategy, time_limit=args.time_limit)
        try:
            verdict, fault = "settled" if judge(known, result) else "open", ""
        except AssertionError as error:
            verdict, fault = "wrong", str(error)
        counts[kind, verdict] += 1
        if verdict == "wrong" or (args.show and verdict == "open"):
            print(f"{verdict}: {kind} {seed}, {strategy}: {fault} {result} {result.stopped}\n{known}\n", flush=True)
    for kind in kinds:
        print(f"{kind:17}", *(f"{counts[kind, verdict]:5} {verdict}" for verdict in ("settled", "open", "wrong")))
    return 1 if any(verdict == "wrong" for _, verdict in counts) else 0


if __name__ == "__main__":
    sys.exit(main())
