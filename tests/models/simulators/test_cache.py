import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from ledsink.errors import LedsinkError
from ledsink.simulators.cache import cache_folder, cached, trim


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("LEDSINK_CACHE", str(tmp_path / "my cache"))


def store(key, text="built", builds=None):
    def build(folder):
        if builds is not None:
            builds.append(key)
            time.sleep(0.2)
        (folder / "product").write_text(text)

    return cached("test", key, "product", build)


def age(path, hours):
    os.utime(path, (time.time() - 3600 * hours,) * 2)


def test_the_key_decides():
    assert [store(key, text).read_text() for key, text in ((1, "a"), (2, "b"), (1, "c"))] == ["a", "b", "a"]


def test_parallel_runs_build_once():
    builds = []
    with ThreadPoolExecutor(4) as pool:
        products = set(pool.map(lambda _: store("same", builds=builds).read_text(), range(4)))
    assert (builds, products) == (["same"], {"built"})


def test_a_run_killed_in_mid_build_leaves_nothing_that_breaks_the_next():
    code = """if True:
        import os, signal
        from ledsink.simulators.cache import cached
        def build(folder):
            (folder / "product").write_text("half")
            os.kill(os.getpid(), signal.SIGKILL)
        cached("test", 1, "product", build)"""
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == -9
    product = store(1, "whole")
    assert product.read_text() == "whole"
    for path in cache_folder().iterdir():
        age(path, 7)
    trim(cache_folder())
    assert list(cache_folder().iterdir()) == [product.parent]


def test_an_entry_that_lost_its_product_is_built_again():
    store(1).unlink()
    assert store(1, "again").read_text() == "again"


def test_the_least_recently_used_go_first_but_never_one_in_use_or_a_strangers_file():
    products = [store(key, "x" * 100) for key in range(4)]
    stranger = cache_folder() / "notes.txt"
    stranger.write_text("mine")
    age(stranger, 100)
    for hours, product in enumerate(products, start=1):
        age(product.parent, hours)
    store(3)
    trim(cache_folder(), limit=250)
    assert [product.exists() for product in products] == [True, False, False, True]
    trim(cache_folder(), limit=0)
    assert [path.exists() for path in (products[0], products[3], stranger)] == [False, True, True]


def test_a_cache_that_cannot_be_written_names_the_cure(tmp_path):
    (tmp_path / "my cache").write_text("a file")
    with pytest.raises(LedsinkError, match="set LEDSINK_CACHE to a writable folder"):
        store(1)
