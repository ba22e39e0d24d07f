"""Times each strategy against each back-end alone, on built-in problems, with one worker. Prints Markdown.

python benchmarks/cooperation.py [--time-limit 15] [PROBLEM ...]
"""

import argparse
import statistics
from typing import Any, NamedTuple

import hybrid as hy
from hybrid.adapters.cpsat.alone import solve_alone
from hybrid.formats.opening import open_model

PROBLEMS = (
    *("fractions-13", "sevvoth", "int-frac-14", "mixed-sin-7", "hard-mixed-sin-5", "queens-12"),
    *("antennas-6-3", "robust-schedule-14", "lot-schedule-11", "reactor-reload-6", "network-design-5"),
    *("energy-job-shop-9", "crew-project-18", "fuel-tour-20"),
)
OURS: dict[str, dict[str, Any]] = {
    "auto": {},
    "lockstep": {"strategy": "lockstep"},
    "interval-led": {"strategy": "interval-led"},
    "discrete-led": {"strategy": "discrete-led"},
    "discrete native": {"discrete": "native"},
    "contractor alone": {"discrete": "native", "decompose": True},
}
CPSAT = "CP-SAT alone"
ENDED = ("optimal", "complete", "infeasible")


class Cell(NamedTuple):
    seconds: float  # the time limit if it did not end, so that each ratio against it is a lower bound
    has_ended: bool
    answer: float  # the objective, or the number of solutions

    def __str__(self) -> str:
        return (
            f"{self.seconds:.3f}"
            if self.has_ended and self.seconds < 0.1
            else f"{self.seconds:.2f}"
            if self.has_ended
            else f"> {self.seconds:g}"
        )


def measure(model: hy.Model, time_limit: float) -> dict[str, Cell]:
    wants_all = model.objective is None
    results: dict[str, Any] = {
        name: hy.solve(model, all=wants_all, time_limit=time_limit, **options) for name, options in OURS.items()
    }
    results[CPSAT] = solve_alone(model, wants_all, time_limit, 0)
    return {
        name: Cell(r.seconds if r.status in ENDED else time_limit, r.status in ENDED, r.objective or len(r.solutions))
        for name, r in results.items()
        if r.status != "unsupported"
    }


def summarise(table: dict[str, dict[str, Cell]]) -> None:
    def gain(name: str, column: str) -> float:
        return table[name][column].seconds / table[name]["auto"].seconds

    def listed(names: list[str]) -> str:
        return ", ".join(names) or "none"

    alone = ("contractor alone", CPSAT)
    behind = [n for n, row in table.items() if row["auto"].seconds > 1.5 * min(c.seconds for c in row.values()) + 0.1]
    mean_gain = statistics.geometric_mean(gain(n, "lockstep") for n in table)
    print(f"\n- auto against lockstep, geometric mean: {mean_gain:.1f} times")
    print(f"- auto slower than 1.5 times the best column plus 0.1 s: {listed(behind)}")
    ahead = [n for n, row in table.items() if all(gain(n, column) >= 10 for column in alone if column in row)]
    print(f"- auto 10 times faster than each back-end alone: {listed(ahead)}")
    print(
        f"- auto 10 times faster than discrete native: {listed([n for n in table if gain(n, 'discrete native') >= 10])}"
    )
    print(f"- auto against {CPSAT}: {listed([f'{n} {gain(n, CPSAT):.0f} times' for n in table if CPSAT in table[n]])}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=PROBLEMS)
    parser.add_argument("--time-limit", type=float, default=15)
    args = parser.parse_args()
    measure(open_model("radio-links"), 5)  # loads the libraries
    columns = [*OURS, CPSAT]
    print("| problem | " + " | ".join(columns) + " |\n|---|" + "---:|" * len(columns))
    table = {}
    for name in args.problems:
        row = table[name] = measure(open_model(name), args.time_limit)
        print(f"| `{name}` | " + " | ".join(str(row.get(column, "n/a")) for column in columns) + " |", flush=True)
        answers = [cell.answer for cell in row.values() if cell.has_ended]
        if answers and max(answers) - min(answers) > 2e-4 * max(1, abs(answers[0])) * (answers[0] % 1 != 0):
            raise SystemExit(f"the answers for {name} differ: {row}")
    summarise(table)


if __name__ == "__main__":
    main()
