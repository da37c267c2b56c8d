PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint reference

demo: .venv/has-product
	mkdir -p out
	$(BIN)/synthminer discover -o out/demo.pnml -o out/demo.svg -o out/demo.html

test: .venv/has-tests
	$(BIN)/python -m compileall -q miner rulekit strategies  # the tests start many processes
	$(BIN)/python -c "import rulekit.outlines.coder" & \
	$(BIN)/python -c "import rulekit.conformance.description" && wait $$!
	$(BIN)/python -m pytest -q -n auto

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
