"""The panel controller as a problem for SymbiYosys. It is the Verilog that `ledsink generate controller` writes."""

from ledsink.panel import PanelConfig
from ledsink_bench.formal.host import with_shifts_of_any_length
from ledsink_bench.formal.limits import rule_parameters
from ledsink_bench.formal.sby import Problem, top_source
from ledsink_rtl.panel import controller_verilog

# A picture has come; a pulse's length; the next row; a row's time is over; and where a row and a frame end.
_SCANNER_CHOICES = ("pending", "cycles", "latched_row", "row_is_due", "last_plane", "last_row")


def panel_problem(config: PanelConfig) -> Problem:
    """The panel controller, with any data, pulse lengths and row order. A shift, a row and a frame may end anywhere."""
    part = config.part
    limits = rule_parameters(
        part,
        config.sysclk,
        chain=config.chain,
        lanes=config.lanes,
        address_lines=config.address_lines,
        skew=config.skew,
        rext=config.rext,
        row_switch=config.row_switch + config.skew,
    )
    defines = {
        "LANES": config.lanes,
        "ADDRESS_LINES": config.address_lines,
        "DETECTS": int(config.open_led_scan),
    }
    free = ["buffer.lanes", *(f"scanner.{name}" for name in _SCANNER_CHOICES)]
    free += ["scanner.upkeep_due"] * (config.lane_words is not None) + ["scanner.scanning"] * config.open_led_scan
    free += ["host.response__ready"] * config.open_led_scan
    problem = Problem(
        "panel_proof",
        (controller_verilog(config), top_source("panel_proof")),
        limits,
        defines,
        {"dimming": "dut.core.host.sequencer.pulsing"},
        tuple(f"dut.core.{name}" for name in free),
    )
    return with_shifts_of_any_length(problem, part, "dut.core.host")
