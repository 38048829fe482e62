PYTHON ?= python3
BIN := .venv/bin
STUDY ?= config/island.yaml
JOBS ?= all
ONLY ?= $(if $(filter config/island.yaml,$(STUDY)),base)

.PHONY: run figures test lint setup schema pins

# Of the default study, the front alone. Its scenarios and sensitivity come with `make figures`.
run: setup
	$(BIN)/hubfront run $(STUDY) $(ONLY:%=--only %) $(if $(filter all,$(JOBS)),,-j $(JOBS))

figures: setup
	$(BIN)/python -m benchmarks.papers $(STUDIES)

test: setup
	$(BIN)/pytest -n 2 --dist loadgroup

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile rules
	$(BIN)/lint-imports

setup: .venv/ready

# Without compiled bytecode, every job would start more than twice as slowly.
.venv/ready: envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "hubfront needs Python 3.11 or newer: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --compile --constraint envs/requirements.txt --editable '.[dev]'
	$(BIN)/python -m compileall -q src
	touch $@

schema: setup
	$(BIN)/python -m hubfront.study.reference

pins:
	$(BIN)/pip list --format freeze --exclude hubfront --exclude pip --exclude setuptools > envs/requirements.txt
