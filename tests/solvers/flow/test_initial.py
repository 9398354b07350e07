"""The exact solver's starting points and its heap, against their plain twins."""

import networkx as nx
import numpy as np

import cavroute
from cavroute.solvers.flow import heap
from cavroute.solvers.flow.certificate import conserves
from cavroute.solvers.flow.initial import electric_current, shortest_paths
from cavroute.study.experiments.instances import Instance, realize

DRAWN = realize(Instance("regular", 40, 2, 3, 20), 1, 0)
GRAPH = nx.Graph(zip(DRAWN.network.tail.tolist(), DRAWN.network.head.tolist(), strict=True))


def posed(gamma, crowd=1):
    demand = dict.fromkeys(DRAWN.demand, crowd)
    best = cavroute.optimize(DRAWN.network, demand, DRAWN.destinations, cavroute.PowerCost(gamma))
    return best.restart.optimum.problem, np.zeros(60, int), np.zeros(40, complex)


def test_shortest_paths_are_those_of_networkx():
    problem, flow, potential = posed(1)
    shortest_paths(problem, flow, potential)
    hops = nx.multi_source_dijkstra_path_length(GRAPH, DRAWN.destinations)
    assert (potential.real / problem.scale).tolist() == [hops[node] for node in range(40)]
    assert conserves(problem, flow) and abs(flow).sum() == sum(hops[node] for node in DRAWN.demand)


def test_the_electric_current_is_the_rounded_solution_of_kirchhoffs_laws():
    problem, flow, potential = posed(2, crowd=100)
    assert electric_current(problem, flow, potential)
    free, voltage = ~problem.sink, np.zeros(40)
    laplacian = nx.laplacian_matrix(GRAPH, range(40)).toarray()
    voltage[free] = np.linalg.solve(laplacian[np.ix_(free, free)], problem.supply[free])
    current = voltage[DRAWN.network.tail] - voltage[DRAWN.network.head]
    assert abs(flow - current).max() < 0.7
    assert not electric_current(*posed(3))


def test_the_heap_sorts_by_cost_and_then_by_tie_break():
    random = np.random.default_rng(0)
    keys = random.integers(9, size=200) + 1j * random.permutation(200)
    entries = np.recarray(200, heap.ENTRY)
    for size, key in enumerate(keys):
        heap.push(entries, size, key, size)
    assert [heap.pop(entries, size) for size in range(200, 0, -1)] == keys.argsort().tolist()
