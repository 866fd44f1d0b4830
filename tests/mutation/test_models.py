from fnmatch import fnmatchcase

import pytest

from mutation.models import describe, draw, expose_properties, fate_of
from mutation.score import Fate

SOURCE = """
class Box:
    @property
    def size(self):
        return self._size + 1

    @size.setter
    def size(self, value):
        self._size = value
"""


def test_properties_lose_their_decorators_and_still_work():
    source, names = expose_properties(SOURCE), {}
    exec(source, names)
    box = names["Box"]()
    box.size = 2
    assert (box.size, "@" in source) == (3, False)


def test_a_draw_takes_its_share_of_each_module_and_depends_on_the_seed():
    modules = ["ledsink.light", "ledsink.check.rows"]
    names = [f"{module}.x_f__mutmut_{number}" for module in modules for number in range(1, 51)]

    def drawn(seed):
        return [name for name in names if any(fnmatchcase(name, pattern) for pattern in draw(modules, seed, 3))]

    assert [sum(name.startswith(module) for name in drawn(1)) for module in modules] == [15, 15]
    assert drawn(1) == drawn(1) != drawn(2)


def test_a_name_does_not_depend_on_the_line_number():
    diff = "--- a\n+++ a\n@@ -{0},2 +{0},2 @@\n def f():\n-    return a >= b + 1\n+    return a > b + 1"
    assert describe(diff.format(3)) == describe(diff.format(90)) == "return a {>= -> >} b + 1"


@pytest.mark.parametrize(
    ("exit_code", "exception", "fate"),
    [
        (1, "AssertionError", Fate.KILLED),
        (1, "Failed", Fate.KILLED),  # from pytest.raises
        (1, "TypeError", Fate.RAISED),
        (0, None, Fate.SURVIVED),
        (0, "AssertionError", Fate.SURVIVED),  # the witness is from an earlier run
        (33, None, Fate.SURVIVED),  # no test calls the function
        (1, None, None),  # the tooling raised
        *[(status, "AssertionError", None) for status in (None, 2, 3, 4, 5, -9, -11, -24)],
    ],
)
def test_only_a_failed_test_is_a_kill(exit_code, exception, fate):
    assert fate_of(exit_code, exception) is fate
