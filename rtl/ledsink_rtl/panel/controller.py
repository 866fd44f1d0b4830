"""`PanelController`: the input, the frame buffer and the scanner, around a host."""

from amaranth import Elaboratable, Module, Mux, ResetInserter, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ledsink.panel import PanelConfig
from ledsink.plan import Plan, plan_panel
from ledsink.plan.modulation import BRIGHTNESS_BITS
from ledsink_rtl.host import Host, Op
from ledsink_rtl.host.program import NO_OP, WRITE_REGISTER
from ledsink_rtl.panel.frame_buffer import FrameBuffer
from ledsink_rtl.panel.inputs import RasterInput, WishboneInput, colour_bits
from ledsink_rtl.panel.open_leds import OpenLedReporter, result_signature
from ledsink_rtl.panel.order import ScanOrder
from ledsink_rtl.panel.pulses import PulseTable
from ledsink_rtl.panel.rows import ROW_STAGES, RowStage
from ledsink_rtl.panel.scanner import Scanner
from ledsink_rtl.panel.upkeep import Upkeep


class PanelController(wiring.Component):
    """Scans a panel from a double frame buffer, with binary-coded modulation. docs/controller.md has the details.

    A picture is shown from the first frame that starts after its last pixel. Until the first, the panel is dark.

    Parameters:
        panel: the panel, or a plan for it.
        ram_module: instantiate this Verilog module as the frame buffer's RAM; see `SinglePortRam`.

    Members:
        pixel: a stream of `data` (0xRRGGBB, or one byte if monochrome) and `first`. With `wishbone`, `wb` instead.
        brightness: 0 to 63, read once a frame.
        frame_start: one cycle, in the dark before each frame. `frame_new` is with it if the picture is new.
        gain: for a part with a gain, the codes, packed like a pixel.
        scan_start, scan_busy, open_led: with `open_led_scan`, the request and the stream of results.
        led: the pins. All outputs come straight from flip-flops.
    """

    def __init__(self, panel: PanelConfig | Plan, *, ram_module: str | None = None) -> None:
        self.plan = plan = panel if isinstance(panel, Plan) else plan_panel(panel)
        config = plan.config
        self._ram_module = ram_module
        self._input = WishboneInput(config) if config.wishbone else RasterInput(config)
        self._input_name = "wb" if config.wishbone else "pixel"
        self._rows = ROW_STAGES[config.row_address](plan)
        members = {
            self._input_name: self._input.signature.members["port"],
            "brightness": In(BRIGHTNESS_BITS, init=plan.brightness_code),
            "frame_start": Out(1),
            "frame_new": Out(1),
        }
        pins = {
            "clk": Out(1),
            "sdi": Out(config.lanes),
            "le": Out(1),
            "oe_n": Out(1, init=1),
            "addr": self._rows.signature.members["addr"],
        }
        if config.part.features.adjusts_gain:
            members["gain"] = In(colour_bits(config), init=plan.gain_port)
        if config.open_led_scan:
            members |= {"scan_start": In(1), "scan_busy": Out(1), "open_led": Out(result_signature(config))}
            pins["sdo"] = In(config.lanes)
        super().__init__(members | {"led": Out(wiring.Signature(pins))})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        plan = self.plan
        m.submodules.scanner = scanner = Scanner(plan)
        m.submodules.order = order = ScanOrder(plan)
        m.submodules.rows = rows = self._rows
        host = self._host()
        m.submodules.host = self._restarted_after(m, host, rows)
        wiring.connect(m, order.slot, scanner.slot)

        m.d.comb += [
            order.shifting.eq(scanner.shift),
            order.shifted.eq(scanner.shifted),
            scanner.host_idle.eq(host.idle),
            scanner.pulse_taken.eq(host.wants_pulse),
            scanner.shifted.eq(host.wants_data & host.at_last),
            scanner.rows_ready.eq(rows.ready),
            rows.select.eq(scanner.select),
            rows.row.eq(order.slot.row),
            rows.unused.eq(scanner.empty),
            self.frame_start.eq(scanner.frame_start),
            self.frame_new.eq(scanner.frame_new),
            self.led.clk.eq(host.led.clk),
            self.led.sdi.eq(host.led.sdi),
            self.led.le.eq(host.led.le),
            self.led.oe_n.eq(host.led.oe_n),
            self.led.addr.eq(rows.addr),
        ]

        data = self._add_frame_buffer(m, scanner, order, host)
        # An op that does nothing stands in for an invalid beat, which keeps `valid` off the critical path.
        rare_op = Mux(scanner.scan, Op.SCAN, NO_OP)
        if plan.schedule.has_upkeep:
            upkeep = self._add_upkeep(m, scanner, host)
            rare_op = Mux(scanner.upkeep, upkeep.op, rare_op)
            data = Mux(scanner.upkeep, upkeep.lanes, data)
        if plan.config.open_led_scan:
            self._add_open_led_scan(m, scanner, host)
        m.d.comb += [
            host.command.valid.eq(1),
            host.command.payload.op.eq(Mux(scanner.pulse, Op.PULSE, Mux(scanner.shift, Op.WRITE, rare_op))),
            host.command.payload.data.eq(data),
            host.command.payload.cycles.eq(self._add_pulse_table(m, scanner, order)),
        ]
        return m

    def _host(self) -> Host:
        config = self.plan.config
        ops = [*WRITE_REGISTER, Op.SET_GAIN]
        if config.open_led_scan:
            ops.append(Op.SCAN)
        pulse_bits = self.plan.longest_pulse.bit_length()
        return Host(
            config.part, self.plan.timing, chain=config.chain, lanes=config.lanes, pulse_bits=pulse_bits, ops=ops
        )

    def _restarted_after(self, m: Module, host: Host, rows: RowStage) -> Elaboratable:
        """A mode switch pulses OE. So after a reset the host's start-up waits for a row driver that is in mid-shift."""
        if not (self.plan.config.part.has_modes and self.plan.schedule.row_shift):
            return host
        is_held = Signal(init=1, name="host_is_held")
        m.d.sync += is_held.eq(is_held & rows.shifting)
        return ResetInserter(is_held)(host)

    def _add_frame_buffer(self, m: Module, scanner: Scanner, order: ScanOrder, host: Host) -> Value:
        """Returns the bit to shift, for each lane."""
        m.submodules.pixels = self._input
        m.submodules.buffer = buffer = FrameBuffer(self.plan, ram_module=self._ram_module)
        wiring.connect(m, wiring.flipped(getattr(self, self._input_name)), self._input.port)
        wiring.connect(m, self._input.writes, buffer.writes)
        m.d.comb += [
            buffer.swap.eq(scanner.between_frames),
            buffer.plane.eq(order.plane),
            buffer.row.eq(order.row),
            buffer.position.eq(host.position),
            scanner.pending.eq(buffer.writes.pending),
        ]
        # The host never takes bits in two cycles running, so a write displaces no read while it takes one.
        needs_no_read = ~scanner.may_shift_next | host.wants_data_next
        if self.plan.config.part.clocks_in_le("latch"):
            needs_no_read |= host.waits_for_dark
        m.d.comb += buffer.may_write_next.eq(needs_no_read)
        return buffer.lanes

    def _add_pulse_table(self, m: Module, scanner: Scanner, order: ScanOrder) -> Value:
        """Returns the length of the coming pulse."""
        m.submodules.pulses = pulses = PulseTable(self.plan)
        with m.If(scanner.between_frames):
            m.d.sync += pulses.brightness.eq(self.brightness)
        m.d.comb += [pulses.plane.eq(order.slot.plane), pulses.rank.eq(order.slot.rank)]
        return pulses.cycles

    def _add_upkeep(self, m: Module, scanner: Scanner, host: Host) -> Upkeep:
        m.submodules.upkeep = upkeep = Upkeep(self.plan)
        if "gain" in self.signature.members:
            m.d.comb += upkeep.gain.eq(self.gain)
        m.d.comb += [
            upkeep.between_frames.eq(scanner.between_frames),
            upkeep.taken.eq(scanner.upkeep & host.wants_data),
            upkeep.at_last.eq(host.at_last),
            scanner.upkeep_due.eq(upkeep.due),
            scanner.upkeep_sent.eq(upkeep.sent),
        ]
        return upkeep

    def _add_open_led_scan(self, m: Module, scanner: Scanner, host: Host) -> None:
        m.submodules.open_leds = reporter = OpenLedReporter(self.plan)
        wiring.connect(m, host.response, reporter.status)
        wiring.connect(m, reporter.results, wiring.flipped(self.open_led))
        m.d.comb += [
            reporter.start.eq(self.scan_start),
            reporter.between_frames.eq(scanner.between_frames),
            scanner.scanning.eq(reporter.scanning),
            self.scan_busy.eq(reporter.busy),
            host.led.sdo.eq(self.led.sdo),
        ]
