import json

import pytest

from ledsink_cli.main import main


def test_json_is_one_object_with_the_promised_keys(capsys):
    assert main(["plan", "--part", "mbi5124", "--json"]) == 0
    plan = json.loads(capsys.readouterr().out)
    assert (plan["clk_hz"], plan["lsb_ns"]) == (25e6, 73)
    assert 2000 < plan["refresh_hz"] < 2128
    assert 0.6 < plan["duty"] < 0.64


def test_text_has_figures_margins_and_the_cost_of_dimming(capsys):
    assert main(["plan", "--part", "mbi5124"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "th(L) 30 ns 40 ns 10 ns" in lines
    for start in ("refresh", "duty", "CLK 25 MHz", "lowest plane 73 ns", "memory", "binding limit fCLK", "planes 8 7"):
        assert any(line.startswith(start) for line in lines), start


@pytest.mark.parametrize(("extra", "depth"), [([], 11), (["--depth", "6"], 6)])
def test_refresh_finds_the_depth(extra, depth, capsys):
    assert main(["plan", "--part", "mbi5124", "--refresh", "300", "--json", *extra]) == 0
    assert json.loads(capsys.readouterr().out)["depth"] == depth


def test_scan_rate_finds_the_subframes(capsys):
    assert main(["plan", "--part", "mbi5124", "--depth", "12", "--scan-rate", "1920"]) == 0
    first, _, heading, _, refresh, scan, *_ = capsys.readouterr().out.splitlines()
    assert float(scan.split()[1].replace(",", "")) >= 1920
    assert first == "--subframes 11 is the fewest that scans at 1.92 kHz"
    assert "depth 12 in 11 subframes" in heading
    assert (refresh.split()[0], scan.split()[0]) == ("refresh", "scan")


def test_scan_rate_and_refresh_find_depth_and_subframes_together(capsys):
    assert main(["plan", "--part", "mbi5124", "--refresh", "480", "--scan-rate", "3840", "--json"]) == 0
    plan = json.loads(capsys.readouterr().out)
    assert plan["depth"] == 10
    assert plan["refresh_hz"] >= 480
    assert plan["scan_hz"] == pytest.approx(plan["refresh_hz"] * plan["subframes"])
    assert plan["slowest_scan_hz"] >= 3840


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--scan-rate", "1MHz"], "out of reach"),
        (["--scan-rate", "4kHz", "--subframes", "2"], "leave out --subframes"),
        (["--frame-rate", "3kHz"], "bound by fCLK"),
        (["--subframes", "129"], "tw(OE)"),
    ],
)
def test_a_refusal_is_one_line_with_its_cause(flags, cause, capsys):
    assert main(["plan", "--part", "mbi5124", *flags]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_the_help_ends_with_examples_that_run(capsys):
    with pytest.raises(SystemExit):
        main(["plan", "--help"])
    lines = capsys.readouterr().out.split("examples:")[1].splitlines()
    examples = [line.split()[1:] for line in lines if line.startswith("  ledsink ")]
    assert len(examples) == 4
    assert [main(example) for example in examples] == [0] * 4


def test_a_refresh_out_of_reach_is_one_line(capsys):
    assert main(["plan", "--part", "mbi5124", "--refresh", "1MHz"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "out of reach" in line
