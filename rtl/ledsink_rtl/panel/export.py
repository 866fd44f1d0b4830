"""The panel controller as a Verilog file whose header tells how to use it."""

from ledsink.panel import PanelConfig
from ledsink.plan import Plan, plan_panel
from ledsink.plan.modulation import BRIGHTNESS_BITS, FULL_BRIGHTNESS
from ledsink.units import format_frequency, format_time
from ledsink_rtl.host.export import PIN_MEANINGS
from ledsink_rtl.panel.controller import PanelController
from ledsink_rtl.panel.inputs import colour_bits
from ledsink_rtl.panel.ram import ram_verilog
from ledsink_rtl.panel.rows import ROW_STAGES
from ledsink_rtl.ports import FlatPorts
from ledsink_rtl.verilog import check_module_name, export


def controller_verilog(config: PanelConfig, name: str = "ledsink_controller") -> str:
    """The controller for `config` as one self-contained Verilog file."""
    plan = plan_panel(config)
    ram = f"{check_module_name(name)}__ram"
    ports = FlatPorts(PanelController(plan, ram_module=ram))
    header = [
        f"Panel controller for {plan.to_text().splitlines()[0]}.",
        "",
        "Ports",
        *ports.describe(_meanings(plan)),
        "",
        "Settings",
        *(f"  {key:<24}{value}" for key, value in _settings(plan).items()),
        "",
        "Plan",
        *(f"  {line}" for line in plan.to_text().splitlines()[2:]),
    ]
    return f"{export(ports, name, header)}\n{ram_verilog(ram)}"


def _meanings(plan: Plan) -> dict[str, str]:
    config = plan.config
    packing = "one byte" if config.mono else "0xRRGGBB"
    picture = "x".join(map(str, config.picture_size))
    return PIN_MEANINGS | {
        "clk": f"the system clock: {format_frequency(config.sysclk)}, and never faster",
        "pixel_data": f"{packing}, before gamma, in raster order of a {picture} picture; the last pixel shows it",
        "pixel_first": "this pixel is (0, 0), and any half-sent picture is dropped; may be tied to 0",
        "pixel_valid": "a pixel is offered; hold it and its payload until it is taken",
        "pixel_ready": "the pixel is taken",
        "wb_cyc": "Wishbone, classic cycles, 32-bit words",
        "wb_stb": "",
        "wb_we": "",
        "wb_adr": f"pixel (x, y) of {picture} is word {plan.wishbone_stride} * y + x; "
        f"a write to word {plan.wishbone_control} shows the picture",
        "wb_dat_w": f"{packing}, before gamma",
        "wb_dat_r": f"1 at word {plan.wishbone_control} until the picture is swapped in; writes wait for that",
        "wb_ack": "",
        "brightness": f"0 to {FULL_BRIGHTNESS}, read once a frame; for the setting below, tie it to "
        f"{BRIGHTNESS_BITS}'d{plan.brightness_code}",
        "frame_start": "one cycle, in the dark before each frame",
        "frame_new": "with frame_start, if the frame is the first of a new picture",
        "gain": f"gain codes as {packing}, written when they change; for the setting below, tie it to "
        f"{colour_bits(config)}'h{plan.gain_port:X}",
        "scan_start": "one cycle: scan for open LEDs during the next frame",
        "scan_busy": "until the scan's last result has been taken",
        "open_led_row": "the row of a result",
        "open_led_position": "its place in the order of sending",
        "open_led_lanes": "a 1 for each lane whose LED is open there",
        "open_led_valid": "a result is offered",
        "open_led_ready": "take it; the panel waits in the dark for as long as this is low",
        "led_sdi": f"SDI, from bit 0: {' '.join(config.lane_names)}",
        "led_addr": ROW_STAGES[config.row_address].meaning,
    }


def _settings(plan: Plan) -> dict[str, object]:
    config = plan.config
    settings = {
        "part": config.part.name,
        "vdd": f"{config.part.vdd:g}",
        "size": f"{config.width}x{config.height}",
        "scan": config.scan,
        "depth": config.depth,
        "subframes": config.subframes,
        "frame_rate": "not given" if config.frame_rate is None else format_frequency(config.frame_rate),
        "gamma": f"{config.gamma:g}",
        "sysclk": format_frequency(config.sysclk),
        "lsb": format_time(plan.lsb_ps),
        "rext": ",".join(f"{ohms:g}" for ohms in config.colour_rext or [config.rext] if ohms) or "not given",
        "skew": format_time(config.skew),
        "row_switch": format_time(config.row_switch),
        "brightness": f"{config.brightness:.0%}",
        "colour_order": "monochrome" if config.mono else config.colour_order,
        "tiles": "x".join(map(str, config.tiles)) + (", serpentine" if config.serpentine else ""),
        "rotate": config.rotate,
        "pattern": "from a pixel map" if config.pixel_map else config.pattern,
        "row_address": config.row_address,
    }
    if plan.schedule.row_shift:
        settings["row_clock"] = format_time(config.row_clock)
    if config.lane_words:
        key = "gain" if config.part.features.adjusts_gain else "configuration"
        settings[key] = _by_colour(config, config.lane_words)
        if config.lane_words2:
            settings["configuration2"] = _by_colour(config, config.lane_words2)
        settings["configuration_interval"] = format_time(config.configuration_interval)
    return settings


def _by_colour(config: PanelConfig, lane_words: tuple[int, ...]) -> str:
    words = dict(zip(config.lane_colours, lane_words, strict=True))
    return ", ".join(hex(words[colour]) for colour in sorted(words))
