"""All that is taken from Amaranth's private parts. Its 0.5 series has no public way to either."""

from amaranth.hdl import Signal, Value
from amaranth.sim import Simulator


def now_fs(simulator: Simulator) -> int:
    """The simulation's time, in femtoseconds."""
    return int(simulator._engine.now)


def signals_in(value: Value) -> list[Signal]:
    """The signals that an expression reads."""
    return list(value._rhs_signals())
