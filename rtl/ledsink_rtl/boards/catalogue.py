"""The boards, and how a panel is wired to each. Package pins come from amaranth-boards."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from importlib import import_module
from typing import Any

from ledsink.errors import LedsinkError, suggest
from ledsink.link.packets import FAST_BAUD, SLOW_BAUD
from ledsink_rtl.boards.pll import Clocking, solve_clock
from ledsink_rtl.toolchain import INSTALL_EXTRA

_KBIT = 1024
_ECP5_BLOCK_BITS = 18 * _KBIT


@dataclass(frozen=True)
class Board:
    """A board with its panel adapter.

    Members:
        platform: module and class in amaranth-boards.
        family: "ice40" or "ecp5".
        ram_bits: all of the FPGA's RAM blocks together.
        adapter: connector pins, named as in Amaranth, for `sdi` and `addr` (lowest bit first), `clk`, `le` and `oe`.
        wiring, source: the adapter in words, and where its pin order is published.
        io_level: the high level at the adapter's connector, in volts.
        baud: the serial line's default rate.
        held_high: a resource and its subsignal that the board needs driven high.
        programmer: the usual command that loads a bitstream.
    """

    name: str
    platform: tuple[str, str]
    family: str
    ram_bits: int
    adapter: Mapping[str, tuple[str, ...]]
    wiring: str
    source: str
    io_level: float
    baud: int
    programmer: str
    held_high: tuple[str, str] | None = None

    def clock(self, wanted: Fraction) -> Clocking:
        """The system clock that the board makes for a wanted one."""
        return solve_clock(self.family, Fraction(self.new_platform().default_clk_frequency), wanted)

    def new_platform(self) -> Any:
        """A fresh Amaranth platform: each can be built only once."""
        module, name = self.platform
        try:
            return getattr(import_module(f"amaranth_boards.{module}"), name)()
        except ImportError:
            raise LedsinkError(f"amaranth-boards is not installed; {INSTALL_EXTRA}") from None


def on_connector(connector: str, pins: str) -> tuple[str, ...]:
    """Some of a connector's pins, as Amaranth names them: "1 2" of "pmod_0" are `pmod_0:1` and `pmod_0:2`."""
    return tuple(f"{connector}:{pin}" for pin in pins.split())


_BOARDS = (
    Board(
        name="icebreaker",
        platform=("icebreaker", "ICEBreakerPlatform"),
        family="ice40",
        ram_bits=(30 * 4 + 4 * 256) * _KBIT,  # block RAMs and SPRAMs
        adapter={
            "sdi": on_connector("pmod_0", "1 2 3 7 8 9"),
            "addr": on_connector("pmod_1", "1 2 3 4 10"),
            "clk": on_connector("pmod_1", "9"),
            "le": on_connector("pmod_1", "8"),
            "oe": on_connector("pmod_1", "7"),
        },
        wiring="1BitSquared's HUB75E LED panel PMOD on PMOD1A and PMOD1B",
        source="github.com/icebreaker-fpga/icebreaker-pmod, led-panel/v1.2c/led-panel.sch",
        io_level=3.3,
        baud=FAST_BAUD,
        programmer="iceprog",
    ),
    Board(
        name="ulx3s-85f",
        platform=("ulx3s", "ULX3S_85F_Platform"),
        family="ecp5",
        ram_bits=208 * _ECP5_BLOCK_BITS,
        adapter={
            "sdi": on_connector("gpio_0", "0+ 0- 1+ 2+ 2- 3+"),
            "addr": on_connector("gpio_0", "4+ 4- 5+ 5- 3-"),
            "clk": on_connector("gpio_0", "6+"),
            "le": on_connector("gpio_0", "6-"),
            "oe": on_connector("gpio_0", "7+"),
        },
        wiring="HUB75E wired to J1: its odd pins 1 to 15 on GP0 to GP7, and its even pins on GN0 to GN6",
        source="ledsink's own choice; HUB75E's order is from github.com/q3k/chubby75, 5a-75b/hardware_V7.0.md",
        io_level=3.3,
        baud=FAST_BAUD,
        programmer="openFPGALoader --board ulx3s",
        held_high=("esp32", "gpio0"),  # as the board's example designs do, against restarts
    ),
    Board(
        name="colorlight-5a-75b",
        platform=("colorlight_5a75b_r7_0", "Colorlight_5A75B_R70Platform"),
        family="ecp5",
        ram_bits=56 * _ECP5_BLOCK_BITS,
        adapter={
            "sdi": tuple(pin for header in range(1, 9) for pin in on_connector(f"j_{header}", "1 2 3 5 6 7")),
            "addr": on_connector("j_1", "9 10 11 12 8"),
            "clk": on_connector("j_1", "13"),
            "le": on_connector("j_1", "14"),
            "oe": on_connector("j_1", "15"),
        },
        wiring="the HUB75E headers of revision 7.0, six lanes on each from J1 up",
        source="github.com/q3k/chubby75, 5a-75b/hardware_V7.0.md",
        io_level=5.0,
        baud=SLOW_BAUD,  # its UART shares pins with the button and the LED
        programmer="openFPGALoader --cable ft232",
    ),
)
BOARDS = {board.name: board for board in _BOARDS}


def find_board(name: str) -> Board:
    """A board by its name, in any letter case."""
    if board := BOARDS.get(name.strip().casefold().replace("_", "-")):
        return board
    raise LedsinkError(f"there is no board {name[:40]!r}; {suggest(name[:40], BOARDS)}")
