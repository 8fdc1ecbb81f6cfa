PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed
# Summaries read what the paper chapters write, so those run first.
PAPERS := $(foreach key,mahmoud dey rao afify kayid,book/$(key).ipynb)
NOTEBOOKS := $(PAPERS) $(filter-out $(PAPERS),$(wildcard book/*.ipynb))
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: book test lint lab refresh lock

book: $(READY)
	$(BIN)/jupyter-book build book --config _config.yml --path-output . --all -W --keep-going

test: $(READY)
	$(BIN)/pytest --nbval --nbval-current-env tests $(NOTEBOOKS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lab: $(READY)
	$(BIN)/jupyter lab --notebook-dir=. book

refresh: $(READY)
	$(BIN)/jupyter nbconvert --to notebook --execute --inplace \
		--ExecutePreprocessor.record_timing=False $(NOTEBOOKS)

lock: $(READY)
	$(BIN)/uv pip compile pyproject.toml --all-extras --group dev --universal --python-version 3.11 \
		--fork-strategy fewest --no-annotate --custom-compile-command "make lock" -q -o requirements.lock

$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint requirements.lock uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --requirement requirements.lock
	$(BIN)/uv pip install --quiet --python $(BIN)/python --no-deps --no-build-isolation --editable .
	touch $@
