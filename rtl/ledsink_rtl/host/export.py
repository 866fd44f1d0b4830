"""The host as a Verilog file whose header tells how to use it."""

from ledsink.parts.features import COLOURS
from ledsink.units import format_frequency, format_time
from ledsink_rtl.host.host import Host
from ledsink_rtl.host.program import WRITE_REGISTER, Op
from ledsink_rtl.ports import FlatPorts
from ledsink_rtl.verilog import export

PIN_MEANINGS = {
    "rst": "synchronous reset, active high; not needed at power-on",
    "led_clk": "CLK",
    "led_sdi": "SDI, a bit for each lane",
    "led_le": "LE",
    "led_oe_n": "OE, active low",
    "led_sdo": "SDO of each lane's farthest driver",
}

_MEANINGS = PIN_MEANINGS | {
    "command_op": "one of the commands below; only a command's first beat counts",
    "command_data": "a bit for each lane",
    "command_cycles": "the length of a pulse",
    "command_valid": "a beat is offered; hold it and its payload until it is taken",
    "command_ready": "the beat is taken, if valid",
    "response_data": "a bit for each lane",
    "response_last": "the last beat of a read-back",
    "response_valid": "a beat is offered",
    "response_ready": "take it; the read-back waits for as long as this is low",
    "idle": "all commands have finished and the outputs are dark: the row may change",
}

_COMMANDS = {
    Op.WRITE: "{stages} beats of data. Shifts them, also under a pulse, and latches them once it is dark",
    Op.PULSE: "1 beat. OE is low for command_cycles, or {shortest} if that is more; 0 does nothing",
    Op.WRITE_CONFIG: "{stages} beats of data: a configuration word for each driver",
    Op.WRITE_CONFIG_2: "{stages} beats of data: a word for each driver's register 2",
    Op.READ_CONFIG: "1 beat. {stages} beats of response: each driver's configuration word",
    Op.SET_GAIN: "{stages} beats of data: a gain code for each unit. Leaves zeros in the output latch",
    Op.SCAN: "1 beat. {stages} beats of response: 1 where the LED conducts. Leaves zeros in the output latch",
}


def host_verilog(host: Host, name: str = "ledsink_host") -> str:
    """`host` as one self-contained Verilog file."""
    part = host.part
    timing = host.timing
    ports = FlatPorts(host)
    sysclk = format_frequency(timing.sysclk)
    shortest = f"{timing.min_pulse} ({format_time(timing.picoseconds(timing.min_pulse))})"
    header = [
        f"Host controller for {part.name} at {part.vdd:g} V: chain {host.chain}, lanes {host.lanes}.",
        f"CLK runs at {format_frequency(timing.sysclk / timing.clk_period)}: "
        f"low for {timing.clk_low} and high for {timing.clk_high} of the system clock's cycles.",
        "",
        "Ports",
        *ports.describe(_MEANINGS | {"clk": f"the system clock: {sysclk}, and never faster"}),
        "",
        "Commands. The first bit, written or read, is that of the highest output of the farthest driver.",
        *(
            f"  {op.value} {op.name:<16}{text.format(stages=host.stages, shortest=shortest)}"
            for op, text in _COMMANDS.items()
            if op in (Op.PULSE, *host.programs)
        ),
        "  Any other op is one beat, and does nothing.",
        *_register_notes(host),
    ]
    return export(ports, name, header)


def _register_notes(host: Host) -> list[str]:
    lines = []
    for register in host.part.features.registers:
        words = ", ".join(f"{colour} 0x{word:X}" for colour, word in zip(COLOURS, register.words, strict=True))
        lines.append(f"  {WRITE_REGISTER[register.number - 1].name:<16}{words}")
    if not lines:
        return []
    return ["", "The host writes no register by itself. Send these words after power-on and after each reset:", *lines]
