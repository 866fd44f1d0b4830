import zipfile

import pytest

from ledsink.errors import LedsinkError
from ledsink.traces.readers import archive
from support.trace_files import Capture, capture, changes, levels_in, save, save_sr, two_rows

WAVE = capture(two_rows())
RATE = 100_000_000
METADATA = "[device 1]\ncapturefile=logic-1\nsamplerate=1 MHz\nunitsize=1\nprobe1=CLK\n"


def session(path, members):
    with zipfile.ZipFile(path, "w") as file:
        for name, content in members.items():
            file.writestr(name, content)
    return path


@pytest.mark.parametrize("old_layout", [False, True])
def test_both_layouts(tmp_path, old_layout):
    levels, trace = levels_in(save_sr(tmp_path / "T.SR", WAVE, RATE, old_layout=old_layout, member_bytes=20))
    assert (levels, trace.sample_rate, trace.notes) == (changes(WAVE), RATE, [])


def test_wide_samples_may_straddle_members(tmp_path):
    wide = Capture(WAVE.times, {f"D{n}": "0" * len(WAVE.times) for n in range(15)} | WAVE.channels)
    assert levels_in(save_sr(tmp_path / "t.sr", wide, RATE, member_bytes=100))[0] == changes(wide)


def test_a_period_that_is_no_whole_picosecond_does_not_drift(tmp_path):
    members = {"metadata": METADATA.replace("1 MHz", "24 MHz"), "logic-1": bytes(2_400_000) + b"\1"}
    assert levels_in(session(tmp_path / "t.sr", members))[0] == {0: "0", 10**11: "1"}


def test_a_given_rate_replaces_the_stated_one(tmp_path):
    path = session(tmp_path / "t.sr", {"metadata": METADATA, "logic-1": b"\0\1"})
    assert levels_in(path, 2_000_000)[0] == {0: "0", 500_000: "1"}


@pytest.mark.parametrize("compression", [zipfile.ZIP_DEFLATED, zipfile.ZIP_STORED])
def test_an_archive_cut_short_is_read_as_far_as_it_goes(tmp_path, compression):
    data = save_sr(tmp_path / "t.sr", WAVE, RATE, compression=compression).read_bytes()
    levels, trace = levels_in(save(tmp_path / "cut.sr", data[: data.index(b"logic-1-3") + 20]))
    assert 20 < len(levels) < len(changes(WAVE))
    assert levels.items() <= changes(WAVE).items()
    assert "cut short" in trace.notes[0]


def test_a_flipped_bit_is_caught(tmp_path):
    data = session(tmp_path / "t.sr", {"metadata": METADATA, "logic-1": b"\0\1" * 50}).read_bytes()
    with pytest.raises(LedsinkError, match=r"damaged.*CRC"):
        levels_in(save(tmp_path / "t.sr", data.replace(b"\0\1" * 50, b"\1\1" * 50)))


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"word/document.xml": "x"}, "not a sigrok session"),
        ({"metadata": METADATA}, "no logic samples"),
        ({"metadata": METADATA, "logic-1-1": "a", "logic-1-3": "a"}, "logic-1-2 is missing"),
        ({"metadata": METADATA.replace("samplerate", "x"), "logic-1": "a"}, "--sample-rate"),
        ({"metadata": METADATA.replace("unitsize=1", "unitsize=0"), "logic-1": "a"}, "unitsize"),
    ],
)
def test_a_session_that_cannot_be_read(tmp_path, members, message):
    with pytest.raises(LedsinkError, match=message):
        levels_in(session(tmp_path / "t.sr", members))


def test_the_unpacked_size_is_refused_from_the_directory_alone(tmp_path):
    with zipfile.ZipFile(tmp_path / "t.sr", "w") as file:
        file.writestr("logic-1", "a")
        file.getinfo("logic-1").file_size = 17 << 30
    with pytest.raises(LedsinkError, match="limit of 16 GiB"):
        archive.Archive(tmp_path / "t.sr")
