"""The panel controller as a problem for SymbiYosys. It is the Verilog that `ledsink generate controller` writes."""

from ledsink.panel import PanelConfig, RowAddress
from ledsink_bench.formal.host import with_shifts_of_any_length
from ledsink_bench.formal.limits import fewest_cycles, rule_parameters
from ledsink_bench.formal.sby import Problem, top_source
from ledsink_rtl.panel import controller_verilog

_SHIFTING_ROW_DRIVERS = (RowAddress.SHIFT_REGISTER, RowAddress.SM5266)


def panel_problem(config: PanelConfig, *, whole_order: bool = False) -> Problem:
    """The panel controller, with any data and pulse lengths. A shift may end after any bit.

    Rows come in any order, and a visit, a pass or a frame may end anywhere. With `whole_order` they run as built, and
    it is also proved that pictures swap only between frames.
    """
    limits = rule_parameters(
        config.part,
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
        "SHIFTS_ROWS": int(config.row_address in _SHIFTING_ROW_DRIVERS),
        "ROW_CLOCK": max(1, fewest_cycles(config.row_clock + config.skew, config.sysclk)),
        "WHOLE_ORDER": int(whole_order),
    }
    free = _free_choices(config)
    if not whole_order:
        free += _free_order(config)
    problem = Problem(
        "panel_proof",
        (controller_verilog(config), top_source("panel_proof")),
        limits,
        defines,
        {"dimming": "dut.core.host.sequencer.pulsing", "front": "dut.core.buffer.front"},
        tuple(f"dut.core.{name}" for name in free),
    )
    return with_shifts_of_any_length(problem, config.part, "dut.core.host")


def _free_choices(config: PanelConfig) -> list[str]:
    """What the controller takes from its picture, its tables and its long timers. No rule may depend on any of it."""
    free = ["buffer.lanes", "buffer.writes__commit", "pulses.cycles", "scanner.row_is_due"]
    if config.frame_rate is not None:
        free.append("scanner.frame_is_due")
    if config.lane_words is not None:
        free.append("scanner.upkeep_due")
    if config.open_led_scan:
        free += ["scanner.scanning", "host.response__ready"]
    return free


def _free_order(config: PanelConfig) -> list[str]:
    free = ["rows.row", "order.slot__ends_visit", "order.slot__in_last_row"]
    if config.subframes > 1:
        free.append("order.slot__in_last_pass")
    return free
