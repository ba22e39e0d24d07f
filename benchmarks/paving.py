"""What elimination saves, and how time and memory grow with the number of boxes.

python benchmarks/paving.py
"""

import argparse
import subprocess
import sys
import time

from memory import peak_bytes

import hybrid as hy
from hybrid.formats.opening import open_model

ELIMINATION = {"parabola-disc": (0.01, 0.001), "beam-holes": (0.1, 0.05)}
SCALING = {"parabola-disc": (1.6e-4, 1.6e-5, 1.6e-6), "beam-holes": (0.031, 0.013)}


def count(paving: hy.Paving) -> int:
    return len(paving.inner) + len(paving.boundary)


def plain_rival(model: hy.Model, precision: float, volume: float) -> hy.Paving:
    """Without elimination: the coarsest paving that has this inner volume, to 1% of its precision."""
    for step in (0.8, 0.99):
        while (paving := hy.pave(model, precision * step, elimination=False)).volume[0] < volume:
            precision *= step
    return paving


def compare_elimination() -> None:
    print("| problem | precision | inner volume | with elimination | without, same precision | same volume | ratio |")
    print("|---" * 7 + "|")
    for name, precisions in ELIMINATION.items():
        model = open_model(name)
        for precision in precisions:
            paving = hy.pave(model, precision)
            alike, rival = hy.pave(model, precision, elimination=False), plain_rival(model, precision, paving.volume[0])
            sizes = " | ".join(f"{len(p.inner):,} + {len(p.boundary):,}" for p in (paving, alike, rival))
            print(f"| `{name}` | {precision} | {paving.volume[0]:.4f} | {sizes} | {count(rival) / count(paving):.1f} |")


def peak_megabytes() -> float:
    return peak_bytes() / 1e6


def measure_one(name: str, precision: float) -> None:
    model = open_model(name)
    hy.pave(model, 1)
    before, start = peak_megabytes(), time.process_time()
    paving = hy.pave(model, precision)
    print(count(paving), time.process_time() - start, peak_megabytes() - before, peak_megabytes())


def measure_scaling() -> None:
    print("| problem | precision | boxes | CPU seconds | MB for the paving | peak MB of the process |")
    print("|---" * 6 + "|")
    for name, precisions in SCALING.items():
        for precision in precisions:
            line = subprocess.check_output([sys.executable, __file__, "--one", name, str(precision)], text=True)
            boxes, seconds, grown, peak = map(float, line.split())
            print(f"| `{name}` | {precision} | {boxes:,.0f} | {seconds:.2f} | {grown:.0f} | {peak:.0f} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--one", nargs=2, metavar=("PROBLEM", "PRECISION"), help="measure one paving, in this process")
    if one := parser.parse_args().one:
        measure_one(one[0], float(one[1]))
    else:
        measure_scaling()
        print()
        compare_elimination()
