"""The older spelling of `ledsink verilator --makefile`, which users' makefiles still have."""

import sys

from ledsink.errors import LedsinkError
from ledsink.simulators.verilator import makefile_for_include


def main() -> None:
    try:
        print(makefile_for_include())
    except LedsinkError as error:
        sys.exit(f"ledsink: error: {error}")


if __name__ == "__main__":
    main()
