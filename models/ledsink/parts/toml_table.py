"""Typed values from a part file's tables. A wrong one gets a message that names the key."""

from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from ledsink.errors import LedsinkError, suggest

MAX_FIGURE = 100_000


class Table:
    """A TOML table that knows where it is, for messages. Keys match in any letter case."""

    def __init__(self, values: object, file: Path, key: str = "", allowed: Iterable[str] | None = None) -> None:
        self.file = file
        self.key = key
        if not isinstance(values, dict):
            raise LedsinkError(f"{file}: {key} must be a table")
        spelling = {name.casefold(): name for name in (values if allowed is None else allowed)}
        self.values: dict[str, Any] = {}
        for name, value in values.items():
            if name.casefold() not in spelling:
                raise self.error(name, f"is not a known key; {suggest(name, spelling.values())}")
            if spelling[name.casefold()] in self.values:
                raise self.error(name, "is given twice")
            self.values[spelling[name.casefold()]] = value

    def _path(self, name: str) -> str:
        return f"{self.key}.{name}".lstrip(".")

    def error(self, name: str, problem: str) -> LedsinkError:
        return LedsinkError(f"{self.file}: {self._path(name)} {problem}")

    def table(self, name: str, allowed: Iterable[str] | None = None) -> "Table":
        return Table(self.values.get(name, {}), self.file, self._path(name), allowed)

    def _get(self, name: str, default: object) -> object:
        if name not in self.values and default is None:
            raise self.error(name, "is missing")
        return self.values.get(name, default)

    def text(self, name: str, default: str | None = None) -> str:
        value = self._get(name, default)
        if not isinstance(value, str):
            raise self.error(name, "must be a text in quotes")
        return " ".join(value.split())

    def choice(self, name: str, choices: Collection[str], default: str | None = None) -> str:
        value = self.text(name, default).lower()
        if value not in choices:
            raise self.error(name, f"is {value!r}; {suggest(value, choices)}")
        return value

    def flag(self, name: str, default: bool) -> bool:
        value = self._get(name, default)
        if not isinstance(value, bool):
            raise self.error(name, f"must be true or false, with no quotes, not {value!r}")
        return value

    def integer(self, name: str, low: int, high: int, default: int | None = None) -> int:
        value = self._get(name, default)
        if type(value) is not int or not low <= value <= high:
            raise self.error(name, f"must be a whole number from {low} to {high}, with no quotes, not {value!r}")
        return value

    def number(self, name: str, low: float = 0, default: float | None = None) -> float:
        value = self._get(name, default)
        if not is_number(value, low):
            raise self.error(
                name, f"must be a number from {low:g} to {MAX_FIGURE} with no unit or quotes, not {value!r}"
            )
        return float(str(value))

    def optional_number(self, name: str, low: float = 0) -> float | None:
        return self.number(name, low) if name in self.values else None


def is_number(value: object, low: float) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and low <= value <= MAX_FIGURE
