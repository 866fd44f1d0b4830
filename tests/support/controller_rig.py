"""The panel controller in Amaranth's simulator. Its pins go to the checker, and its pictures are read off the light."""

import itertools
from typing import NamedTuple

import numpy as np
from amaranth import ClockDomain, Module
from amaranth.sim import Simulator

from ledsink import Bits, Chain, Samples, load_panel
from ledsink.observer import PanelObserver
from ledsink.panel.render import relative_light
from ledsink.panel.wiring import Wiring
from ledsink_rtl import PanelController

SMALL = {"size": "16x4", "depth": 4, "gamma": 1}


class Frame(NamedTuple):
    """`light` is [y, x, colour], where 1 is the planned white."""

    start: int
    cycles: int
    is_new: bool
    light: np.ndarray

    @property
    def picture(self):
        return np.rint(255 * self.light)


class ControllerRig:
    """`run(script)` awaits `script()`, which uses the verbs. Each verb times out by the plan's own bounds."""

    def __init__(self, part, open_leds=(), **settings):
        self.config = load_panel(part=part, **SMALL | settings)
        self.dut = PanelController(self.config)
        self.plan, self.wiring = self.dut.plan, Wiring(self.config)
        self._faults = open_leds

    def random_picture(self, seed=0):
        """Of values that the depth can show exactly, if gamma is 1."""
        (width, height), top = self.config.picture_size, 2**self.config.depth - 1
        levels = np.random.default_rng(seed).integers(0, top + 1, (height, width, 1 if self.config.mono else 3))
        return np.broadcast_to(np.rint(levels * 255 / top).astype(int), (height, width, 3))

    def words(self, picture):
        return (picture[..., 0] if self.config.mono else picture @ [1 << 16, 1 << 8, 1]).ravel().tolist()

    async def until(self, signal, limit):
        """Up to the clock edge that samples `signal` high. Returns the cycles that took."""
        for cycles in range(1, limit + 1):
            if (await self.ctx.tick().sample(signal))[-1]:
                return cycles
        raise TimeoutError(f"{signal!r} stayed low for {limit} cycles")

    async def send(self, picture, count=None, first=True):
        pixel = self.dut.pixel
        for index, word in enumerate(self.words(picture)[:count]):
            self.ctx.set(pixel.payload, {"data": word, "first": first and index == 0})
            self.ctx.set(pixel.valid, 1)
            await self.until(pixel.ready, self.plan.pixel_cycles if index else self.plan.stall_cycles)
        self.ctx.set(pixel.valid, 0)

    async def frames_pass(self, count=1):
        for _ in range(count):
            await self.until(self.dut.frame_start, self.plan.stall_cycles)

    async def shown(self):
        """Until the start of the first frame of the picture last sent."""
        await self.until(self.dut.frame_new, 2 * self.plan.stall_cycles)

    async def reset(self):
        self.ctx.set(self._domain.rst, 1)
        await self.ctx.tick()
        self.ctx.set(self._domain.rst, 0)

    def show(self, picture, frames=1):
        async def script():
            await self.send(picture)
            await self.shown()
            await self.frames_pass(frames)

        return self.run(script)

    def run(self, script):
        top = Module()
        top.domains.sync = self._domain = ClockDomain()
        top.submodules.dut = self.dut
        self._rows, self._starts = [(0, 0, 0, 1, 0, 0)], []

        async def main(ctx):
            self.ctx = ctx
            await script()
            await ctx.tick()

        simulator = Simulator(top)
        simulator.add_clock(1e-6)
        simulator.add_testbench(self._record, background=True)
        simulator.add_testbench(main)
        simulator.run()
        self._judge()
        return self

    async def _record(self, ctx):
        dut, led, config = self.dut, self.dut.led, self.config
        chains = [Chain(config.part, config.chain) for _ in range(config.lanes * config.open_led_scan)]
        watched = (led.clk, led.le, led.oe_n, led.sdi, led.addr, dut.frame_start, dut.frame_new)
        for cycle in itertools.count(1):
            await ctx.tick()
            clk, le, oe_n, sdi, addr, starts, is_new = map(ctx.get, watched)
            time = self.plan.timing.picoseconds(cycle)
            if starts:
                self._starts.append((cycle, bool(is_new)))
            if self._rows[-1][1:] == (clk, le, oe_n, sdi, addr):
                continue
            self._rows.append((time, clk, le, oe_n, sdi, addr))
            for lane, chain in enumerate(chains):
                chain.open_leds = self._open_outputs(lane, addr)
                chain.drive(time, clk=clk, le=le, oe_n=oe_n, sdi=sdi >> lane & 1)
            if chains:
                ctx.set(led.sdo, sum(bool(chain.sdo) << lane for lane, chain in enumerate(chains)))

    def _open_outputs(self, lane, row):
        """Outputs with no LED are open too."""
        wiring = self.wiring
        here = (wiring.lane == lane) & (wiring.row == row)[..., None]
        for x, y, colour in self._faults:
            here[y, x, colour] = False
        return Bits((1 << self.config.stages) - 1 - sum(1 << int(n) for n in wiring.output[here.any(axis=2)]))

    def _judge(self):
        config = self.config
        time, clk, le, oe_n, sdi, addr = zip(*self._rows, strict=True)
        self.samples = Samples.of(time, clk=clk, le=le, oe_n=oe_n, sdi=sdi, addr=addr)
        rest = self.samples
        checker = PanelObserver.of(config, events=True, keeps_total=True)
        white, lights = self.plan.white_ps * config.part.current_ma(config.rext), []
        for cycle, _ in self._starts:
            batch, rest = rest.split_at(self.plan.timing.picoseconds(cycle))
            checker.feed(batch)
            lights.append(relative_light(checker.take_light(self.plan.timing.picoseconds(cycle)), self.wiring, white))
        checker.feed(rest)
        self.light_before_frames = lights[0] if lights else None
        self.frames = [
            Frame(start, end - start, is_new, light)
            for (start, is_new), (end, _), light in zip(self._starts, self._starts[1:], lights[1:], strict=False)
        ]
        self.report, self.chains = checker.finish(), checker.chains
        self.findings = [str(finding) for finding in self.report.findings]

    def events(self, kind):
        return [event for event in self.report.events if event.kind == kind]
