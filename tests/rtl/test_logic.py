import pytest

from ledsink_rtl.logic import OneHot


def test_a_move_to_a_state_that_the_machine_lacks_is_refused():
    with pytest.raises(ValueError, match="no state lit"):
        OneHot(["dark", "shifting"]).move("dark", "lit")
