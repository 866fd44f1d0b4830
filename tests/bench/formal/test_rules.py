"""Each assertion of rules.sv is silent at its limit and fails one cycle short of it. Verilator simulates them."""

import re

import pytest

from ledsink_bench.formal.sby import RULES_FILE
from ledsink_bench.launcher import Design, run_plain

pytestmark = pytest.mark.needs("verilator")

LIMITS = (
    ".TSU_D(2), .TH_D(3), .TSU_L(4), .TH_L(5), .TSU_OE(6), .TH_OE(7), .TW_CLK(8), .TW_L(9), .F_CLK(20), .CASCADE(22), "
    ".ROW_GHOST(11), .ROW_SWITCH(12), .STALE_DATA(13), .TW_OE(50), .TW_ED2(200)"
)
KINDS = {
    "plain": "",
    "counting": ", .COUNTS_CLOCKS(1), .LE_COMMANDS('b110001)",
    "gain": ", .HAS_MODES(1)",
    "detect": ", .HAS_MODES(1), .STRICT_SWITCH(1), .DETECTS_OPEN_LEDS(1)",
    "both": ", .HAS_MODES(1), .DETECTS_OPEN_LEDS(1)",
    "strict_gain": ", .HAS_MODES(1), .STRICT_SWITCH(1)",
}
PINS = ("clk", "sdi", "le", "oe", "row", "dim")
PORTS = "clk, pins[5], pins[4], pins[3], !pins[2], pins[1], pins[0], , ,"
INSTANCES = " ".join(f"ledsink_rules #({LIMITS}{more}) {kind} ({PORTS});" for kind, more in KINDS.items())
BENCH = f"""module bench;
  reg clk = 0;
  always #1 clk = !clk;
  reg [5:0] wave [0:2047], pins = 0;
  integer cycle = 0;
  initial $readmemb("wave.txt", wave);
  always @(posedge clk) begin
    pins <= wave[cycle];
    cycle <= cycle + 1;
    if (cycle == 2047) $finish;
  end
  {INSTANCES}
endmodule
"""

TICK = "15 +clk 15 -clk"
OPENING = f"{TICK} +oe {TICK} -oe {TICK}"
SPECIAL = f"{OPENING} +le {TICK} -le {TICK}"


def failures(directory, kind, story):
    """Play "+pin" (assert it), "-pin" (release it) and waits in cycles. Returns the assertions that failed."""
    levels, rows = dict.fromkeys(PINS, "0"), []
    for word in ["5", *story.split(), "2048"]:
        if word.isdecimal():
            rows += ["".join(levels.values())] * int(word)
        else:
            levels[word[1:]] = str(int(word[0] == "+"))
    (directory / "wave.txt").write_text("\n".join(rows[:2048]))
    design = Design("bench", [RULES_FILE, BENCH], flags={"verilator": ["--assert", "-Wno-WIDTH"]})
    printed = run_plain(
        design, directory=directory, simulator="verilator", plusargs=["+verilator+error+limit+100000"], check=False
    )
    assert "$finish" in printed
    return set(re.findall(rf"Assertion failed in \S*\b{kind}\.(\w+)", printed))


@pytest.mark.parametrize(
    ("kind", "rule", "limit", "story"),
    [
        ("plain", "tsu_D", 2, "+sdi {} +clk"),
        ("plain", "th_D", 3, "+clk {} +sdi"),
        ("plain", "tsu_L", 4, "+le {} +clk"),
        ("plain", "tsu_L", 4, "+le 9 -le {} +clk"),
        ("plain", "th_L", 5, "+clk {} +le"),
        ("plain", "th_L", 5, "+le 9 +clk {} -le"),
        ("plain", "tw_CLK", 8, "+clk {} -clk"),
        ("plain", "tw_CLK", 8, "+clk 20 -clk {} +clk"),
        ("plain", "cascade", 12, "+clk 10 -clk {} +clk"),
        ("plain", "tw_L", 9, "+le {} -le"),
        ("plain", "tw_OE", 50, "+oe {} -oe"),
        ("plain", "row_ghost", 11, "+oe 50 -oe {} +row"),
        ("plain", "row_switch", 12, "+row {} +oe +dim"),
        ("plain", "stale_data", 13, "+le 9 -le {} +oe"),
        ("gain", "tsu_OE", 6, f"{TICK} 15 +oe {{}} +clk 15 -clk -oe {TICK}"),
        ("gain", "tsu_OE", 6, f"{TICK} +oe {TICK} 15 -oe {{}} +clk"),
        ("gain", "th_OE", 7, f"+clk {{}} +oe 9 -clk {TICK} -oe {TICK}"),
        ("gain", "th_OE", 7, f"{TICK} +oe 15 +clk {{}} -oe 9 -clk {TICK}"),
        ("detect", "tsu_OE", 6, f"{SPECIAL} 9 +oe {{}} +clk"),
        ("detect", "th_OE", 7, f"{SPECIAL} 15 +clk {{}} +oe"),
        ("detect", "tw_ED2", 140, f"{SPECIAL} +oe {TICK} {TICK} {{}} +clk 15 -oe"),
        ("both", "tw_ED2", 140, f"{SPECIAL} +oe {TICK} {TICK} {{}} +clk 15 -oe"),
    ],
)
def test_a_timed_rule(tmp_path, kind, rule, limit, story):
    assert failures(tmp_path, kind, story.format(limit)) == set()
    assert failures(tmp_path, kind, story.format(limit - 1)) == {rule}


@pytest.mark.parametrize(
    ("kind", "story", "rules"),
    [
        ("plain", "+clk 10 -clk 10 +clk", {"cascade"}),
        ("plain", "+clk 10 -clk 9 +clk", {"cascade", "fCLK"}),
        ("plain", "+sdi +clk", {"tsu_D"}),
        ("plain", "+oe 60 +row", {"row_ghost"}),
        ("plain", OPENING, {"tw_OE"}),
        *(("counting", f"+le 9 {f'{TICK} ' * clocks} -le", set()) for clocks in (0, 4, 5)),
        *(("counting", f"+le 9 {f'{TICK} ' * clocks} -le", {"le_command"}) for clocks in (1, 3, 6, 8, 12)),
        ("gain", SPECIAL, set()),
        ("gain", f"{TICK} +oe +dim {TICK} 50 -oe -dim {TICK}", {"accidental_switch"}),
        ("gain", f"{TICK} +oe +dim {TICK} {TICK} -oe -dim {TICK}", set()),
        ("gain", f"{OPENING} +le 9 -le", {"lost_latch"}),
        ("gain", f"{OPENING} {TICK} +le 9 -le", {"lost_latch"}),
        ("gain", f"{OPENING} {TICK} {TICK} +le 9 -le", set()),
        ("gain", f"{SPECIAL} +oe +dim", {"dimming_in_mode"}),
        ("gain", f"{SPECIAL} {OPENING} {TICK} {TICK} +oe +dim", set()),
        ("gain", f"{OPENING} {TICK} +le {TICK}", set()),
        ("detect", f"{OPENING} {TICK} +le {TICK}", {"tw_OE"}),
        ("both", f"{OPENING} {TICK} +le {TICK}", set()),
        ("strict_gain", f"{OPENING} {TICK} +le {TICK}", {"tw_OE"}),
        ("strict_gain", f"{SPECIAL} +oe {TICK} {TICK} {TICK} -oe", set()),
    ],
)
def test_a_rule_of_the_protocol(tmp_path, kind, story, rules):
    assert failures(tmp_path, kind, story) == rules
