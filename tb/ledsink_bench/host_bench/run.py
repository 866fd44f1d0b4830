"""Builds the host into its harness and runs the bench."""

from collections.abc import Sequence
from pathlib import Path

from ledsink.plan import HostTiming
from ledsink_bench.host_bench.setup import HostSetup
from ledsink_bench.launcher import Design, Outcome, run_cocotb
from ledsink_rtl.drivers.chip import unit_verilog
from ledsink_rtl.host import Host, host_verilog


def host_source(setup: HostSetup, timing: HostTiming | None = None) -> str:
    """Module `ledsink_host` for `setup`, with other cycle counts if they are given."""
    timing = timing or setup.timing
    return host_verilog(Host(setup.part, timing, chain=setup.chain, lanes=setup.lanes, pulse_bits=setup.pulse_bits))


def run_host_bench(
    setup: HostSetup,
    *,
    directory: Path,
    simulator: str | None = None,
    seed: int = 1,
    verilog: str | Path | None = None,
    plusargs: Sequence[str] = (),
    timeout: float | None = None,
    check: bool = True,
) -> Outcome:
    """Run every scenario on the host, or on `verilog`, which has the module name and ports of `host_source(setup)`.

    The results are "report", the checker's, and "tally", which counts what was sent and compared.
    """
    part = setup.part
    defines: dict[str, object] = {"LEDSINK_DRIVER": f"{part.module_name}_unit"}
    if part.features.detects_open_leds:
        defines["LEDSINK_OPEN_LEDS"] = 1
    design = Design(
        "host_harness",
        [Path(__file__).with_name("harness.v"), unit_verilog(part), verilog or host_source(setup)],
        defines=defines,
        parameters={
            "LANES": setup.lanes,
            "CHAIN": setup.chain,
            "CHANNELS": part.channels,
            "PULSE_BITS": setup.pulse_bits,
            "PERIOD": setup.period,
            # The skew allowance is spent twice: on CLK's way out, and on SDO's way back.
            "SDO_DELAY": part.sdo_delay("max") + 2 * setup.skew,
            "LE_MOVES_SDO": int(part.features.reads_back),
        },
        timing=True,
    )
    return run_cocotb(
        design,
        "ledsink_bench.host_bench.scenarios",
        directory=directory,
        simulator=simulator,
        settings=setup,
        seed=seed,
        plusargs=plusargs,
        timeout=timeout,
        check=check,
    )
