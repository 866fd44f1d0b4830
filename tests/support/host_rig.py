"""The host in Amaranth's simulator, with golden drivers answering on SDO and every pin recorded for the checker."""

import random
from collections import deque
from itertools import pairwise

from amaranth import Cat, ClockDomain, Module
from amaranth.sim import Simulator

from ledsink import Bits, Chain, Checker, Samples, load_part
from ledsink.plan import HostTiming
from ledsink.units import parse_frequency
from ledsink_rtl import Host, Op

RESET = "reset"


class HostRig:
    """Queue commands with the verbs, then `run()`. Words are given nearest driver first, the same on every lane."""

    def __init__(self, part, vdd=None, sysclk="50MHz", *, chain=1, lanes=1, skew=2000, open_leds=0, timing=None):
        self.part = load_part(part, vdd)
        self.timing = timing or HostTiming.of(self.part, parse_frequency(sysclk), skew)
        self.host = Host(self.part, self.timing, chain=chain, lanes=lanes, pulse_bits=8)
        self.open_leds = open_leds
        self.beats = []
        self.cycles = self.startup_cycles = None
        self._all_lanes = (1 << lanes) - 1
        top = Module()
        top.domains.sync = self._domain = ClockDomain()
        top.submodules.host = self.host
        self._simulator = Simulator(top)
        self._simulator.add_clock(1e-6)
        self._simulator.add_testbench(self._bench)

    def send(self, op, *words):
        value = sum(word << index * self.part.channels for index, word in enumerate(words))
        bits = [value >> stage & 1 for stage in reversed(range(self.host.stages))] if words else [0]
        self.beats += [{"op": getattr(op, "value", op), "data": bit * self._all_lanes} for bit in bits]
        return self

    def write(self, *words):
        return self.send(Op.WRITE, *words)

    def pulse(self, cycles):
        self.beats.append({"op": Op.PULSE.value, "cycles": cycles})
        return self

    def run(self, *, stalls=0.0, seed=0, reset_at=None, before=None, limit=20_000):
        """Until all is idle. A reset, for one cycle, drops the commands that are left. `before` is a Wave."""
        self._options = stalls, random.Random(seed), reset_at, limit
        self.chain = Chain(self.part, self.host.chain)
        self._before = before.samples() if before else None
        self._start = before.now + 100_000 if before else 0
        self.rows, self.bits_read, self.lasts, self.lit = [], [], [], []
        lanes = [f"sdi{lane}" for lane in range(self.host.lanes)]
        checker = Checker(self.part, self.host.chain, lanes, events=True, watchers=[self._watch])
        if self.open_leds:
            self.chain.open_leds = Bits(self.open_leds)
        if self.cycles is not None:
            self._simulator.reset()
        self._simulator.run()
        time, clk, le, oe_n, sdi = zip(*self.rows, strict=True)
        self.samples = Samples.of(time, clk=clk, le=le, oe_n=oe_n, sdi=sdi)
        if self._before:
            checker.feed(self._before)
            self.lit.clear()
        checker.feed(self.samples)
        self.report, self.chains = checker.finish(), checker.chains
        # Many stories have no pulse, or are reset before it.
        self.findings = [str(finding) for finding in self.report.findings if finding.rule != "never-lit"]
        self.modes = [event.mode for event in self.report.events if event.kind == "mode"]
        return self

    @property
    def words_read(self):
        """Lane 0 of the responses, nearest driver first."""
        value, size = int("".join(str(bits & 1) for bits in self.bits_read), 2), self.part.channels
        return [value >> shift & (1 << size) - 1 for shift in range(0, len(self.bits_read), size)]

    def pulse_widths(self):
        """Of OE, in cycles."""
        edges = [row[0] for last, row in zip(self.rows, self.rows[1:], strict=False) if last[3] != row[3]]
        return [round((rise - fall) / self.timing.period) for fall, rise in zip(edges[::2], edges[1::2], strict=True)]

    def clocks_in_le(self):
        """The count of each LE pulse."""
        counts = []
        for (_, was_clk, was_le, *_), (_, clk, le, *_) in pairwise(self.rows):
            if le and not was_le:
                counts.append(0)
            if le and clk and not was_clk:
                counts[-1] += 1
        return counts

    def _watch(self, time, addr, chains):
        if any(chains[0].outputs):
            self.lit.append(chains[0].outputs)

    async def _bench(self, ctx):
        host, (stalls, chance, reset_at, limit) = self.host, self._options
        pins = Cat(host.led.clk, host.led.le, host.led.oe_n, host.led.sdi)
        watched = (host.command.ready, host.response.valid, host.response.payload, host.idle)
        beats, offering, last_levels, sdo_valid_at = deque(self.beats), False, None, 0
        for cycle in range(limit):
            if not offering and beats and chance.random() >= stalls:
                ctx.set(host.command.payload, beats.popleft())
                offering = True
            taking = chance.random() >= stalls
            ctx.set(Cat(host.command.valid, host.response.ready), offering | taking << 1)
            if reset_at is not None:
                ctx.set(self._domain.rst, cycle == reset_at)
            now, levels = self._start + self.timing.picoseconds(cycle), ctx.get(pins)
            if levels != last_levels:
                clk, le, oe_n, sdi = levels & 1, levels >> 1 & 1, levels >> 2 & 1, levels >> 3
                self.rows.append((now, clk, le, oe_n, sdi))
                sdo_before = self.chain.sdo
                self.chain.drive(now, clk=clk, le=le, oe_n=oe_n, sdi=sdi & 1)
                if self.chain.sdo != sdo_before:
                    sdo_valid_at = now + self.part.sdo_delay("max")
                last_levels = levels
            # Until its worst-case delay is over, SDO has the wrong level.
            is_late = now + self.timing.period <= sdo_valid_at
            ctx.set(host.led.sdo, (bool(self.chain.sdo) ^ is_late) * self._all_lanes)
            _, _, ready, responds, response, idle = await ctx.tick().sample(*watched)

            if responds and taking:
                self.bits_read.append(response.data)
                self.lasts.append(response.last)
            if cycle == reset_at:
                beats.clear()
                offering = False
            elif idle and not (offering or beats or responds) and cycle > (reset_at or 0):
                self.cycles = cycle
                return
            offering &= not ready
            if idle and self.startup_cycles is None:
                self.startup_cycles = cycle
        raise TimeoutError(f"the host is still busy after {limit} cycles")
