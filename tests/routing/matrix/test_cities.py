"""The field's standard networks, against reference totals and the published flows."""

import csv
from pathlib import Path

import numpy as np
import pytest

import cavroute
from cavroute.model.trips import Trips

with Path(__file__).with_name("equilibria.csv").open(newline="") as file:
    REFERENCE = {row["network"]: row for row in csv.DictReader(file)}


def read(data, name):
    network, row = cavroute.read_network(data / f"tntp/{name}_net.tntp"), REFERENCE[name]
    trips = cavroute.read_trips(data / f"tntp/{name}_trips.tntp", network)
    return (
        network,
        trips,
        cavroute.BPRCost(float(row["toll_factor"]), float(row["distance_factor"])),
    )


@pytest.mark.parametrize("name", REFERENCE)
def test_reference_totals_and_published_flows(data, name):
    (network, trips, cost), row = read(data, name), REFERENCE[name]
    closed = [(row["closed_from"], row["closed_to"])]
    for regime, solve in ("coordinated", cavroute.optimize), ("selfish", cavroute.equilibrium):
        before = solve(network, trips, cost=cost, gap=1e-12)
        after = cavroute.divert(before, closed, gap=1e-12)
        for when, solution in ("before", before), ("after", after):
            assert solution.certified and solution.gap <= 1e-12
            assert solution.total_cost == pytest.approx(float(row[f"{regime}_{when}"]), rel=1e-8)

    x, time = before.flow, network.free_flow_time
    delay = time * network.b * (x / network.capacity) ** network.power / (network.power + 1)
    charges = cost.toll_factor * network.toll + cost.distance_factor * network.length
    assert x @ (time + delay + charges) == pytest.approx(float(row["beckmann"]), rel=1e-8)

    if (path := data / f"tntp/{name}_flow.tntp").exists():
        published = np.loadtxt(path, skiprows=1, usecols=2)
        # A flow is pinned down only where its time responds to it.
        unique = delay > 1e-6 * time
        assert unique.mean() > 0.4
        assert x[unique] == pytest.approx(published[unique], abs=0.01)


def test_every_road_of_sioux_falls(data):
    network, trips, _ = read(data, "SiouxFalls")
    table = cavroute.rank_links(cavroute.equilibrium(network, trips), roads=True, gap=1e-12)
    assert table.cost_after.iloc[0] == pytest.approx(13_552_368.09, rel=1e-8)
    assert table.cost_after.mean() == pytest.approx(9_294_482.18, rel=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("load", [3, 10])
def test_winnipeg_under_many_times_its_trips(data, load):
    network, trips, cost = read(data, "Winnipeg")
    trips = Trips(network, trips.origin, trips.destination, load * trips.amount)
    assert cavroute.equilibrium(network, trips, cost=cost, gap=1e-12).certified
