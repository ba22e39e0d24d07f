"""The memory that open nodes take in a best-first search of a large model. Exits with 1 if they do not fit.

    python benchmarks/open_nodes.py [--variables 10000] [--nodes 100000] [--megabytes 200]

The kernel searches alone, with the optimum as its cutoff, until that many nodes are open. They fit if the whole
process, with Python and the model, stays within the limit, and the search never had to turn depth-first.
"""

import argparse
import math
import sys
import time
from pathlib import Path

from memory import resident_bytes

from hybrid import _kernel

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.kernel_searches import valleys


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--variables", type=int, default=10_000)
    parser.add_argument("--nodes", type=int, default=100_000)
    parser.add_argument("--megabytes", type=float, default=200)
    args = parser.parse_args()
    budget = _kernel.MemoryBudget(args.megabytes * 1e6)
    search = valleys(args.variables, budget)
    floor, start = resident_bytes(), time.process_time()
    while 0 < search.open_nodes < args.nodes and budget.used < 0.9 * budget.limit:
        search.run(1e7, math.inf, math.inf)
    resident = resident_bytes()
    print(f"{search.open_nodes:,} open nodes after {search.nodes:,} in {time.process_time() - start:.0f} s")
    print(f"resident: {floor / 1e6:.1f} MB before, and {resident / 1e6:.1f} MB after")
    print(f"the open nodes hold {budget.used / 1e6:.1f} MB of the budget")
    print(f"a copy of the box for each would take {16 * args.variables * search.open_nodes / 1e6:,.0f} MB")
    return int(search.open_nodes < args.nodes or resident > budget.limit)


if __name__ == "__main__":
    sys.exit(main())
