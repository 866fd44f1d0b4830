"""The choice among signals that move."""

import random
import shlex

import numpy as np
import pytest

from ledsink.chooser import activity
from ledsink.panel import load_panel
from ledsink.traces.discovery import find_pins
from ledsink.traces.formats import open_trace
from ledsink.traces.pins import PinQuestion
from ledsink.traces.readers import text
from support.named_designs import ROW_DRIVERS, UNKNOWN, bits, earlier, save_vcd, scanned, stuck

WAVES = scanned()
CLK, LE, OE, SDI, ADDR = (WAVES[role] for role in ("clk", "le", "oe", "sdi", "addr"))
SYSTEM, RAM, COUNTER = WAVES["system"], bits(WAVES["ram"], 0, 6), WAVES["counter"]
BARE = {"clk": CLK, "lat": LE, "oe": OE, "rgb": SDI, "addr": ADDR}
LED = {f"led_{name}": wave for name, wave in BARE.items()}


@pytest.fixture
def trace(tmp_path):
    """A signal that is set to None is left out."""
    return lambda signals: open_trace(save_vcd(tmp_path / "t.vcd", {n: w for n, w in signals.items() if w is not None}))


def question(trace, **options):
    with pytest.raises(PinQuestion) as raised:
        find_pins(trace, **options)
    return raised.value


@pytest.mark.parametrize(
    ("signals", "chosen"),
    [
        (BARE | {"addr": RAM, "led_addr": ADDR}, "addr=led_addr[1:0]"),
        (BARE | {"addr": bits(RAM, 0, 3), "row": ADDR}, "addr=row[1:0]"),
        (BARE | {"addr": None, "a": ADDR}, "addr=a[1:0]"),
        (BARE | {"clk": SYSTEM, "sclk": CLK}, "clk=sclk"),
        (BARE | {"clk": SYSTEM, "clk$7": CLK}, "clk=clk$7"),
        (BARE | {"clk": SYSTEM, "pix_clk": CLK}, "clk=pix_clk"),
        (LED | {"clk": SYSTEM, "led_clk": None, "led_ck": CLK}, "clk=led_ck"),
        (LED | {"led_rgb": None, "led_data": SDI, "row": COUNTER}, "sdi=led_data[5:0] addr=led_addr[1:0]"),
        (LED | {"led_oe": None, "led_en_n": OE}, "oe=led_en_n"),
        (LED | {name: earlier(wave) for name, wave in BARE.items()}, "clk=led_clk le=led_lat oe=led_oe"),
        (LED | {f"{name}_reg": earlier(wave) for name, wave in LED.items()}, "clk=led_clk le=led_lat oe=led_oe"),
    ],
)
def test_decoys_lose_without_a_word(trace, signals, chosen):
    opened = trace(signals)
    assert f" {chosen} " in f" {find_pins(opened)} "
    assert opened.notes == []


@pytest.mark.parametrize("level", [0, 1, UNKNOWN])
@pytest.mark.parametrize("name", BARE)
def test_a_lone_candidate_is_taken_though_it_is_stuck(trace, name, level):
    pins = find_pins(trace(BARE | {name: stuck(BARE[name], level)}))
    assert str(pins) == "clk=clk le=lat oe=oe sdi=rgb[5:0] addr=addr[1:0]"


def test_a_stuck_pin_of_a_named_connector_beats_a_lively_decoy(trace):
    opened = trace(LED | {"led_addr": stuck(ADDR), "row": COUNTER, "led_clk": stuck(CLK), "clk": SYSTEM})
    assert str(find_pins(opened)) == "clk=led_clk le=led_lat oe=led_oe sdi=led_rgb[5:0] addr=led_addr[1:0]"
    assert opened.notes == ["Not taken as addr: row[1:0]. If it is, add --pin addr=NAME."]


def test_lanes_as_wide_as_a_pixel_are_taken_with_a_note(trace):
    opened = trace(BARE | {"rgb": WAVES["pixel"]})
    assert len(find_pins(opened).sdi) == 24
    assert opened.notes == ["rgb[23:0] was taken as sdi, but has 24 bits. If it is not, add --pin sdi=NAME."]


def test_a_later_stage_of_a_bare_pin_is_noted(trace):
    opened = trace(BARE | {"oe": earlier(OE), "oe_q": OE})
    assert str(find_pins(opened).oe[0]) == "oe"
    assert opened.notes == ["Not taken as oe: oe_q. If it is, add --pin oe=NAME."]


def test_a_vague_latch_that_a_dead_clock_cannot_confirm_is_noted(trace):
    opened = trace(BARE | {"clk": stuck(CLK), "lat": None, "commit": LE, "load": WAVES["load"]})
    assert str(find_pins(opened).le[0]) == "load"
    assert "load was taken as le, but only its name speaks for that. If it is not, add --pin le=NAME." in opened.notes


def test_a_flag_about_rows_gets_no_note(trace):
    opened = trace(BARE | {"row_ready": earlier(LE)})
    assert str(find_pins(opened)).endswith("addr=addr[1:0]")
    assert opened.notes == []


def test_an_idle_address_loses_to_the_panels_but_not_in_silence(trace):
    opened = trace(BARE | {"addr": stuck(RAM), "led_addr": ADDR})
    assert str(find_pins(opened)).endswith("addr=led_addr[1:0]")
    assert opened.notes == ["Not taken as addr: addr[5:0]. If it is, add --pin addr=NAME."]


@pytest.mark.parametrize(
    ("signals", "message"),
    [
        (BARE | {"addr": stuck(ADDR), "row": COUNTER}, "addr pin: row[1:0] or addr[1:0]"),
        (BARE | {"addr": COUNTER, "addr_active": ADDR}, "--pin 'addr=addr_active[1:0]'"),
        (BARE | {"addr": RAM}, "addr[5:0] moves with the clock, like a memory's address"),
        (BARE | {"addr": RAM, "y": ADDR}, "--pin 'addr=y[1:0]'"),
        (BARE | {"addr": None, "y": ADDR}, "--pin 'addr=y[1:0]'"),
        (BARE | {"clk": SYSTEM, "tick": CLK}, "--pin clk=tick"),
        (BARE | {"clk": SYSTEM, "tick": CLK, "lat": stuck(LE)}, "--pin clk=tick"),
        (BARE | {"clk": SYSTEM, "tick": stuck(CLK)}, "clk never stops, like a system clock"),
        (BARE | {"rgb": earlier(SDI), "rgb$7": SDI}, "--pin 'sdi=rgb$7[5:0]'"),
        (BARE | {"lat": None, "load": WAVES["load"]}, "load pulses every clock or two"),
        (BARE | {"rgb": None, "data": WAVES["pixel"]}, "data[23:0] has 24 bits"),
        (LED | {"led_clk": None, "clk": SYSTEM}, "clk never stops"),
        (LED | {"led_oe": None, "led_enable": OE}, "--pin oe=led_enable"),
        (LED | {"led_rgb": None, "fifo_data": SDI}, "--pin 'sdi=fifo_data[5:0]'"),
    ],
)
def test_it_asks(trace, signals, message):
    assert message in str(question(trace(signals)))


def test_one_question_settles_every_doubt(trace):
    opened = trace(BARE | {"lat$3": earlier(LE), "addr$4": earlier(ADDR)})
    asked = question(opened)
    problem, command = asked.with_command(["ledsink", "check", "my trace.vcd"]).split("run: ")
    assert "which is the le pin" in problem
    assert "which is the addr pin" in problem
    words = shlex.split(command)
    assert words[:4] == ["ledsink", "check", "my trace.vcd", "--pin"]
    assert str(find_pins(opened, words[4::2])) == "clk=clk le=lat oe=oe sdi=rgb[5:0] addr=addr[1:0]"


@pytest.mark.parametrize("row_driver", ROW_DRIVERS)
def test_no_row_driver_is_mistaken_for_a_memory(trace, row_driver):
    waves = scanned(rows=16, columns=8, row_driver=row_driver)
    signals = {name: waves[role] for name, role in {"clk": "clk", "lat": "le", "oe": "oe", "rgb": "sdi"}.items()}
    pins = find_pins(trace(signals | {"row": waves["addr"], "addr": bits(waves["ram"], 0, 5)}))
    assert [wire.name for wire in pins.addr] == [f"row[{line}]" for line in range(waves["addr"][1])]


def test_a_description_of_the_panel_is_evidence(trace):
    opened = trace(BARE | {"addr": bits(COUNTER, 0, 2), "row_sel": (COUNTER[0], 3)})
    assert "addr[1:0] or row_sel[2:0]" in str(question(opened))
    panel = load_panel(part="MBI5168", size="16x16", scan=8)
    assert str(find_pins(opened, panel=panel)).endswith("addr=row_sel[2:0]")


@pytest.mark.parametrize("seed", range(6))
def test_unnamed_channels_get_a_whole_answer(trace, seed):
    waves = scanned(seed, rows=8, cycles_per_bit=4)
    lines = [("clk", 0), ("le", 0), ("oe", 0), *(("addr", n) for n in range(3)), *(("sdi", n) for n in range(6))]
    lines += [("system", 0)] if seed % 2 else []
    random.Random(seed).shuffle(lines)
    channel = {line: f"D{number}" for number, line in enumerate(lines)}
    opened = trace({name: bits(waves[role], bit) for (role, bit), name in channel.items()} | {"D15": stuck(LE)})
    asked = question(opened)
    assert asked.answer == [
        f"clk={channel['clk', 0]}",
        f"le={channel['le', 0]}",
        f"oe={channel['oe', 0]}",
        "sdi=" + ",".join(name for (role, _), name in channel.items() if role == "sdi"),
        "addr=" + ",".join(channel["addr", line] for line in range(3)),
    ]
    assert "the order of the colour lanes is a guess" in str(asked)


def test_noise_at_the_end_of_a_capture_spoils_no_guess(trace):
    noise = np.random.default_rng(1).integers(2, size=(7, 40))
    clean = [CLK, LE, OE, bits(SDI, 0), bits(ADDR, 0), bits(ADDR, 1), stuck(LE)]
    opened = trace({f"D{number}": (np.append(wave[0], noise[number]), 1) for number, wave in enumerate(clean)})
    assert question(opened).answer == ["clk=D0", "le=D1", "oe=D2", "sdi=D3", "addr=D4,D5"]


def unnamed(*lines):
    return {f"D{number}": wave for number, wave in enumerate(lines)}


LANES = [bits(SDI, lane) for lane in range(3)]
LINES = [bits(ADDR, line) for line in range(2)]
COLUMN = RAM[0] % 16


def test_stripes_in_a_picture_are_no_latch(trace):
    stripes = (COLUMN % 8 == 2).astype(int), 1
    answer = question(trace(unnamed(CLK, stripes, LE, OE))).answer
    assert answer == ["clk=D0", "le=D2", "oe=D3", "sdi=D1"]


def test_an_unnamed_oe_may_be_the_twin_of_the_latch(trace):
    answer = question(trace(unnamed(CLK, LE, LE, *LANES, *LINES))).answer
    assert answer == ["clk=D0", "le=D1", "oe=D2", "sdi=D3,D4,D5", "addr=D6,D7"]


def test_an_unnamed_oe_that_pulses_during_some_rows_is_no_lane(trace):
    is_lit = (COLUMN >= 2) & (COLUMN < 6) & (COUNTER[0] % 2 == 1)
    answer = question(trace(unnamed(CLK, LE, (1 - is_lit, 1), *LANES, *LINES))).answer
    assert answer == ["clk=D0", "le=D1", "oe=D2", "sdi=D3,D4,D5", "addr=D6,D7"]


def test_the_unnamed_lines_of_a_serial_row_driver_are_not_lanes(trace):
    waves = scanned(rows=8, row_driver="sm5266")
    lines = [waves["clk"], waves["le"], waves["oe"], bits(waves["sdi"], 0), *(bits(waves["addr"], n) for n in range(3))]
    *_, lanes, address = question(trace({f"D{number}": wave for number, wave in enumerate(lines)})).answer
    assert lanes == "sdi=D3"
    assert address in ("addr=D4,D5,D6", "addr=D4,D6,D5")


@pytest.fixture
def short_survey(monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", 4096)
    monkeypatch.setattr(activity, "_PLENTY_OF_ROWS", 1000)
    monkeypatch.setattr(activity, "_ENOUGH_LATCH_EDGES", 16)
    monkeypatch.setattr(activity, "_BATCHES_OF_A_LONG_TRACE", 100)


@pytest.mark.usefixtures("short_survey")
def test_the_survey_waits_for_the_first_latches_and_stops_after_enough(trace):
    def late_and_long(wave):
        return np.concatenate([np.full(4000, wave[0][0]), np.tile(wave[0], 12)]), wave[1]

    signals = {name: late_and_long(wave) for name, wave in BARE.items()}
    system = np.arange(len(signals["clk"][0])) % 2, 1
    opened = trace(signals | {"sclk": signals["clk"], "clk": system})
    assert str(find_pins(opened)).startswith("clk=sclk ")
    assert 0.1 < opened.progress < 0.4


def test_a_wider_second_survey_reaches_as_far_as_the_first(trace, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", 1024)
    late = {
        name: (np.concatenate([[values[0]] * 6000, *[values] * 12]), width) for name, (values, width) in BARE.items()
    }
    steps = len(late["clk"][0])
    clutter = {f"state{number}": (np.zeros(steps, dtype=int), 32) for number in range(6)}
    opened = trace(
        late | clutter | {"clk": (np.arange(steps) % 2, 1), "sclk": late["clk"], "addr": None, "y": late["addr"]}
    )
    assert question(opened).answer == ["clk=sclk", "le=lat", "oe=oe", "sdi=rgb[5:0]", "addr=y[1:0]"]


def test_the_survey_gives_up_on_a_long_trace_that_never_latches(trace, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", 1024)
    opened = trace(
        {name: (np.tile(values, 12), width) for name, (values, width) in (BARE | {"lat": stuck(LE)}).items()}
    )
    assert str(find_pins(opened).le[0]) == "lat"
    assert opened.progress < 0.3


@pytest.mark.usefixtures("short_survey")
def test_signals_that_part_after_the_survey_are_not_taken_for_one_in_silence(trace):
    signals = {name: (np.tile(values, 12), width) for name, (values, width) in BARE.items()}
    blank = np.append(signals["oe"][0][:-20], [0] * 20), 1
    opened = trace(signals | {"blank": blank})
    assert str(find_pins(opened).oe[0]) == "oe"
    assert opened.notes == ["Not taken as oe: blank, which starts out the same. If it is, add --pin oe=NAME."]
