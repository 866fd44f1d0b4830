"""The current and voltage of a lit output of each colour, and the drivers that they make up."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from ledsink.electrical.conditions import USUAL_VF, USUAL_VLED, Conditions
from ledsink.electrical.curves import knee_voltage, supply_current_ma
from ledsink.golden.modes import current_gain
from ledsink.panel import PanelConfig
from ledsink.panel.config import COLOUR_NAMES
from ledsink.parts import Part

MA_PER_A = 1000
DIGITS = 6  # kept after the point, so that a figure exactly at its limit is not carried over it by rounding


@dataclass(frozen=True)
class Output:
    """One lit output of a colour. `headroom_v` is how far `vds_v` is above the knee."""

    colour: str
    rext_ohms: float
    current_ma: float
    vled_v: float
    vf_v: float
    vds_v: float
    knee_v: float | None
    headroom_v: float | None


@dataclass(frozen=True)
class Driver:
    """One package with every output lit. `units` has an output of each of its units."""

    part: Part
    units: tuple[Output, ...]

    @property
    def ground_ma(self) -> float:
        """What the outputs sink together, in a chip at the top of its tolerance."""
        return self._worst_unit_factor * sum(unit.current_ma for unit in self.units)

    def own_ma(self, share: float = 1.0) -> float | None:
        """The draw from VDD, with the resistors changed to give a `share` of the present currents."""
        resistors_ma = fmean(self.part.current_ma(unit.rext_ohms) for unit in self.units)
        return supply_current_ma(self.part, share * resistors_ma)

    def dissipation_w(self, duty: float, share: float = 1.0) -> float:
        """The datasheets' PD(act), in a chip at the top of its tolerance."""
        outputs_mw = self._worst_unit_factor * sum(unit.current_ma * max(unit.vds_v, 0) for unit in self.units)
        own_mw = (self.own_ma(share) or 0) * self.part.vdd
        return (duty * share * outputs_mw + own_mw) / MA_PER_A

    @property
    def _worst_unit_factor(self) -> float:
        return self.part.channels * (1 + tolerance(self.part))


def tolerance(part: Part) -> float:
    """How far a chip's mean current may be above the formula's. The spread between its outputs cancels in a sum."""
    spread = part.figures.get("dIOUT(chip)") or part.figures.get("dIOUT(channel)")
    return spread.at("max") / 100 if spread else 0.0


def lit_outputs(config: PanelConfig, conditions: Conditions, rext: float) -> tuple[Output, ...]:
    """One for each colour. `rext` serves the colours that the panel gives no resistor of their own."""
    outputs = []
    for colour, name in enumerate(("mono",) if config.mono else COLOUR_NAMES):
        ohms = config.colour_rext[colour] if config.colour_rext else rext
        gain = float(current_gain(config.gain[colour])) if config.gain else None
        current = config.part.current_ma(ohms, gain)
        vled = (conditions.vled or USUAL_VLED)[colour]
        vf = (conditions.vf or USUAL_VF)[colour]
        vds = round(vled - vf, DIGITS)
        knee = knee_voltage(config.part, current)
        headroom = None if knee is None else round(vds - knee, DIGITS)
        outputs.append(Output(name, ohms, current, vled, vf, vds, knee, headroom))
    return tuple(outputs)


def kinds_of_driver(part: Part, outputs: Sequence[Output]) -> list[Driver]:
    """A package's units drive one colour each where they are as many as the colours, and else all the same."""
    if part.units == len(outputs):
        return [Driver(part, tuple(outputs))]
    return [Driver(part, (output,) * part.units) for output in outputs]
