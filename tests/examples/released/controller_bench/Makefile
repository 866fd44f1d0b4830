# make, or make SIM=verilator, passes. Adding PERIOD=18 runs the controller faster than it was made for, and fails.
SIM ?= $(if $(shell which iverilog),icarus,verilator)
PERIOD ?= 20
SOURCES = bench.v sim_build/controller.v sim_build/mbi5124_timed.v

# Finds the Verilator that was installed with ledsink, and sets VERILATOR_BIN_DIR and BUILD_ARGS for it.
include $(shell python3 -m ledsink_bench.launcher)

.PHONY: run icarus verilator
run: $(SIM)

icarus: $(SOURCES)
	iverilog -o sim_build/bench.vvp -Pbench.PERIOD=$(PERIOD) $^
	vvp sim_build/bench.vvp

verilator: $(SOURCES)
	$(VERILATOR_BIN_DIR)/verilator --binary --timing -Mdir sim_build -MAKEFLAGS "-s OPT_FAST=-O0 $(BUILD_ARGS)" \
		-GPERIOD=$(PERIOD) $^
	sim_build/Vbench

sim_build/controller.v: panel.toml
	ledsink generate controller --config $< -o $@

sim_build/mbi5124_timed.v:
	ledsink generate model --part MBI5124 -o $@
