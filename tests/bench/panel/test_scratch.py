import subprocess
import sys

from ledsink_bench.panel.scratch import scratch_in

HOLDER = """
import pathlib, sys
from ledsink_bench.panel.scratch import scratch_in
with scratch_in(pathlib.Path(sys.argv[1])) as folder:
    (folder / "pins.log").write_text("large")
    print(folder.name, flush=True)
    input()
"""


def test_a_killed_runs_folder_is_cleared_and_a_live_ones_is_not(tmp_path):
    command = [sys.executable, "-c", HOLDER, tmp_path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as other:
        theirs = tmp_path / other.stdout.readline().strip()
        with scratch_in(tmp_path):
            assert (theirs / "pins.log").exists()
        other.kill()
    assert list(tmp_path.iterdir()) == [theirs]
    with scratch_in(tmp_path) as ours:
        assert list(tmp_path.iterdir()) == [ours]
    assert list(tmp_path.iterdir()) == []


def test_a_users_own_folders_are_left_alone(tmp_path):
    files = [tmp_path / ".ledsink-settings" / "notes.txt", tmp_path / ".ledsink-old" / "simulator.log"]
    for file in files:
        file.parent.mkdir()
        file.touch()
    with scratch_in(tmp_path):
        pass
    assert sorted(tmp_path.glob("*/*")) == sorted(files)
