"""What Snakemake's users expect of any workflow: modules, logs and profiles of their own."""

import json
import sys

import pytest
from running import ROOT, run, snakemake
from watching import CAVROUTE, GRID, STUDY, SUMMARY, blocks, ranks_in, summary

pytestmark = pytest.mark.slow

MAIN = """
module closures:
    snakefile: {snakefile!r}
    config: {config}
    {more}

rule mine:
    input: {summary!r}, "results/sweep/summary.png"
    output: "copy.csv"
    shell: "cp {{input[0]}} {{output}}"

use rule * from closures as closures_*

onstart:
    closures.onstart()
"""


def as_module(folder, *words, more="", check=True):
    config = json.dumps(STUDY | {"block": 12})
    given = {"snakefile": str(ROOT / "Snakefile"), "config": config, "summary": SUMMARY}
    (folder / "Snakefile").write_text(MAIN.format(**given, more=more))
    words = ("--cores", 2, *words, "--config", "theirs=1")
    return run(folder, sys.executable, "-m", "snakemake", *words, check=check)


def test_the_workflow_serves_as_a_module(folder, undisturbed):
    done = as_module(folder)
    assert (folder / "copy.csv").read_text() == summary(undisturbed)
    assert [len(ranks) for ranks in ranks_in(folder)] == [2]
    assert (folder / "results/.lock").exists() and "Note:" not in done.stderr
    assert "Nothing to be done" in as_module(folder, "--set-threads", "closures_simulate=1").stderr
    paper = as_module(folder, "closures_all", "closures_fig7", "--dry-run", "-p").stdout
    assert "rule closures_report" in paper and "closures_download_england" in paper


def test_a_prefix_is_refused(folder):
    failure = as_module(folder, more='prefix: "sub"', check=False)
    assert failure.returncode == 2 and "Set the config key `results`" in failure.stderr


def test_every_rule_that_runs_a_command_has_a_log(folder):
    lints = snakemake(folder, "--lint", check=False).stderr
    assert "Lints for rule simulate" in lints  # it names no conda environment
    assert "No log directive" not in lints


def test_a_users_default_profile_adds_to_ours_or_else_is_pointed_out(finished):
    (finished / "profiles/default").mkdir(parents=True)
    (finished / "profiles/default/config.yaml").write_text("printshellcmds: true\n")
    (finished / SUMMARY).unlink()
    plain = snakemake(finished, SUMMARY, config=STUDY).stderr
    assert "profiles/default is not in use" in plain and "nolock: true" in plain

    (finished / SUMMARY).unlink()
    (finished / ".snakemake/locks").mkdir(exist_ok=True)
    (finished / ".snakemake/locks/0.output.lock").write_text(f"{SUMMARY}\n")  # as a kill leaves it
    ours = run(finished, *CAVROUTE, "study", SUMMARY, "--configfile", "test.json").stderr
    assert "cavroute.cli.rules tabulate" in ours and "Note:" not in ours


def test_many_small_blocks_run_on_one_rank_each_and_give_the_same_numbers(folder, undisturbed):
    grid = GRID | {"rho": [0.2, 0.3, 0.4, 0.5]}
    snakemake(folder, SUMMARY, config=STUDY | {"block": "auto", "sweep": grid})
    assert [len(ranks) for ranks in ranks_in(folder)] == [1] * len(blocks(folder)) == [1] * 4
    assert set(summary(undisturbed).splitlines()) < set(summary(folder).splitlines())
