"""The set of constraint files for a panel."""

from ledsink.panel import PanelConfig
from ledsink.plan import HostTiming
from ledsink_rtl.boards.io_timing import DIALECTS, OptionalPort, io_timing
from ledsink_rtl.boards.pin_file import SUFFIXES, pin_file
from ledsink_rtl.boards.pinout import PORTS
from ledsink_rtl.boards.target import Target


def constraint_files(config: PanelConfig, target: Target | None = None, design: str | None = None) -> dict[str, str]:
    """Each file's name and text. They are named after the board if there is one, else after the part.

    `design` is "controller" or "host". Without it the files suit both, or on a board the ports of its pin file.
    """
    stem = target.board.name if target else config.part.module_name
    timing = HostTiming.of(config.part, config.sysclk, config.skew, config.rext, cascaded=config.chain > 1)
    ports = _optional_ports(config, target, design)
    files = {f"{stem}.{dialect}": io_timing(config.part, timing, config.skew, dialect, **ports) for dialect in DIALECTS}
    if target:
        files[stem + SUFFIXES[target.board.family]] = pin_file(target)
    return files


def _optional_ports(config: PanelConfig, target: Target | None, design: str | None) -> dict[str, OptionalPort]:
    if design == "host":
        return {"addr": OptionalPort.ABSENT, "sdo": OptionalPort.PRESENT}
    if design == "controller":
        reads_sdo = config.open_led_scan
    elif design is not None:
        raise ValueError(f"there is no design {design!r}")
    elif target:
        reads_sdo = config.open_led_scan or PORTS["sdo"] in target.pinout
    else:
        return {"addr": OptionalPort.UNKNOWN, "sdo": OptionalPort.UNKNOWN}
    return {"addr": OptionalPort.PRESENT, "sdo": OptionalPort.PRESENT if reads_sdo else OptionalPort.ABSENT}
