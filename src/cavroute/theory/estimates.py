"""From the records of independent populations to the paper's quantities and their errors."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cavroute.base.checks import whole
from cavroute.base.errors import InputError
from cavroute.theory.ensemble import FULL, POPULATIONS, Effort, Ensemble, checked, real
from cavroute.theory.population import one_share, run_population, shares_of
from cavroute.theory.settling import check_together


class Distribution(NamedTuple):
    """Shares of all links, broken ones included, for the values that occur, in rising order."""

    values: NDArray[np.int64]
    share: NDArray[np.float64]
    share_se: NDArray[np.float64]


@dataclass(frozen=True)
class Estimate:
    """The theory at one share of broken links. Each `_se` is a standard error over populations.

    Attributes:
        D, C: Σ|I| and Σ|I|^γ per vehicle in the intact network; at γ = 1, C uses `congestion`.
        dP, dD, dC: Σ|I′ − I| and the changes of D and C, per broken link, in percent of D, D, C.
        C_terms: C again, from node and link terms.
        C_broken, C_broken_terms: Σ|I′|^γ per vehicle, from the flows and from the terms. This is
            what the diversion minimises, so at γ = 1 it is the distance and not the score.
        inflow, inflow_broken: the flow into destinations per vehicle.
        stranded: the share of vehicles that the broken links cut off, so 1 − `inflow_broken`.
            They are left out of I′.
        joint: P(I, I′), whose values have two columns.
        flow, flow_broken, change: P(I), P(I′) and P(ΔI = I′ − I). A link points either way with
            equal chance, so these and `joint` are symmetric about zero.
        load, load_broken: P(|I|) and P(|I′|).
    """

    D: float
    D_se: float
    C: float
    C_se: float
    dP: float
    dP_se: float
    dD: float
    dD_se: float
    dC: float
    dC_se: float
    C_terms: float
    C_terms_se: float
    C_broken: float
    C_broken_se: float
    C_broken_terms: float
    C_broken_terms_se: float
    inflow: float
    inflow_se: float
    inflow_broken: float
    inflow_broken_se: float
    stranded: float
    joint: Distribution
    flow: Distribution
    flow_broken: Distribution
    change: Distribution
    load: Distribution
    load_broken: Distribution

    def scalars(self) -> dict[str, float]:
        """Everything but the distributions, as a row of a table."""
        return {f.name: getattr(self, f.name) for f in fields(self) if f.type is float}


def estimate(
    ensemble: Ensemble, populations: Sequence[Mapping[str, NDArray]], nodes: int
) -> Estimate:
    """Average independent populations at one share of broken links.

    Args:
        ensemble: the one that they were run for.
        populations: records of `run_population`, each with its first axis removed.
        nodes: the N for which the share is B = share·N⟨k⟩/2 links. dP, dD and dC go as 1/N.

    Raises:
        InputError: if there are fewer than two populations, their shares differ, or together they
            show a drift that none showed alone.
    """
    checked("ensemble", ensemble, Ensemble)
    if not isinstance(populations, Collection) or not all(
        isinstance(population, Mapping) and np.ndim(population.get("broken", ())) == 0
        for population in populations
    ):
        raise InputError("populations must be a list of records for one share each, from one_share")
    if len(populations) < 2:
        raise InputError(f"a standard error needs two populations or more, not {len(populations)}")
    shares = {float(population["broken"]) for population in populations}
    if len(shares) > 1:
        raise InputError(f"the populations are for different shares of links: {sorted(shares)}")
    _check_nodes(nodes)
    broken = shares.pop()
    arrivals = np.array([_arrivals(ensemble, population) for population in populations])
    check_together(arrivals, np.array([population["drift"] for population in populations]))

    rows = [quantities(ensemble, population, nodes) for population in populations]
    scalars = {"stranded": ensemble.stranded(broken)}
    for name in rows[0]:
        mean, error = _mean_and_error(np.array([row[name] for row in rows]))
        scalars |= {name: float(mean), f"{name}_se": float(error)}
    return Estimate(**scalars, **_distributions(populations))  # type: ignore[arg-type]


def estimates_for(
    ensemble: Ensemble,
    broken: Sequence[float],
    nodes: int,
    seed: int,
    effort: Effort = FULL,
    populations: int = POPULATIONS,
) -> list[Estimate]:
    """The estimate at each share of broken links, from populations run in turn on one core."""
    broken, populations = shares_of(broken), whole("populations", populations, least=2)
    _check_nodes(nodes)
    records = [run_population(ensemble, broken, seed, i, effort) for i in range(populations)]
    return [
        estimate(ensemble, [one_share(record, position) for record in records], nodes)
        for position in range(len(broken))
    ]


def _check_nodes(nodes: int) -> None:
    if not 1 <= real("nodes", nodes) < math.inf:
        raise InputError(f"nodes must be 1 or more, not {nodes}")


def _arrivals(ensemble: Ensemble, population: Mapping[str, NDArray]) -> NDArray[np.float64]:
    """The inflow to destinations over its known mean, intact and broken."""
    stranded = [ensemble.stranded(share) for share in (0, float(population["broken"]))]
    return population["inflow"] / (1 - np.array(stranded))


def quantities(
    ensemble: Ensemble, population: Mapping[str, NDArray], nodes: int
) -> dict[str, float]:
    """One population's estimates.

    Most of their noise is a slow swell of all flows together, which shows in the inflow to
    destinations. Dividing the flows by that, over its known mean, takes this noise out.
    """
    arrivals = _arrivals(ensemble, population)
    broken_links = float(population["broken"]) * nodes * ensemble.mean_degree / 2
    occur = population["link_shares"] > 0
    pairs = population["flow_pairs"][occur]
    links = population["link_shares"][occur] * ensemble.mean_degree / (2 * ensemble.rho)
    loads = np.abs(pairs) / arrivals

    def per_vehicle(values: NDArray[np.float64]) -> float:
        return float(np.sum(links * values))

    distance, cost = (per_vehicle(loads[:, 0] ** g) for g in (1, ensemble.scoring_gamma))
    percent = 100 / broken_links
    return {
        "D": distance,
        "C": cost,
        "dP": percent * per_vehicle(np.abs(pairs[:, 1] - pairs[:, 0])) / distance,
        "dD": percent * (per_vehicle(loads[:, 1]) / distance - 1),
        "dC": percent * (per_vehicle(loads[:, 1] ** ensemble.scoring_gamma) / cost - 1),
        "C_terms": population["cost_from_terms"][0],
        "C_broken": per_vehicle(loads[:, 1] ** ensemble.gamma),
        "C_broken_terms": population["cost_from_terms"][1],
        "inflow": population["inflow"][0],
        "inflow_broken": population["inflow"][1],
    }


def _distributions(populations: Sequence[Mapping[str, NDArray]]) -> dict[str, Distribution]:
    shares = np.concatenate([population["link_shares"] for population in populations])
    pairs = np.concatenate([population["flow_pairs"] for population in populations])
    owner = np.repeat(range(len(populations)), [len(p["link_shares"]) for p in populations])
    occur = shares > 0
    # Each link counts half in each of its two directions.
    pairs = np.concatenate([pairs[occur], -pairs[occur]]).astype(np.int64)
    shares, owner = np.tile(shares[occur] / 2, 2), np.tile(owner[occur], 2)

    def distribution(values: NDArray[np.int64], keys: NDArray[np.int64]) -> Distribution:
        distinct, first, column = np.unique(keys, return_index=True, return_inverse=True)
        table = np.zeros((len(populations), len(distinct)))
        np.add.at(table, (owner, column), shares)
        return Distribution(values[first], *_mean_and_error(table))

    before, after = pairs.T
    marginals = {
        "flow": before,
        "flow_broken": after,
        "change": after - before,
        "load": np.abs(before),
        "load_broken": np.abs(after),
    }
    joint = distribution(pairs, before * (np.ptp(after) + 1) + after)
    return {"joint": joint} | {name: distribution(v, v) for name, v in marginals.items()}


def _mean_and_error(samples: NDArray[np.float64]) -> tuple[NDArray, NDArray]:
    return samples.mean(axis=0), samples.std(axis=0, ddof=1) / np.sqrt(len(samples))
