# Every target does its own set-up. It needs Python 3.11 or later and make, and no root.

PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
DEVELOPING := .venv/.developing
INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode
NETWORKS ?= $(foreach name,porto new-york,$(or $(TRIPOD_TEST_DATA),../shared)/networks/$(name).npz)
SERVER_TESTS := tests/services tests/deploy

export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: demo install test test-product test-servers test-kernels compiled lint format stack cluster-test bench experiments schemas pins

demo: $(INSTALLED)  ## Build a sample town and plan journeys in it
	@$(BIN)/tripod demo
	@echo "To have the tripod command in this shell: . $(BIN)/activate"

install: $(INSTALLED)  ## Create .venv with the tripod command

test: $(DEVELOPING)  ## Run all tests, in three parts side by side
	@$(MAKE) --no-print-directory --jobs 3 test-product test-servers test-kernels

compiled: $(DEVELOPING)
	@$(BIN)/tripod compile

test-product: compiled
	$(BIN)/pytest -m "not kernels" $(addprefix --ignore=,$(SERVER_TESTS))

# These mostly wait. A report comes in one piece, so that the parts do not write across each other.
test-servers: compiled
	@report=$$($(BIN)/pytest -q $(SERVER_TESTS) 2>&1); status=$$?; \
	printf '\nServices and deployment:\n%s\n' "$$report"; exit $$status

# Bounds checks go first, while the plain kernels are compiled.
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

stack: $(DEVELOPING)  ## Run Kafka, Redis, S3, the preprocessor, the live service and two workers until Ctrl-C
	@$(BIN)/python -m devstack

cluster-test: $(DEVELOPING)  ## Build the image and test the manifests on a Kubernetes of its own. Needs root
	$(BIN)/python -m devstack.kubernetes $(OPTIONS)

bench: $(DEVELOPING)  ## Measure what docs/performance.md reports; SECTIONS names some
	$(BIN)/python -m benchmarks $(SECTIONS) $(OPTIONS)

experiments: $(DEVELOPING)  ## Repeat the paper's experiments on NETWORKS
	$(BIN)/python -m experiments $(NETWORKS) $(OPTIONS)

schemas: $(INSTALLED)  ## Write schemas/ from the message models
	$(BIN)/python -m tripod_services.serving.schemas schemas

pins: | $(BIN)/uv  ## Pin the dependencies of pyproject.toml
	$(BIN)/uv pip compile --quiet --universal --no-header --no-annotate pyproject.toml -o requirements.txt
	$(BIN)/uv pip compile --quiet --universal --no-header --no-annotate pyproject.toml --extra geo --group dev -c requirements.txt -o requirements-dev.txt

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
