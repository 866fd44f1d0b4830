# This test is meant to fail: see writer.v.
SIM ?= $(if $(shell which iverilog),icarus,verilator)
TOPLEVEL_LANG = verilog
VERILOG_SOURCES = $(CURDIR)/writer.v
COCOTB_TOPLEVEL = writer
COCOTB_TEST_MODULES = test_writer

# Finds the Verilator that was installed with ledsink. With a simulator of your own, leave this line out.
include $(shell python3 -m ledsink_bench.launcher)
include $(shell cocotb-config --makefiles)/Makefile.sim
