PYTHON ?= python3
VENV ?= .venv
EXTRAS ?= test
BIN = $(VENV)/bin

.PHONY: demo test lint docs oldest install

# The demo needs next to no kernels, so it does not wait for `install` to compile them.
demo: $(VENV)/installed
	$(BIN)/kmetric solve karate -k 2
	rm -rf runs/demo
	$(BIN)/kmetric crosscheck --n 9..16 -k 2..4 --trials 5 --out runs/demo

test: install
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

lint: $(VENV)/installed
	test -x $(BIN)/lint-imports || $(BIN)/pip install --quiet $(PIP_FLAGS) -e ".[lint]"
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/installed
	$(BIN)/pip install --quiet $(PIP_FLAGS) -e ".[docs]"
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env docs site
	@echo "Open site/index.html in a browser."

# Run the tests with each dependency at its lower bound, in an environment of their own.
oldest:
	$(PYTHON) -m venv build/oldest
	grep -oE '"[a-z][a-z0-9-]*(\[[a-z]+\])?>=[0-9.]+' pyproject.toml | sed -E 's/"//; s/\[.*\]//; s/>=/==/' \
		| grep -v -e setuptools -e ortools > build/oldest/pins.txt
	build/oldest/bin/pip install --quiet $(PIP_FLAGS) --constraint build/oldest/pins.txt -e ".[test]"
	build/oldest/bin/pytest -q -n auto --maxprocesses 4 --dist worksteal

install: $(VENV)/compiled

$(VENV)/compiled: $(VENV)/installed $(wildcard kmetric_ilp/*/*kernels.py kmetric_ilp/*/*/*kernels.py)
	$(BIN)/python -m kmetric_ilp.compiled
	touch $@

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet $(PIP_FLAGS) -e ".[$(EXTRAS)]"
	touch $@
