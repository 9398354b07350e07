"""The paper's quantitative and ordering claims, each checked against the figures' numbers."""

import itertools
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from cavroute.paper.grids import BROKEN, DENSITIES, FINE_DENSITIES
from cavroute.paper.verdicts import NEGATIVE, POSITIVE, SIMILAR, Claim, Range, about, minus, over
from cavroute.study.analysis.averages import Value

Tables = Mapping[str, pd.DataFrame]
CHANGES = ("dP", "dD", "dC")
SYMBOLS = {"rho": "ρ = {}", "b": "B = {}", "d": "d = {}", "k": "k = {}"}
PEAK = 12  # flows from here up are those of the links at a destination, which carry M/k ≈ 17


def check_claims(tables: Tables) -> pd.DataFrame:
    groups = (_closures, _examples, _distance, _topology, _coordination, _methods, _distributions)
    rows = [claim.row() for group in groups for claim in group(tables)]
    return pd.DataFrame(rows).sort_values("figure", kind="stable")


def _reader(table: pd.DataFrame, **usual: Any) -> Callable[..., Value]:
    """A function from a column, and the keys that differ from `usual`, to that row's value."""

    def read(column: str, **keys: Any) -> Value:
        wanted = pd.Experiment(usual | keys)
        (row,) = table[table[wanted.index].eq(wanted).all(axis=1)].to_dict("records")
        return Value(row[column], row[f"{column}_se"])

    return read


def _each(measure: Callable[..., Value], **axes: Any) -> dict[str, Value]:
    """A measure for every combination of its arguments, by name."""
    return {
        ", ".join(
            SYMBOLS.get(n, "{}").format(v) for n, v in zip(axes, values, strict=True)
        ): measure(*values)
        for values in itertools.product(*axes.values())
    }


def _named(table: pd.DataFrame, name: str) -> Value:
    (row,) = table[table["name"] == name].to_dict("records")
    return Value(row["value"], row.get("se", 0.0))


# fmt: off
def _closures(tables: Tables) -> Iterator[Claim]:
    read = _reader(tables["fig1"], source="simulation", gamma=2)

    def at(change: str, rho: float, b: int, source: str = "simulation") -> Value:
        return read(change, rho=rho, broken=b, source=source)

    yield Claim(1, "Broken links change routes and lengthen them, on average", "positive",
        "dP and dD", POSITIVE, _each(at, change=CHANGES[:2], rho=DENSITIES, b=BROKEN))
    yield Claim(1, "The change of path is similar at all densities", "similar",
        "dP at ρ = 0.1 over that at 0.9", SIMILAR,
        _each(lambda b: over(at("dP", 0.1, b), at("dP", 0.9, b)), b=(1, 5, 10)))
    yield Claim(1, "Each further broken link changes paths less", "falls with B",
        "dP at B = 10 less that at B = 1", NEGATIVE,
        _each(lambda rho: minus(at("dP", rho, 10), at("dP", rho, 1)), rho=DENSITIES))
    yield Claim(1, "Distance changes less than path", "smaller", "dD less dP", NEGATIVE,
        _each(lambda rho, b: minus(at("dD", rho, b), at("dP", rho, b)), rho=DENSITIES, b=BROKEN))
    yield Claim(1, "Distance grows by about 1% for each broken link, whatever B", "about 1%",
        "dD", about(1), _each(lambda rho, b: at("dD", rho, b), rho=DENSITIES, b=BROKEN))
    yield Claim(1, "The change of cost rises with density", "rises with ρ",
        "dC at ρ = 0.9 less that at 0.1", POSITIVE,
        _each(lambda b: minus(at("dC", 0.9, b), at("dC", 0.1, b)), b=(1, 5, 10)))
    yield Claim(1, "Each further broken link costs more, in simulation and theory", "rises with B",
        "dC at B = 10 less that at B = 1", POSITIVE,
        _each(lambda source, rho: minus(at("dC", rho, 10, source), at("dC", rho, 1, source)),
              source=("simulation", "theory"), rho=DENSITIES))
    worst = tables["fig1"].sort_values("repaired", ascending=False).iloc[0]
    failed = (worst.repaired * worst.realizations + 1) / (worst.realizations + 2)  # never quite 0
    error = np.sqrt(failed * (1 - failed) / worst.realizations)
    yield Claim(1, "Message passing nearly always converges", "over 98%",
        "% certified without repair", Range(low=98),
        {"worst cell": Value(100 * (1 - worst.repaired), 100 * error)})


def _examples(tables: Tables) -> Iterator[Claim]:
    yield Claim(2, "Vehicles that never used the broken link may have to move", "an example",
        "such vehicles in the example", POSITIVE, {"": _named(tables["fig2"], "bystanders")})
    distances = (_named(tables["fig3"], f"distance_{when}") for when in ("after", "before"))
    yield Claim(3, "Total distance can fall while the cost rises", "an example",
        "change of distance in the example", NEGATIVE, {"": minus(*distances)})


def _distance(tables: Tables) -> Iterator[Claim]:
    read = _reader(tables["fig4"])

    def at(change: str, rho: float, d: int) -> Value:
        return read(change, rho=rho, distance=d)

    yield Claim(4, "All three changes fall with the link's distance", "fall with d",
        "value at d + 1 less that at d", NEGATIVE,
        _each(lambda change, rho, d: minus(at(change, rho, d + 1), at(change, rho, d)),
              change=CHANGES, rho=DENSITIES, d=range(1, 6)))
    yield Claim(4, "At one distance, the changes of path and cost are similar at all densities",
        "similar", "value at ρ = 0.1 over that at 0.9", SIMILAR,
        _each(lambda change, d: over(at(change, 0.1, d), at(change, 0.9, d)),
              change=("dP", "dC"), d=range(1, 6)))
    yield Claim(4, "A far link changes the cost hardly at all", "almost no change",
        "dC at d = 6", about(0), _each(lambda rho: at("dC", rho, 6), rho=DENSITIES))


def _topology(tables: Tables) -> Iterator[Claim]:
    read = _reader(tables["fig5"])
    graphs = {f"k = {k}": ("regular", k) for k in (3, 4, 5)} | {"lattice": ("lattice", 4)}
    sparse, dense = FINE_DENSITIES[0], FINE_DENSITIES[-1]

    def at(change: str, graph: str, *densities: float) -> Value:
        """The mean over densities, by default those from 0.1 up. They share no graphs."""
        topology, k = graphs[graph]
        chosen = densities or [rho for rho in FINE_DENSITIES if rho >= 0.1]
        means, errors = np.array([read(change, topology=topology, k=k, rho=r) for r in chosen]).T
        return Value(means.mean(), np.hypot.reduce(errors) / len(errors))

    yield Claim(5, "All three changes are largest at k = 3", "largest",
        "value at k = 3 less the other's, mean over ρ", POSITIVE,
        _each(lambda change, other: minus(at(change, "k = 3"), at(change, other)),
              change=CHANGES, other=list(graphs)[1:]))
    yield Claim(5, "Path and distance change more at k = 4 than on the lattice", "higher",
        "value at k = 4 less the lattice's, mean over ρ", POSITIVE,
        _each(lambda change: minus(at(change, "k = 4"), at(change, "lattice")), change=CHANGES[:2]))
    yield Claim(5, "Path and distance change most at middling densities", "rise, then fall",
        f"value at ρ = 0.1 to 0.3 less that at ρ = {sparse} or {dense}", POSITIVE,
        _each(lambda change, graph, rho:
              minus(at(change, graph, 0.1, 0.2, 0.3), at(change, graph, rho)),
              change=CHANGES[:2], graph=("k = 4", "lattice"), rho=(sparse, dense)))
    yield Claim(5, "The change of cost levels off as density rises", "steady",
        "dC at ρ = 0.7 to 0.9 over that at 0.3 to 0.5", SIMILAR,
        _each(lambda graph: over(at("dC", graph, 0.7, 0.9), at("dC", graph, 0.3, 0.5)),
              graph=graphs))
    yield Claim(5, "Cost changes more on the lattice than at k = 4", "higher",
        "the lattice's dC less that at k = 4, mean over ρ", POSITIVE,
        {"": minus(at("dC", "lattice"), at("dC", "k = 4"))})
    yield Claim(5, "Cost changes about as much at k = 4 as at k = 5", "similar",
        "dC at k = 4 over that at k = 5, mean over ρ", SIMILAR,
        {"": over(at("dC", "k = 4"), at("dC", "k = 5"))})
    yield Claim(6, "On the lattice, one broken link always leaves a route of equal length",
        "always", "% of links whose loss lengthens some shortest path", about(0),
        {"N = 100, every link": Value(_links_without_equal_detour(10), 0)})


def _coordination(tables: Tables) -> Iterator[Claim]:
    read = _reader(tables["fig1"], source="simulation", rho=0.5)
    benefit = _reader(tables["baselines"], network="regular", baseline="shortest")

    def excess(change: str, b: int) -> Value:
        return minus(read(change, broken=b, gamma=1), read(change, broken=b, gamma=2))

    yield Claim(1, "Uncoordinated drivers change their paths more", "larger",
        "dP at γ = 1 less that at γ = 2", POSITIVE, _each(lambda b: excess("dP", b), b=BROKEN))
    yield Claim(1, "Uncoordinated drivers add less distance", "smaller",
        "dD at γ = 1 less that at γ = 2", NEGATIVE, _each(lambda b: excess("dD", b), b=BROKEN))
    yield Claim(1, "Their distance falls when few links break, and rises when many do",
        "changes sign", "−dD at B = 1, and dD at B = 10, at γ = 1", POSITIVE,
        {"B = 1": minus(Value(0, 0), read("dD", broken=1, gamma=1)),
         "B = 10": read("dD", broken=10, gamma=1)})
    yield Claim(1, "Coordination always lowers the cost", "always",
        "dC at γ = 1 less that at γ = 2", POSITIVE,
        _each(lambda b: benefit("gap", broken=b), b=BROKEN))
    for broken, points, many in ((1, 13, "one broken link"), (10, 1, "ten broken links")):
        yield Claim(1, f"With {many}, coordination saves {points}% of the cost", f"{points}%",
            "dC at γ = 1 less that at γ = 2", about(points), {"": benefit("gap", broken=broken)})
    if "fig7" in tables:
        yield Claim(7, "In England, coordination saves two thirds of the cost", "66%",
            "% saved, on another graph of the same roads", about(66),
            {"": _named(tables["fig7"], "saving")})
        yield Claim(7, "In England, coordination changes flows less", "smaller",
            "coordinated Σ|ΔI| over uncoordinated", Range(high=1),
            {"": _named(tables["fig7"], "change_ratio")})


def _methods(tables: Tables) -> Iterator[Claim]:
    read = _reader(tables["fig8"])

    def against_c(column: str, rho: float, method: str) -> Value:
        return over(read(column, rho=rho, method="C"), read(column, rho=rho, method=method))

    yield Claim(8, "At ρ = 0.1 the three methods take a similar number of steps", "similar",
        "steps of C over the other's", SIMILAR, _each(lambda m: against_c("steps", 0.1, m), m="AB"))
    yield Claim(8, "At higher densities, method C takes more steps", "more",
        "steps of C over the other's", Range(low=1),
        _each(lambda rho, m: against_c("steps", rho, m), rho=DENSITIES[1:], m="AB"))
    yield Claim(8, "Method C takes the least time", "least", "time of C over the other's",
        Range(high=1), _each(lambda rho, m: against_c("seconds", rho, m), rho=DENSITIES, m="AB"))

    def lead(rho: float, method: str) -> Value:
        return minus(read("seconds", rho=rho, method=method), read("seconds", rho=rho, method="C"))

    yield Claim(8, "Its lead grows with density", "grows with ρ",
        "seconds saved at ρ = 0.9 less those at 0.1", POSITIVE,
        _each(lambda m: minus(lead(0.9, m), lead(0.1, m)), m="AB"))


def _distributions(tables: Tables) -> Iterator[Claim]:
    for figure, symbol in ((9, "P(|I′|)"), (10, "P(ΔI)")):
        yield Claim(figure, f"{symbol} is nearer the theory at N = 500 than at N = 100", "nearer",
            "% of links out of place at N = 500 less that at N = 100", NEGATIVE,
            _each(lambda b, table=tables[f"fig{figure}"]:
                  minus(_misplaced(table, b, "N = 500"), _misplaced(table, b, "N = 100")),
                  b=(1, 10)))
    yield Claim(9, "The peak of large flows is wider and farther out at N = 500", "wider, shifted",
        f"mean or spread of the flows from {PEAK} up, at N = 500 less at N = 100", POSITIVE,
        _each(lambda moment, b:
              minus(*(_peak(tables["fig9"], b, f"N = {n}")[moment] for n in (500, 100))),
              moment=("mean", "spread"), b=(1, 10)))
# fmt: on


def _shares(table: pd.DataFrame, broken: int, source: str) -> pd.DataFrame:
    rows = table[(table.broken_per_100_nodes == broken) & (table.source == source)]
    return rows.set_index("value")[["share", "share_se"]]


def _misplaced(table: pd.DataFrame, broken: int, source: str) -> Value:
    """The total variation distance from the theory, in percent, with bins taken as independent."""
    ours, theory = _shares(table, broken, source).align(
        _shares(table, broken, "theory"), fill_value=0
    )
    error = np.hypot.reduce([*ours.share_se, *theory.share_se])
    return Value(50 * (ours.share - theory.share).abs().sum(), 50 * error)


def _peak(table: pd.DataFrame, broken: int, source: str) -> dict[str, Value]:
    rows = _shares(table, broken, source).loc[PEAK:]
    flows, (weights, errors) = rows.index.to_numpy(), rows.to_numpy().T / rows.share.sum()
    mean = flows @ weights
    squares = (flows - mean) ** 2
    spread = np.sqrt(squares @ weights)
    return {
        "mean": Value(mean, np.hypot.reduce((flows - mean) * errors)),
        "spread": Value(spread, np.hypot.reduce((squares - spread**2) * errors) / (2 * spread)),
    }


def _links_without_equal_detour(side: int) -> float:
    """In percent. A periodic lattice looks the same from every destination."""
    lattice = nx.grid_2d_graph(side, side, periodic=True)
    intact = nx.single_source_shortest_path_length(lattice, (0, 0))
    views = (nx.restricted_view(lattice, [], [link]) for link in lattice.edges)
    longer = [nx.single_source_shortest_path_length(view, (0, 0)) != intact for view in views]
    return 100 * float(np.mean(longer))
