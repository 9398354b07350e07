"""Both routes into a real SLURM. `make test-slurm` runs these beside a throwaway one."""

import json
import os
import sys
from pathlib import Path

import pytest
from running import PATIENCE, ROOT, run, snakemake
from watching import (
    CAVROUTE,
    EAGER,
    STUDY,
    SUMMARY,
    blocks,
    halt_a_rank,
    started,
    summary,
    until,
)

pytestmark = pytest.mark.slurm

QUEUED = (*CAVROUTE, "study", SUMMARY, "--profile", "slurm", *EAGER)
SITE = {"account": "physics", "partition": "other"}
PMI2 = "srun --mpi=pmi2"
FIELDS = {"id": "%i", "state": "%T", "account": "%a", "partition": "%P", "cpus": "%C"}
FIELDS |= {"limit": "%l", "memory": "%m", "folder": "%Z"}


@pytest.fixture(autouse=True, scope="session")
def never_a_real_cluster():
    if not os.environ.get("THROWAWAY_SLURM"):
        pytest.fail("run these with `make test-slurm`, which starts a cluster for them")


def configure(folder: Path, **changes) -> None:
    (folder / "cavroute.yaml").write_text(json.dumps(STUDY | changes))


def jobs(folder: Path) -> list[dict[str, str]]:
    """All that were submitted from this folder, oldest first."""
    form = "--format=" + "|".join(FIELDS.values())
    lines = run(folder, "squeue", "--noheader", "--states=all", "--sort=i", form).stdout
    found = [dict(zip(FIELDS, line.split("|"), strict=True)) for line in lines.splitlines()]
    return [job for job in found if job["folder"] == str(folder.resolve())]


def busy(folder: Path) -> bool:
    return any(job["state"] in ("PENDING", "RUNNING", "COMPLETING") for job in jobs(folder))


def outcome(folder: Path) -> str:
    """Wait for the last job, and return its state."""
    until(lambda: not busy(folder))
    print(*(log.read_text() for log in folder.glob("slurm-*.out")))
    return jobs(folder)[-1]["state"]


@pytest.mark.parametrize(("launcher", "ranks"), [("mpiexec", 2), (PMI2, 2), (PMI2, 1)])
def test_the_profile_queues_the_blocks_and_nothing_else(launcher, ranks, folder, undisturbed):
    configure(folder, launcher=launcher, ranks=ranks, block=6, **SITE)
    run(folder, *QUEUED)
    assert summary(folder) == summary(undisturbed)
    asked = [(job["account"], job["partition"], job["cpus"]) for job in jobs(folder)]
    assert asked == [("physics", "other", str(ranks))] * 2


def test_plain_snakemake_queues_the_theory(folder, tmp_path):
    theory = {"populations": 2, "size": 512, "settle": 200, "measure": 200}
    config = {"sweep": {"destinations": 10, "broken": 2, "gamma": 2}, "theory": theory}
    snakemake(tmp_path, "theory", config=config)
    queued = ("--profile", ROOT / "slurm", "-j", 9, *EAGER)
    snakemake(folder, "theory", *queued, config=config | {"ranks": 1})
    table = "results/theory/summary.csv"
    assert (folder / table).read_text() == (tmp_path / table).read_text()
    assert [job["partition"] for job in jobs(folder)] == ["main"]


def test_plain_srun_is_caught(folder):
    configure(folder, launcher="srun", block=12)
    failure = run(folder, *QUEUED, "--retries", 0, check=False)
    assert failure.returncode != 0
    assert "world of 1. The config key `launcher`" in failure.stderr
    assert not blocks(folder)


def test_a_folder_that_the_plugin_would_garble_is_refused(tmp_path):
    folder = tmp_path / "Ann's $5"
    folder.mkdir()
    failure = run(folder, *QUEUED, check=False)
    assert failure.returncode == 2
    assert "Rename the folder" in failure.stderr
    assert not jobs(folder)


def test_a_job_out_of_time_is_tried_again_with_more(folder, undisturbed):
    configure(folder, block=12)
    with started(folder, *QUEUED) as process:
        halt_a_rank(folder, lambda: process.poll() is None, finished=0)
        run(folder, "scontrol", "update", f"JobId={jobs(folder)[0]['id']}", "EndTime=now+10")
        assert process.wait(PATIENCE) == 0
    assert summary(folder) == summary(undisturbed)
    first, second = jobs(folder)
    assert (first["state"], second["state"]) == ("TIMEOUT", "COMPLETED")
    assert "runtime=11," in (folder / "log").read_text()
    assert second["limit"] == "22:00"
    assert int(second["memory"].rstrip("M")) == 2 * int(first["memory"].rstrip("M"))


@pytest.mark.parametrize("launcher", ["mpiexec", PMI2])
def test_one_allocation_runs_blocks_side_by_side(launcher, folder, undisturbed):
    configure(folder, launcher=launcher, **SITE)
    run(folder, *CAVROUTE, "study", "--sbatch", SUMMARY, "-c", 4)
    rank = halt_a_rank(folder, lambda: busy(folder), finished=0)
    until(lambda: len(blocks(folder)) == 2 or not busy(folder))
    rank.resume()
    assert outcome(folder) == "COMPLETED"
    assert summary(folder) == summary(undisturbed)
    (job,) = jobs(folder)
    assert (job["account"], job["partition"], job["cpus"]) == ("physics", "other", "4")


def test_a_cancelled_allocation_is_finished_by_the_next(folder, undisturbed):
    configure(folder)
    (folder / ".venv").symlink_to(sys.prefix)  # as in a checkout
    submit = ("sbatch", ROOT / "slurm/study.sbatch", SUMMARY)
    run(folder, *submit)
    halt_a_rank(folder, lambda: busy(folder))
    run(folder, "scancel", jobs(folder)[0]["id"])
    assert outcome(folder) == "CANCELLED"
    kept = blocks(folder)
    assert not (folder / SUMMARY).exists()

    run(folder, *submit)
    assert outcome(folder) == "COMPLETED"
    assert summary(folder) == summary(undisturbed)
    assert kept.items() <= blocks(folder).items()
