"""The SDC in OpenSTA, on the generated Verilog mapped to ideal cells."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from ledsink.panel import load_panel
from ledsink.plan import HostTiming
from ledsink_rtl.boards.constraints import constraint_files
from ledsink_rtl.toolchain import run_yosys
from support.tools import require

MAP_TO_CELLS = """
read_verilog design.v
synth -flatten -top top
setattr -unset init
dfflibmap -liberty ideal.lib
abc -liberty ideal.lib
splitnets
opt_clean -purge
insbuf -buf BUF A Y
write_verilog -noattr -noexpr cells.v
"""


def analyse(verilog, config, design, folder, outputs, inputs=()):
    """The setup and the hold slack of each port, in ns. A port with no constraint has none."""
    shutil.copy(Path(__file__).with_name("ideal.lib"), folder)
    (folder / "design.v").write_text(verilog)
    run_yosys(MAP_TO_CELLS, cwd=folder)
    (folder / "io.sdc").write_text(constraint_files(config, design=design)[f"{config.part.module_name}.sdc"])
    script = ["read_liberty ideal.lib", "read_verilog cells.v", "link_design top", "read_sdc io.sdc"]
    script += ["set_propagated_clock [all_clocks]"]
    for way, ports in (("-to", outputs), ("-from", inputs)):
        script += [
            f"report_checks {way} [get_ports {{{port}*}}] -path_delay {corner} -digits 3"
            for port in ports
            for corner in ("max", "min")
        ]
    (folder / "run.tcl").write_text("\n".join([*script, "exit", ""]))
    command = [require("sta"), "-no_splash", "-no_init", "run.tcl"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, stdin=subprocess.DEVNULL, timeout=120)
    assert not re.search("(?i)warning|error", done.stdout + done.stderr), done.stdout + done.stderr
    slacks = [float(slack) for slack in re.findall(r"(\S+) +slack", done.stdout)]
    return dict(zip([*outputs, *inputs], zip(slacks[::2], slacks[1::2], strict=True), strict=True))


@pytest.mark.needs("sta")
def test_the_hosts_slacks_are_its_margins_at_the_drivers_pins(tmp_path):
    from ledsink_rtl import Host, host_verilog

    config = load_panel(part="MBI5169", sysclk="125MHz", skew="2ns")
    host = Host(config.part, HostTiming.of(config.part, config.sysclk), chain=2, lanes=2)
    slacks = analyse(
        host_verilog(host, "top"), config, "host", tmp_path, ["led_sdi", "led_le", "led_oe_n"], ["led_sdo"]
    )
    # A cycle is 8 ns. CLK is low for 3 and high for 3, LE gets 3 on each side, and SDO is read after 5.
    assert slacks == {
        "led_sdi": (24 - 5 - 2, 24 - 10 - 2),
        "led_le": (24 - 15 - 2, 24 - 15 - 2),
        "led_oe_n": (24 - 5 - 2, 24 - 10 - 2),
        "led_sdo": (40 - 1 - 35 - 2 * 2, 1 + 15),
    }


@pytest.mark.needs("sta")
def test_the_controllers_ports_are_found_and_constrained(tmp_path):
    from ledsink_rtl import controller_verilog

    config = load_panel(part="MBI5124", size="16x2", scan=2, depth=1, mono=True)
    slacks = analyse(
        controller_verilog(config, "top"), config, "controller", tmp_path, ["led_sdi", "led_le", "led_oe_n", "led_addr"]
    )
    # A cycle is 20 ns. LE's hold takes two.
    assert slacks == {
        "led_sdi": (20 - 3 - 2, 20 - 5 - 2),
        "led_le": (20 - 5 - 2, 40 - 30 - 2),
        "led_oe_n": (2, 2),
        "led_addr": (2, 2),
    }


def test_the_xdc_says_what_the_sdc_says():
    files = constraint_files(load_panel(part="MBI5368", vdd=3.3), design="host")
    assert files["mbi5368.xdc"] == files["mbi5368.sdc"]


def test_for_either_design_only_the_xdc_uses_vivados_option():
    files = constraint_files(load_panel(part="MBI5368"))
    assert "-quiet" not in files["mbi5368.sdc"]
    assert "[get_ports {led_addr*}]" in files["mbi5368.sdc"]
    assert "[get_ports {led_sdo*}]" in files["mbi5368.sdc"]
    sdc_commands = [line for line in files["mbi5368.sdc"].splitlines() if not line.startswith("#")]
    xdc_commands = [line for line in files["mbi5368.xdc"].splitlines() if not line.startswith("#")]
    assert [line.replace(" -quiet", "") for line in xdc_commands] == sdc_commands


@pytest.mark.parametrize("open_led_scan", [False, True])
def test_the_controllers_sdo_is_constrained_if_it_has_one(open_led_scan):
    files = constraint_files(load_panel(part="MBI5169", open_led_scan=open_led_scan), design="controller")
    assert ("led_sdo" in files["mbi5169.sdc"]) == open_led_scan
