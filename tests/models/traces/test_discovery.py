import pytest

from ledsink.errors import LedsinkError
from ledsink.traces import check_trace
from ledsink.traces.discovery import find_pins
from ledsink.traces.formats import open_trace
from ledsink.traces.trace import Bit, split_indices
from support.trace_files import capture, logic2_text, save, two_rows


@pytest.fixture
def pins(tmp_path):
    """Signals are `scope.name`. `a=b` gives a the code of b, and `a~b` its own code but the waveform of b."""

    def find(signals, *choices):
        lines, codes, changes = ["$timescale 1ns $end"], {}, {}
        for number, signal in enumerate(signals.split()):
            path, _, twin = signal.replace("~", "=").partition("=")
            *scopes, name = path.split(".")
            code = codes[path] = codes[twin] if "=" in signal else f"n{number}"
            changes.setdefault(codes[twin] if twin else code, []).append(code)
            lines += [f"$scope module {scope} $end" for scope in scopes]
            lines += [f"$var wire {len(split_indices(name)[1] or [0])} {code} {name} $end"]
            lines += ["$upscope $end"] * len(scopes)
        lines.append("$enddefinitions $end")
        for time, twins in enumerate(changes.values()):
            lines += [f"#{time}", *(f"b1 {code}" for code in twins)]
        return find_pins(open_trace(save(tmp_path / "t.vcd", "\n".join(lines) + "\n")), choices)

    return find


@pytest.mark.parametrize(
    "names",
    [
        "CLK LE OE SDI",
        "dclk lat nOE sin",
        "SCK Latch #OE DIN",
        "Clk STB oe_n sdi",
        "clk le BLANK sdi",
        "SRCLK RCK /OE SER",
        "CLK LOAD !OE DATA",
        "o_hub75_clk o_hub75_lat o_hub75_oe o_hub75_sdi",
        "clk_o le_o oe_n_o sdi_o",
    ],
)
def test_usual_names(pins, names):
    assert str(pins(f"rst {names} valid")) == "clk={} le={} oe={} sdi={}".format(*names.split())


@pytest.mark.parametrize(
    ("signals", "chosen"),
    [
        ("B2 G2 R2 B1 G1 R1 E D C B A", "sdi=R1,G1,B1,R2,G2,B2 addr=A,B,C,D,E"),
        ("r1 g1 b1 r0 g0 b0 a1 a0", "sdi=r0,g0,b0,r1,g1,b1 addr=a0,a1"),
        ("R0 G0 B0 R1 G1 B1 A B C", "sdi=R0,G0,B0,R1,G1,B1 addr=A,B,C"),
        ("sdi r", "sdi=sdi"),
        ("sdi a[7:0] b[7:0]", "sdi=sdi"),
        ("R A B", "sdi=R addr=A,B"),
        ("R G A B C D", "sdi=R,G addr=A,B,C,D"),
        ("r[1:0] g[1:0] b[1:0] row[3:0]", "sdi=r[0],g[0],b[0],r[1],g[1],b[1] addr=row[3:0]"),
        ("sdi[5:0] addr[3:0] data[7:0]", "sdi=sdi[5:0] addr=addr[3:0]"),
        ("sdi[0:0] addr[1] addr[0]", "sdi=sdi addr=addr[1:0]"),
        ("sdi10 sdi9 A B D", "sdi=sdi9,sdi10 addr=A,B"),
        ("sdi sdo", "sdi=sdi sdo=sdo"),
        ("sdi[1:0] sdo mem_addr[9:0] ram.addr[9:0]", "sdi=sdi[1:0]"),
    ],
)
def test_lanes_and_addresses(pins, signals, chosen):
    assert str(pins(f"clk le {signals}")) == f"clk=clk le=le {chosen}"


@pytest.mark.parametrize(
    ("signals", "clk", "sdi"),
    [
        ("tb.clk tb.le tb.sdi tb.u.clk=tb.clk tb.u.le=tb.le tb.u.sdi=tb.sdi", "tb.clk", "tb.sdi"),
        ("tb.a.clk tb.a.le tb.a.sdi tb.b.clk~tb.a.clk tb.b.le~tb.a.le tb.b.sdi~tb.a.sdi", "tb.a.clk", "tb.a.sdi"),
        ("tb.clk tb.le tb.sdi tb.far.clk=tb.clk tb.far.le=tb.le tb.far.sdi", "tb.clk", "tb.sdi"),
        ("tb.clk tb.hub_clk tb.hub_lat tb.hub_r1", "tb.hub_clk", "tb.hub_r1"),
        ("tb.clk tb.panel.clk tb.panel.le tb.panel.sdi", "tb.panel.clk", "tb.panel.sdi"),
        ("$rootio.clk $rootio.le $rootio.sdi top.clk top.le top.sdi", "top.clk", "top.sdi"),
        ("tb.sys_clk tb.clk tb.le tb.sdi", "tb.clk", "tb.sdi"),
    ],
)
def test_a_hierarchy(pins, signals, clk, sdi):
    found = pins(signals)
    assert (str(found.clk[0]), str(found.sdi[0])) == (clk, sdi)


@pytest.mark.parametrize(
    ("signals", "message"),
    [
        ("clk sclk le sdi", "which is the clk pin: clk or sclk; choose with --pin clk="),
        ("clk panel_clk le sdi", "clk or panel_clk"),
        ("a.clk a.le a.sdi b.clk b.le b.sdi", r"a\.clk or b\.clk"),
        ("clk le sdi oe oe_n", "which is the oe pin: oe or oe_n"),
        ("clk le sdi r1 g1", "sdi or r1,g1"),
        ("clk le sdi[1:0] sdi0 sdi1", r"sdi\[1:0\] or sdi0 or sdi1"),
        ("D0 D1 D2", "found no clk pin .* has D0, D1, D2; name it with --pin clk="),
        ("clk le sdi[64:0]", "65 bits, over the limit of 64"),
    ],
)
def test_it_asks_when_it_cannot_tell(pins, signals, message):
    with pytest.raises(LedsinkError, match=message):
        pins(signals)


def test_a_choice_settles_the_rest(pins):
    found = pins("a.clk a.le a.sdi a.oe b.clk b.le b.sdi b.oe", "clk=b.clk")
    assert str(found) == "clk=b.clk le=b.le oe=b.oe sdi=b.sdi"


@pytest.mark.parametrize(
    ("choices", "chosen"),
    [
        (["OE=!EN"], "oe=!tb.en sdi=tb.sdi"),
        (["!oe=en"], "oe=!tb.en sdi=tb.sdi"),
        (["oe_n=en"], "oe=tb.en sdi=tb.sdi"),
        (["oe="], "sdi=tb.sdi"),
        (["oe=", "sdi=gpio[6:5], !en", "sdi=gpio[7]"], "sdi=tb.gpio[6:5],!tb.en,tb.gpio[7]"),
        (["oe=", "addr=tb.gpio"], "sdi=tb.sdi addr=tb.gpio[7:4]"),
    ],
)
def test_choices(pins, choices, chosen):
    assert str(pins("tb.clk tb.le tb.sdi tb.oe tb.en tb.gpio[7:4]", *choices)) == f"clk=tb.clk le=tb.le {chosen}"


def test_a_chosen_name_needs_no_scope_where_the_waveforms_agree(pins):
    assert str(pins("tb.tick tb.le tb.sdi tb.u.tick~tb.tick", "clk=tick").clk[0]) == "tb.tick"


def test_bit_numbers_are_the_declared_ones(pins):
    found = pins("up[0:3] down[7:4]", "clk=up[0]", "le=up[3]", "sdi=down[5]")
    assert [found.clk[0].bit, found.le[0].bit, found.sdi[0].bit] == [Bit(0, 3), Bit(0, 0), Bit(1, 1)]


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ("clk", "not ROLE=NAME"),
        ("clock=clk", "no role 'clock'"),
        ("clk=", "needs a name"),
        ("oe=enabel", "no signal 'enabel'; did you mean enable"),
        ("clk=bus", "one pin, not 4"),
        ("clk=bus[4]", r"no bit 4 in bus\[3:0\]"),
        ("sdi=bus[99999999:0]", "limit of 64"),
        ("oe=x", r"could be a\.x, b\.x"),
        ("oe=NC", "several signals are called NC"),
        ("sdo=bus", "4 sdo pins for 1 lanes"),
    ],
)
def test_a_bad_choice(pins, choice, message):
    with pytest.raises(LedsinkError, match=message):
        pins("clk le sdi enable bus[3:0] a.x b.x NC NC", choice)


def test_only_the_user_can_say_that_there_is_no_oe(pins):
    assert pins("clk le sdi", "oe=").oe_declared_absent
    assert pins("clk le sdi oe", "OE_n=").oe_declared_absent
    assert not pins("clk le sdi").oe_declared_absent


def csv_with(folder, heading, cell):
    """A healthy capture with one more column, whose cells are made from the row's number."""
    first, *rows = logic2_text(capture(two_rows())).splitlines()
    lines = [f"{first},{heading}", *(f"{row},{cell(number)}" for number, row in enumerate(rows))]
    return save(folder / "t.csv", "\n".join(lines) + "\n")


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Remarks", lambda row: "seen"), ("Volts", lambda row: row / 7), ("count[7:0]", lambda row: row)],
    ids=["text", "analogue", "no radix"],
)
def test_a_column_without_levels_stops_the_check_only_as_a_pin(tmp_path, heading, cell):
    path = csv_with(tmp_path, heading, cell)
    name = heading.partition("[")[0]
    report = check_trace(path, "MBI5168").report
    assert (report.verdict, report.clocks) == ("pass", 16)
    assert f"{name} could not be read as levels. If it is a pin, name it with --pin to see why." in report.notes
    with pytest.raises(LedsinkError, match=f"under '{name}"):
        check_trace(path, "MBI5168", pins=[f"addr={name}"])


def test_a_pin_without_levels_is_not_left_out(tmp_path):
    with pytest.raises(LedsinkError, match=r"'addr\[4:0\]' could be hex or decimal"):
        check_trace(csv_with(tmp_path, "addr[4:0]", lambda row: row % 12), "MBI5168")


def test_one_damaged_cell_does_not_hide_an_unnamed_channel(tmp_path):
    with pytest.raises(LedsinkError, match="line 5: 'n/a' under 'D4' is not 0 or 1"):
        check_trace(csv_with(tmp_path, "D4", lambda row: "n/a" if row == 3 else 0), "MBI5168")


def test_a_file_with_no_digital_column_is_refused(tmp_path):
    with pytest.raises(LedsinkError, match="found no clk pin"):
        check_trace(save(tmp_path / "t.csv", "Time [s],V1,V2\n0.0,0.2,3.1\n0.1,0.3,3.2\n"), "MBI5168")
