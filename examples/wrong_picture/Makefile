# make simulates under Icarus and checks the dump, which fails on purpose. Then open report.html.
report.html: bench.vcd
	ledsink check bench.vcd --part MBI5124 --size 32x16 --gamma 1 --expect meant.png --html $@

bench.vcd: bench.v ../cocotb_verilog/scanner.v
	mkdir -p sim_build
	iverilog -o sim_build/bench.vvp $^
	vvp sim_build/bench.vvp

.PHONY: report.html
