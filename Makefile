PYTHON ?= python3
CORES ?= 2
DATA ?= $(or $(CHAINER_DATA),../shared/data)
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: run test test-whole test-slow test-cluster test-kills coverage lint bench

run: .venv/installed
	$(BIN)/snakemake --cores $(CORES) --quiet rules

test: .venv/installed-dev
	$(BIN)/pytest -n $(CORES) --dist loadfile -m "not slow and not whole"

test-whole: .venv/installed-dev
	$(BIN)/pytest -n $(CORES) --dist loadfile -m "whole and not slow"

# numba reports a kernel's lines when it compiles them, so the tests start with no stored kernel.
# It also imports coverage at every start, which is why no other target installs that.
coverage: .venv/installed-dev
	$(BIN)/pip install --quiet coverage==7.13.4 # Later ones do not fit numba 0.68.
	rm -rf build/coverage && mkdir -p build/coverage
	COVERAGE_PROCESS_START=$(CURDIR)/pyproject.toml COVERAGE_FILE=$(CURDIR)/build/coverage/data \
		CHAINER_CACHE=$(CURDIR)/build/coverage/kernels NUMBA_JIT_COVERAGE=1 $(MAKE) test test-whole
	$(BIN)/coverage combine --quiet --data-file build/coverage/data
	$(BIN)/coverage report --data-file build/coverage/data --include 'chainer_core/*'

test-slow: .venv/installed-dev
	$(BIN)/pytest -m "slow and not cluster"

test-kills: .venv/installed-dev
	$(BIN)/pytest -k killed -m "not cluster"

test-cluster: .venv/installed-dev
	$(BIN)/pytest -m cluster

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks --data $(DATA) $(TOPICS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

.venv/installed: pyproject.toml envs/pinned.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint envs/pinned.txt --editable .
	$(BIN)/python -m compileall -q chainer_core
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/pip install --quiet --constraint envs/pinned.txt --editable ".[dev]"
	$(BIN)/pip install --quiet --no-deps bg==1.10 # Its reader needs none of its old test tools.
	touch $@
