"""Real Snakemake, run on this checkout's workflow in a folder of the test's own."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
PATIENCE = 900  # seconds: only so that a hang fails, and never what a test measures


def command(folder: Path, *args: object, config: dict[str, Any] | None = None) -> list[str]:
    """Snakemake's command line, on two cores unless `args` say otherwise."""
    words = [sys.executable, "-m", "snakemake", *map(str, args), "-s", str(ROOT / "Snakefile")]
    if not {"-j", "--jobs", "-c", "--cores"} & set(words):
        words += ["--cores", "2"]
    folder.mkdir(parents=True, exist_ok=True)
    if config is not None:
        (folder / "test.json").write_text(json.dumps(config))
        words += ["--configfile", "test.json"]
    return words


def run(
    folder: Path, *words: object, check: bool = True, env: dict[str, str] | None = None
) -> subprocess.CompletedProcess[str]:
    """Run any command. With `check`, a failure shows all that it printed."""
    done = subprocess.run(
        list(map(str, words)), cwd=folder, env=env, capture_output=True, text=True, timeout=PATIENCE
    )
    assert not (check and done.returncode), f"{words} failed:\n{done.stdout}\n{done.stderr}"
    return done


def snakemake(
    folder: Path, *args: object, config: dict[str, Any] | None = None, check: bool = True
) -> subprocess.CompletedProcess[str]:
    """Run the workflow in `folder`, with `config` laid over the defaults."""
    return run(folder, *command(folder, *args, config=config), check=check)
