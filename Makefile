# Each target installs what it needs into .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint prepare bench pins

run: .venv/run.done
	$(BIN)/hantadash $(ARGS)

test: .venv/test.done
	$(MAKE) --no-print-directory --jobs 2 lint prepare
	$(BIN)/python -m pytest -q -n 2 --dist worksteal

lint: .venv/test.done
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

prepare: .venv/test.done
	$(BIN)/python -m tests.prepare

bench: prepare
	$(BIN)/pip install --quiet --constraint requirements.txt --editable '.[peers]'
	$(BIN)/python -m benchmarks $(ARGS)

# Rewrites both pinned lists from pyproject.toml.
pins: .venv/run.done
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip compile --quiet --universal --no-header --no-annotate --python-version 3.11 pyproject.toml -o requirements.txt
	$(BIN)/uv pip compile --quiet --universal --no-header --no-annotate --python-version 3.11 --extra dev -c requirements.txt pyproject.toml -o requirements-dev.txt

.venv/run.done: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Hantadash needs Python 3.11 or newer. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --requirement requirements.txt --editable .
	@touch $@

.venv/test.done: .venv/run.done requirements-dev.txt
	$(BIN)/pip install --quiet --no-compile --requirement requirements-dev.txt
	@touch $@
