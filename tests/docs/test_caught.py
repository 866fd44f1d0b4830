import pytest
from PIL import Image

from docs.caught import PICTURE, caught


@pytest.mark.needs("make", "icarus")
def test_the_readme_shows_what_its_example_gives():
    with Image.open(PICTURE) as shown:
        assert caught().tobytes() == shown.tobytes(), "run `make docs`"
