# Each target first makes .venv and installs what it needs there.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
NEW_ENOUGH := import sys; sys.exit(sys.version_info < (3, 11))

FRONTEND := classroom/page/frontend
NPM := PATH="$(abspath $(BIN)):$$PATH" npm

.PHONY: run web test check

run: $(VENV)/lab-installed
	$(BIN)/python contagion.py --seed 1 $(ARGS)

web: $(VENV)/web-installed
	$(BIN)/python contagion.py --lesson examples/lessons/1-growth.md --web contagion.html

# The tests start many processes. Without cached bytecode, each would compile the project again.
test: $(VENV)/dev-installed
	PYTHONDONTWRITEBYTECODE= $(BIN)/python -m pytest -n auto --maxprocesses 4 $(ARGS)

check: $(VENV)/dev-installed
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/python -m mypy
	cd $(FRONTEND) && $(NPM) run --silent check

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

$(VENV)/web-installed: $(VENV)/lab-installed
	$(BIN)/python -m pip install --quiet -e ".[web]"
	touch $@

$(VENV)/dev-installed: $(VENV)/lab-installed $(FRONTEND)/package-lock.json
	$(BIN)/python -m pip install --quiet -e ".[lab,cluster,web,dev]"
	cd $(FRONTEND) && $(NPM) ci --silent --ignore-scripts --no-audit --no-fund
	touch $@
