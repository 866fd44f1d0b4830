"""Two pictures in one single-ported RAM, stored as the panel will be sent them."""

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ledsink.plan import Plan
from ledsink_rtl.logic import count_to, rom
from ledsink_rtl.panel.inputs import lane_bytes, write_signature
from ledsink_rtl.panel.mapper import PixelMapper
from ledsink_rtl.panel.ram import SinglePortRam


class FrameBuffer(wiring.Component):
    """`lanes` follows `row` and `position` by one cycle, and `plane` by two, if `may_write_next` was low with `plane`.

    A word holds one plane of one position, for all lanes, so reading needs no logic. Writing does the work: it
    applies gamma and the pixel map, and stores a pixel one plane at a time, in the cycles that reading leaves free.

    Members:
        swap: show the pending picture, if there is one.
        may_write_next: the RAM's one port is not needed for reading in the next cycle.
        plane, row, position: the read address.
    """

    def __init__(self, plan: Plan, *, ram_module: str | None = None) -> None:
        self._plan = plan
        self._ram_module = ram_module
        config = plan.config
        super().__init__(
            {
                "writes": In(write_signature(config)),
                "swap": In(1),
                "may_write_next": In(1),
                "plane": In(range(config.depth)),
                "row": In(range(config.scan)),
                "position": In(range(config.stages)),
                "lanes": Out(config.lanes),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        config = self._plan.config
        pixel = self.writes.pixel
        pending = self.writes.pending
        colours = config.lanes // config.groups
        m.submodules.mapper = mapper = PixelMapper(self._plan)
        m.submodules.ram = ram = SinglePortRam(
            words=self._plan.buffer_words, groups=config.groups, group_bits=colours, module=self._ram_module
        )

        front = Signal()
        with m.If(self.swap & pending):
            m.d.sync += [front.eq(~front), pending.eq(0)]
        with m.If(self.writes.commit):
            m.d.sync += pending.eq(1)

        # A plane takes two cycles at least: one to look up its bits, and one to write them.
        plane = Signal(range(config.depth), name="write_plane")
        is_last = plane == config.depth - 1
        mapped = pixel.valid
        if mapper.latency:
            mapped = Signal(name="mapped")
            m.d.sync += mapped.eq(pixel.valid & ~pixel.ready)
        # Decided a cycle ahead, since the way to a large RAM's write enables is a long one.
        is_looking_up = mapped & ~ram.write & ~pixel.ready
        m.d.sync += [
            ram.write.eq(is_looking_up & self.may_write_next),
            pixel.ready.eq(ram.write & is_last),
        ]
        with m.If(ram.write):
            m.d.sync += plane.eq(count_to(plane, config.depth, is_last))

        # The plane is the top of the address, where it chooses among several RAMs, so it too is picked a cycle ahead.
        addressed_plane = Signal.like(self.plane, name="addressed_plane")
        m.d.sync += addressed_plane.eq(Mux(self.may_write_next, plane, self.plane))

        reading = Cat(self.position, self.row)
        place = mapper.place[: len(reading)]
        group = mapper.place[len(reading) :]
        m.d.comb += [
            mapper.x.eq(pixel.payload.x),
            mapper.y.eq(pixel.payload.y),
            ram.address.eq(Cat(Mux(ram.write, Cat(place, ~front), Cat(reading, front)), addressed_plane)),
            ram.groups.eq(Cat(group == index for index in range(config.groups)) if config.groups > 1 else 1),
            ram.d.eq(self._gamma_bits(m, plane)),
            self.lanes.eq(self._without_spare_outputs(m, ram.q, reading)),
        ]
        return m

    def _gamma_bits(self, m: Module, plane: Value) -> Value:
        """One plane of the pixel's level, for each lane of a group. A table one bit wide needs no multiplexer."""
        config = self._plan.config
        table = [level >> index & 1 for index in range(config.depth) for level in self._plan.levels]
        values = lane_bytes(config, self.writes.pixel.payload.data)[: config.lanes // config.groups]
        return rom(m, "gamma", table, 1, *(Cat(value, plane) for value in values))

    def _without_spare_outputs(self, m: Module, word: Value, address: Value) -> Value:
        """Nothing is ever written for an output with no LED, so the RAM's power-on contents must not reach it."""
        config = self._plan.config
        masks = self._plan.placement.wired_groups
        if masks is None:
            return word
        wired = rom(m, "wired", masks, config.groups, address)
        return word & Cat(bit.replicate(config.lanes // config.groups) for bit in wired)
