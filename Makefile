# Every target does its own set-up. It needs Python 3.11 or later and make, and no root.

PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
DEVELOPING := .venv/.developing
INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode
NETWORKS ?= $(foreach name,porto new-york,$(or $(TRIPOD_TEST_DATA),../shared)/networks/$(name).npz)

export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: demo install test test-product test-kernels lint format stack bench experiments schemas pins

demo: $(INSTALLED)  ## Build a sample town and plan journeys in it
	@$(BIN)/tripod demo
	@echo "To have the tripod command in this shell: . $(BIN)/activate"

install: $(INSTALLED)  ## Create .venv with the tripod command

test: $(DEVELOPING)  ## Run all tests, in two halves side by side
	@$(MAKE) --no-print-directory --jobs 2 test-product test-kernels

test-product: $(DEVELOPING)
	$(BIN)/pytest -m "not kernels"

# Bounds checks go first, while the other half compiles the plain kernels.
# The report comes in one piece, so that the halves do not write across each other.
test-kernels: $(DEVELOPING)
	@report=$$(NUMBA_BOUNDSCHECK=1 $(BIN)/pytest -q -m kernels 2>&1 && $(BIN)/pytest -q -m kernels 2>&1); status=$$?; \
	printf '\nKernels, with bounds checks and then without:\n%s\n' "$$report"; exit $$status

# mypy's inference for tuples of unlike arrays depends on the hash seed.
lint: $(DEVELOPING)  ## Check style, types and the direction of imports
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	PYTHONHASHSEED=0 $(BIN)/mypy
	$(BIN)/lint-imports

format: $(DEVELOPING)
	$(BIN)/ruff format
	$(BIN)/ruff check --fix

stack: $(DEVELOPING)  ## Run Kafka, Redis, S3, the preprocessor and two workers until Ctrl-C
	@$(BIN)/python -m devstack

bench: $(DEVELOPING)  ## Measure what docs/performance.md reports; SECTIONS names some
	$(BIN)/python -m benchmarks $(SECTIONS)

experiments: $(DEVELOPING)  ## Repeat the paper's experiments on NETWORKS
	$(BIN)/python -m experiments $(NETWORKS) $(OPTIONS)

schemas: $(INSTALLED)  ## Write schemas/ from the message models
	$(BIN)/python -m tripod_services.serving.schemas schemas

pins: | $(BIN)/uv  ## Pin the dependencies of pyproject.toml
	$(BIN)/uv pip compile --quiet --universal --no-header --no-annotate pyproject.toml -o requirements.txt
	$(BIN)/uv pip compile --quiet --universal --no-header --no-annotate pyproject.toml --group dev -c requirements.txt -o requirements-dev.txt

$(BIN)/uv:
	@echo "Creating .venv" >&2
	@$(PYTHON) -m venv .venv
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check uv

$(INSTALLED): pyproject.toml requirements.txt | $(BIN)/uv
	@echo "Installing Tripod and its dependencies" >&2
	@$(INSTALL) -r requirements.txt -e .
	@$(BIN)/python -m compileall -q shared services
	@touch $@

$(DEVELOPING): requirements-dev.txt $(INSTALLED)
	@echo "Installing the development tools" >&2
	@$(INSTALL) -r requirements-dev.txt
	@touch $@
