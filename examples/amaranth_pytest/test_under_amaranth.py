"""`pytest test_under_amaranth.py` needs no Verilog simulator."""

import numpy as np
from amaranth.sim import Simulator
from scanner import Scanner, levels

from ledsink_rtl.sim import LedPanel


def test_scanner():
    dut = Scanner()
    sim = Simulator(dut)
    sim.add_clock(20e-9)

    async def testbench(ctx):
        picture = await panel.capture(ctx)
        expected = [[levels(x, y) for x in range(16)] for y in range(8)]
        np.testing.assert_allclose(picture, np.array(expected) * 85, atol=2)

    sim.add_testbench(testbench)
    # At the end of the block, a broken rule fails the test.
    with LedPanel(sim, dut, "hub75", part="MBI5124", size="16x8", scan=4, gamma=1) as panel:
        sim.run()
