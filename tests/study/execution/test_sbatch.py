"""What `cavroute study --sbatch` asks for. tests/workflow/test_slurm.py sees it granted."""

import json
from pathlib import Path

import pytest

from cavroute import InputError
from cavroute.study.execution import sbatch
from cavroute.study.execution.allocation import Allocation
from cavroute.study.execution.options import read


@pytest.fixture(autouse=True)
def here(folder, monkeypatch):
    monkeypatch.chdir(folder)
    monkeypatch.delenv("SNAKEMAKE_PROFILE", raising=False)


@pytest.fixture
def site(monkeypatch):
    resources = {"slurm_account": "p-12", "slurm_partition": "long"}
    Path("site").mkdir()
    profile = {"executor": "slurm", "jobs": 500, "default-resources": resources}
    Path("site/config.yaml").write_text(json.dumps(profile))
    monkeypatch.setenv("SNAKEMAKE_PROFILE", "site")


def flags(words, own=""):
    return " ".join(sbatch.flags_for(read(words.split()), own))


@pytest.mark.parametrize(
    ("words", "own", "expected"),
    [
        ("", "", "--ntasks=2"),
        ("-c 64", "-t 9", "--ntasks=64 -t 9"),
        ("-j 5", "", "--ntasks=5"),
        ("-call", "", "--exclusive --nodes=1"),
        ("-j unlimited", "-N3", "--exclusive -N3"),
        ("", "--nodes 2 --ntasks-per-node=8", "--nodes 2 --ntasks-per-node=8"),
    ],
)
def test_the_size_of_the_job(words, own, expected):
    assert flags(words, own) == expected


def test_a_sites_profile_is_named_and_keeps_its_account(site):
    with pytest.raises(InputError, match=r"site, which SNAKEMAKE_PROFILE names.*--executor local"):
        flags("")
    assert flags("--executor local") == "--account=p-12 --partition=long --ntasks=2"
    assert flags("--executor local --config account=mine").startswith("--account=mine --part")
    forced = "--executor local --config account=mine --set-resources simulate:slurm_account=7"
    assert flags(forced).startswith("--account=7 ")


@pytest.mark.parametrize(("own", "message"), [("time=5", "not an option"), ("-J 'a", "quotation")])
def test_faulty_options_for_sbatch_are_refused(own, message):
    with pytest.raises(InputError, match=message):
        flags("", own)


def test_the_cpus_of_unequal_nodes():
    assert Allocation({"SLURM_JOB_CPUS_PER_NODE": "32(x2),8,1(x3)"}).cpus == [32, 32, 8, 1, 1, 1]
