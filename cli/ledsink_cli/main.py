"""Entry point: finds the command, runs it, and turns errors into one line and an exit status."""

import codecs
import gc
import io
import os
import signal
import sys
from collections.abc import Sequence

from ledsink.errors import LedsinkError
from ledsink_cli.dispatch import COULD_NOT_RUN, Command, dispatch

_KILLED_BY = 128  # a shell adds the signal's number to this, for the exit status
_OBJECTS_BETWEEN_COLLECTIONS = 100_000

COMMANDS = {
    "parts": Command("ledsink_cli.parts", "list the parts, or show one part's datasheet figures"),
    "sim": Command("ledsink_cli.sim", "simulate a panel and save the picture that it shows"),
    "plan": Command("ledsink_cli.plan", "work out refresh, margins and the electrical budget of a panel"),
    "generate": Command("ledsink_cli.generate", "write Verilog or constraints"),
    "check": Command("ledsink_cli.check", "check a simulation trace or a logic-analyser capture"),
    "rules": Command("ledsink_cli.rules", "list the rules, or explain one"),
    "build": Command("ledsink_cli.build", "build a bitstream for an FPGA board"),
    "send": Command("ledsink_cli.send", "send a picture to a board over a serial port"),
    "verilator": Command("ledsink_cli.verilator", "tell a makefile or a shell where ledsink's own Verilator is"),
}


def program() -> int:
    """`main` as a whole process."""
    # NumPy would otherwise start a BLAS thread for each core, and nothing here uses BLAS.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Looking for cycles among the objects that imports make takes a tenth of a short run, most of it at exit.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # So that a CI timeout, like Ctrl-C, stops the simulator and removes half-written files.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(_KILLED_BY + number))
    status = main()
    gc.freeze()
    return status


def main(argv: Sequence[str] | None = None) -> int:
    """Run `ledsink` and return its exit status."""
    _print_in_any_locale()
    try:
        status = dispatch(
            "ledsink",
            "Models, RTL and timing checks for constant-current LED drivers.",
            COMMANDS,
            sys.argv[1:] if argv is None else argv,
        )
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # The reader has gone, as with `| head`. Keep the interpreter's last flush quiet.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return COULD_NOT_RUN
    except (LedsinkError, OSError) as error:
        print("ledsink: error:", *str(error).splitlines(), file=sys.stderr)
        return COULD_NOT_RUN
    except MemoryError:
        print("ledsink: error: out of memory", file=sys.stderr)
        return COULD_NOT_RUN
    except KeyboardInterrupt:
        print("ledsink: interrupted", file=sys.stderr)
        return _KILLED_BY + signal.SIGINT


def _print_in_any_locale() -> None:
    codecs.register_error("ledsink.nearest", _nearest_character)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="ledsink.nearest")


def _nearest_character(error: UnicodeError) -> tuple[str | bytes, int]:
    """For a character that the terminal lacks: its letter without the accent, or a question mark."""
    import unicodedata

    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    if "\udc80" <= character <= "\udcff":  # a byte of a file's name, which goes out as it came in
        return character.encode(errors="surrogateescape"), error.start + 1
    letters = unicodedata.normalize("NFKD", character.replace("\N{MICRO SIGN}", "u")).encode("ascii", "ignore")
    return letters.decode() or "?", error.start + 1
