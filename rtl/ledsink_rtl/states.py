"""The states of a design's state machines, by name, for the header of its Verilog."""

import re
from collections.abc import Callable, Iterable

from amaranth.hdl import Fragment, Signal

# Marks a state register. Its text has one "code name" for each state, and travels with the register through Amaranth.
STATES_ATTRIBUTE = "ledsink_states"

_SEPARATOR = "|"
_MODULE_OR_REGISTER = re.compile(
    rf'^module \\(?P<module>\S+)|^ *attribute \\{STATES_ATTRIBUTE} "(?P<states>.*)"\n(?: *attribute .*\n)*'
    r" *wire .*?(?P<input>input +\d+ +)?\\(?P<register>\S+)$",
    re.MULTILINE,
)


def one_hot_register(states: Iterable[str], *, name: str = "state") -> Signal:
    """A register with one bit for each of `states`, of which the first is set after reset."""
    codes = [f"bit {bit:<4}{state}" for bit, state in enumerate(states)]
    return Signal(len(codes), init=1, name=name, attrs={STATES_ATTRIBUTE: _SEPARATOR.join(codes)})


def mark_state_machines(fragment: Fragment) -> None:
    """Mark the register of each `m.FSM()` in an elaborated design, as `one_hot_register` marks its own."""
    for machine in fragment.generated.values():
        codes = [f"{code:<8}{state}" for state, code in machine.encoding.items()]
        machine.state.attrs[STATES_ATTRIBUTE] = _SEPARATOR.join(codes)
    for child, *_ in fragment.subfragments:
        mark_state_machines(child)


def describe_states(netlist: str, module_name: Callable[[str], str]) -> list[str]:
    """Lines of text on each marked register of an RTLIL netlist. `module_name` gives a module's name in Verilog."""
    lines = []
    module = ""
    for found in _MODULE_OR_REGISTER.finditer(netlist):
        if found["module"]:
            module = module_name(found["module"])
        elif not found["input"]:
            lines += ["", f"States of `{found['register']}` in module {module}:"]
            lines += [f"  {state}" for state in found["states"].split(_SEPARATOR)]
    return lines
