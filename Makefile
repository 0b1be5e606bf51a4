PYTHON ?= python3
CORES ?= 2
DATA ?= $(or $(CHAINER_DATA),../shared/data)
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: run test test-slow test-cluster test-kills lint bench

run: .venv/installed
	$(BIN)/snakemake --cores $(CORES) --quiet rules

test: .venv/installed-dev
	$(BIN)/pytest -n $(CORES) --dist loadfile -m "not slow"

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
