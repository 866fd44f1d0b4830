"""Finds simulators, builds designs into a cache, and runs cocotb or plain Verilog benches on them."""

from ledsink.simulators.finding import SIMULATORS, Simulator, find_simulator
from ledsink_bench.launcher.design import Design
from ledsink_bench.launcher.process import SimulationError
from ledsink_bench.launcher.run import Outcome, run_cocotb, run_plain
from ledsink_bench.launcher.verilator import lint

__all__ = [
    "SIMULATORS",
    "Design",
    "Outcome",
    "SimulationError",
    "Simulator",
    "find_simulator",
    "lint",
    "run_cocotb",
    "run_plain",
]
