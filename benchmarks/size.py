"""The exact solver's time and memory as N grows, with one destination for every hundred nodes.

Each size is solved in a new process, so that drawing the graph is no part of its peak memory.
"""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import cases

SIZES = (10_000, 100_000, 1_000_000)


def measure(case):
    case.solve()  # compiles, or loads, the kernels
    seconds, _ = cases.timed(case.solve, 3)
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return seconds, int(status["VmHWM"].split()[0]) / 1000


def main():
    print("| N | intact solve and closure | for each node | peak memory |\n|---|---|---|---|")
    for nodes in SIZES:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            seconds, peak = process.submit(measure, cases.regular(nodes, nodes // 100, 0)).result()
        print(f"| {nodes:,} | {seconds:.3g} s | {1e6 * seconds / nodes:.2g} µs | {peak:.0f} MB |")


if __name__ == "__main__":
    main()
