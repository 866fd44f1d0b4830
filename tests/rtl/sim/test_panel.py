"""A panel in Amaranth's simulator, on our own controller."""

import numpy as np
import pytest
from amaranth.sim import Simulator

from ledsink import LedsinkError, load_panel
from ledsink.plan import plan_panel
from ledsink.traces import check_trace
from ledsink_rtl import PanelController
from ledsink_rtl.sim import LedPanel, RuleError

pytestmark = pytest.mark.filterwarnings("ignore:coroutine .* was never awaited")

PICTURE = np.random.default_rng(1).integers(0, 4, (4, 16, 3), dtype=np.uint8) * 85


def controller_bench(testbench, **settings):
    config = load_panel(**{"part": "MBI5026", "size": "16x4", "depth": 2, "gamma": 1, "lsb": "1us"} | settings)
    controller = PanelController(plan_panel(config))
    simulator = Simulator(controller)
    simulator.add_clock(20e-9)

    async def feed_and_test(ctx):
        ctx.set(controller.pixel.valid, 1)
        for red, green, blue in PICTURE.reshape(-1, 3).tolist():
            ctx.set(controller.pixel.payload.data, red << 16 | green << 8 | blue)
            await ctx.tick().until(controller.pixel.ready)
        ctx.set(controller.pixel.valid, 0)
        await ctx.tick().until(controller.frame_new)
        await testbench(ctx)

    simulator.add_testbench(feed_and_test)
    return simulator, controller, config


@pytest.mark.parametrize("row_address", ["binary", "shift-register"])
def test_the_picture_comes_back_with_the_margins_that_check_finds_in_the_dump(row_address, tmp_path):
    async def look(ctx):
        assert np.abs(await panel.capture(ctx) - PICTURE.astype(int)).max() <= 4
        assert not (await panel.expect(ctx, PICTURE)).wrong_pixels

    simulator, controller, config = controller_bench(look, row_address=row_address)
    with simulator.write_vcd(str(tmp_path / "dump.vcd")), LedPanel(simulator, controller, config=config) as panel:
        simulator.run()
    assert panel.report().findings == []
    if row_address == "binary":
        assert check_trace(tmp_path / "dump.vcd", "MBI5026", chain=1).report.margins == panel.margins


def test_a_wrong_picture_fails():
    async def look(ctx):
        await panel.expect(ctx, PICTURE[:, ::-1])

    simulator, controller, config = controller_bench(look)
    with pytest.raises(RuleError, match="wrong-picture"), LedPanel(simulator, controller, config=config) as panel:
        simulator.run()


def test_a_dead_led_is_dark_in_its_own_row_only():
    y, x = np.argwhere((PICTURE[:2, :, 0] == 255) & (PICTURE[1::-1, :, 0] > 0))[0].tolist()
    expected = PICTURE.astype(int)
    expected[y, x, 0] = 0

    async def look(ctx):
        assert np.abs(await panel.capture(ctx) - expected).max() <= 4

    simulator, controller, config = controller_bench(look)
    with LedPanel(simulator, controller, config=config) as panel:
        panel.set_dead_leds([(x, y, "r")])
        simulator.run()


def test_a_panel_that_does_not_fit_the_pins_is_refused():
    simulator, controller, _ = controller_bench(None)
    with pytest.raises(LedsinkError, match="has 4 address lines and addr has 1"):
        LedPanel(simulator, controller, "led", part="MBI5026", size="16x32", addr=controller.led.addr)
