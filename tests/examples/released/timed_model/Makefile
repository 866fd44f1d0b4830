# make, or make SIM=verilator, passes. Adding DATA_PHASE=4 puts the hold violation back, and fails.
SIM ?= $(if $(shell which iverilog),icarus,verilator)
DATA_PHASE ?= 6
SOURCES = bench.v ../cocotb_hold_violation/writer.v sim_build/mbi5168_timed.v

# Finds the Verilator that was installed with ledsink, and sets VERILATOR_BIN_DIR and BUILD_ARGS for it.
include $(shell python3 -m ledsink_bench.launcher)

.PHONY: run icarus verilator
run: $(SIM)

icarus: $(SOURCES)
	iverilog -o sim_build/bench.vvp -Pbench.DATA_PHASE=$(DATA_PHASE) $^
	vvp sim_build/bench.vvp

verilator: $(SOURCES)
	$(VERILATOR_BIN_DIR)/verilator --binary --timing --trace -Mdir sim_build -MAKEFLAGS "-s $(BUILD_ARGS)" \
		-GDATA_PHASE=$(DATA_PHASE) $^
	sim_build/Vbench

sim_build/mbi5168_timed.v:
	ledsink generate model --part MBI5168 -o $@
