"""Writes samples as the analysers inside an FPGA export them. A sample is (clk, a 6-bit bus), or None in a gap."""

SAMPLES = [(0, 0x22), (0, 0x22), (1, 0x22), (0, 0x05), (1, 0x3F), (1, 0x00), (0, 0x1A)]
RATE = 50_000_000
PERIOD = 20_000

SPELLINGS = {
    "HEX": "{:02x}".format,
    "BINARY": "{:06b}".format,
    "OCTAL": "{:02o}".format,
    "UNSIGNED": str,
    "SIGNED": lambda value: str(value - 64 if value >= 32 else value),
}


def expected(samples=SAMPLES, first=0):
    """What `levels_in` should find."""
    rows = [f"{clk}{bus:06b}" for clk, bus in samples]
    return {(first + n) * PERIOD: row for n, row in enumerate(rows) if not n or row != rows[n - 1]}


def ila_csv(samples=SAMPLES, radix="HEX", window=1024, states_radix=True):
    has_gaps = None in samples
    lines = [f"Sample in Buffer,Sample in Window,TRIGGER,{'GAP,' if has_gaps else ''}top/clk,top/rgb[5:0]"]
    if states_radix:
        lines.append(f"Radix - UNSIGNED,UNSIGNED,UNSIGNED,{radix},{radix}")
    for number, sample in enumerate(samples):
        gap = f"{int(sample is None)}," if has_gaps else ""
        values = "X,XX"
        if sample:
            values = f"{-sample[0] if radix == 'SIGNED' else sample[0]},{SPELLINGS[radix](sample[1])}"
        lines.append(f"{number},{number % window},{int(number == 1)},{gap}{values}")
    return "\n".join(lines) + "\n"


def _vcd(heading, variables, rows):
    lines = [heading, "$scope module dut $end"]
    lines += [f"$var reg {width} {code} {name} $end" for code, (width, name) in zip("pqrst", variables, strict=False)]
    lines += ["$upscope $end", "$enddefinitions $end"]
    for tick, row in enumerate(rows):
        lines += [f"#{tick}", *(f"b{value} {code}" for code, value in zip("pqrst", row, strict=False))]
    return "\n".join(lines) + "\n"


def ila_vcd(samples=SAMPLES, window=1024):
    variables = [(1, "top/clk"), (6, "top/rgb [5:0]"), (1, "_TRIGGER"), (1, "_WINDOW"), (1, "_GAP")]
    rows = []
    for number, sample in enumerate(samples):
        values = (sample[0], f"{sample[1]:b}") if sample else ("x", "x")
        rows.append((*values, int(number == 1), 1 - number // window % 2, int(sample is None)))
    return _vcd("$version Vivado v2022.2 (64-bit) $end $timescale 1ps $end", variables, rows)


def signaltap_csv(samples=SAMPLES, unit="ns", step=20, members=True):
    bits = [f"led:u|rgb[{bit}]" for bit in reversed(range(6))]
    names = ["led:u|clk", "led:u|rgb[5..0]", *(bits if members else [])]
    lines = ["Groups:", f"led:u|rgb[5..0] =, {', '.join(bits)},  hex", "", "Data:"]
    lines.append(f"time unit: {unit}, {', '.join(names)}, ")
    for number, sample in enumerate([None, *samples]):
        cells = [str(sample[0]), f"{sample[1]:02X}", *f"{sample[1]:06b}"] if sample else ["X", "XX", *"XXXXXX"]
        lines.append(f"{number * step}, {', '.join(cells[: len(names)])}, ")
    return "\n".join(lines) + "\n"


def litescope_csv(samples=SAMPLES):
    rows = [f"{clk}, {bus:06b}, {phase}, 1, \n" for clk, bus in samples for phase in (1, 0)]
    return "clk,rgb,scope_clk,scope_trig,\n1,6,1,1,\n" + "".join(rows)


def litescope_vcd(samples=SAMPLES, timescale="10000ps"):
    rows = [(clk, f"{bus:06b}", phase, 1) for clk, bus in samples for phase in (1, 0)]
    return _vcd(f"$timescale {timescale} $end", [(1, "clk"), (6, "rgb"), (1, "scope_clk"), (1, "scope_trig")], rows)
