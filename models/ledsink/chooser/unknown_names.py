"""Where a pin is missing or looks wrong, sees whether a signal of some other name behaves like it."""

from ledsink.chooser import guessing
from ledsink.chooser.activity import Activity
from ledsink.chooser.behaviour import Fit, Shifting
from ledsink.chooser.candidates import MAX_BINARY_LINES
from ledsink.chooser.connector import COLOURS, Connector, could_be_lanes
from ledsink.chooser.decision import Decision
from ledsink.chooser.layout import has_label
from ledsink.chooser.names import is_foreign, read_name
from ledsink.traces.pins import NEEDED_ROLES, Wire, Wires, wires_of


class UnknownNames:
    """Turns a connector's decisions into questions, or adds notes to them. It never takes a pin."""

    def __init__(self, connector: Connector, activity: Activity) -> None:
        self._connector = connector
        self._decisions = connector.decisions
        self._activity = activity
        # As in a capture of D0 to D15, where no name can be relied on.
        self._is_nameless = any(not self._decisions[role].wires for role in NEEDED_ROLES)

    def look(self) -> None:
        wanted = [role for role in self._decisions if self._is_wanted(role)]
        if "clk" in wanted:
            self._look_for_clock(may_change_latch="le" in wanted)
        if "le" in wanted:
            self._look_for_latch()
        shifting = Shifting(self._activity, self._decisions["clk"].wires, self._decisions["le"].wires)
        # Data comes last, because anything that moves while CLK runs looks like it.
        if "oe" in wanted:
            self._offer("oe", guessing.guess_enable(shifting, self._spare()))
        if "addr" in wanted:
            self._offer("addr", self._address_bus(shifting) or self._address_lines(shifting))
        if "oe" in wanted and self._is_nameless and not self._decisions["oe"].wires:
            lanes = guessing.guess_lanes(shifting, self._spare())
            self._offer("oe", self._twin_of_latch() or guessing.guess_enable_among_lanes(shifting, lanes))
        if "sdi" in wanted:
            self._offer("sdi", self._data_bus(shifting) or guessing.guess_lanes(shifting, self._spare()))

    def _is_wanted(self, role: str) -> bool:
        wires = self._decisions[role].wires
        if role in self._connector.given or role == "sdo":
            return False
        if not wires:
            return True
        return not self._connector.chosen[role].is_convincing

    def _look_for_clock(self, *, may_change_latch: bool) -> None:
        clk, le = guessing.guess_clock_and_latch(self._activity, self._spare(), (), self._decisions["le"].wires)
        if not clk and may_change_latch:
            clk, le = guessing.guess_clock_and_latch(self._activity, self._spare(), (), ())
        is_no_better = self._decisions["clk"].wires and Shifting(self._activity, clk, le).never_stops
        self._offer("clk", () if is_no_better else clk)

    def _look_for_latch(self) -> None:
        _, le = guessing.guess_clock_and_latch(self._activity, self._spare(), self._decisions["clk"].wires, ())
        self._offer("le", le)

    def _twin_of_latch(self) -> Wires:
        """Simple controllers blank for just as long as they latch."""
        latch = self._decisions["le"].wires
        taken = self._taken()
        wires = [wire for signal in self._connector.near for wire in wires_of(signal) if wire.bit not in taken]
        return next(((wire,) for wire in wires if self._activity.are_twins((wire,), latch)), ())

    def _address_bus(self, shifting: Shifting) -> Wires:
        fitting = [bus for bus in self._spare_buses() if shifting.address_fit(bus) is Fit.FITS]
        return next((bus for bus in fitting if self._has_label(bus) or guessing.scans(shifting, bus)), ())

    def _address_lines(self, shifting: Shifting) -> Wires:
        serial = guessing.guess_row_driver(shifting, self._spare()) if self._is_nameless else ()
        return serial if 1 < len(serial) <= MAX_BINARY_LINES else guessing.guess_address(shifting, self._spare())

    def _data_bus(self, shifting: Shifting) -> Wires:
        fitting = [bus for bus in self._spare_buses() if shifting.data_fit(bus) is Fit.FITS]
        return next((bus for bus in fitting if could_be_lanes(self._connector.panel, len(bus))), ())

    def _spare_buses(self) -> list[Wires]:
        taken = self._taken()
        near = [signal for signal in self._connector.near if _says_nothing(signal.name)]
        buses = [wires_of(signal) for signal in near if signal.width > 1]
        return [bus for bus in buses if taken.isdisjoint(wire.bit for wire in bus) and not self._is_a_copy(bus)]

    def _taken(self) -> set[object]:
        return {wire.bit for decision in self._decisions.values() for wire in decision.wires}

    def _spare(self) -> list[Wire]:
        """The wires with no role. Where the pins have names, the bits of a counter are not among them."""
        taken = self._taken()
        has_bits_as_pins = self._is_nameless or any(wire.name.endswith("]") for wire in self._decisions["clk"].wires)
        signals = [signal for signal in self._connector.near if signal.width == 1 or has_bits_as_pins]
        signals = [signal for signal in signals if not is_foreign(read_name(signal.name).words) or self._is_nameless]
        wires = [wire for signal in signals for wire in wires_of(signal) if wire.bit not in taken]
        return [wire for wire in wires if not self._is_a_copy((wire,))]

    def _is_a_copy(self, wires: Wires) -> bool:
        """Whether the wires only repeat a pin that has been found."""
        found = [wire for decision in self._decisions.values() for wire in decision.wires]
        return all(any(self._activity.are_twins((wire,), (other,)) for other in found) for wire in wires)

    def _offer(self, role: str, guess: Wires) -> None:
        """Ask about a guess where it matters, and note it otherwise."""
        decision = self._decisions[role]
        others = tuple(wires for wires in (decision.wires, *decision.others) if wires and wires != guess)
        if decision.is_doubtful and self._connector.fit(role) is Fit.FITS and not self._has_label(guess):
            self._decisions[role] = decision._replace(others=(*others, guess) if guess else others)
        elif guess and self._must_ask(role, guess):
            self._decisions[role] = Decision(guess, is_doubtful=True, others=others)
        elif guess and guess not in decision.others:
            self._decisions[role] = decision._replace(others=(*decision.others, guess))
        elif self._is_a_bare_misfit(role):
            if role == "addr":
                self._decisions[role] = Decision(is_doubtful=True, others=others, remark=decision.remark)
            elif self._spare():  # the true clock may be among them, and stuck
                self._decisions[role] = decision._replace(is_doubtful=True)

    def _is_a_bare_misfit(self, role: str) -> bool:
        """Whether a pin was taken only for want of another, with neither behaviour nor a label for it."""
        decision = self._decisions[role]
        is_a_misfit = self._connector.fit(role) is Fit.MISFIT
        return is_a_misfit and not decision.is_doubtful and not self._has_label(decision.wires)

    def _must_ask(self, role: str, guess: Wires) -> bool:
        connector = self._connector
        if self._has_label(guess) and not self._has_label(self._decisions[role].wires):
            return True
        if self._decisions[role].wires:
            return self._decisions[role].is_doubtful or connector.fit(role) < Fit.UNCLEAR
        if self._is_nameless:
            return True
        if all(each in connector.given for each in NEEDED_ROLES):
            return False
        if connector.panel:
            return role == "oe" or connector.panel.scan > 1
        return len(self._decisions["sdi"].wires) % COLOURS == 0  # a colour panel has an OE and rows

    def _has_label(self, wires: Wires) -> bool:
        return bool(wires) and has_label(wires[0].name, self._connector.home)


def _says_nothing(written: str) -> bool:
    """Whether a name suggests neither a pin, which has been weighed already, nor some other part of the design."""
    name = read_name(written)
    return not name.meanings and not is_foreign(name.words)
