PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo explore test coverage test-exhaustive lint bench docs gallery

demo: $(VENV)/.has-base
	$(BIN)/sweep run configs/doubly_reinforced.toml --out results/doubly_reinforced --overwrite

explore: $(VENV)/.has-base
	$(BIN)/sweep explore configs/doubly_reinforced.toml

test: $(VENV)/.has-test
	$(BIN)/pytest -q -n auto --maxprocesses 4

coverage: $(VENV)/.has-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4 --cov=sweep --cov-report=term:skip-covered

test-exhaustive: $(VENV)/.has-test
	$(BIN)/pytest -q -n auto --maxprocesses 4 -m exhaustive

lint: $(VENV)/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.has-dev $(VENV)/.has-bench
	$(BIN)/python -m benchmarks

docs: $(VENV)/.has-docs
	$(BIN)/python -m docs.tools.reference
	$(BIN)/sphinx-build --quiet --fail-on-warning --doctree-dir build/doctrees docs build/site
	@echo "Open build/site/index.html in a browser."

gallery: $(VENV)/.has-test
	$(BIN)/python -m docs.tools.gallery
	$(BIN)/python -m docs.tools.guide_pictures

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	@echo "Installing into $(VENV). The first time takes a minute or two."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".$(if $(filter base,$*),,[$*])"
	@touch $@
