"""ledsink's panel controller as a design under test."""

from collections.abc import Sequence
from pathlib import Path

from ledsink.panel import PanelConfig
from ledsink.plan import plan_panel
from ledsink_bench.panel.design import TOP, Subject
from ledsink_rtl import controller_verilog
from ledsink_rtl.panel.inputs import colour_bits

MODULE = "ledsink_controller"


def controller_subject(config: PanelConfig, sources: Sequence[str | Path] | None = None) -> Subject:
    """The generated controller with a host to feed it.

    `sources` may define another module `ledsink_controller` with the same ports, such as a netlist.
    """
    plan = plan_panel(config)
    width, height = config.picture_size
    pixel_bits = colour_bits(config)
    ports = {"clk": "sysclk", "rst": "rst", "brightness": f"6'd{plan.brightness_code}"}
    ports |= {"led_clk": "clk", "led_le": "le", "led_oe_n": "oe_n"}
    wires = ["frame_start", "frame_new", "led_sdi", "led_addr"]
    if config.part.features.adjusts_gain:
        ports["gain"] = f"{pixel_bits}'d{plan.gain_port}"
    if config.wishbone:
        ports |= {"wb_stb": "wb_cyc"}
        wires += ["wb_cyc", "wb_we", "wb_adr", "wb_dat_w", "wb_dat_r", "wb_ack"]
        host = f"""wire wb_cyc, wb_we, wb_ack;
  wire [31:0] wb_adr, wb_dat_w, wb_dat_r;
  ledsink_wishbone_source #({width}, {plan.wishbone_stride}, {plan.wishbone_control}) bus (
    sysclk, pixel_valid, pixel_last, wb_ack, pixel_data, wb_dat_r, pixel_ready, wb_cyc, wb_we, wb_adr, wb_dat_w);"""
    else:
        ports["pixel_data"] = f"pixel_data[{pixel_bits - 1}:0]"
        wires += ["pixel_valid", "pixel_ready", "pixel_first"]
        host = ""
    if config.open_led_scan:
        ports["open_led_ready"] = "1'b1"
        wires += ["led_sdo", "scan_start", "scan_busy"]
        wires += [f"open_led_{name}" for name in ("valid", "row", "position", "lanes")]
    connections = ",\n".join(f"    .{port}({net})" for port, net in (ports | {name: name for name in wires}).items())
    # The panel may be wired otherwise than the controller thinks, so their buses can differ in width.
    body = f"""
  wire [{config.lanes - 1}:0] led_sdi, led_sdo;
  wire [{config.address_lines - 1}:0] led_addr;
  assign sdi = led_sdi, addr = led_addr, led_sdo = sdo;

  wire pixel_valid, pixel_ready, pixel_first, pixel_last;
  wire [23:0] pixel_data;
  ledsink_pixel_source #({width * height}) source (
    sysclk, rst, pixel_ready, pixel_valid, pixel_first, pixel_last, pixel_data);
  {host}

  wire frame_start, frame_new, scan_start, scan_busy, open_led_valid;
  wire [15:0] open_led_row, open_led_position;
  wire [63:0] open_led_lanes;
  ledsink_status_log status (
    sysclk, flush, frame_start, frame_new, {TOP}.wants_scan, scan_busy,
    open_led_valid, open_led_row, open_led_position, open_led_lanes, scan_start);

  {MODULE} controller (
{connections}
  );"""
    design = [controller_verilog(config, MODULE)] if sources is None else sources
    feed = Path(__file__).with_name("feed.v")
    return Subject([*design, feed], body, shared="  reg wants_scan = 0;", uses_only_rising_edges=sources is None)
