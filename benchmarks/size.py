"""The exact solver's time and memory on random graphs, grids and lines, as they grow tenfold.

Each case is solved in a new process, so that drawing the graph is no part of its peak memory.
"""

import argparse
import math
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import cases

import cavroute

SHAPES = {
    "random, 1% destinations": lambda nodes: cases.regular(nodes, nodes // 100, 0),
    "grid": lambda nodes: cases.grid(math.isqrt(nodes)),
    "line": cases.line,
}


def measure(case):
    case.solve()  # compiles, or loads, the kernels
    intact, before = cases.timed(lambda: cavroute.optimize(*case[:3]), 3)
    closure, _ = cases.timed(lambda: cavroute.divert(before, closed_links=case.closed), 3)
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return intact, closure, int(status["VmHWM"].split()[0]) / 1000


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--long", action="store_true", help="go on to 900,000 nodes")
    sizes = (9_000, 90_000, 900_000)[: 2 + parser.parse_args().long]
    print("| network | nodes | intact solve | closure | growth of both | peak memory |")
    print("|---|---|---|---|---|---|")
    for shape, draw in SHAPES.items():
        smaller = None
        for nodes in sizes:
            case = draw(nodes)
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                intact, closure, peak = process.submit(measure, case).result()
            growth = f"{(intact + closure) / smaller:.0f}×" if smaller else ""
            times, smaller = f"{intact:.2g} s | {closure:.2g} s", intact + closure
            size = len(case.network.nodes)
            print(f"| {shape} | {size:,} | {times} | {growth} | {peak:.0f} MB |", flush=True)


if __name__ == "__main__":
    main()
