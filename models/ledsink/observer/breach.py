"""A finding that waits for the end of the run."""

from typing import NamedTuple

from ledsink.check.ledger import Ledger
from ledsink.check.rules import Severity

NO_FRAME = "the scan does not come round"


class Breach(NamedTuple):
    start: int
    time: int
    message: str
    rows: int = 1

    def enter(self, ledger: Ledger, rule: str, pin: str, severity: Severity | None = None) -> None:
        ledger.fault(rule, pin, self.time, self.message, self.rows, start=self.start, severity=severity)
