import zipfile

import pytest

from ledsink.errors import LedsinkError
from ledsink.traces.formats import open_trace
from support.trace_files import save

EXTENDED = "$timescale 1ns $end\n$var port 1 <0 clk $end\n$enddefinitions $end\n#0\n$dumpports\npD 6 0 <0\n$end\n"


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("t.vcd", EXTENDED, r"extended VCD.*\$dumpvars"),
        ("wave", b"GHDLwave\n\x10\x00\x01", "GHW.*--fst"),
        ("t.dsl", b"PK", "DSView.*Export"),
        ("t.kvdat", b"\x01\x02", "KingstVIS.*CSV"),
    ],
)
def test_a_format_is_named_with_its_way_out(tmp_path, name, content, message):
    with pytest.raises(LedsinkError, match=message):
        open_trace(save(tmp_path / name, content))


def test_a_renamed_archive_is_known_by_its_members(tmp_path):
    with zipfile.ZipFile(tmp_path / "t.zip", "w") as archive:
        archive.writestr("meta.json", "{}")
    with pytest.raises(LedsinkError, match="Logic 2"):
        open_trace(tmp_path / "t.zip")
