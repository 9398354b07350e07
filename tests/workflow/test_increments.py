"""A change to the config computes what is new, all of it, and nothing else."""

from pathlib import Path

import pandas as pd
import pytest
from running import snakemake
from watching import GRID, STUDY, SUMMARY, blocks, summary

from cavroute import load_records

pytestmark = pytest.mark.slow


def new_records(folder: Path, changes: dict) -> pd.DataFrame:
    """Run with these changes, check that no block is redone, and load the new ones."""
    before = blocks(folder)
    snakemake(folder, SUMMARY, "--cores", 1, config=STUDY | {"block": "auto"} | changes)
    assert before.items() < blocks(folder).items()
    return pd.concat(map(load_records, blocks(folder).keys() - before.keys()))


def test_more_realizations_add_only_the_new_ones(finished, undisturbed, tmp_path):
    assert set(new_records(finished, {"realizations": 24}).realization) == set(range(12, 24))
    at_once = {"realizations": 24, "block": 24, "ranks": 1}
    snakemake(tmp_path / "at once", SUMMARY, config=STUDY | at_once)
    assert summary(finished) == summary(tmp_path / "at once") != summary(undisturbed)

    kept = blocks(finished)
    snakemake(finished, SUMMARY, config=STUDY)
    assert summary(finished) == summary(undisturbed)
    assert blocks(finished) == kept


@pytest.mark.parametrize(("axis", "values"), [("rho", [0.5, 0.2]), ("broken", [1, 2, 3])])
def test_a_new_value_adds_only_its_cells(axis, values, finished, undisturbed):
    assert set(new_records(finished, {"sweep": GRID | {axis: values}})[axis]) == {values[-1]}
    assert set(summary(undisturbed).splitlines()) < set(summary(finished).splitlines())


@pytest.mark.parametrize("change", [{"seed": 2}, {"congestion": 3}], ids=str)
def test_stale_results_are_never_used(change, finished, undisturbed):
    assert len(new_records(finished, change)) == len(load_records(undisturbed))
    assert summary(finished) != summary(undisturbed)
    snakemake(finished, SUMMARY, config=STUDY)
    assert summary(finished) == summary(undisturbed)


def test_ranks_and_resources_recompute_nothing(finished):
    changes = {"ranks": 3, "block": 5, "launcher": "false", "account": "a", "partition": "p"}
    options = ["--cores", 3, "--set-resources", "simulate:runtime=99"]
    again = snakemake(finished, SUMMARY, *options, config=STUDY | changes)
    assert "Nothing to be done" in again.stderr
