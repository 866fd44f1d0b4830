"""The host as a problem for SymbiYosys. It is the Verilog that `ledsink generate host` writes."""

from dataclasses import replace

from ledsink.parts import Part
from ledsink.plan import HostTiming
from ledsink_bench.formal.limits import fewest_cycles, rule_parameters
from ledsink_bench.formal.sby import Problem, top_source
from ledsink_bench.host_bench import HostSetup
from ledsink_bench.host_bench.commands import Op, ops_of
from ledsink_bench.host_bench.run import host_source


def host_problem(setup: HostSetup, timing: HostTiming | None = None, *, any_length: bool = False) -> Problem:
    """The host for `setup`, with other cycle counts if they are given. The limits stay those of the part.

    With `any_length`, a shift may end after any bit. That covers more than the real host does, and in fewer cycles.
    """
    part = setup.part
    features = part.features
    limits = rule_parameters(part, setup.sysclk, chain=setup.chain, lanes=setup.lanes, skew=setup.skew, rext=setup.rext)
    defines = {
        "LANES": setup.lanes,
        "PULSE_BITS": setup.pulse_bits,
        # The skew counts on the way out and back, and a sample on the very change would be too early.
        "SDO_DELAY": fewest_cycles(part.sdo_delay("max") + 2 * setup.skew + 1, setup.sysclk),
        "LE_MOVES_SDO": int(features.reads_back),
        "PULSE": Op.PULSE.value,
        "OPS": sum(1 << op for op in ops_of(part)),
        "READS": int(features.reads_back or features.detects_open_leds),
        "DETECTS": int(features.detects_open_leds),
    }
    sources = host_source(setup, timing), top_source("host_proof")
    problem = Problem("host_proof", sources, limits, defines)
    return with_shifts_of_any_length(problem, part, "dut.core") if any_length else problem


def with_shifts_of_any_length(problem: Problem, part: Part, host: str) -> Problem:
    """`problem` with any bit of a shift free to be its last. `host` is the path of the host in the design."""
    ends = [f"{host}.shifter.at_last"]
    if any(part.clocks_in_le(command) for command in part.commands.values()):
        ends.append(f"{host}.shifter.last_but_*")
    # The clocks inside LE are the last few of a shift, so their number means nothing here.
    return replace(problem, free=(*problem.free, *ends), limits={**problem.limits, "COUNTS_CLOCKS": 0})
