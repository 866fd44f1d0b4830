"""Simulator steps, whatever their size, to and from picoseconds."""

import math
from fractions import Fraction
from typing import TypeVar

import cocotb.simtime
import numpy as np
from cocotb.triggers import ReadOnly, Timer, current_gpi_trigger
from numpy.typing import NDArray

Time = TypeVar("Time", int, NDArray[np.int64])

_PICOSECOND_EXPONENT = -12


def step_ps() -> Fraction:
    """The simulator's time precision."""
    return Fraction(10) ** (cocotb.simtime.time_precision - _PICOSECOND_EXPONENT)


def now_ps() -> int:
    """The present time, to the nearest picosecond."""
    return to_ps(cocotb.simtime.get_sim_time("step"))


def to_ps(time_steps: Time) -> Time:
    """A time in steps, or an array of them, to the nearest picosecond."""
    exponent = cocotb.simtime.time_precision - _PICOSECOND_EXPONENT
    scale: int = 10 ** abs(exponent)
    if exponent >= 0:
        return time_steps * scale
    return (time_steps + scale // 2) // scale


def steps(picoseconds: int) -> int:
    """The fewest steps that last so long, and at least one."""
    return max(1, math.ceil(picoseconds / step_ps()))


def timer(picoseconds: int) -> Timer:
    """A wait of at least so long, and at least one step."""
    return Timer(steps(picoseconds), "step")


def is_settled() -> bool:
    """Whether no signal can change any more at the present instant."""
    return isinstance(current_gpi_trigger(), ReadOnly)


async def settle() -> None:
    """Wait until no signal can change any more at the present instant."""
    if not is_settled():
        await ReadOnly()
