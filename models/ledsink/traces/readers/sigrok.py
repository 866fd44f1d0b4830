"""sigrok session files (.sr), as PulseView and sigrok-cli save them."""

import re
from collections.abc import Generator, Sequence
from fractions import Fraction

import numpy as np

from ledsink.errors import LedsinkError
from ledsink.files import MAX_TEXT_BYTES, detect_encoding
from ledsink.traces.readers.archive import Archive
from ledsink.traces.trace import Bit, Levels, Signal, Trace, to_picoseconds, too_long
from ledsink.units import PS_PER_S, parse_frequency

MAX_SAMPLE_BYTES = 128
_BITS_PER_BYTE = 8


class SigrokTrace(Trace):
    format = "sigrok"

    def __init__(self, archive: Archive, sample_rate: Fraction | None) -> None:
        path = archive.path
        super().__init__(path, sample_rate)
        self._archive = archive
        metadata = self._metadata()
        self.sample_rate = sample_rate or self._stated_rate(metadata.get("samplerate", ""))
        self._period = PS_PER_S / self.sample_rate
        self._members = self._logic_members(metadata.get("capturefile", "logic-1"))
        size = metadata.get("unitsize", "")
        if not re.fullmatch("[0-9]{1,3}", size) or not 1 <= int(size) <= MAX_SAMPLE_BYTES:
            raise LedsinkError(f"{path} gives no unitsize from 1 to {MAX_SAMPLE_BYTES} in its metadata; save it again")
        self._sample_bytes = int(size)
        for key, name in metadata.items():
            probe = re.fullmatch("probe([0-9]{1,4})", key)  # counted from 1
            if probe and 1 <= int(probe[1]) <= _BITS_PER_BYTE * self._sample_bytes:
                self.signals.append(Signal.declared("", name, int(probe[1]) - 1))
        if self._archive.is_cut_short:
            self.note("The archive has no directory, so it seems to be cut short. It was checked as far as it goes.")

    def read(self, bits: Sequence[Bit]) -> Generator[Levels, None, None]:
        # Each channel's byte of a sample, and its bit of that.
        places = [divmod(bit.net, _BITS_PER_BYTE) for bit in bits]
        masks: dict[int, int] = {}
        for byte, shift in places:
            masks[byte] = masks.get(byte, 0) | (1 << shift)
        total = sum(self._archive.sizes[name] for name in self._members)
        done = 0
        rest = b""
        for block in self._archive.read(self._members):
            block = rest + block
            count = len(block) // self._sample_bytes
            rest = block[count * self._sample_bytes :]
            if not count:
                continue
            samples = np.frombuffer(block, np.uint8, count * self._sample_bytes).reshape(count, -1)
            is_kept = np.zeros(count, dtype=bool)
            is_kept[[0, -1]] = True
            for byte, mask in masks.items():
                column = samples[:, byte] & mask
                is_kept[1:] |= column[1:] != column[:-1]
            rows = np.flatnonzero(is_kept)
            try:
                time = to_picoseconds(rows + done, self._period)
            except OverflowError:
                raise too_long(self.path) from None
            done += count
            self.progress = done * self._sample_bytes / total
            kept = {byte: samples[rows, byte] for byte in masks}
            yield Levels(time, [(kept[byte] >> shift) & 1 for byte, shift in places])
        if rest:
            self.note("The last sample is incomplete, so the file seems to be cut short. It was checked up to there.")

    def _metadata(self) -> dict[str, str]:
        if not 0 < self._archive.sizes.get("metadata", 0) <= MAX_TEXT_BYTES:
            problem = (
                "is cut short or damaged" if self._archive.is_cut_short else "is not a sigrok session or an ILA capture"
            )
            raise LedsinkError(
                f"{self.path} {problem}: it has no usable metadata; give a .sr, .ila, VCD, FST or CSV file"
            )
        data = b"".join(self._archive.read(["metadata"]))
        metadata: dict[str, str] = {}
        for line in data.decode(detect_encoding(data), errors="replace").splitlines():
            if line.strip().casefold() == "[device 2]":
                self.note("The session holds several devices. Only the first was read.")
                break
            key, _, value = line.partition("=")
            metadata[key.strip().casefold()] = value.strip().replace("\\s", " ").replace("\\\\", "\\")
        return metadata

    def _stated_rate(self, text: str) -> Fraction:
        try:
            return parse_frequency(text)
        except LedsinkError:
            raise LedsinkError(f"{self.path} does not say its sample rate; give it with --sample-rate") from None

    def _logic_members(self, stem: str) -> list[str]:
        """The one member of the old layout, or the numbered ones of the new."""
        if stem in self._archive.sizes:
            return [stem]
        count = sum(re.fullmatch(re.escape(stem) + "-[0-9]+", name) is not None for name in self._archive.sizes)
        members = [f"{stem}-{number}" for number in range(1, count + 1)]
        if not members:
            raise LedsinkError(f"{self.path} holds no logic samples; capture again with logic channels")
        if missing := [name for name in members if name not in self._archive.sizes]:
            raise LedsinkError(f"{self.path} is damaged: its member {missing[0]} is missing; save it again")
        return members
