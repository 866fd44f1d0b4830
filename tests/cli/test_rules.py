import json

from ledsink.check import RULES
from ledsink_cli.main import main


def rules(capsys, *words):
    assert main(["rules", *words]) == 0
    return capsys.readouterr().out


def test_every_rule_gets_a_line(capsys):
    assert [line.split()[0] for line in rules(capsys).splitlines()] == list(RULES)


def test_a_part_has_its_own_rules_and_limits(capsys):
    listed = json.loads(rules(capsys, "--part", "MBI5124", "--vdd", "3.3", "--json"))["rules"]
    limits = {rule["rule"]: rule["limit_ns"] for rule in listed}
    assert (limits["tw(OE)"], limits["le-command"], "tw(ED2)" in limits) == (60, None, False)


def test_one_rule_comes_with_its_cure(capsys):
    assert rules(capsys, "TH(l)", "--part", "MBI5124") == (
        "th(L)           error    LE is steady after CLK rises: 30 ns\n"
        "  Wait longer after the last CLK rise before moving LE.\n"
    )
    assert "MBI5168 does not have this rule" in rules(capsys, "le-command", "--part", "MBI5168")


def test_a_misspelt_rule_is_refused(capsys):
    assert main(["rules", "row-gost"]) == 2
    assert "did you mean row-ghost" in capsys.readouterr().err
