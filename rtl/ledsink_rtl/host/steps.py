"""The state machine that walks through the commands' steps."""

from collections.abc import Callable, Mapping

from amaranth import Module, Value

from ledsink_rtl.host.program import Op, Program, Shift, Step
from ledsink_rtl.logic import OneHot

_IDLE = "idle"


class StepMachine:
    """Runs `start_up` after a reset, and then one of `programs` at a time.

    A state is the list of steps still to do, so commands that end alike share states. It is named after the first
    program that has it.
    """

    def __init__(self, start_up: Program, programs: Mapping[Op, Program]) -> None:
        self._programs = programs
        self._states: dict[Program, str] = {}
        titled = {"start-up": start_up} | {op.name: steps for op, steps in programs.items()}
        for title, steps in titled.items():
            for index, step in enumerate(steps):
                self._states.setdefault(steps[index:], f"{title}, step {index + 1}: {step}")
        self._machine = OneHot([*self._states.values(), _IDLE])

    @property
    def shifts(self) -> list[Shift]:
        """The steps that are shifts."""
        return [steps[0] for steps in self._states if isinstance(steps[0], Shift)]

    @property
    def idle(self) -> Value:
        return self._machine.at(_IDLE)

    def doing(self, *wanted: Step) -> Value:
        """High while the present step is one of `wanted`."""
        return self._machine.at(*(state for steps, state in self._states.items() if steps[0] in wanted))

    def build(self, m: Module, is_asked: Callable[[Op], Value], is_done: Callable[[Step], Value]) -> None:
        """Add the logic. `is_asked` starts an op from idle, and `is_done` ends a step."""
        for op, steps in self._programs.items():
            self._machine.move(_IDLE, self._states[steps], is_asked(op))
        for steps, state in self._states.items():
            following = self._states[steps[1:]] if len(steps) > 1 else _IDLE
            self._machine.move(state, following, is_done(steps[0]))
        self._machine.build(m)
