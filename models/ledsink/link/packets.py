"""The bytes on the wire. docs/boards.md describes them for other senders."""

import struct
import zlib
from enum import IntEnum
from typing import NamedTuple

from ledsink.panel.config import PanelConfig
from ledsink.panel.limits import MAX_PIXELS

VERSION = 1
FAST_BAUD = 1_000_000
SLOW_BAUD = 115_200
LOWEST_BAUD = 300
HIGHEST_BAUD = 50_000_000
DELIMITER = 0
LONGEST_BLOCK = 254
BITS_PER_BYTE = 10  # with the start and stop bits
CRC_BYTES = 4
# Where the tag stands in a packet, and the status and the tag in a reply.
PACKET_TAG_AT = 1
REPLY_STATUS_AT = 2
REPLY_TAG_AT = 3

_SHAPE = struct.Struct("<HHB")  # width, height and bytes for each pixel
_REPLY_START = bytes([ord("L"), VERSION])
REPLY_BYTES = REPLY_TAG_AT + 1 + _SHAPE.size


class Status(IntEnum):
    """What the board did with a packet."""

    SHOWN = ord("S")
    DAMAGED = ord("D")
    WRONG_SHAPE = ord("W")


class Shape(NamedTuple):
    """A picture's size, and its bytes for each pixel."""

    width: int
    height: int
    channels: int

    def __str__(self) -> str:
        return f"{self.width}x{self.height}" + (" monochrome" if self.channels == 1 else "")

    @property
    def is_possible(self) -> bool:
        return self.channels in (1, 3) and 0 < self.width * self.height <= MAX_PIXELS

    @classmethod
    def of(cls, config: PanelConfig) -> "Shape":
        return cls(*config.picture_size, 1 if config.mono else 3)


# No board has this shape, so each answers with its own.
QUERY = Shape(0, 0, 0)


class Reply(NamedTuple):
    status: Status
    tag: int
    shape: Shape


def packet_header(shape: Shape, tag: int) -> bytes:
    return bytes([VERSION, tag]) + _SHAPE.pack(*shape)


def encode_packet(shape: Shape, tag: int, pixels: bytes = b"") -> bytes:
    """A picture as it is sent."""
    content = packet_header(shape, tag) + pixels
    stuffed = _stuff(content + zlib.crc32(content).to_bytes(CRC_BYTES, "little"))
    # The first delimiter brings a receiver that has lost the bit timing back in step, and may be lost in doing so.
    return bytes([DELIMITER, DELIMITER, *stuffed, DELIMITER])


def _stuff(content: bytes) -> bytes:
    """Consistent overhead byte stuffing: each run of bytes up to a zero follows its length plus one."""
    stuffed = bytearray()
    for run in content.split(bytes([DELIMITER])):
        for start in range(0, len(run) + 1, LONGEST_BLOCK):
            block = run[start : start + LONGEST_BLOCK]
            stuffed += bytes([len(block) + 1]) + block
    return bytes(stuffed)


def encode_reply(reply: Reply) -> bytes:
    return _REPLY_START + bytes([reply.status, reply.tag]) + _SHAPE.pack(*reply.shape)


def find_reply(received: bytes, tag: int) -> Reply | None:
    """The reply to the packet with this tag, among noise and replies to others."""
    for start in range(len(received) - REPLY_BYTES + 1):
        reply = received[start : start + REPLY_BYTES]
        status = reply[REPLY_STATUS_AT]
        if reply.startswith(_REPLY_START) and status in list(Status) and reply[REPLY_TAG_AT] == tag:
            return Reply(Status(status), tag, Shape(*_SHAPE.unpack(reply[-_SHAPE.size :])))
    return None
