import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles

from cocotbext.ledsink import LedPanel


def meant(x, y):
    levels = (x // 4, y // 2, 7 * ((x // 4 + y // 4) % 2))
    return [round(level * 255 / 7) for level in levels]


@cocotb.test
async def shows_the_picture(dut):
    # From here on, a broken rule fails the test.
    panel = LedPanel(dut, "hub", part="MBI5124", size="32x16", scan=8, gamma=1)

    Clock(dut.clk, 20, "ns").start()
    dut.rst.value = 1
    await ClockCycles(dut.clk, 2)
    dut.rst.value = 0

    # A wrong picture fails it too, and the message names the cause.
    await panel.expect([[meant(x, y) for x in range(32)] for y in range(16)])
    panel.save("panel.png")
