"""The `boundpath` command. Each subcommand is a module with `add_to` and `run`."""

from __future__ import annotations

import argparse
import sys
import traceback
import warnings
from collections.abc import Sequence

from .._base.system import is_closed_pipe
from .._errors import BoundpathError, LimitError, NoPathError
from .._native import __version__
from . import batch, convert, failures, front, generate, info, place, price, reproduce, solve
from .arguments import Parser
from .console import discard, in_command_terms, prepare_streams, say

NO_PATH, BAD_INPUT, OUT_OF_BUDGET = 1, 2, 3
# Python's own status for a crash is 1, which a script would take for "no path".
CRASHED = 70
INTERRUPTED, PIPE_CLOSED = 128 + 2, 128 + 13

_EPILOG = """\
examples:
  boundpath info links.csv
  boundpath solve links.csv --from Lisbon --to Warsaw --max-delay 25
  boundpath batch links.csv queries.csv -o answers.csv
  boundpath solve --help

exit status: 0 an answer, 1 no path, 2 bad input or usage, 3 time or memory ran out
"""


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit status."""
    prepare_streams()
    try:
        try:
            return _run(argv)
        finally:
            sys.stdout.flush()
    except KeyboardInterrupt:
        say("interrupted")
        return INTERRUPTED
    except OSError as error:
        closed = is_closed_pipe(error, sys.stdout)
        discard(sys.stdout)
        if closed:
            return PIPE_CLOSED
        say(f"error: {error.filename or 'cannot write the output'}: {error.strerror or error}")
        return BAD_INPUT
    except MemoryError:
        say("memory ran out")
        return OUT_OF_BUDGET
    except BaseException:  # A panic in the Rust core is no Exception.
        traceback.print_exc()
        say("this is a fault in boundpath")
        return CRASHED


def _run(argv: Sequence[str] | None) -> int:
    try:
        parser = _parser()
        arguments = parser.parse_args(argv)
        if "run" not in arguments:
            parser.print_help(sys.stderr)
            return BAD_INPUT
        with warnings.catch_warnings():
            warnings.showwarning = lambda text, *_: say(f"warning: {in_command_terms(text)}")
            arguments.run(arguments)
    except SystemExit as stop:
        return int(stop.code or 0)
    except NoPathError as error:
        say(in_command_terms(error))
        return NO_PATH
    except LimitError as error:
        say(in_command_terms(error))
        return OUT_OF_BUDGET
    except BoundpathError as error:
        say(f"error: {in_command_terms(error)}")
        return BAD_INPUT
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = Parser(
        prog="boundpath",
        description="Find the cheapest path whose delay stays within a bound.",
        epilog=_EPILOG,
    )
    parser.add_argument("--version", action="version", version=f"boundpath {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for command in (
        solve,
        front,
        batch,
        place,
        failures,
        price,
        info,
        convert,
        generate,
        reproduce,
    ):
        command.add_to(commands)
    return parser
