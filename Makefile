# Each target sets up its own environment in .venv. Choose another interpreter with PYTHON=python3.13.
PYTHON ?= python3
BIN := .venv/bin
comma := ,
# uv is quick; pip steps in where only it is set up for the local network.
install = $(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python --editable ".[$(1)]" \
	|| $(BIN)/python -m pip install --quiet --editable ".[$(1)]"

.PHONY: demo test quick checks pytest docs mutation translations benchmarks

demo: .venv/installed
	$(BIN)/wattwert fleet --out out/germany
	@echo "Open out/germany/report.html in a browser."

# The checks use one core, so they run beside the start of the tests.
test: .venv/installed-dev
	$(MAKE) --jobs 2 checks pytest

quick: .venv/installed-dev
	$(BIN)/pytest --quick -q -n 2 --dist loadfile

checks: docs
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Many tests start a process, hence the bytecode.
pytest: .venv/installed-dev
	$(BIN)/python -m compileall -q src
	$(BIN)/pytest -n auto --dist worksteal

docs: .venv/installed-dev
	$(BIN)/mkdocs build --strict
	@echo "Open out/manual/index.html in a browser."

mutation: .venv/installed-dev
	$(BIN)/python tests/model/mutation/generate.py
	$(BIN)/python tests/model/mutation/judge.py

translations: .venv/installed
	$(BIN)/python scripts/update_catalogues.py

benchmarks: .venv/installed-dev
	$(BIN)/python benchmarks/fleet.py
	$(BIN)/python benchmarks/band.py
	$(BIN)/python benchmarks/monte_carlo.py
	$(BIN)/python benchmarks/hourly_risk.py
	$(BIN)/python benchmarks/battery.py
	$(BIN)/python benchmarks/startup.py
	$(BIN)/python benchmarks/place.py
	$(BIN)/python benchmarks/keystroke.py
	$(BIN)/python benchmarks/metered.py --plants 650000

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv

.venv/installed: pyproject.toml | $(BIN)/uv
	$(call install,web$(comma)hourly)
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/uv
	$(call install,dev)
	touch $@
