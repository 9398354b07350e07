PYTHON ?= python3
CORES ?= all
BIN := .venv/bin

.PHONY: quick paper setup test lint bench

quick: setup
	CAVROUTE_COMMAND=$(BIN)/snakemake $(BIN)/snakemake -c $(CORES) --configfile config/quick.yaml

paper: setup
	CAVROUTE_COMMAND=$(BIN)/snakemake $(BIN)/snakemake -c $(CORES)

setup: .venv/installed

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --editable ".[mpich,dev]"
	touch $@

test: setup
	$(BIN)/pytest

lint: setup
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

bench: setup
	$(BIN)/python benchmarks/solvers.py
