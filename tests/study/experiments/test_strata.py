"""Stratified closures against the mean over all closures."""

import itertools
from collections import Counter

import numpy as np
import pytest
from scipy import stats
from studying import study, table

from cavroute import PowerCost, divert, equilibrium, optimize
from cavroute.study.experiments import strata, stratified
from cavroute.study.experiments.instances import Instance, realize
from cavroute.study.experiments.kinds import Baselines, Closures, Stratified
from cavroute.study.experiments.simulate import simulate

SMALL = Instance("regular", 8, 1, 3, 5)
COLUMNS = ("flow_change", "distance_after", "cost_after")


def experiment(kind=Stratified, instance=SMALL, **changes):
    fields = {"seed": 3, "solver": "exact", "congestion": 2, "broken": [1], "distance": [0]}
    return kind(**instance._asdict() | fields | {"gamma": [2]} | changes)


def over_all_orders(drawn, count, gamma):
    """The exact mean of each of `COLUMNS`, and of P(|I′|), by the rule that skips bridges."""
    before = optimize(drawn.network, drawn.demand, drawn.destinations, PowerCost(2))
    chances = Counter({(): 1.0})
    for _ in range(count):
        longer = Counter()
        for closed, chance in chances.items():
            sets = [
                sorted({*closed, link}) for link in range(len(before.flow)) if link not in closed
            ]
            sets = [s for s in sets if len(drawn.removable(np.array(s), len(s))) == len(s)]
            longer.update({tuple(s): chance / len(sets) for s in sets})
        chances = longer
    rows = []
    for closed in chances:
        after = divert(before, closed_links=closed, objective="cost" if gamma > 1 else "shortest")
        load = abs(after.flow)
        sums = [abs(after.flow - before.flow).sum(), load.sum(), after.total_cost]
        rows.append([*sums, *np.bincount(load, minlength=64)])
    return np.average(rows, axis=0, weights=list(chances.values()))


def measured(record, place=0):
    return np.array([*(record[name][place] for name in COLUMNS), *record["flow_counts"][place]])


@pytest.mark.parametrize(
    "marked, links, count", [(3, 150, 10), (5, 7, 4), (4, 4, 2), (15, 10**6, 5)]
)
def test_the_weights_are_hypergeometric(marked, links, count):
    chances = strata.hypergeometric(marked, links, count)
    expected = stats.hypergeom(links, marked, count).pmf(range(len(chances)))
    np.testing.assert_allclose(chances, expected, rtol=1e-8)
    assert expected.sum() == pytest.approx(1)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_over_all_throws_of_the_dice_every_order_is_equally_likely(count):
    """Every chance here is a multiple of a sixth, so six points stand for a uniform number."""
    links, ends, weights = np.arange(4), (2, 3, 4), Counter()
    shuffles = [np.array(order) for order in itertools.permutations(links)]
    for choice, arrangement, sixth in itertools.product(shuffles, shuffles, range(6)):
        dice = strata.Dice(choice, arrangement, np.full(4, (sixth + 0.5) / 6))
        for _, weight, order in strata.orders(links, ends, [count], dice):
            weights[tuple(order)] += weight / (24 * 24 * 6)
    assert list(weights.values()) == pytest.approx([1 / 24] * 24, rel=1e-9)


@pytest.mark.parametrize("gamma", [2, 1])
def test_with_a_stratum_for_each_link_the_mean_is_that_over_all_closures(gamma, monkeypatch):
    monkeypatch.setattr(strata, "class_ends", lambda links, *_: tuple(range(1, links + 1)))
    monkeypatch.setattr(strata, "LAST_STRATUM", 0)
    strata.strata.cache_clear()
    for index in range(3):
        record = simulate(experiment(gamma=[gamma]), index)
        expected = over_all_orders(realize(SMALL, 3, index), 1, gamma)
        np.testing.assert_allclose(measured(record), expected, atol=1e-12)
    strata.strata.cache_clear()


@pytest.mark.slow
def test_on_one_graph_the_estimates_average_to_the_mean_over_all_closures(monkeypatch):
    """At B = 4 of 12 links, the rule skips a link in about a third of the orders."""
    drawn = realize(SMALL, 3, 0)
    monkeypatch.setattr(stratified, "realize", lambda *_: drawn)
    cells = experiment(broken=[1, 2, 4], gamma=[2, 1])
    records = [simulate(cells, index) for index in range(400)]
    for (count, _, gamma), place in cells.cells.items():
        found = np.array([measured(record, place) for record in records])
        error = found.std(axis=0) / 20
        assert (
            abs(found.mean(axis=0) - over_all_orders(drawn, count, gamma)) <= 4 * error + 1e-9
        ).all()
        assert (error[:3] < 0.02 * found.mean(axis=0)[:3]).all()


def test_a_cell_depends_on_neither_the_solver_nor_the_other_cells():
    usual = Instance("regular", 40, 2, 3, 20)
    wide = experiment(
        instance=usual, solver="cavity", broken=range(1, 7), distance=[0, 2, 30], gamma=[1, 2, 2.5]
    )
    record = simulate(wide, 1)
    for (count, distance, gamma), place in wide.cells.items():
        alone = simulate(
            experiment(instance=usual, broken=[count], distance=[distance], gamma=[gamma]), 1
        )
        assert measured(alone).tolist() == measured(record, place).tolist()
        assert alone["used"][0] == (distance < 30)
    assert (record["sweeps_after"][record["used"]] > 0).all()


def test_repairs_are_counted(monkeypatch):
    monkeypatch.setattr("cavroute.solvers.flow.runs.SWEEP_BUDGET", 0)
    assert simulate(experiment(solver="cavity"), 0)["repaired"] == pytest.approx([1])


def test_the_other_baselines_are_those_of_the_same_closures_solved_afresh():
    usual = Instance("regular", 30, 1, 3, 20)
    record = simulate(Baselines(seed=3, congestion=2, broken=[2, 5], **usual._asdict()), 0)
    plain = simulate(experiment(Closures, usual, broken=[2, 5], gamma=[2, 1]), 0)
    assert record["cost_after"].tolist() == plain["cost_after"][::2].tolist()
    for name in ("cost_least_change", "cost_detour"):
        assert record[name].tolist() == plain[name][1::2].tolist()
    drawn = realize(usual, 3, 0)
    drivers = equilibrium(drawn.network, drawn.demand, drawn.destinations)
    afresh = [divert(drivers, closed_links=drawn.broken_links(b)).total_cost for b in (2, 5)]
    assert record["cost_selfish"].tolist() == afresh


@pytest.mark.slow
def test_the_scatter_over_seeds_matches_the_error_bars_and_is_far_below_plain(tmp_path):
    def run(seed, sampling, count):
        grid = {"nodes": 50, "broken": [1, 5], "gamma": 2}
        config = study(tmp_path, seed=seed, sampling=sampling, realizations=count, sweep=grid)
        return table(config, "sweep")

    tables = [run(seed, "stratified", 25) for seed in range(60)]
    plain = run(0, "plain", 1000)
    for name, gain in (("dP", 2), ("dD", 2), ("dC", 3)):
        means, errors = (np.array([t[name + part] for t in tables]) for part in ("", "_se"))
        typical = np.sqrt((errors**2).mean(axis=0))
        np.testing.assert_allclose(means.std(axis=0, ddof=1), typical, rtol=0.3)
        assert (gain * typical < plain[f"{name}_se"] * (1000 / 25) ** 0.5).all()
