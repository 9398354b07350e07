import shutil
from pathlib import Path

import pytest
from cluster.watching import STUDY, SUMMARY
from running import snakemake


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The folder of a local run of the small study. It is shared, so no test changes it."""
    folder = tmp_path_factory.mktemp("undisturbed")
    snakemake(folder, SUMMARY, config=STUDY)
    return folder


@pytest.fixture
def folder(tmp_path: Path) -> Path:
    """An empty folder with an awkward name."""
    path = tmp_path / "a new $study"
    path.mkdir()
    return path


@pytest.fixture
def finished(undisturbed: Path, folder: Path) -> Path:
    """A copy of the undisturbed run."""
    return shutil.copytree(undisturbed, folder, dirs_exist_ok=True)
