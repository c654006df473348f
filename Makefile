PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: run test lint bench pictures reference

run: $(INSTALLED)
	$(BIN)/mcviz serve $(ARGS)

test: $(INSTALLED)-test
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: $(INSTALLED)-test $(INSTALLED)-lint node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

bench: $(INSTALLED)-test
	$(BIN)/python -m tests.benchmarks $(ARGS)

pictures: $(INSTALLED)-test
	$(BIN)/python -m scripts.pictures

reference: $(INSTALLED)
	$(BIN)/python -m scripts.reference

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else "mcviz needs Python 3.11 or later. Name one with: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

$(INSTALLED): requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable .
	@touch $@

$(INSTALLED)-%: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable '.[$*]'
	@touch $@ $(INSTALLED)

node_modules: package-lock.json
	npm ci --no-audit --no-fund
	@touch $@
