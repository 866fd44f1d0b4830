import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles

from cocotbext.ledsink import LedPanel


@cocotb.test
async def shows_the_picture(dut):
    # From here on, a broken timing or protocol rule fails the test.
    panel = LedPanel(dut, "hub", part="MBI5124", size="32x16", scan=8, gamma=1)

    Clock(dut.clk, 20, "ns").start()
    dut.rst.value = 1
    await ClockCycles(dut.clk, 2)
    dut.rst.value = 0

    picture = await panel.capture()
    panel.save("panel.png")

    for y in range(16):
        for x in range(32):
            levels = (x // 4, y // 2, 7 * ((x // 4 + y // 4) % 2))
            for shown, level in zip(picture[y, x], levels, strict=True):
                assert abs(shown - level * 255 / 7) <= 2, f"pixel {x}, {y} is {picture[y, x]}"
