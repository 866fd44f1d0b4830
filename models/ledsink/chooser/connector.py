"""Settles all the pins of one supposed connector."""

from typing import TYPE_CHECKING

from ledsink.chooser.activity import Activity
from ledsink.chooser.behaviour import Fit, Shifting
from ledsink.chooser.candidates import MAX_BINARY_LINES, Candidate, Place
from ledsink.chooser.decision import Decision, decide
from ledsink.chooser.layout import Distance, Layout
from ledsink.chooser.names import read_name
from ledsink.chooser.option import Option
from ledsink.samples import MAX_LANES
from ledsink.traces.pins import NEEDED_ROLES, Wire, Wires, wires_of

if TYPE_CHECKING:
    from ledsink.panel import PanelConfig

_WIDEST_UNNAMED_BUS = 32
_MOST_USUAL_LANES = 12  # a wider bus is more often a pixel
_USUAL_SCANS = (8, 16, 32, 64)
COLOURS = 3
# Each pin is judged against those before it.
_ORDER = ("clk", "le", "sdi", "oe", "addr", "sdo")


class Connector:
    """The pins as they would be if the connector were at `home`. `is_labelled`: the user has pointed to it."""

    def __init__(self, layout: Layout, home: Place, panel: "PanelConfig | None", *, is_labelled: bool) -> None:
        self.home = home
        self.decisions = {role: Decision(wires) for role, wires in layout.given.items()}
        self.chosen: dict[str, Option] = {}
        self.twins: dict[str, Wires] = {}  # for a role, another signal in `home` that was seen to move with it
        self.given = layout.given
        self.panel = panel
        self._is_labelled = is_labelled
        self._candidates = {role: layout.candidates(role, home) for role in _ORDER if role not in layout.given}
        self.near = [signal for signal in layout.signals_near(home) if signal.width <= _WIDEST_UNNAMED_BUS]

    @property
    def borrows(self) -> bool:
        """Whether a needed pin comes from outside `home`."""
        return any(option.distance > Distance.OWN for role, option in self.chosen.items() if role in NEEDED_ROLES)

    @property
    def is_beyond_doubt(self) -> bool:
        """Whether each pin has a telling name here, and nothing speaks against it."""
        return all(
            role in self.chosen and self.chosen[role].is_convincing for role in self._candidates if role != "sdo"
        )

    @property
    def _is_a_driver(self) -> bool:
        """A driver chip, with SDO beside its clock, has no system clock to be mistaken for CLK."""
        return all(Distance.OWN in self._candidates.get(role, {}).values() for role in ("clk", "sdo"))

    def fit(self, role: str) -> Fit:
        return self.chosen[role].fit if role in self.chosen else Fit.UNCLEAR

    def contending_wires(self) -> list[Wire]:
        """The wires of the candidates that are in this scope or also known here, nearest first."""
        ranked = [
            (distance, candidate)
            for candidates in self._candidates.values()
            for candidate, distance in candidates.items()
            if distance <= Distance.BESIDE or (distance is Distance.FAR and candidate.place.scope == self.home.scope)
        ]
        ranked.sort(key=lambda each: each[0])
        return [wire for _, candidate in ranked for wire in candidate.wires[:MAX_LANES]]

    def other_wires(self) -> list[Wire]:
        """The wires of this scope, narrowest signals first, and then those of every candidate."""
        near = [wire for signal in sorted(self.near, key=lambda each: each.width) for wire in wires_of(signal)]
        candidates = [candidate for of_a_role in self._candidates.values() for candidate in of_a_role]
        return near + [wire for candidate in candidates for wire in candidate.wires[:MAX_LANES]]

    def likeliest(self, role: str) -> Wires:
        """A role's wires if it is settled, else those of its best name."""
        if role in self.decisions:
            return self.decisions[role].wires
        candidates = self._candidates[role]
        best = min(candidates, key=lambda each: (candidates[each], each.is_vague), default=None)
        return best.wires if best else ()

    def settle(self, activity: Activity | None) -> None:
        self.decisions = {role: Decision(wires) for role, wires in self.given.items()}
        self.chosen = {}
        self.twins = {}
        for role in self._candidates:
            options = self._options(role, activity)
            decision = decide(role, options, has_behaviour=activity is not None)
            if role == "sdo" and not decision.wires:  # few designs have one, so its absence needs no note
                decision = decision._replace(others=())
            self.decisions[role] = decision
            chosen = next((option for option in options if option.candidate.wires == decision.wires), None)
            if chosen:
                self.chosen[role] = chosen

    def _options(self, role: str, activity: Activity | None) -> list[Option]:
        taken = {wire.bit.net for each in self.decisions.values() if not each.is_doubtful for wire in each.wires}
        options: list[Option] = []
        for candidate, distance in self._candidates[role].items():
            if not taken.isdisjoint(candidate.nets) or not self._could_be(candidate, distance, activity):
                continue
            has_a_twin = activity is not None and any(
                activity.are_twins(each.candidate.wires, candidate.wires) for each in options
            )
            if not has_a_twin:
                is_labelled = distance is Distance.OWN and (self._is_labelled or not candidate.place.is_bare)
                early_moves = activity.changes(candidate.wires)[:2].tolist() if activity else []
                fit = self._fit(candidate, activity)
                options.append(Option(candidate, distance, fit, is_labelled, candidate.place == self.home, early_moves))
            elif distance is Distance.OWN:
                self.twins[role] = candidate.wires
        return options

    def _could_be(self, candidate: Candidate, distance: Distance, activity: Activity | None) -> bool:
        if candidate.role == "sdo":  # inside the design it would be one driver's, not the chain's
            lanes = len(self.decisions["sdi"].wires)
            return distance is Distance.OWN and (activity is None or candidate.width == lanes)
        if candidate.role == "clk" and distance > Distance.OWN and activity is None and self._is_a_driver:
            return False
        if candidate.is_vague and candidate.role == "oe" and not candidate.place.label and not self._is_labelled:
            return activity is None or self._fit(candidate, activity) is Fit.FITS  # else it enables a module
        if candidate.is_vague and candidate.role == "addr" and not self._has_usual_width(candidate):
            is_an_operand = read_name(candidate.signals[0].name).words == "a" and not self._is_labelled
            is_stuck = activity is not None and not len(activity.changes(candidate.wires))
            return distance is Distance.OWN and not (is_an_operand and is_stuck)
        return True

    def _fit(self, candidate: Candidate, activity: Activity | None) -> Fit:
        """Its behaviour, weighed with its width."""
        fit = self._behaviour(candidate.role, candidate.wires, activity) if activity else Fit.UNCLEAR
        if self._has_usual_width(candidate):
            is_as_described = candidate.role == "addr" and self.panel is not None
            return Fit.FITS if is_as_described and fit is Fit.UNLIKELY else fit
        if fit is Fit.FITS:
            return Fit.FITS if candidate.role == "addr" and self.panel is None else Fit.UNLIKELY
        if fit is not Fit.UNCLEAR:
            return fit
        could_be_one_hot = candidate.role == "addr" and self.panel is None and candidate.width in _USUAL_SCANS
        return Fit.UNLIKELY if could_be_one_hot and activity is None else Fit.WRONG_WIDTH

    def _has_usual_width(self, candidate: Candidate) -> bool:
        panel = self.panel
        if candidate.role == "addr":
            return could_address(panel, candidate.width) if panel else candidate.width <= MAX_BINARY_LINES
        if candidate.role == "sdi" and (panel or candidate.is_vague or candidate.width > _MOST_USUAL_LANES):
            return could_be_lanes(panel, candidate.width)
        return True

    def _behaviour(self, role: str, wires: Wires, activity: Activity) -> Fit:
        clk = wires if role == "clk" else self.likeliest("clk")
        le = wires if role == "le" else self.likeliest("le")
        shifting = Shifting(activity, clk, le)
        if role == "clk":
            return shifting.clock_fit(self.likeliest("sdi"))
        if role == "le":
            return shifting.latch_fit()
        judges = {"sdi": shifting.data_fit, "oe": shifting.enable_fit, "addr": shifting.address_fit}
        return judges[role](wires) if role in judges else Fit.UNCLEAR


def could_address(panel: "PanelConfig", lines: int) -> bool:
    """Whether an address so wide can be the panel's. A HUB75 connector has five lines, however few are used."""
    return panel.address_lines <= lines <= max(panel.address_lines, MAX_BINARY_LINES)


def could_be_lanes(panel: "PanelConfig | None", lanes: int) -> bool:
    """Whether a bus so wide is likely to be the lanes, and not a word or a pixel."""
    if panel:
        return lanes == panel.lanes
    return lanes == 1 or (lanes <= _MOST_USUAL_LANES and lanes % COLOURS == 0)
