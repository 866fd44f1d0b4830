PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: formal bench test-strict test-install constraints fpga docs setup simulators demo test regress mutate coverage lint

setup: $(VENV)/installed

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[fpga,dev]'
	touch $@

demo: setup
	$(BIN)/ledsink sim --part MBI5124 -o out

simulators: setup
	@PYTHONPATH=tests $(BIN)/python -m support.install

test: setup simulators
	$(BIN)/pytest -n auto

# The tests that use Icarus, again under Icarus 13, with each design also read by slang. Both are as strict as
# commercial simulators. Name the folder of an Icarus 13 of your own in ICARUS13, or micromamba installs one.
ICARUS13 ?= $(VENV)/icarus13/bin

$(VENV)/icarus13/bin/iverilog: | setup
	@command -v micromamba >/dev/null || { echo "Install micromamba, or set ICARUS13 to the folder of Icarus 13."; exit 2; }
	micromamba create --yes --quiet --prefix "$(CURDIR)/$(VENV)/icarus13" --channel conda-forge iverilog=13

test-strict: setup simulators $(ICARUS13)/iverilog
	PATH="$$(cd $(ICARUS13) && pwd):$$PATH" $(BIN)/pytest -n auto --strict-icarus=13

# docs/regression.md explains these.
SEEDS ?= 10
SEED ?= 1
SHARD ?= 1/1
WORKERS ?= auto
JUNIT ?= build/regress.xml

regress: setup simulators
	$(BIN)/pytest -m bench --regress --seeds=$(SEEDS) --seed=$(SEED) --shard=$(SHARD) --junitxml='$(JUNIT)' \
		$(if $(REMOTE),--dist=load $(patsubst %,--tx='%',$(REMOTE)),-n $(WORKERS)) $(PYTEST_ARGS)

# docs/mutation.md explains this. It takes many minutes, so `test` leaves it out.
mutate: setup simulators
	$(BIN)/python -m mutation $(MUTATE_ARGS)

coverage: setup simulators
	@$(BIN)/python -m ledsink_bench.coverage

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: demo
	$(BIN)/python docs/update.py
	$(BIN)/python docs/picture.py out/panel.png
	$(BIN)/python docs/camera.py
	$(BIN)/python -m docs.caught

# Bitstreams for every board, and the gate-level check. These take minutes, so `test` leaves them out.
fpga: setup
	$(BIN)/pytest -n auto --fpga -m fpga

# docs/formal.md says what is proved.
formal: setup
	$(BIN)/pytest -n auto --formal -m formal tests/bench/formal

constraints: setup
	for board in icebreaker ulx3s-85f colorlight-5a-75b; do \
	  $(BIN)/ledsink generate constraints --board $$board --part MBI5124 --size 64x64 -o constraints || exit; \
	done

# The git install takes the last commit, not the work tree.
test-install: setup simulators
	$(BIN)/pytest -n auto --install -m install

bench: setup simulators
	status=0; for name in refresh greys subframes sim_speed attach_speed check_speed area; do \
	  $(BIN)/python benchmarks/$$name.py || status=1; \
	done; exit $$status
