PYTHON ?= $(shell command -v python3.11 || command -v python3)
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --disable-pip-version-check --quiet --constraint constraints.txt

.PHONY: demo test quick test-windows lint constraints

demo: .venv/product
	$(BIN)/retakt demo $(EXAMPLE)

test: .venv/tools
	$(BIN)/python -m pytest -n 2 --dist worksteal

quick: .venv/tools
	$(BIN)/python -m pytest -n 2 --dist worksteal -m "not slow"

# The quick tests on Windows Python, under Wine. docs/platforms.md says what that shows.
test-windows:
	.ci/windows -m pytest -m "not slow"

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	.ci/types

# Needs uv. Run it after changing a dependency, and then the tests.
constraints:
	uv pip compile --quiet --universal --no-header --no-annotate --all-extras --python-version 3.11 pyproject.toml -o constraints.txt

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/product: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Retakt into .venv; the first time, this takes a minute."
	$(INSTALL) --editable .
	@touch $@

.venv/tools: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Retakt and its test tools into .venv; the first time, this takes two minutes."
	$(INSTALL) --editable ".[dev,exact]"
	@touch $@ .venv/product
