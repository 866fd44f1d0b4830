"""The rows that the monitor makes of a simulator's value changes."""

from pathlib import Path

import cocotb
import pytest
from cocotb.triggers import ReadOnly, Timer

from cocotbext.ledsink import LedBus
from cocotbext.ledsink.monitor import PinMonitor
from ledsink.samples import CLK_GLITCH, LE_GLITCH, Samples
from ledsink_bench.launcher import run_cocotb
from support.attached import every_simulator, header, run_file

NS = 1000


class Recorder:
    def __init__(self, dut, batch=100, **pins):
        self.batches = []
        self.start = round(cocotb.simtime.get_sim_time("ps"))
        self.monitor = PinMonitor(LedBus(dut, "led", **pins), self.batches.append, batch=batch)

    def rows(self, *columns):
        """The time in nanoseconds since the start, and those columns."""
        self.monitor.flush(final=True)
        self.monitor.kill()
        samples = Samples.join(self.batches)
        times = (samples.time - self.start) / NS
        return list(zip(times.tolist(), *(getattr(samples, name).tolist() for name in columns), strict=True))


async def set_and_see(signal, *values):
    """Each value in a delta cycle of its own."""
    for value in values:
        signal.value = value
        await signal.value_change


async def toggle(dut, edges):
    for edge in range(edges):
        dut.led_clk.value = edge % 2
        await Timer(10, "ns")


async def at_rest(dut):
    dut.led_clk.value = 0
    dut.led_le.value = 0
    dut.gpio.value = 0
    await Timer(10, "ns")


@cocotb.test
async def marks_pulses_of_no_width_but_not_while_starting(dut):
    await at_rest(dut)
    recorder = Recorder(dut)
    for signal, values in [(dut.led_clk, [1, 0]), (dut.led_clk, [1, 0]), (dut.led_le, [1, 0, 1]), (dut.led_le, [0])]:
        await set_and_see(signal, *values)
        await Timer(10, "ns")
    assert recorder.rows("clk", "le", "glitches") == [
        (0, 0, 0, 0),
        (10, 0, 0, CLK_GLITCH),
        (20, 0, 1, LE_GLITCH),
        (30, 0, 0, 0),
        (40, 0, 0, 0),
    ]


@cocotb.test
async def a_neighbour_in_the_same_vector_is_no_glitch(dut):
    await at_rest(dut)
    recorder = Recorder(dut, clk="gpio[0]", le="!gpio[1]", sdi=["gpio[7]", "!gpio[6]"])
    await Timer(10, "ns")
    await set_and_see(dut.gpio, 0b0000_0001, 0b0100_0001, 0b1000_0001)
    await Timer(10, "ns")
    await set_and_see(dut.gpio, 0b0100_0011, 0b0100_0001)
    assert recorder.rows("clk", "le", "sdi", "glitches") == [
        (0, 0, 1, 0b10, 0),
        (10, 1, 1, 0b11, 0),
        (20, 1, 1, 0b00, LE_GLITCH),
    ]


@cocotb.test
async def batches_come_unasked_and_lose_no_edge(dut):
    await at_rest(dut)
    await Timer(5, "ms")  # past 32 bits of picoseconds
    recorder = Recorder(dut, batch=10)
    for edge in range(1, 100):
        await Timer(10, "ns")
        dut.led_clk.value = edge % 2
        await ReadOnly()
    assert len(recorder.batches) >= 8
    assert recorder.rows("clk") == [(10 * edge, edge % 2) for edge in range(100)]


@cocotb.test
async def a_long_run_is_logged_natively_under_verilator_with_the_same_rows(dut):
    await at_rest(dut)
    recorder = Recorder(dut, batch=4, sdi=["gpio[7]", "gpio[0]"], addr=dut.ascending)
    for step in range(1, 21):
        await Timer(10, "ns")
        dut.gpio.value = (0x80, 0x01)[step % 2]
        dut.ascending.value = step % 16
        await set_and_see(dut.led_le, 1, 0)
    is_native = {type(log._source).__name__ == "NativeLog" for log in recorder.monitor._logs}
    assert is_native == {cocotb.SIM_NAME == "Verilator"}
    assert len(recorder.batches) >= 5
    await ReadOnly()
    expected = [(10 * step, (0b01, 0b10)[step % 2], step % 16, LE_GLITCH) for step in range(1, 21)]
    assert recorder.rows("sdi", "addr", "glitches")[1:] == expected


@cocotb.test
async def leaves_a_monitor_running(dut):
    global left_over
    left_over = Recorder(dut, batch=4)
    await toggle(dut, 10)


@cocotb.test
async def the_left_over_monitor_does_not_grow(dut):
    await toggle(dut, 100)
    assert len(left_over.rows()) < 30


@cocotb.test
async def a_killed_monitor_logs_nothing(dut):
    await at_rest(dut)
    recorder = Recorder(dut)
    recorder.rows()
    await set_and_see(dut.led_clk, 1)
    await Timer(10, "ns")
    recorder.monitor.flush()
    assert len(recorder.batches) == 1


@every_simulator
def test_monitor(any_simulator, tmp_path):
    assert len(run_file(__file__, any_simulator, tmp_path).tests) == 7


@pytest.mark.needs("verilator")
def test_with_no_compiler_at_run_time_the_log_stays_in_python(tmp_path):
    options = {"directory": tmp_path, "simulator": "verilator", "tests": "batches_come_unasked"}
    outcome = run_cocotb(header("verilator"), Path(__file__), env={"CXX": "no-such-compiler"}, **options)
    assert "Pins are logged in Python, which is slower: Verilator needs a C++ compiler" in outcome.log.read_text()
