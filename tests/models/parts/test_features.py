import pytest

from ledsink import LedsinkError, load_part
from ledsink.parts import Features, Register
from ledsink.parts.tables import commands_in_words

WORDS = "red = 1\ngreen = 2\nblue = 3\n"


@pytest.fixture
def derive(tmp_path):
    def load(base, text):
        (tmp_path / "mine.toml").write_text(f'based_on = "{base}"\nname = "XY1"\n{text}')
        return load_part(tmp_path / "mine.toml")

    return load


@pytest.mark.parametrize(
    ("name", "features", "protocol"),
    [
        ("MBI5168", Features(), "plain"),
        ("MBI5035", Features(staggered="odd"), "plain"),
        ("MBI5024", Features(staggered="even", hold_ends_at="rise"), "plain"),
        ("MBI5169", Features(mode_switch="strict", detects_open_leds=True), "error-detect"),
        ("MBI5368", Features(mode_switch="loose", adjusts_gain=True), "current-adjust"),
        ("TLC5926", Features(mode_switch="loose", adjusts_gain=True, detects_open_leds=True), "current-adjust"),
        ("FM6124", Features(second_latch=True), "plain"),
        (
            "MBI5124",
            Features(
                latch_counts=(0,),
                registers=(Register(1, (4,), (5,), (0x7D6B, 0xF16B, 0xED6B)),),
                staggered="odd",
                precharge=True,
            ),
            "le-command",
        ),
    ],
)
def test_features_of_the_built_in_parts(name, features, protocol):
    assert (load_part(name).features, load_part(name).protocol) == (features, protocol)


def test_a_host_sends_the_count_that_the_datasheet_gives():
    part = load_part("FM6126A")
    assert part.commands == {0: "latch", 1: "latch", 3: "latch", 11: "write", 12: "write2"}
    assert [part.clocks_in_le(command) for command in ("latch", "write", "write2")] == [3, 11, 12]
    assert commands_in_words(part).endswith("3 to latch, 11 to write register 1, 12 to write register 2")


def test_which_outputs_are_late():
    late = {
        name: [n for n in range(4) if load_part(name).features.is_staggered(n)]
        for name in ("MBI5024", "MBI5035", "MBI5026")
    }
    assert late == {"MBI5024": [0, 2], "MBI5035": [1, 3], "MBI5026": []}


@pytest.mark.parametrize("base", ["FM6126A", "TLC5926", "MBI5024", "MBI5124-B"])
def test_features_are_inherited(derive, base):
    assert derive(base, "").features == load_part(base).features


def test_a_file_changes_single_features_and_words(derive):
    features = derive("FM6126A", "[features]\nSecond_Latch = false\n[configuration2]\ngreen = 7").features
    assert (features.second_latch, features.needs_configuration) == (False, True)
    assert features.registers[1] == Register(2, (12,), (), (0x40, 7, 0x40))


def test_a_preset_replaces_the_behaviour_of_the_base(derive):
    assert derive("MBI5124", 'protocol = "plain"').features == Features(staggered="odd")


def test_a_file_without_features_may_carry_unused_commands(derive):
    assert derive("MBI5168", "[commands]\nlatch = [0]").commands == {}


@pytest.mark.parametrize(
    ("base", "text", "message"),
    [
        ("MBI5168", "[features]\nsecond_lach = true", "second_lach is not a known key; did you mean second_latch"),
        ("MBI5168", '[features]\nprecharge = "yes"', "features.precharge must be true or false"),
        ("MBI5168", '[features]\nlatch = "edge"', "features.latch is 'edge'; choose from level, count"),
        ("MBI5168", "[features]\nadjusts_gain = true", "features.adjusts_gain needs a mode_switch"),
        ("MBI5169", '[features]\nmode_switch = "none"', "features.detects_open_leds needs a mode_switch"),
        ("MBI5168", '[features]\nmode_switch = "loose"', "mode_switch needs detects_open_leds or adjusts_gain"),
        ("MBI5169", "[features]\nsecond_latch = true", "mode_switch cannot be built with second_latch"),
        ("MBI5169", '[features]\nlatch = "count"\n[commands]\nlatch = [0]', 'cannot be built with latch = "count"'),
        ("MBI5169", "[features]\nadjusts_gain = true", "CG is missing"),
        ("MBI5368", "[features]\ndetects_open_leds = true", r"tw\(ED2\) is missing"),
        ("MBI5168", '[features]\nstaggered = "even"', "staggered needs the figure tstag"),
        ("MBI5168", "[features]\nneeds_configuration = true", "needs_configuration needs a register"),
        ("MBI5168", "[features]\n[commands]\nwrite = [4]", 'commands needs features.latch = "count"'),
        ("MBI5124", "[commands]\nlatch = [0]\nread = [5]", "commands.read needs commands.write"),
        ("MBI5124", "[commands]\nlatch = [0]\nwrite2 = [5]", "commands.write2 needs commands.write"),
        ("MBI5124", "[commands]\nlatch = [0]\nwrite = [4]\nwrite2 = [5]", "configuration2.red is missing"),
        ("MBI5124", "[commands]\nlatch = [0]\nwrite3 = [5]", "commands.write3 is not a known key"),
        ("MBI5124", f"[configuration2]\n{WORDS}", "configuration2 needs commands.write2"),
        ("FM6126A", "channels = 8", "channels must be above 11, the inherited count of commands.write"),
    ],
)
def test_what_cannot_be_built_is_refused_by_name(derive, base, text, message):
    with pytest.raises(LedsinkError, match=f"mine.toml: .*{message}"):
        derive(base, text)
