PYTHON ?= python3
BIN := .venv/bin
STUDY ?= config/island.yaml
JOBS ?= all
ONLY ?= $(if $(filter config/island.yaml,$(STUDY)),base)
LOWEST ?= .venv/lowest
# Between them and hamlet, these call on every dependency.
LOWEST_TESTS ?= tests/series/test_series.py tests/series/test_readers.py tests/series/test_holidays.py tests/series/test_download.py \
	tests/assess/test_sensitivity.py tests/workflow/test_platforms.py::test_a_network_is_kept_whole_under_any_path \
	tests/time/test_time.py::test_clustering_is_repeatable_and_keeps_the_mean \
	tests/solve/test_interior_point.py::test_any_duals_give_a_true_bound

.PHONY: run bench bench-long figures test lowest lint setup schema pins

# Of the default study, the front alone. Its scenarios and sensitivity come with `make figures`.
run: setup
	$(BIN)/hubfront run $(STUDY) $(ONLY:%=--only %) $(if $(filter all,$(JOBS)),,-j $(JOBS))

# Both rewrite their tables in docs/benchmarks.md. Nothing else should run meanwhile.
bench: setup
	$(BIN)/python -m benchmarks.quick

bench-long: setup
	$(BIN)/python -m benchmarks.long $(ROWS)

figures: setup
	$(BIN)/python -m benchmarks.papers $(STUDIES)

test: setup
	$(BIN)/pytest -n 2 --dist loadgroup

# Each dependency at its lower bound, in an environment of its own.
lowest:
	$(PYTHON) -m venv --clear "$(LOWEST)"
	"$(LOWEST)/bin/python" -m pip install --quiet uv
	"$(LOWEST)/bin/uv" pip install --python "$(LOWEST)" --resolution lowest-direct --editable . 'pytest>=8' 'pytest-timeout>=2.3'
	"$(LOWEST)/bin/hubfront" run tests/hamlet.yaml --out "$(LOWEST)/hamlet"
	NUMBA_CACHE_DIR="$(LOWEST)/numba" "$(LOWEST)/bin/pytest" $(LOWEST_TESTS)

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
	$(BIN)/python -m hubfront.study.schema.export

pins:
	$(BIN)/pip list --format freeze --exclude hubfront --exclude pip --exclude setuptools > envs/requirements.txt
