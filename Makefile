# Each target first makes .venv and installs what it needs there.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: run test check

run: $(VENV)/lab-installed
	$(BIN)/python contagion.py --seed 1 $(ARGS)

test: $(VENV)/dev-installed
	$(BIN)/python -m pytest -n auto --maxprocesses 4 $(ARGS)

check: $(VENV)/dev-installed
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/python -m mypy

$(VENV)/lab-installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet -e ".[lab]"
	touch $@

$(VENV)/dev-installed: $(VENV)/lab-installed
	$(BIN)/python -m pip install --quiet -e ".[lab,cluster,dev]"
	touch $@
