"""Small pieces of logic that the host and the panel controller share. Each is shaped for a short critical path."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from enum import Enum
from typing import Generic, TypeVar

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib.memory import Memory
from amaranth.utils import ceil_log2

from ledsink_rtl.states import one_hot_register

State = TypeVar("State", bound=Hashable)

# A table of this many entries or bits goes into block RAM.
_BLOCK_RAM_ENTRIES = 128
_BLOCK_RAM_BITS = 960
_ICE40_BLOCK_BITS = 4096
_ICE40_NARROWEST_BLOCK = 2
_ICE40_WIDEST_BLOCK = 16


def any_of(conditions: Iterable[Value]) -> Value:
    """High if any of `conditions` is. Low if there are none."""
    return Cat(Const(0), *conditions).any()


def at_least(value: Value, limit: int) -> Value:
    """`value >= limit` for a small limit, with no carry chain through the upper bits."""
    width = limit.bit_length()
    if width >= len(value):
        return value >= limit
    return value[width:].any() | (value[:width] >= limit)


def count_to(counter: Value, count: int, is_last: Value) -> Value:
    """The next value of a counter that runs from 0 to `count` - 1. `is_last` is not needed where it wraps by itself."""
    return counter + 1 if count == 1 << len(counter) else Mux(is_last, 0, counter + 1)


def rom(m: Module, name: str, entries: Sequence[int], width: int, *addresses: Value) -> Value:
    """The entries at `addresses`, side by side, one cycle later."""
    words = list(entries)
    word_bits = width
    attributes = {}
    varying = [bit for bit in range(width) if len({entry >> bit & 1 for entry in entries}) > 1]
    if varying and (len(entries) >= _BLOCK_RAM_ENTRIES or len(entries) * len(varying) >= _BLOCK_RAM_BITS):
        words, word_bits = _filling_blocks(entries, varying)
        # Left to itself, Yosys builds a narrow table from hundreds of slow LUTs.
        attributes = {"rom_style": "block"}
    m.submodules[name] = table = Memory(shape=word_bits, depth=max(2, len(words)), init=words, attrs=attributes)
    ports = [table.read_port() for _ in addresses]
    m.d.comb += [port.addr.eq(address) for port, address in zip(ports, addresses, strict=True)]
    if not attributes:
        return Cat(port.data for port in ports)
    return Cat(
        port.data[varying.index(bit)] if bit in varying else Const(entries[0] >> bit & 1, 1)
        for port in ports
        for bit in range(width)
    )


def _filling_blocks(entries: Sequence[int], bits: Sequence[int]) -> tuple[list[int], int]:
    """Those bits of each entry, filled out to whole iCE40 block RAMs; and the width that results.

    Yosys 0.71 shuffles a block's contents with XORs, so an undefined spare bit corrupts its neighbours. Zeros would not
    do as filling: it takes constant bits out of a table first.
    """
    depth = 1 << ceil_log2(len(entries))
    block_width = min(_ICE40_WIDEST_BLOCK, max(_ICE40_NARROWEST_BLOCK, _ICE40_BLOCK_BITS // depth))
    columns = list(bits)
    while len(columns) % block_width:
        columns.append(bits[0])
    words = [sum((entry >> bit & 1) << index for index, bit in enumerate(columns)) for entry in entries]
    return words + [0] * (depth - len(words)), len(columns)


def holdoff(m: Module, event: Value, cycles: int, name: str) -> Value:
    """Low from the cycle after `event` until `cycles` cycles after it, and high at power-on.

    It has no reset, so that the time since a pin's last edge is kept through one.
    """
    if cycles <= 1:
        return Const(1)
    over = Signal(init=1, reset_less=True, name=name)
    if cycles == 2:
        m.d.sync += over.eq(~event)
        return over
    left = Signal(range(cycles - 1), init=cycles - 2, reset_less=True, name=f"{name}_left")
    with m.If(event | over):
        m.d.sync += left.eq(cycles - 2)
    with m.Else():
        m.d.sync += left.eq(left - 1)
    m.d.sync += over.eq(~event & (over | (left == 0)))
    return over


def _name_of(state: Hashable) -> str:
    return state.name if isinstance(state, Enum) else str(state)


class OneHot(Generic[State]):
    """A state machine with one flip-flop for each state, so that being in a state needs no decoding.

    The first of `states` holds after reset. The transitions out of one state must exclude each other. `describe`
    gives a state's line in the header of the Verilog file.
    """

    def __init__(self, states: Iterable[State], describe: Callable[[State], str] = _name_of) -> None:
        self._index = {state: index for index, state in enumerate(dict.fromkeys(states))}
        self._moves: list[tuple[State, State, Value]] = []
        self.state = one_hot_register(map(describe, self._index))

    def __contains__(self, state: State) -> bool:
        return state in self._index

    def at(self, *states: State) -> Value:
        """High in any of `states`. The machine is never in one that it lacks."""
        return any_of(self.state[self._index[state]] for state in states if state in self._index)

    def move(self, source: State, target: State, when: Value | int = 1) -> None:
        """Add a transition."""
        for state in (source, target):
            if state not in self:
                raise ValueError(f"the machine has no state {_name_of(state)}")
        self._moves.append((source, target, Value.cast(when)))

    def build(self, m: Module) -> None:
        """Add the logic of all the moves so far."""
        following = []
        for state in self._index:
            enters = any_of(self.at(source) & when for source, target, when in self._moves if target == state)
            leaves = any_of(when for source, _, when in self._moves if source == state)
            following.append(enters | (self.at(state) & ~leaves))
        m.d.sync += self.state.eq(Cat(following))
