"""Formats that ledsink knows but does not read, each with the way to one that it does."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from ledsink.errors import LedsinkError


class Unread(NamedTuple):
    """A file is of this format by its suffix, by a `mark` near its start, or by a `member` of its zip archive."""

    name: str
    suffixes: tuple[str, ...]
    cure: str
    mark: str | None = None
    member: str | None = None

    def refusal(self, path: Path) -> LedsinkError:
        return LedsinkError(f"{path} is {self.name}, which ledsink does not read; {self.cure}")


UNREAD = (
    Unread("an extended VCD", (), "dump with $dumpvars in place of $dumpports", mark=r"\$var\s+port\s+\S+\s+<\d"),
    Unread("GHDL's GHW", (".ghw",), "run GHDL with --fst=FILE or --vcd=FILE", mark=r"\AGHDLwave\n"),
    Unread("a Saleae Logic 2 capture", (".sal",), "use File, Export Raw Data and choose CSV", member="meta.json"),
    Unread("a Saleae Logic 1 capture", (".logicdata",), "use Export Data and choose CSV or VCD"),
    Unread("a DSView session", (".dsl",), "use File, Export and choose CSV or VCD", member="header"),
    Unread("a KingstVIS capture", (".kvdat",), "use Export Data and choose CSV"),
    Unread("a SignalTap session", (".stp",), "use File, Export and choose CSV"),
    Unread("a Vivado waveform database", (".wdb",), "simulate with open_vcd and log_vcd, or export the ILA's data"),
    Unread("a ModelSim or Questa WLF", (".wlf",), "convert it with wlf2vcd"),
    Unread("an FSDB", (".fsdb",), "convert it with fsdb2vcd"),
    Unread("a VPD", (".vpd",), "convert it with vpd2vcd"),
    Unread("an LXT", (".lxt", ".lxt2", ".lx2"), "run vvp with -fst or -vcd"),
)


def refuse_by_name(path: Path) -> None:
    for unread in UNREAD:
        if path.suffix.lower() in unread.suffixes:
            raise unread.refusal(path)


def refuse_by_content(path: Path, head: str) -> None:
    for unread in UNREAD:
        if unread.mark and re.search(unread.mark, head):
            raise unread.refusal(path)


def refuse_by_members(path: Path, members: Collection[str]) -> None:
    for unread in UNREAD:
        if unread.member in members:
            raise unread.refusal(path)
