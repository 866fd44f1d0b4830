"""ledsink as users install it: into a new environment, away from the checkout, with no simulator on the machine."""

import shlex
import sys

import pytest
from PIL import Image

from support.user_shell import ROOT, copy_examples, path_without_simulators, shell

pytestmark = [pytest.mark.install, pytest.mark.needs("make", "git", "c++")]

PYTHON = shlex.quote(sys.executable)
WHERE_PACKAGES_ARE = """
import importlib.resources, sys
for name in ("ledsink", "ledsink_rtl", "cocotbext.ledsink", "ledsink_bench", "ledsink_cli"):
    marker = importlib.resources.files(name) / "py.typed"
    assert marker.is_file() and str(marker).startswith(sys.prefix), marker
"""


def succeeds(command, folder, **options):
    status, printed = shell(command, folder, **options)
    assert status == 0, printed
    return printed


def requirement(source, folder):
    if source == "git":
        return f"git+{ROOT.as_uri()}"
    succeeds(f"{PYTHON} -m build --{source} --outdir dist {shlex.quote(str(ROOT))}", folder)
    (archive,) = (folder / "dist").iterdir()
    return str(archive)


@pytest.mark.parametrize("source", ["wheel", "sdist", "git"])
def test_sim_and_the_cocotb_example_run(source, tmp_path):
    succeeds(f"{PYTHON} -m venv env && env/bin/pip install {shlex.quote(requirement(source, tmp_path))}", tmp_path)
    user = {
        "programs": tmp_path / "env" / "bin",
        "path": path_without_simulators(tmp_path / "bin"),
        "LEDSINK_CACHE": str(tmp_path / "cache"),
    }
    succeeds(f"python -c {shlex.quote(WHERE_PACKAGES_ARE)}", tmp_path, **user)
    assert succeeds("ledsink --version", tmp_path, **user).startswith("ledsink 0.")

    assert "PASS" in succeeds("ledsink sim --part MBI5124 --size 32x16 -o out", tmp_path, **user)
    with Image.open(tmp_path / "out" / "panel.png") as picture:
        assert (picture.size, picture.getextrema()) == ((32, 16), ((0, 255),) * 3)

    copy_examples(tmp_path / "examples")
    assert "PASS: MBI5124 at 5 V" in succeeds("make", tmp_path / "examples" / "cocotb_verilog", **user)

    if source == "wheel":
        succeeds("pip install pytest", tmp_path, **user)
        assert "2 passed" in succeeds("pytest", tmp_path / "examples" / "amaranth_pytest", **user)

    status, printed = shell("ledsink build --board icebreaker --part MBI5124 -o out", tmp_path, **user)
    assert (status, printed.count("\n"), "fpga" in printed) == (2, 1, True), printed
