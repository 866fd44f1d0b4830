import pytest

from ledsink.errors import LedsinkError
from ledsink.panel.exposure import format_exposure, parse_exposure


@pytest.mark.parametrize(
    ("text", "written"), [("1/1000", "1/1000 s"), (" 1 / 60 S", "1/60 s"), ("4ms", "1/250 s"), ("3 ms", "3 ms")]
)
def test_an_exposure_is_a_fraction_or_a_time(text, written):
    assert format_exposure(parse_exposure(text)) == written


@pytest.mark.parametrize(
    ("text", "message"), [("1/0", "like 1/1000"), ("250", "like 1/1000"), ("2s", "1 us to 1 s"), ("0", "1 us")]
)
def test_refusals(text, message):
    with pytest.raises(LedsinkError, match=message):
        parse_exposure(text)
