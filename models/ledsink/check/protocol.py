"""The rules about what LE and OE make the drivers do, and the log of it."""

from collections.abc import Sequence

from ledsink.check.history import ModeHistory
from ledsink.check.ledger import Check, Ledger
from ledsink.check.report import Event
from ledsink.golden import Chain, Mode
from ledsink.golden.commands import CommandLogic
from ledsink.golden.logic import Action
from ledsink.golden.modes import ErrorDetectLogic
from ledsink.parts.tables import commands_in_words
from ledsink.units import counted, format_time


class ProtocolRules:
    """All lanes share CLK, LE and OE, so the first chain speaks for their common state.

    Members:
        events: None unless they are kept.
    """

    def __init__(
        self, chains: Sequence[Chain], lanes: Sequence[str], ledger: Ledger, *, mid_stream: bool, events: bool
    ) -> None:
        self._chains = chains
        self._lanes = lanes
        self._ledger = ledger
        self._part = chains[0].part
        self._logic = chains[0].logic
        self._logics = [chain.logic for chain in chains]
        self._clocks_at_last_load = None if mid_stream else 0
        self._mode_since = 0
        self._awaits_held_outputs = self._part.features.second_latch
        self._outputs_held_at: int | None = None
        self.history = ModeHistory()
        self.events: list[Event] | None = [] if events else None
        self.le_pulses = 0

    def le_fell(self, time: int, clocks: int, action: Action) -> None:
        """`clocks` is the number of CLK rises so far."""
        self.le_pulses += 1
        if action is Action.LATCH or action is Action.WRITE_CONFIG:
            if action is Action.LATCH and self._clocks_at_last_load is not None:
                self._check_shift_length(time, clocks - self._clocks_at_last_load)
            self._clocks_at_last_load = clocks
            if self.events is not None:
                self.events += self._loads(time, action)
            if self._awaits_held_outputs and any(logic.has_held_outputs for logic in self._logics):
                self._awaits_held_outputs = False
                self._outputs_held_at = time
        elif action is Action.SWALLOWED:
            message = "LE falls between edges 3 and 5 of a mode switch, so the data is not latched"
            self._ledger.fault("lost-latch", "le", time, message)
        elif action is Action.NO_SUCH_COMMAND and isinstance(self._logic, CommandLogic):
            self._ledger.fault("le-command", "le", time, self._no_such_command(self._logic.clocks_in_le))

    def latched_whole_rows(self, count: int, clocks: int) -> None:
        """Stands for `le_fell` of so many latches, each after a chain's worth of clocks or more."""
        self.le_pulses += count
        self._ledger.checks["partial-shift"] += count
        self._clocks_at_last_load = clocks

    def _loads(self, time: int, action: Action) -> list[Event]:
        """What an LE pulse has loaded into each lane."""
        lanes = zip(self._lanes, self._chains, strict=True)
        if action is Action.LATCH:
            return [Event(time, "latch", lane, chain.words) for lane, chain in lanes]
        if isinstance(self._logic, CommandLogic) and self._logic.register_written == 2:
            return [Event(time, "config", lane, chain.config2, register=2) for lane, chain in lanes]
        return [Event(time, "config", lane, chain.config) for lane, chain in lanes]

    def _no_such_command(self, count: int | None) -> str:
        clocks = counted(count or 0, "clock")
        return f"LE spans {clocks}, which does nothing; {self._part.name} takes {commands_in_words(self._part)}"

    def _check_shift_length(self, time: int, shifted: int) -> None:
        self._ledger.checks["partial-shift"] += 1
        if 0 < shifted < self._logic.stages:
            message = f"the outputs latch after {shifted} of the chain's {self._logic.stages} bits"
            self._ledger.fault("partial-shift", "le", time, message)

    def mode_switched(self, time: int, clock: int, mode: Mode) -> None:
        self._mode_since = time
        self.history.completed(clock, mode)
        if self.events is not None:
            self.events.append(Event(time, "mode", mode=mode.value))

    def oe_rose(self) -> None:
        logic = self._logic
        if isinstance(logic, ErrorDetectLogic) and logic.status_loaded is not None:
            check = Check("tw(ED2)", "oe", "OE fall to the last status load", self._part.limit("tw(ED2)"))
            self._ledger.measure_one(check, logic.oe_fell, logic.status_loaded)

    def finish(self) -> None:
        self._ledger.checks["left-in-mode"] += 1
        if self._logic.mode is not Mode.NORMAL:
            message = f"the drivers enter {self._logic.mode} mode here and are still in it at the end"
            self._ledger.fault("left-in-mode", "le", self._mode_since, message)

    def notes(self) -> list[str]:
        """What the result rests on, where a datasheet leaves it open."""
        if self._outputs_held_at is None:
            return []
        return [
            f"new data is latched while the outputs are enabled, first at {format_time(self._outputs_held_at)}. "
            f"The result depends on {self._part.name}'s second latch holding the old data until OE next falls, "
            "which is assumed: the datasheets contradict themselves"
        ]
