# Each target first makes .venv and installs what it needs there.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
NEW_ENOUGH := import sys; sys.exit(sys.version_info < (3, 11))

.PHONY: run test check

run: $(VENV)/lab-installed
	$(BIN)/python contagion.py --seed 1 $(ARGS)

test: $(VENV)/dev-installed
	$(BIN)/python -m pytest -n auto --maxprocesses 4 $(ARGS)

check: $(VENV)/dev-installed
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/python -m mypy

# A working .venv is kept. One that was made by too old a Python is made again.
$(VENV)/lab-installed: pyproject.toml
	@if ! $(BIN)/python -c "import pip; $(NEW_ENOUGH)" 2>/dev/null; then \
	    $(PYTHON) -c "$(NEW_ENOUGH)" || { \
	        echo "error: Contagion needs Python 3.11 or later, and $(PYTHON) is not that." \
	            "Name a newer one, as in: make run PYTHON=python3.12" >&2; exit 2; }; \
	    $(BIN)/python -c "$(NEW_ENOUGH)" 2>/dev/null || ! [ -f $(VENV)/pyvenv.cfg ] || again=--clear; \
	    $(PYTHON) -m venv $$again $(VENV); \
	fi
	$(BIN)/python -m pip install --quiet -e ".[lab]"
	touch $@

$(VENV)/dev-installed: $(VENV)/lab-installed
	$(BIN)/python -m pip install --quiet -e ".[lab,cluster,dev]"
	touch $@
