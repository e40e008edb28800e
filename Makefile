SYSTEM_PYTHON ?= python3

# Every path in a command is relative, so that the checkout may lie under a path with spaces.
ifeq ($(notdir $(CONDA_DEFAULT_ENV)),stress-strength)
PYTHON := python
# The environment may have been made in another clone.
export PYTHONPATH := $(CURDIR)/lib$(if $(PYTHONPATH),:$(PYTHONPATH))
installed =
else
PYTHON := .venv/bin/python
installed = .venv/installed-$(1)
endif

.PHONY: help reproduce all test lint lab bench clean lock

help: ## List these commands
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "  make %-10s %s\n", $$1, $$2}' Makefile

reproduce: $(call installed,core) ## Rebuild the five papers from scratch and print their verdicts
	@$(PYTHON) -m stress_strength reproduce

all: $(call installed,core) ## Build what is out of date, for every parameter file, and the report
	@$(PYTHON) -m stress_strength all

test: $(call installed,dev) ## Run the tests
	$(PYTHON) -m pytest -q -n auto --maxprocesses 4 --dist loadfile

lint: $(call installed,dev) ## Run the linter and the type checker
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check .
	$(PYTHON) -m mypy

lab: $(call installed,lab) ## Open the notebooks in JupyterLab
	$(PYTHON) -m jupyterlab $(OPTIONS)

bench: $(call installed,bench) ## Measure the speed and memory goals
	$(PYTHON) -m benchmarks

clean: $(call installed,core) ## Remove the built files, and nothing else
	@$(PYTHON) -m stress_strength clean

lock: .venv/installed-core ## Pin the dependencies again after a change to pyproject.toml
	.venv/bin/python -m uv pip compile --quiet --universal --python-version 3.11 --all-extras \
		--no-header --no-annotate --output-file requirements.lock pyproject.toml

extras_dev := dev cluster
extras_lab := lab
extras_bench := bench cluster

.venv/installed-%: pyproject.toml requirements.lock scripts/set_up.py
	@$(SYSTEM_PYTHON) scripts/set_up.py $(extras_$*)
	@touch $@
