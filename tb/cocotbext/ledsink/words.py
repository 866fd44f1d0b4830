"""Words as users list them, to the contents of shift registers."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any, TypeAlias

from ledsink.errors import LedsinkError

Data: TypeAlias = int | Sequence[int] | Sequence[Sequence[int]]


def lane_registers(data: Data, lanes: int, length: int, channels: int) -> list[int]:
    """Each lane's register, with stage 0 as bit 0. A single word or a single list serves every driver or lane."""
    given: Any = data
    words = [given] * length if isinstance(given, Integral) else list(given)
    by_lane: list[Any] = [words] * lanes if all(isinstance(word, Integral) for word in words) else words
    if len(by_lane) != lanes or any(isinstance(lane, Integral) or len(lane) != length for lane in by_lane):
        raise LedsinkError(f"give one word, a list of {length}, or {lanes} such list(s): one for each lane")
    for word in (word for lane in by_lane for word in lane):
        if not isinstance(word, Integral) or not 0 <= int(word) < 1 << channels:
            raise LedsinkError(f"{word!r} is not a word of {channels} bits: use 0 to {(1 << channels) - 1:#x}")
    return [sum(int(word) << (channels * chip) for chip, word in enumerate(lane)) for lane in by_lane]
