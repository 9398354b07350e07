"""Time and peak memory of `cavroute divert` and `rank`, as whole commands, on Chicago Regional.

python benchmarks/city.py [DATA]    DATA holds tntp/ChicagoRegional_net.tntp and _node.tntp
"""

import argparse
import csv
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
ZONES, VEHICLES, DESTINATION = 1790, 10_000, "1"
REPEATS = 3


def command(*arguments: object) -> tuple[float, float]:
    """The seconds and the peak megabytes of one run."""
    start = time.perf_counter()
    with tempfile.TemporaryFile() as output:
        words = [sys.executable, "-m", "cavroute", *map(str, arguments)]
        process = subprocess.Popen(words, stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            output.seek(0)
            sys.exit(output.read().decode())
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def report(name: str, target: str, *arguments: object, repeats: int = REPEATS) -> None:
    seconds, megabytes = zip(*(command(*arguments) for _ in range(repeats)), strict=True)
    spread = f"({min(seconds):.2f} to {max(seconds):.2f})" if repeats > 1 else ""
    measured = f"{np.median(seconds):7.2f} s {spread:18}{max(megabytes):5.0f} MB"
    print(f"{name:16}{measured}   target: {target}", flush=True)


def write_demand(path: Path) -> None:
    origins = Counter(np.random.default_rng(0).integers(2, ZONES + 1, VEHICLES).tolist())
    path.write_text("node,vehicles\n" + "".join(f"{z},{n}\n" for z, n in sorted(origins.items())))


def busiest_road(links: Path) -> list[str]:
    """The ends of the fullest link that does not join a zone to the roads."""
    with links.open(newline="") as file:
        roads = [row for row in csv.DictReader(file) if int(row["to"]) > ZONES < int(row["from"])]
    busiest = max(roads, key=lambda row: int(row["before"]))
    return [busiest["from"], busiest["to"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", nargs="?", type=Path, default=ROOT.parent / "shared" / "data")
    network = parser.parse_args().data / "tntp" / "ChicagoRegional_net.tntp"
    if not network.exists():
        parser.error(f"{network} is missing; it is in github.com/bstabler/TransportationNetworks")

    with tempfile.TemporaryDirectory() as scratch:
        out, demand, town = (
            Path(scratch, "out"),
            Path(scratch, "demand.csv"),
            ROOT / "examples/town",
        )
        write_demand(demand)
        city = [network, "--demand", demand, "--to", DESTINATION, "--out", out]
        small = [town / "roads.csv", "--demand", town / "demand.csv", "--to", "Station"]
        small += ["--coordinates", town / "nodes.csv", "--close", "Market", "Quay", "--out", out]
        command("divert", *small)  # compiles the kernels
        report("--help", "0.3 s", "--help")
        report("town divert", "2 s", "divert", *small)
        command("divert", *city)
        closure = busiest_road(out / "links.csv")
        report("Chicago divert", "10 s, 1000 MB", "divert", *city, "--close", *closure)
        report("Chicago rank", "120 s on two cores", "rank", *city, repeats=1)


if __name__ == "__main__":
    main()
