"""The figures that a part file may hold: unit, meaning, and which values ledsink cannot do without."""

from collections.abc import Callable
from typing import NamedTuple

from ledsink.parts.features import Features
from ledsink.parts.part import Corner


def _always(features: Features) -> bool:
    return True


def _never(features: Features) -> bool:
    return False


def _with_modes(features: Features) -> bool:
    return features.mode_switch is not None


def _with_detection(features: Features) -> bool:
    return features.detects_open_leds


def _with_gain(features: Features) -> bool:
    return features.adjusts_gain


class Symbol(NamedTuple):
    unit: str
    meaning: str
    corners: tuple[Corner, ...]
    is_required: Callable[[Features], bool] = _never

    @property
    def is_optional(self) -> bool:
        """Whether every part can do without it."""
        return self.is_required is _never


SYMBOLS = {
    "tsu(D)": Symbol("ns", "SDI edge to CLK rise", ("min",), _always),
    "th(D)": Symbol("ns", "CLK rise to SDI edge", ("min",), _always),
    "tsu(L)": Symbol("ns", "LE edge to CLK rise", ("min",), _always),
    "th(L)": Symbol("ns", "CLK rise to LE edge", ("min",), _always),
    "tsu(ED1)": Symbol("ns", "tsu(L) inside a mode switch", ("min",)),
    "th(ED1)": Symbol("ns", "th(L) inside a mode switch", ("min",)),
    "tsu(OE)": Symbol("ns", "OE edge to CLK rise", ("min",), _with_modes),
    "th(OE)": Symbol("ns", "CLK rise to OE edge", ("min",), _with_modes),
    "tw(CLK)": Symbol("ns", "CLK high, and CLK low", ("min",), _always),
    "tw(L)": Symbol("ns", "LE high", ("min",), _always),
    "tw(L,low)": Symbol("ns", "LE low, not checked", ("min",)),
    "tw(OE)": Symbol("ns", "OE low", ("min",), _always),
    "tw(OE,off)": Symbol("ns", "OE high, not checked", ("min",)),
    "tw(OE,high)": Symbol("ns", "OE low, from IOUT(high) up", ("min",)),
    "tw(ED2)": Symbol("ns", "OE fall to the last status load", ("min",), _with_detection),
    "fCLK": Symbol("MHz", "CLK frequency", ("max",), _always),
    "tpLH": Symbol("ns", "CLK rise to SDO rise", ("max",), _always),
    "tpHL": Symbol("ns", "CLK rise to SDO fall", ("max",), _always),
    "tpLH1": Symbol("ns", "CLK to output off", ("typ", "max")),
    "tpHL1": Symbol("ns", "CLK to output on", ("typ", "max")),
    "tpLH2": Symbol("ns", "LE to output off", ("typ", "max"), _always),
    "tpHL2": Symbol("ns", "LE to output on", ("typ", "max"), _always),
    "tpLH3": Symbol("ns", "OE to output off", ("typ", "max"), _always),
    "tpHL3": Symbol("ns", "OE to output on", ("typ", "max"), _always),
    "tstag": Symbol("ns", "lag of the staggered outputs", ("typ", "max")),
    "tON_ERR": Symbol("ns", "on-time beyond the OE pulse", ("typ",)),
    "tor": Symbol("ns", "output voltage rise, turning off", ()),
    "tof": Symbol("ns", "output voltage fall, turning on", ()),
    "tr": Symbol("ns", "CLK rise time, not checked", ()),
    "tf": Symbol("ns", "CLK fall time, not checked", ()),
    "tr(SDO)": Symbol("ns", "SDO rise time", ()),
    "tf(SDO)": Symbol("ns", "SDO fall time", ()),
    "VDD": Symbol("V", "supply voltage", ("min", "max"), _always),
    "VIH": Symbol("x VDD", "input high level", ("min",), _always),
    "VIN(over VDD)": Symbol("V", "how far above VDD an input may go", ("max",)),
    "VIL": Symbol("x VDD", "input low level", ("max",)),
    "VOH": Symbol("V", "SDO high level", ("min",)),
    "VOL": Symbol("V", "SDO low level", ("max",)),
    "VDS": Symbol("V", "voltage on an output", ("max",), _always),
    "VDS(over VDD)": Symbol("V", "how far above VDD an output may go", ("max",)),
    "VDS(held)": Symbol("V", "output voltages at which the tables guarantee IOUT(held)", ()),
    "IOUT(held)": Symbol("mA", "the currents that are guaranteed at VDS(held)'s min, typ and max", ()),
    "VDS(knee)": Symbol("V", "least output voltage for a constant current", ("min", "max")),
    "IOUT(knee)": Symbol("mA", "the currents at which VDS(knee) has its min, typ and max", ("min", "max")),
    "VREXT": Symbol("V", "voltage on R-EXT at a gain of 1", ("typ",), _always),
    "IOUT/IREF": Symbol("", "output current over R-EXT current", ("typ",), _always),
    "CG": Symbol("", "current gain; typ is at power-on", ("typ",), _with_gain),
    "IOUT": Symbol("mA", "output current", ("min", "max"), _always),
    "IOUT(CM=0)": Symbol("mA", "output current with the low multiplier", ("min", "max")),
    "IOUT(high)": Symbol("mA", "currents that need tw(OE,high)", ("min",)),
    "IGND": Symbol("mA", "ground pin current", ("max",)),
    "dIOUT(channel)": Symbol("%", "current spread between channels", ()),
    "dIOUT(chip)": Symbol("%", "current spread between chips", ()),
    "RIN": Symbol("kOhm", "pull-up on OE, pull-down on LE", ()),
    "Topr": Symbol("C", "ambient temperature", ("min", "max")),
    "Tj": Symbol("C", "junction temperature", ("max",)),
    "Tj(advised)": Symbol("C", "junction temperature for long life", ("max",)),
}
