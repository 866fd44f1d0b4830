"""Part data, golden models and datasheet checks for Macroblock LED drivers."""

from typing import TYPE_CHECKING

from ledsink.errors import LedsinkError
from ledsink.lazy import lazy_exports

if TYPE_CHECKING:
    from ledsink.check import Checker, Report
    from ledsink.golden import Bits, Chain, Chip, Mode
    from ledsink.panel import PanelConfig, load_panel
    from ledsink.parts import Part, load_part, part_names
    from ledsink.samples import Samples
    from ledsink.simulators import use_verilator

__all__ = [
    "Bits",
    "Chain",
    "Checker",
    "Chip",
    "LedsinkError",
    "Mode",
    "PanelConfig",
    "Part",
    "Report",
    "Samples",
    "load_panel",
    "load_part",
    "part_names",
    "use_verilator",
]

# So that `ledsink parts` does not wait for NumPy.
if not TYPE_CHECKING:
    __getattr__ = lazy_exports(
        __name__,
        check=["Checker", "Report"],
        golden=["Bits", "Chain", "Chip", "Mode"],
        panel=["PanelConfig", "load_panel"],
        parts=["Part", "load_part", "part_names"],
        samples=["Samples"],
        simulators=["use_verilator"],
    )
