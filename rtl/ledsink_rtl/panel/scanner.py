"""The state machine that shifts, selects and lights each slot in turn, and what it does between frames."""

from enum import Enum, auto

from amaranth import Module, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ledsink.plan import Plan
from ledsink_rtl.logic import OneHot, holdoff
from ledsink_rtl.panel.order import slot_signature


class State(Enum):
    UPKEEP = auto()  # write the gain or the registers
    FINISH = auto()  # wait for the host to finish that, or its start-up
    EMPTY = auto()  # wait for the first picture
    BETWEEN = auto()  # one cycle between frames
    SHIFT = auto()
    ROW = auto()  # wait for the latch, the dark and the row's time
    SELECT = auto()
    SETTLE = auto()  # wait for the row driver and the row switch
    PULSE = auto()
    SCAN = auto()  # ask for the open-LED scan of this row
    SCANNED = auto()  # wait for its end


class Scanner(wiring.Component):
    """Tells the host what to do next. Each slot is shifted under the pulse of the one before.

    Rows start at a fixed pace, so dimming, which shortens the pulses, leaves the refresh alone. `ledsink.plan.schedule`
    counts this machine's cycles.

    Members:
        slot: the one that is being shifted, or was last.
        pending: a complete picture waits to be shown.
        upkeep_due, upkeep_sent: the drivers' words are to be written; their last bit is taken.
        scanning: this frame has the open-LED scan.
        pulse_taken, shifted: the host would take a pulse; it takes the last bit of a command with data.
        upkeep, shift, pulse, scan: the command that is wanted; one at most.
        may_shift_next: low only if `shift` is sure to be low in the next cycle.
        select: change the row now.
        empty: there has been no picture since the reset, and the host is idle.
    """

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        super().__init__(
            {
                "slot": In(slot_signature(plan)),
                "pending": In(1),
                "upkeep_due": In(1),
                "upkeep_sent": In(1),
                "scanning": In(1),
                "host_idle": In(1),
                "pulse_taken": In(1),
                "shifted": In(1),
                "rows_ready": In(1),
                "upkeep": Out(1),
                "shift": Out(1),
                "pulse": Out(1),
                "scan": Out(1),
                "may_shift_next": Out(1),
                "select": Out(1),
                "empty": Out(1),
                "between_frames": Out(1),
                "frame_start": Out(1),
                "frame_new": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        machine = OneHot(self._states())
        self._between_frames(m, machine)
        self._change_row(m, machine)
        self._light_slot(machine)
        machine.build(m)

        is_new = Signal()
        with m.If(self.between_frames):
            m.d.sync += is_new.eq(self.pending)
        starts_frame = self.select & self.slot.in_first_visit
        m.d.sync += [self.frame_start.eq(starts_frame), self.frame_new.eq(starts_frame & is_new)]

        at = machine.at
        waits_for_host = at(State.PULSE, State.FINISH, State.SCANNED)
        m.d.comb += [
            self.may_shift_next.eq(at(State.SHIFT, State.BETWEEN) | (waits_for_host & self.host_idle)),
            self.upkeep.eq(at(State.UPKEEP)),
            self.shift.eq(at(State.SHIFT)),
            self.pulse.eq(at(State.PULSE)),
            self.scan.eq(at(State.SCAN)),
            self.select.eq(at(State.SELECT)),
            self.empty.eq(at(State.EMPTY)),
            self.between_frames.eq(at(State.BETWEEN)),
        ]
        return m

    def _states(self) -> list[State]:
        """Those that this panel needs. The first holds after a reset."""
        is_needed = {
            State.UPKEEP: self._plan.schedule.has_upkeep,
            State.SETTLE: self._plan.schedule.row_change > 1,
            State.SCAN: self._plan.config.open_led_scan,
            State.SCANNED: self._plan.config.open_led_scan,
        }
        return [state for state in State if is_needed.get(state, True)]

    def _between_frames(self, m: Module, machine: OneHot[State]) -> None:
        showing = Signal()
        with m.If(self.between_frames):
            m.d.sync += showing.eq(1)
        machine.move(State.FINISH, State.EMPTY, self.host_idle & ~showing)
        machine.move(State.FINISH, State.SHIFT, self.host_idle & showing)
        machine.move(State.EMPTY, State.BETWEEN, self.pending & self.rows_ready)
        machine.move(State.BETWEEN, State.SHIFT, ~self.upkeep_due)
        if State.UPKEEP in machine:
            machine.move(State.BETWEEN, State.UPKEEP, self.upkeep_due)
            machine.move(State.UPKEEP, State.FINISH, self.upkeep_sent)

    def _change_row(self, m: Module, machine: OneHot[State]) -> None:
        machine.move(State.SHIFT, State.ROW, self.shifted & self.slot.starts_visit)
        machine.move(State.ROW, State.SELECT, self.host_idle & self._row_is_due(m))
        if State.SETTLE in machine:
            settled = holdoff(m, self.select, self._plan.schedule.row_change - 1, "row_settled")
            machine.move(State.SELECT, State.SETTLE)
            machine.move(State.SETTLE, State.PULSE, settled)
        else:
            machine.move(State.SELECT, State.PULSE)

    def _row_is_due(self, m: Module) -> Value:
        """High from the cycle before the next row is to be selected."""
        plan = self._plan
        is_due = holdoff(m, self.select, plan.row_cycles - 1, "row_is_due")
        if plan.config.frame_rate is None:
            return is_due
        frame_is_due = holdoff(m, self.select & self.slot.in_first_visit, plan.frame_cycles - 1, "frame_is_due")
        return is_due & (frame_is_due | ~self.slot.in_first_visit)

    def _light_slot(self, machine: OneHot[State]) -> None:
        slot = self.slot
        finishes_row = slot.ends_visit & slot.in_last_pass
        ends_frame = finishes_row & slot.in_last_row
        scans = finishes_row & self.scanning
        machine.move(State.SHIFT, State.PULSE, self.shifted & ~slot.starts_visit)
        machine.move(State.PULSE, State.BETWEEN, self.pulse_taken & ~scans & ends_frame)
        machine.move(State.PULSE, State.SHIFT, self.pulse_taken & ~scans & ~ends_frame)
        if State.SCAN in machine:
            machine.move(State.PULSE, State.SCAN, self.pulse_taken & scans)
            machine.move(State.SCAN, State.SCANNED)  # the host is free for it: it has just taken a pulse
            machine.move(State.SCANNED, State.BETWEEN, self.host_idle & slot.in_last_row)
            machine.move(State.SCANNED, State.SHIFT, self.host_idle & ~slot.in_last_row)
