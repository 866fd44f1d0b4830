import re

from support.user_shell import ROOT

PRIVATE = re.compile(
    r"cocotb\._|cocotb\.simulator\b|from cocotb import .*\b(simulator|_\w+)|\._(handle|abort|thread)\b"
)


def test_only_one_file_uses_the_private_parts_of_cocotb():
    sources = [file for folder in ("tb", "cli", "benchmarks", "examples") for file in (ROOT / folder).rglob("*.py")]
    users = [file.relative_to(ROOT).as_posix() for file in sources if PRIVATE.search(file.read_text(encoding="utf-8"))]
    assert users == ["tb/cocotbext/ledsink/internals.py"]
