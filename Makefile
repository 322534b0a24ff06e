# `make` builds the published grill into out/, `make PRESET=kitchen` another preset, and `make DESIGN=grill.toml` your
# own design. `make test` runs the tests, and `make test-long` their further cases.
PYTHON ?= python3
PRESET ?= tailored
BIN := .venv/bin

.PHONY: build test test-long lint
build: .venv/has-runtime
	@$(BIN)/cq-reflector build $(if $(DESIGN),"$(DESIGN)",--preset $(PRESET)) -o out

test: .venv/has-test
	@# One plain line, and no failing tests, if a system library is missing.
	@$(BIN)/python -c "import sys, cq_reflector; sys.tracebacklimit = 0; cq_reflector.make_reflector"
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadfile

test-long: .venv/has-test
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadfile -m long

# mypy and import-linter cannot follow setuptools' package-dir, so they read a copy that is laid out as installed.
lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	tree=$$(mktemp -d) && trap 'rm -rf "$$tree"' EXIT && cp -R plugin "$$tree/cq_reflector" \
		&& cp -R solver geometry drawings "$$tree/cq_reflector" \
		&& MYPYPATH="$$tree" $(BIN)/mypy -p cq_reflector \
		&& PYTHONPATH="$$tree" $(BIN)/lint-imports --no-cache

$(BIN)/pip:
	@$(PYTHON) -c "import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 14))" \
		|| { echo "cq-reflector needs Python 3.11 to 3.14. Name one, as in: make PYTHON=python3.12" >&2; exit 1; }
	$(PYTHON) -m venv .venv

.venv/has-runtime: pyproject.toml | $(BIN)/pip
	@echo "Installing into .venv. The first time, this takes a few minutes."
	@$(BIN)/pip install --quiet --disable-pip-version-check -e .
	@touch $@

.venv/has-%: pyproject.toml | $(BIN)/pip
	@echo "Installing the $* tools into .venv."
	@$(BIN)/pip install --quiet --disable-pip-version-check -e ".[$*]"
	@touch $@
