"""LED drivers for Amaranth's own simulator: attach them to a design's pins, with no Verilog simulator."""

from ledsink.observer.attachment import RuleError
from ledsink_rtl.sim.chain import LedChain
from ledsink_rtl.sim.panel import LedPanel

__all__ = ["LedChain", "LedPanel", "RuleError"]
