# A thin layer over the `fjsp` command. Every target sets up what it needs.
PYTHON ?= python3
OUT ?=
PARAMS ?=
BENCHMARKS ?=
SETS ?= all

ifeq ($(CONDA_DEFAULT_ENV),fjsp)
ENVIRONMENT := $(CONDA_PREFIX)
else
ENVIRONMENT := .venv
endif
BIN := $(ENVIRONMENT)/bin
READY := $(ENVIRONMENT)/.fjsp-ready
OPTIONS := $(if $(PARAMS),--params "$(PARAMS)") $(if $(OUT),--out "$(OUT)")
FOLDER := $(if $(BENCHMARKS),-p benchmarks "$(BENCHMARKS)")
# A file's tests stay in one process, which then makes their fixtures once.
TESTS := -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder
PIP := "$(BIN)/python" -m pip install --quiet --no-deps --no-compile
# pip would compile every file to bytecode, on one core. Many are never imported here.
UNUSED := /site-packages/(.*/tests?|mypyc?|pip|setuptools|jedi|babel)/
SOLVERS_NEED := numba llvmlite numpy scipy platformdirs

# So that pytest keeps the modules that it rewrites.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help install reproduce check benchmarks public lab test lint lowest lock

help:
	@grep -E '^[a-z]+:.*## ' Makefile | sed -E 's/:.*## /\t/' | expand -t 12

install: $(READY) ## Install the pinned packages, and compile the solvers

reproduce: $(READY) ## Run the study into reports/. Takes PARAMS=my.yaml and OUT=DIR
	"$(BIN)/fjsp" reproduce $(OPTIONS)

check: $(READY) ## Recompute the tables, and fail if a result differs
	"$(BIN)/fjsp" reproduce --check $(OPTIONS)

benchmarks: $(READY) ## Time memetic against CP-SAT, in hours. Takes BENCHMARKS=DIR and SETS=tardiness,plants
	"$(BIN)/fjsp" reproduce 06_benchmarks $(FOLDER) -p sets "$(SETS)" -p saved_runs reports/tables/benchmark_runs.csv $(OPTIONS)

public: $(READY) ## Try the claims on the instances in BENCHMARKS=DIR, into reports/public/
	$(if $(BENCHMARKS),,$(error give the folder of instances as BENCHMARKS=DIR))
	"$(BIN)/fjsp" reproduce 05_claims $(FOLDER) $(OPTIONS) --out "$(or $(OUT),reports)/public"
	"$(BIN)/fjsp" reproduce index --out "$(or $(OUT),reports)"

lab: $(READY) ## Open the notebooks in JupyterLab
	PATH="$(abspath $(BIN)):$$PATH" "$(BIN)/jupyter" lab notebooks

test: $(READY) ## Run the tests
	"$(BIN)/python" $(TESTS)

lint: $(READY) ## Run ruff and mypy
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"

lowest: ## Run the tests on the lowest versions that pyproject.toml allows. Needs uv
	uv venv --quiet --clear --python 3.11 .venv-lowest
	uv pip install --quiet --python .venv-lowest --resolution lowest-direct --requirement pyproject.toml --all-extras
	uv pip install --quiet --python .venv-lowest --no-deps --editable .
	.venv-lowest/bin/python -m fjsp.solvers.precompile
	.venv-lowest/bin/python $(TESTS)

lock: ## Pin the dependencies anew. Needs uv
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --no-header --no-annotate -o requirements.lock

$(READY): pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(0 if (3, 11) <= sys.version_info[:2] <= (3, 13) else "fjsp needs Python 3.11 to 3.13. Name one, as in: make PYTHON=python3.12")'
	test -x "$(BIN)/python" || $(PYTHON) -m venv "$(ENVIRONMENT)"
	$(PIP) --constraint requirements.lock --upgrade pip
	$(PIP) --constraint requirements.lock $(SOLVERS_NEED)
	@# The solvers compile while the rest installs. If that fails, the last step compiles them and says why.
	"$(BIN)/python" -m fjsp.solvers.precompile 2> /dev/null & \
	$(PIP) --requirement requirements.lock && $(PIP) --no-build-isolation --editable . && \
	{ "$(BIN)/python" -m compileall -qq -j 0 -x '$(UNUSED)' fjsp "$(ENVIRONMENT)"/lib/python3*/site-packages || true; }; \
	status=$$?; wait; exit $$status
	"$(BIN)/python" -m fjsp.solvers.precompile
	touch "$@"
