"""The host's end of the link: sends pictures, and repeats those that the board did not take."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import product

import serial

from ledsink.errors import LedsinkError
from ledsink.link.packets import (
    BITS_PER_BYTE,
    FAST_BAUD,
    QUERY,
    REPLY_BYTES,
    SLOW_BAUD,
    Reply,
    Shape,
    Status,
    encode_packet,
    find_reply,
)
from ledsink.link.port import open_port, using

# The boards' defaults, fastest first.
USUAL_BAUDS = (FAST_BAUD, SLOW_BAUD)
TRIES = 3
TIMEOUT_SECONDS = 1.0

_TAGS = 256  # a tag is one byte


class NotShown(LedsinkError):
    """The board was there, but never confirmed a picture."""


class Sender:
    """An open link. `connect` makes one.

    Members:
        shape: the pictures that the board takes.
        repeats: how many packets have had to be sent again.
    """

    def __init__(self, port: serial.Serial, shape: Shape, acknowledged: bool, timeout: float) -> None:
        self.shape = shape
        self.repeats = 0
        self._port = port
        self._acknowledged = acknowledged
        self._timeout = timeout
        self._tag = 0

    @property
    def baud(self) -> int:
        return int(self._port.baudrate)

    def show(self, pixels: bytes) -> None:
        """Send one picture. With a return line, return once the board has taken it."""
        if not self._acknowledged:
            self._write(self.shape, pixels)
            return
        for attempt in range(TRIES):
            if attempt > 0:
                self.repeats += 1
            reply = self._exchange(self.shape, pixels)
            if reply and reply.status is Status.SHOWN:
                return
            if reply and reply.status is Status.WRONG_SHAPE:
                raise LedsinkError(_mismatch(reply.shape, self.shape))
        cause = "arrived damaged" if reply else "got no answer"
        raise NotShown(f"a picture was sent {TRIES} times and {cause}: check the cable, or build with a lower --baud")

    def ask_shape(self, bauds: Sequence[int]) -> Shape | None:
        """The board's shape, at the first rate that it answers to. The port is left at that rate."""
        for _, baud in product(range(TRIES), bauds):
            with using(self._port):
                self._port.baudrate = baud
            reply = self._exchange(QUERY, b"")
            if reply and reply.status is Status.WRONG_SHAPE and reply.shape.is_possible:
                return reply.shape
        return None

    def _write(self, shape: Shape, pixels: bytes) -> float:
        """Returns when the last byte will have left, since the system takes bytes faster than the line does."""
        self._tag = (self._tag + 1) % _TAGS
        packet = encode_packet(shape, self._tag, pixels)
        on_the_line = (len(packet) + REPLY_BYTES) * BITS_PER_BYTE / self.baud
        sent_at = time.monotonic() + on_the_line
        with using(self._port):
            self._port.write_timeout = 2 * on_the_line + self._timeout
            self._port.write(packet)
            if not self._acknowledged:
                time.sleep(max(0.0, sent_at - time.monotonic()))
                self._port.flush()
        return sent_at

    def _exchange(self, shape: Shape, pixels: bytes) -> Reply | None:
        deadline = self._write(shape, pixels) + self._timeout
        received = b""
        while True:
            # Checked before the read, so that a process that was held up still sees a reply that came in time.
            late = time.monotonic() > deadline
            with using(self._port):
                fresh = self._port.read(max(1, self._port.in_waiting))
            # A reply may be split between two reads.
            received = received[-REPLY_BYTES:] + fresh
            reply = find_reply(received, self._tag)
            if reply or late:
                return reply


@contextmanager
def connect(
    device: str,
    *,
    baud: int | None = None,
    shape: Shape | None = None,
    acknowledged: bool = True,
    timeout: float = TIMEOUT_SECONDS,
) -> Iterator[Sender]:
    """Open the link. With a return line, the board is asked for its shape, at each usual rate if none is given."""
    if shape is None and not acknowledged:
        raise LedsinkError("with --no-ack the board cannot be asked for its size: add --size, such as --size 64x32")
    bauds = USUAL_BAUDS if baud is None else (baud,)
    with open_port(device, bauds[0]) as port:
        sender = Sender(port, shape or QUERY, acknowledged, timeout)
        if acknowledged:
            sender.shape = _agreed_shape(sender.ask_shape(bauds), shape, device, bauds)
        yield sender


def _agreed_shape(answer: Shape | None, expected: Shape | None, device: str, bauds: Sequence[int]) -> Shape:
    if answer is None:
        raise LedsinkError(
            f"no answer on {device} at {' or '.join(map(str, bauds))} baud: load a bitstream from `ledsink build` "
            "and give its --baud; if the board has no return line, add --no-ack and --size"
        )
    if expected not in (None, answer):
        raise LedsinkError(_mismatch(answer, expected))
    return answer


def _mismatch(board: Shape, sent: Shape | None) -> str:
    return f"the board takes {board} pictures, not {sent}: leave out --size and --mono, or build it again"
