PYTHON ?= python3
BIN := .venv/bin
# Each worker takes whole files, in the order that tests/conftest.py gives.
PYTEST := $(BIN)/python -m pytest -q -n auto --dist loadfile --no-loadscope-reorder

.PHONY: demo test test-all lint docs signatures bench clean

demo: .venv/has-core
	$(BIN)/spectral run cases/cantilever.toml
	$(BIN)/spectral run cases/portal_frame.toml
	$(BIN)/spectral run cases/plate_strip.toml

test: .venv/has-dev
	$(PYTEST) -m "not slow"

test-all: .venv/has-dev
	$(PYTEST)

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict spectral
	$(BIN)/lint-imports

docs: .venv/has-docs
	$(BIN)/python -m sphinx -q --fail-on-warning --fresh-env -d build/doctrees docs build/site
	@echo "wrote build/site/index.html"

signatures: .venv/has-dev
	$(BIN)/python tests/support/constructor_hints.py

bench: .venv/has-bench
	$(BIN)/python benchmarks/run.py $(ONLY)

clean:
	rm -rf .venv build dist output/*

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-core: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

# Most modules of these packages are never imported, so compiling them all would be wasted.
.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --no-compile -e ".[$*]"
	touch $@
