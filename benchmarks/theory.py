"""What population dynamics costs on one core, against the standard errors that it reaches.

Times one point by itself, then all of Figure 1's curves. Exits with 1 if the full effort misses a
target.
"""

import argparse
import sys
import time

from cavroute.theory import FULL, QUICK, Effort, Ensemble, Estimate, estimates_for

CURVES = [(0.1, 2), (0.5, 2), (0.9, 2), (0.5, 1)]  # (ρ, γ)
POINT_SECONDS, FIGURE_SECONDS, ERROR = 15, 240, 0.03


def curve(
    rho: float, gamma: float, broken: range, effort: Effort, seed: int
) -> tuple[float, list[Estimate]]:
    """Core-seconds and estimates for k = 3, with one destination and B broken links in N = 100."""
    start = time.process_time()
    shares = [count / 150 for count in broken]
    points = estimates_for(Ensemble(3, rho, 0.01, gamma), shares, 100, seed, effort)
    return time.process_time() - start, points


def report(
    rho: float, gamma: float, broken: range, effort: Effort, seed: int
) -> tuple[float, bool]:
    """Print a row. Return its core-seconds, and whether its errors are small enough."""
    seconds, points = curve(rho, gamma, broken, effort, seed)
    rows = [point.scalars() for point in points]
    errors = {n: max(abs(row[f"{n}_se"] / row[n]) for row in rows) for n in ("dP", "dD", "dC")}
    cells = [f"{error:.1%}" for error in errors.values()]
    if gamma == 1:  # dD crosses zero
        cells[1] = f"± {max(point.dD_se for point in points):.3f}"
        del errors["dD"]
    print(
        f"| {rho} | {gamma} | {len(broken)} | {seconds:.1f} | {seconds / len(broken):.2f} |",
        " | ".join(cells),
        "|",
    )
    return seconds, max(errors.values()) < ERROR


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="the effort of a quick study")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    effort = QUICK if options.quick else FULL

    loading, _ = curve(0.1, 2, range(1, 2), Effort(size=256, measure=80), options.seed)
    print(f"Compiling or loading the kernels, with a tiny run: {loading:.1f} s\n")
    print("| ρ | γ | points | core-seconds | per point | worst error: dP | dD | dC |")
    print("|---" * 8 + "|")
    point, precise = report(0.5, 2, range(1, 2), effort, options.seed)
    curves = [report(rho, gamma, range(1, 11), effort, options.seed) for rho, gamma in CURVES]
    figure = sum(seconds for seconds, _ in curves)
    print(f"\nOne point: {point:.1f} core-seconds, against a target of {POINT_SECONDS}")
    print(f"Figure 1: {figure:.0f} core-seconds, against a target of {FIGURE_SECONDS}")
    precise = precise and all(small for _, small in curves)
    print(f"Every relative error under {ERROR:.0%}: {'yes' if precise else 'no'}")
    met = precise and point <= POINT_SECONDS and figure <= FIGURE_SECONDS
    return 0 if met or options.quick else 1


if __name__ == "__main__":
    sys.exit(main())
