"""`DriverScoreboard`: compares a design of a driver with the golden model."""

from collections import deque
from functools import reduce
from os import PathLike

from cocotb.handle import HierarchyObject
from cocotb_bus.scoreboard import Scoreboard

from cocotbext.ledsink.bus import LedBus, Pin, as_bus
from cocotbext.ledsink.ending import at_end_of_test
from cocotbext.ledsink.follower import Follower, as_text
from cocotbext.ledsink.monitor import Instant, InstantMonitor
from cocotbext.ledsink.pins import PinSpec, resolve
from ledsink.errors import LedsinkError
from ledsink.golden import Bits, Chain
from ledsink.golden.bits import either
from ledsink.parts import Part, load_part
from ledsink.units import format_time


class _Expectation:
    """What a pin may show: any level that the model has had within the pin's delay."""

    def __init__(self, delay: int) -> None:
        self._delay = delay
        self._history: deque[tuple[int, Bits]] = deque()

    def change(self, time: int, level: Bits) -> None:
        if not self._history or self._history[-1][1] != level:
            self._history.append((time, level))

    def at(self, time: int) -> Bits:
        while len(self._history) > 1 and self._history[1][0] + self._delay <= time:
            self._history.popleft()
        return reduce(either, (level for _, level in self._history))


class DriverScoreboard(Scoreboard):
    """After every change of any pin, compares the outputs and SDO, skipping bits that the model calls unknown.

    The test fails at the first difference, and at its end if a pin was never compared.

    Parameters:
        design, prefix, pins: as for `LedBus`; or `design` is a `LedBus`.
        out_n: the active-low outputs of the whole chain, nearest driver's OUT0 first, lane after lane.
        delays: let the outputs and SDO lag the model by up to the datasheet's maximum delays.

    Members:
        chains: the golden model of each lane. Set `open_leds` on it to match the design's.
        compared: how many bits of "out_n" and "sdo" have been compared.
    """

    def __init__(
        self,
        design: HierarchyObject | LedBus,
        prefix: str | None = None,
        *,
        part: Part | str | PathLike[str],
        vdd: float | str | None = None,
        length: int = 1,
        out_n: "PinSpec | None" = None,
        delays: bool = False,
        **pins: Pin,
    ) -> None:
        bus = as_bus(design, prefix, pins)
        part = load_part(part, vdd)
        self.bus = bus
        self.part = part
        self._stages = length * part.channels
        if out_n is None:
            out_n = f"{bus.stem}out_n"
        self._wires = bus.wires | {"out_n": tuple(resolve(bus.entity, out_n))}
        if len(self._wires["out_n"]) != self._stages * len(bus.lanes):
            raise LedsinkError(
                f"out_n has {len(self._wires['out_n'])} bits, but {len(bus.lanes)} lane(s) of {length} x {part.name} "
                f"have {self._stages * len(bus.lanes)} outputs: check length and out_n"
            )
        super().__init__(bus.entity)
        lags = {"out_n": _longest_output_delay(part), "sdo": part.sdo_delay("max")}
        self._expectations = {pin: _Expectation(lag if delays else 0) for pin, lag in lags.items() if self._wires[pin]}
        self.compared = dict.fromkeys(self._expectations, 0)
        self._previous: Instant | None = None
        self._monitor = InstantMonitor(bus.path, self._wires, None)
        self._follower = Follower(bus, self._monitor.layout, part, length)
        self.chains: list[Chain] = self._follower.chains
        self.add_interface(self._monitor, [], compare_fn=self._step)
        at_end_of_test(self._conclude)

    def _step(self, instant: Instant) -> None:
        if self._previous and self._previous.time_ps < instant.time_ps:
            self._compare(instant.time_ps - 1, self._previous.row)  # an output that never moved may be overdue
        self._previous = instant
        self._follower.step(instant)
        expected = {"out_n": self._out_n(), "sdo": self._follower.sdo(len(self._wires["sdo"]))}
        for pin, expectation in self._expectations.items():
            expectation.change(instant.time_ps, expected[pin])
        self._compare(*instant)

    def _out_n(self) -> Bits:
        on = sum(chain.outputs.value << (lane * self._stages) for lane, chain in enumerate(self.chains))
        unknown = sum(chain.outputs.unknown << (lane * self._stages) for lane, chain in enumerate(self.chains))
        all_outputs = (1 << len(self._wires["out_n"])) - 1
        return Bits(all_outputs & ~(on | unknown), unknown)

    def _compare(self, time: int, row: str) -> None:
        for pin, expectation in self._expectations.items():
            # An open-drain output that floats is off.
            shown = self._monitor.layout.bits(row, pin, pull=1 if pin == "out_n" else None)
            expected = expectation.at(time)
            width = len(self._wires[pin])
            self.compared[pin] += width - expected.unknown.bit_count()
            differences = (shown.value ^ expected.value) | shown.unknown
            if differences & ~expected.unknown:
                self.errors += 1
                raise AssertionError(
                    f"{pin} of {self.bus.path} is {as_text(shown, width)[::-1]} at {format_time(time)}, "
                    f"where {self.part.name} gives {as_text(expected, width)[::-1]}"
                )

    def _conclude(self) -> None:
        if self.errors:
            return
        self._step(self._monitor.present())
        if not self._follower.has_clocked:
            raise AssertionError(f"CLK of {self.bus.path} never rose, so nothing was compared")
        if missed := [pin for pin, bits in self.compared.items() if not bits]:
            raise AssertionError(f"{missed[0]} was never compared: shift a whole word through, so that it is known")
        self.log.info("matches %s: compared %s", self.part.name, self.compared)


def _longest_output_delay(part: Part) -> int:
    # The datasheets number an output's delays by their cause: CLK, LE and OE.
    symbols = [f"{direction}{cause}" for direction in ("tpLH", "tpHL") for cause in "123"]
    return max(part.time(symbol, "max") for symbol in symbols if symbol in part.figures) + part.stagger("max")
