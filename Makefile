PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/python -m pytest -q -n auto

.PHONY: demo test quick coverage compiled lint reference

demo: .venv/has-product
	mkdir -p out
	$(BIN)/synthminer discover -o out/demo.pnml -o out/demo.svg -o out/demo.html

test: compiled
	$(PYTEST) $(TESTS)

quick: compiled
	$(PYTEST) -m "not slow"

coverage: compiled
	$(PYTEST) --cov --cov-report=term-missing:skip-covered --cov-report=html:out/coverage $(TESTS)

compiled: .venv/has-tests  # once, since the tests start many processes
	$(BIN)/python -m compileall -q miner rulekit strategies
	$(BIN)/python -c "from miner.parallel.kernels import load_kernels; load_kernels()"

lint: .venv/has-tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

reference: .venv/has-tests
	$(BIN)/python docs/reference.py

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/has-product: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e .
	touch $@

.venv/has-tests: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e ".[test]"
	touch $@ .venv/has-product
