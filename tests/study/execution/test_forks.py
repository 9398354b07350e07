"""A job gives the same output and status in a fork of the server as in a process of its own."""

import os
import sys

import pytest
from running import run

JOB = """
import os, click
IMPORTED_BY = os.getpid()

@click.command()
@click.argument("ending")
def main(ending):
    print(os.path.basename(os.getcwd()), "forked" if IMPORTED_BY != os.getpid() else "alone")
    click.echo("a note", err=True)
    exec(ending)
"""
WORKFLOW = """
import subprocess, sys
from cavroute.study.execution import forks
{before}
job = [sys.executable, "-m", "cavroute.study.execution.call", "job", sys.argv[1]]
sys.exit(subprocess.run(job, cwd="elsewhere").returncode)
"""
SERVE = 'forks.start(["job"], [])'


def outcome(folder, before, ending):
    (folder / "job.py").write_text(JOB)
    for name in ("elsewhere", "tmp"):
        (folder / name).mkdir()
    env = os.environ | {"PYTHONPATH": str(folder), "TMPDIR": "tmp"}
    script = WORKFLOW.format(before=before)
    done = run(folder, sys.executable, "-c", script, ending, check=False, env=env)
    assert not list((folder / "tmp").iterdir())
    return done


@pytest.fixture
def short(tmp_path_factory):
    """A socket's path can have only about a hundred characters."""
    return tmp_path_factory.mktemp("f")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the server")
@pytest.mark.parametrize(("before", "where"), [(SERVE, "forked"), ("", "alone")])
@pytest.mark.parametrize(
    ("ending", "status", "message"),
    [("pass", 0, ""), ("raise SystemExit(2)", 2, ""), ("1 / 0", 1, "ZeroDivisionError")],
)
def test_output_and_status_reach_the_caller(before, where, ending, status, message, short):
    done = outcome(short, before, ending)
    assert (done.returncode, done.stdout) == (status, f"elsewhere {where}\n")
    assert done.stderr.startswith("a note\n") and message in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the server")
def test_a_killed_fork_fails_its_job(short):
    done = outcome(short, SERVE, "os.kill(os.getpid(), 9)")
    assert done.returncode == 1 and "was killed" in done.stderr


def test_a_job_runs_by_itself_if_the_server_dies(short):
    done = outcome(short, 'forks.start(["no_such_module"], [])', "pass")
    assert (done.returncode, done.stdout) == (0, "elsewhere alone\n")
