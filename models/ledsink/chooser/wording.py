"""The questions and notes of `by_name`, with the arguments that settle them in a Python test."""

from itertools import groupby
from typing import NamedTuple

from ledsink.chooser.choice import Choice
from ledsink.chooser.decision import Decision, answers_of
from ledsink.traces.pins import ROLES, Wires, listing

PIN_OF = {role: "oe_n" if role == "oe" else role for role in ROLES}


class Wording(NamedTuple):
    """`names` has the signal of each net, `owner` is the design, and `prefix` is the user's."""

    names: list[str]
    owner: str
    prefix: str

    def question(self, choice: Choice) -> str:
        doubts = {PIN_OF[role]: decision for role, decision in choice.doubts.items()}
        missing = [pin for pin, decision in doubts.items() if not decision.wires and not decision.others]
        problems = [
            f"{pin} of {self.owner} could be {self._answers(decision)}"
            for pin, decision in doubts.items()
            if pin not in missing
        ]
        if missing:
            like = " or ".join(self.prefix + pin for pin in missing)
            problems.insert(0, f"{self.owner} has no signal with a name like {like}")
        arguments = ", ".join(f"{pin}={self._argument(decision.wires)}" for pin, decision in doubts.items())
        prefix = "another prefix" if self.prefix else "a prefix"
        cure = f"give {prefix} or {arguments}"
        if "oe_n" in doubts and not doubts["oe_n"].wires:
            cure += ", or oe_n=False if there is none"
        return f"{'; '.join(problems)}: {cure}"

    def notes(self, pin: str, decision: Decision) -> list[str]:
        notes = []
        if decision.others:
            others = listing(map(self._name, decision.others))
            notes.append(f"Not taken as {pin}: {others}. If it is, give {pin}=dut.NAME.")
        if decision.remark:
            name = self._name(decision.wires)
            notes.append(f"{name} was taken as {pin}, but {decision.remark}. Give {pin}= to settle it.")
        return notes

    def _signals(self, wires: Wires) -> list[str]:
        return list(dict.fromkeys(self.names[wire.bit.net] for wire in wires))

    def _name(self, wires: Wires) -> str:
        return "/".join(self._signals(wires))

    def _answers(self, decision: Decision) -> str:
        answers = sorted(self._name(wires) for wires in answers_of(decision))
        return " or ".join(answers if len(answers) > 1 else [*answers, "something else"])

    def _argument(self, wires: Wires) -> str:
        signals = self._signals(wires)
        if not signals:
            return "dut.NAME"
        if len(list(groupby(wire.bit.net for wire in wires))) > len(signals):  # buses r, g and b take turns
            return repr([f"{self.names[wire.bit.net]}[{wire.bit.position}]" for wire in wires])
        return repr(signals[0] if len(signals) == 1 else signals)
