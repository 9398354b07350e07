"""The plan of jobs, and what each asks of a scheduler."""

from collections import Counter
from pathlib import Path

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from running import ROOT, snakemake
from snakemake.utils import update_config

from cavroute.study.config.schema import Config, validate
from cavroute.study.execution import plan, resources
from cavroute.study.experiments import samples
from cavroute.study.experiments.kinds import Block
from cavroute.study.storage.catalogue import records_folder


def configured(**changes) -> Config:
    config = yaml.safe_load((ROOT / "config/config.yaml").read_text(encoding="utf-8"))
    update_config(config, {"results": "nowhere"} | changes)
    return validate(config)


def planned(config: Config, cores: int | None, group=samples.simulations) -> list[Block]:
    files = plan.Planner(config, cores).files([*group(config, config.sweep.cells())])
    return [Block.named(str(Path(f).relative_to(records_folder(config)))) for f in files]


def records(blocks: list[Block]) -> Counter:
    return Counter(
        (p, i) for s in blocks for p in s.experiment.cells for i in range(s.start, s.stop)
    )


GRIDS = st.fixed_dictionaries(
    {
        "broken": st.lists(st.integers(1, 4), min_size=1),
        "distance": st.lists(st.sampled_from(["any", 1, 2]), min_size=1),
        "gamma": st.lists(st.sampled_from([1, 1.5, 2]), min_size=1),
    }
)
RUNS = st.tuples(GRIDS, st.integers(2, 40), st.just("auto") | st.integers(2, 15), st.integers(1, 5))


@settings(deadline=None, max_examples=40)
@given(st.lists(RUNS, min_size=2, max_size=4), st.randoms())
def test_after_any_history_the_new_jobs_are_just_what_is_missing(tmp_path_factory, runs, random):
    results, have = tmp_path_factory.mktemp("plan"), []
    for grid, count, size, cores in runs:
        config = configured(results=str(results), realizations=count, block=size, sweep=grid)
        points = {(cell.broken, cell.distance, cell.gamma) for cell in config.sweep.cells()}
        wanted = {(point, index) for point in points for index in range(count)}
        blocks = planned(config, cores)
        new = [block for block in blocks if block not in have]
        assert wanted <= records(blocks).keys()
        assert records(new) == Counter(wanted - records(have).keys())
        for block in random.sample(new, len(new) * 2 // 3):  # the others never finish
            path = results / "records" / block.name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()
            have.append(block)


@pytest.mark.parametrize("cores", [1, 2, 3, 5, 6, 64])
@pytest.mark.parametrize("ranks", [1, 2, 4])
def test_every_core_gets_work(cores, ranks):
    each = plan.ranks_on(cores, ranks)
    assert each <= ranks and cores % each == 0
    assert each == ranks or cores % ranks
    assert len(planned(configured(ranks=ranks, realizations=10_000), cores)) * each >= cores


@pytest.mark.slow
def test_three_cores_run_three_jobs(folder):
    rehearsal = snakemake(folder, "sweep", "--dry-run", "--cores", 3).stdout
    assert rehearsal.count("tasks=1,") == rehearsal.count("rule simulate:") == 3


def test_queued_jobs_are_sized_by_their_work():
    assert len(planned(configured(), None)) == 1
    large = planned(configured(sweep={"nodes": 10_000}), None)
    assert len(large) > 10
    assert max(resources.minutes(block, 2) for block in large) < 120


@pytest.mark.parametrize("cores", [2, None])
def test_a_thousand_cells_stay_within_a_schedulers_limits(cores):
    grid = {"rho": [n / 100 for n in range(1, 51)], "broken": list(range(1, 11))}
    config = configured(realizations=10_000, sweep=grid)
    blocks = planned(config, cores)
    assert len(config.sweep.cells()) == 1000
    assert len(blocks) <= 1000
    assert sum((s.stop - s.start) * len(s.experiment.cells) for s in blocks) == 1000 * 10_000


def test_the_slurm_plugin_can_name_a_folder_after_any_job():
    grid = {"nodes": 1_000_000, "destinations": 100_000, "broken": list(range(10_000, 10_030))}
    grid |= {"gamma": [1 + n / 7 for n in range(5)], "distance": [*range(1, 4)]}
    config = configured(seed=2**63 - 1, congestion=7 / 3, realizations=2, sweep=grid)
    blocks = planned(config, None)
    assert len(records(blocks)) == 2 * len(config.sweep.cells())
    assert max(len(f"{block.experiment.folder}/99999998-100000000") for block in blocks) <= 255


@pytest.mark.parametrize(
    "change",
    [{"seed": 2}, {"congestion": 3}]
    + [{"theory": {key: 99}} for key in ("size", "settle", "measure")]
    + [{"sweep": {key: 4}} for key in ("k", "destinations", "gamma", "broken")],
    ids=str,
)
def test_what_changes_the_theory_changes_its_files(change):
    before, after = (planned(c, 2, samples.theories) for c in (configured(), configured(**change)))
    assert not {block.name for block in before} & {block.name for block in after}


def test_requests_grow_with_the_work_and_on_a_retry():
    (small,) = planned(configured(), None)
    large = small._replace(stop=1_000_000)
    extra = [resources.minutes(large, ranks) - resources.START_MINUTES for ranks in (1, 2)]
    assert extra[0] == pytest.approx(2 * extra[1], abs=1)
    assert resources.minutes(small, 2) < resources.minutes(large, 2)
    assert resources.megabytes(small) < resources.megabytes(large)
    assert resources.minutes(large, 2, attempt=3) == 4 * resources.minutes(large, 2)
    assert resources.megabytes(large, attempt=2) == 2 * resources.megabytes(large)
