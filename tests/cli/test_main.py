import os
import signal
import subprocess
import sys
import time

import pytest

from ledsink_cli.main import main


@pytest.mark.parametrize("argv", [[], ["simulate"], ["generate"], ["parts", "--jso"]])
def test_a_wrong_command_is_one_line(argv, capsys):
    assert main(argv) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "--help" in line


@pytest.mark.needs("icarus")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM], ids=lambda stop: stop.name)
def test_a_stopped_run_leaves_earlier_output_as_it_was(stop, tmp_path):
    (tmp_path / "panel.png").write_text("earlier")
    endless = "sim --part MBI5124 --size 16x4 --frames 100000 --simulator icarus -o"
    with subprocess.Popen(
        [sys.executable, "-m", "ledsink_cli", *endless.split(), tmp_path],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits "ignore"
    ) as run:
        while run.poll() is None and not any(tmp_path.glob(".*/pins.vcd")):
            time.sleep(0.05)
        run.send_signal(stop)
        assert "Traceback" not in run.communicate()[1]
    assert run.returncode == 128 + stop
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"panel.png": "earlier"}


def test_a_dash_sends_verilog_to_standard_output(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["generate", "model", "--part", "MBI5168", "-o", "-"]) == 0
    assert "endmodule" in capsys.readouterr().out
    assert not list(tmp_path.iterdir())
    assert main(["generate", "model", "--part", "MBI5168", "-o", "./-"]) == 0
    assert [path.name for path in tmp_path.iterdir()] == ["-"]


@pytest.mark.parametrize("command", ["sim -o", "build -o", "generate constraints -o", "check t.vcd --html"])
def test_a_dash_is_refused_for_any_other_output(command, capsys):
    assert main([*command.split(), "-", "--part", "MBI5124"]) == 2
    assert "cannot go to standard output" in capsys.readouterr().err


def test_accents_do_no_harm_in_an_ascii_locale(tmp_path):
    part = tmp_path / "part.toml"
    part.write_text('format = 1\nbased_on = "MBI5168"\nname = "X1"\ndescription = "Prüfung à 5 µs ☃"\n', "utf-8")
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    run = subprocess.run([sys.executable, "-m", "ledsink_cli", "parts", part], env=ascii_only, capture_output=True)
    assert run.returncode == 0
    assert b"Prufung a 5 us ?" in run.stdout
