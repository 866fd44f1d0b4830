"""A whole package, as an Amaranth component and as Verilog."""

import os
from string import ascii_lowercase

from amaranth.hdl import Module
from amaranth.lib import wiring

from ledsink.parts import Part, load_part
from ledsink_rtl.drivers.counting import CountingUnit
from ledsink_rtl.drivers.level import LevelUnit
from ledsink_rtl.drivers.unit import Unit, unit_ports
from ledsink_rtl.verilog import export

_PORT_NOTES = {
    "sdi": "serial data, shifted into stage 0 when clk rises",
    "clk": "shift clock",
    "le": "latch enable, active high",
    "oe_n": "output enable, active low and asynchronous",
    "sdo": "the last stage, for the next chip's sdi",
    "out_n": "bit n is 0 while OUTn sinks current",
    "open_led": "bit n high makes LED n an open circuit; tie it to 0 for a sound panel",
    "mode": "not a pin: 1 in the special mode",
    "cfg": "not a pin: the configuration or the gain code",
    "cfg2": "not a pin: configuration register 2",
    "precharge": "not a pin: 1 while the outputs are pre-charged",
}


def unit_suffixes(part: Part) -> list[str]:
    """What follows each unit's port names: nothing, or `_a`, `_b` and so on where a package has several."""
    return [f"_{letter}" for letter in ascii_lowercase[: part.units]] if part.units > 1 else [""]


def unit_for(part: Part) -> Unit:
    """One unit of `part`."""
    return CountingUnit(part) if part.features.counts_clocks else LevelUnit(part)


class Driver(wiring.Component):
    """One driver chip. It has no delays, and needs no clock domain: its pins are its clocks.

    Everything starts at zero, except that a gain code starts as all ones.

    Parameters:
        part: a `Part`, a part's name or a part file.

    Members, each once for every suffix of `unit_suffixes`:
        sdi, clk, le, oe_n, sdo: the chip's pins.
        out_n: bit n is 0 while OUTn sinks current.
        open_led: with error detection, the LEDs that do not conduct.
        mode: with a mode switch, 1 in the special mode.
        cfg: the configuration or gain code, where there is one.
        cfg2: register 2, where there are two.
        precharge: with pre-charge, 1 while the outputs are pre-charged.
    """

    def __init__(self, *, part: str | os.PathLike[str] | Part) -> None:
        self.part = load_part(part)
        self._units = {suffix: unit_for(self.part) for suffix in unit_suffixes(self.part)}
        self.unit_ports = unit_ports(self.part)
        super().__init__({name + suffix: port for suffix in self._units for name, port in self.unit_ports.items()})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        for suffix, unit in self._units.items():
            m.submodules[f"unit{suffix}"] = unit
            for name, member in self.unit_ports.items():
                outer = getattr(self, name + suffix)
                inner = getattr(unit, name)
                m.d.comb += inner.eq(outer) if member.flow == wiring.In else outer.eq(inner)
        return m


def driver_verilog(part: str | os.PathLike[str] | Part) -> str:
    """Module `part.module_name`: the whole package."""
    driver = Driver(part=part)
    return export(driver, driver.part.module_name, _header(driver), sample_settled=True)


def unit_verilog(part: Part) -> str:
    """Module `<part.module_name>_unit`: one unit, with no suffix on its ports, for benches that build chains."""
    return export(unit_for(part), f"{part.module_name}_unit", f"One unit of {part.name}.", sample_settled=True)


def _header(driver: Driver) -> list[str]:
    part = driver.part
    lines = [f"{part.name}: {part.description}".removesuffix(": "), "", "Ports:"]
    for name, member in driver.unit_ports.items():
        label = name if member.shape == 1 else f"{name}[{member.shape - 1}:0]"
        lines.append(f"  {'input' if member.flow == wiring.In else 'output':7}{label:15}{_PORT_NOTES[name]}")
    if part.units > 1:
        lines.append(f"Each of the {part.units} units has its own, ending in {', '.join(unit_suffixes(part))}.")
    if part.features.counts_clocks:
        commands = ", ".join(f"{count} {action}" for count, action in sorted(part.commands.items()))
        lines += ["", f"When le falls, the clk rises inside its pulse choose the action: {commands}."]
    else:
        lines += ["", "The latch is transparent while le is high."]
    if part.features.second_latch:
        lines.append("A second latch drives the outputs. It takes the first when oe_n falls.")
    return [
        *lines,
        "Registers that are unknown in a real chip at power-on start at zero here. There are no delays, timing checks",
        "or pull resistors: `ledsink generate model` writes a model that has them.",
    ]
