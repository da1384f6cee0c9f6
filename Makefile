# `make run` and `make test` need only Python 3.11 to 3.14 and make: each sets up .venv from requirements.lock.
NEWEST := 3.14
IS_SUPPORTED := import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15))
PYTHON ?= $(shell for python in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$python -c '$(IS_SUPPORTED)' 2>/dev/null && echo $$python && break; done)
VENV := .venv
BIN := $(VENV)/bin
PIP_INSTALL := pip install --disable-pip-version-check --quiet --constraint requirements.lock
INSTALL := $(BIN)/python -m $(PIP_INSTALL)
# Biome pins its own binaries exactly and has no other dependency, so it needs no lock file.
BIOME := npx --yes @biomejs/biome@2.6.11

.PHONY: run notebooks test test-slow test-oldest test-newest lint extras lock pictures clean

run: $(VENV)/has-core  ## Open the dashboard. Options go in ARGS="--data ..."
	$(BIN)/invroute dashboard $(ARGS)

notebooks: $(VENV)/has-notebooks  ## Open examples/ in JupyterLab
	$(BIN)/jupyter lab --LabApp.default_url=/lab/tree/examples/deliveries.ipynb $(ARGS)

test: $(VENV)/has-test  ## The quick tests
	$(BIN)/pytest -m "not slow" $(ARGS)

test-slow: $(VENV)/has-test  ## Every page in Chromium, real data, the notebooks, a Dask cluster and the built wheel
	$(BIN)/pytest -m slow $(ARGS)

test-oldest: $(VENV)/has-dev  ## The quick tests on the oldest versions that pyproject.toml allows
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(VENV)-oldest
	$(BIN)/uv pip install --quiet --python $(VENV)-oldest --resolution lowest-direct --editable ".[test,gurobi,lkh,dask,roads]"
	$(VENV)-oldest/bin/pytest -m "not slow" $(ARGS)

test-newest: $(VENV)-newest/has-test  ## The quick tests and those of the real OSRM, on the newest Python allowed
	$(VENV)-newest/bin/pytest -m "not slow or osrm" $(ARGS)

lint: $(VENV)/has-test $(VENV)/has-dev  ## The only target that needs Node
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	@command -v npx >/dev/null || { echo "Checking the JavaScript needs Node and npm. Install them, and try again."; exit 1; }
	$(BIOME) check --error-on-warnings

extras: $(VENV)/has-gurobi $(VENV)/has-lkh $(VENV)/has-dask $(VENV)/has-roads  ## Gurobi and LKH come under their own licences

lock: $(VENV)/has-dev  ## Pin again after changing the dependencies. ARGS=--upgrade takes the newest
	$(BIN)/uv pip compile --quiet --universal --all-extras --python-version 3.11 --no-header --no-annotate \
		pyproject.toml --output-file requirements.lock $(ARGS)

pictures: $(VENV)/has-test  ## Remake assets/ from the demo city; needs Chromium
	$(BIN)/python -m scripts.readme_screenshots
	$(BIN)/python -m scripts.readme_animation

clean:
	rm -rf $(VENV) $(VENV)-oldest $(VENV)-newest

$(VENV)/has-core: pyproject.toml requirements.lock
	@test -n "$(PYTHON)" && $(PYTHON) -c '$(IS_SUPPORTED)' || { \
		echo "invroute needs Python 3.11 to $(NEWEST). Install one, or name it with: make PYTHON=/path/to/python"; exit 1; }
	@echo "Installing invroute into $(VENV). This takes a minute or two, once."
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	@touch $@

$(VENV)-newest/has-test: pyproject.toml requirements.lock
	rm -rf $(@D)
	@if python$(NEWEST) -c '' 2>/dev/null; then \
		python$(NEWEST) -m venv $(@D); \
	elif command -v micromamba >/dev/null; then \
		micromamba create --quiet --yes --prefix "$(abspath $(@D))" --override-channels --channel conda-forge \
			python=$(NEWEST) pip; \
	else \
		echo "This needs python$(NEWEST) on the PATH, or micromamba to fetch it from conda-forge. Install either."; exit 1; \
	fi
	$(@D)/bin/python -m $(PIP_INSTALL) --editable ".[test,gurobi,lkh,dask,roads]"
	@touch $@

$(VENV)/has-%: $(VENV)/has-core
	$(INSTALL) --editable ".[$*]"
	@touch $@
