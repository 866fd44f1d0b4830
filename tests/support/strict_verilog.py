"""A strict front end for our Verilog, and the pytest plugin behind `make test-strict`.

slang holds to the standard as commercial simulators do, where Verilator and older versions of Icarus are lenient.
"""

import tempfile
from pathlib import Path

import pytest

from ledsink_bench.launcher import find_simulator, run
from ledsink_bench.launcher.design import TIMESCALE, compiled, write_sources


def slang_errors(design):
    """What slang refuses in a `Design`, once elaborated: nothing, if it is legal."""
    from pyslang import DiagnosticEngine
    from pyslang.driver import Driver

    files = design.files()
    with tempfile.TemporaryDirectory() as folder:
        write_sources(files, Path(folder))
        words = ["slang", "--single-unit", f"--timescale={TIMESCALE}", f"--top={design.top}"]
        words += ["--std=1364-2005"] if design.standard == "2005" else []
        words += [f"-D{name}={value}" for name, value in design.defines.items()]
        words += [f"-G{name}={value}" for name, value in design.parameters.items()]
        words += [str(Path(folder, name)) for name in compiled(files)]
        driver = Driver()
        driver.addStandardArgs()
        assert driver.parseCommandLine(" ".join(map(_quoted, words))), words
        assert driver.processOptions()
        driver.parseAllSources()
        compilation = driver.createCompilation()
        errors = [found for found in compilation.getAllDiagnostics() if _is_error(driver, found)]
        return DiagnosticEngine.reportAll(driver.sourceManager, errors)


def _is_error(driver, diagnostic):
    """By default slang's command also refuses some things that its library only warns of."""
    return driver.diagEngine.getSeverity(diagnostic.code, diagnostic.location).name in ("Error", "Fatal")


def _quoted(word):
    return '"' + word.replace("\\", "\\\\").replace('"', '\\"') + '"'


def pytest_addoption(parser):
    parser.addoption(
        "--strict-icarus",
        metavar="VERSION",
        help="run only the tests that use Icarus, which must be of this version, and give slang each design too",
    )


def pytest_configure(config):
    wanted = config.getoption("strict_icarus")
    if wanted and not (found := find_simulator("icarus")).version.startswith(f"{wanted}."):
        raise pytest.UsageError(f"{found.program} is Icarus {found.version}: put Icarus {wanted} first on PATH")


def pytest_collection_modifyitems(config, items):
    if config.getoption("strict_icarus"):
        config.hook.pytest_deselected(items=[item for item in items if not _uses_icarus(item)])
        items[:] = filter(_uses_icarus, items)


def _uses_icarus(item):
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    if "simulator" in parameters:
        return parameters["simulator"] == "icarus"
    return any("icarus" in marker.args for marker in item.iter_markers("needs"))


@pytest.fixture(scope="session", autouse=True)
def slang_reads_what_icarus_builds(pytestconfig):
    build = run._PREPARE["icarus"]

    def build_and_read(simulator, design, **options):
        command = build(simulator, design, **options)
        if errors := slang_errors(design):
            pytest.fail(f"slang refuses this design:\n{errors}", pytrace=False)
        return command

    with pytest.MonkeyPatch.context() as patch:
        if pytestconfig.getoption("strict_icarus"):
            patch.setitem(run._PREPARE, "icarus", build_and_read)
        yield
