"""Files to read, and the commands run in this process."""

import csv
import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from cavroute.cli import main

ROOT = Path(__file__).parents[2]


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def data():
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the published networks are not in ../shared/data")
    return folder


@pytest.fixture
def town():
    return ROOT / "examples" / "town"


class Results:
    """What a command printed, and what is in its folder."""

    def __init__(self, outcome, folder):
        self.status, self.printed, self.errors = outcome.exit_code, outcome.stdout, outcome.stderr
        self.folder = folder

    @property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_bytes())

    def rows(self, name):
        with (self.folder / name).open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    def files(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir()}


@pytest.fixture
def run(tmp_path):
    def run(*arguments, out=tmp_path / "out", status=0):
        words = [str(word) for word in (*arguments, "--out", out)]
        results = Results(CliRunner().invoke(main, words, catch_exceptions=False), out)
        assert results.status == status, results.errors
        return results

    return run


@pytest.fixture
def no_maps(monkeypatch):
    """Drawing takes most of a small run, so tests of the numbers leave it out."""
    for name in ("draw_diversion", "draw_ranking"):
        monkeypatch.setattr(f"cavroute.cli.road_runs.{name}", lambda path, *_: path.touch())
