"""Random problems with everything that real roads have."""

import numpy as np

import cavroute


def awkward_problem(seed, nodes=12, links=26, vehicles=9):
    """One-way, parallel, looped and free links, zones, dead ends and several destinations."""
    random = np.random.default_rng(seed)
    network = cavroute.Network(
        range(nodes),
        random.integers(nodes, size=links),
        random.integers(nodes, size=links),
        oneway=random.random(links) < 0.3,
        length=random.choice([0, 0.5, 1, 1, 1, 2, 3.7], links),
        free_flow_time=random.choice([0, 1, 1.5, 4], links),
        capacity=random.choice([1, 2, 5, np.inf], links),
        power=random.choice([0, 1, 2.5, 4], links),
        priority=random.random(links),
        through=random.random(nodes) < 0.9,
    )
    origins, counts = np.unique(random.integers(nodes, size=vehicles), return_counts=True)
    demand = dict(zip(origins.tolist(), counts.tolist(), strict=True))
    destinations = random.choice(nodes, random.integers(1, 4), replace=False).tolist()
    closed = random.choice(links, random.integers(1, 4), replace=False).tolist()
    return network, demand, destinations, closed


def routed(solution):
    """The demand that a solution serves."""
    return {node: n for node, n in solution.demand.items() if node not in solution.stranded}


def street_grid(side, **columns):
    """A network, demand and destinations: a vehicle at every other node, bound for the middle."""
    grid = np.arange(side * side).reshape(side, side)
    tail = np.r_[grid[:-1].ravel(), grid[:, :-1].ravel()]
    head = np.r_[grid[1:].ravel(), grid[:, 1:].ravel()]
    network = cavroute.Network(range(side * side), tail, head, **columns)
    return network, dict.fromkeys(range(1, side * side, 2), 1), [grid[side // 2, side // 2]]


def line(nodes, **columns):
    """The same for a vehicle at each node of one long road, bound for its start."""
    network = cavroute.Network(range(nodes), np.arange(nodes - 1), np.arange(1, nodes), **columns)
    return network, dict.fromkeys(range(1, nodes), 1), [0]
