"""The command line."""

from __future__ import annotations

import argparse
import importlib.util
import inspect
import os
import shlex
import shutil
import sys
import textwrap
import time
import traceback
from collections.abc import Sequence
from pathlib import Path

from . import machine, report
from .checks import WrongAnswerError
from .peers import BUILT_IN_NAMES, Peer, installed_peers
from .rows import Outcome
from .settings import Settings, UnavailableError
from .suites import SUITES

_DEFAULT_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def main(arguments: Sequence[str] | None = None) -> int:
    """0 if every answer was right, whether or not the targets were met, and 1 if not."""
    parser = _parser()
    options = parser.parse_args(arguments)
    if unknown := [name for name in options.suites if name not in SUITES]:
        parser.error(f"there is no suite {unknown[0]!r}; choose among {', '.join(SUITES)}")
    if options.list:
        for name in options.suites or SUITES:
            print(name, textwrap.indent(inspect.getdoc(SUITES[name]) or "", "    "), sep="\n")
        return 0
    if options.chart and not importlib.util.find_spec("matplotlib"):
        parser.error("--chart needs matplotlib")
    if options.chart and options.chart.suffix not in (".svg", ".png"):
        parser.error("the chart's name must end in .svg or .png")
    if machine.is_debug_build() and not options.allow_debug:
        parser.error("this is a debug build of boundpath; install a release build: pip install .")
    settings = Settings(
        data=Path(os.environ.get("BOUNDPATH_DATA", _DEFAULT_DATA)),
        quick=options.quick,
        most_queries=options.sample or (8 if options.quick else None),
        peers=[*options.external, *([] if options.no_peers else installed_peers())],
        cap=options.cap or (1.0 if options.quick else 10.0),
        with_peers=not options.no_peers,
    )
    about = machine.describe()
    if absent := [name for name in BUILT_IN_NAMES if name not in {p.name for p in settings.peers}]:
        about["peers not timed"] = ", ".join(absent)
    if settings.most_queries or machine.is_debug_build():
        about["caution"] = "a reduced run or a debug build, for which the targets are not meant"
    outcomes = [
        _run(name, settings) for name in options.suites or SUITES if name not in options.skip
    ]
    print(report.table(about, outcomes))
    if options.json:
        options.json.write_text(report.as_json(about, outcomes))
    if options.chart:
        from .chart import draw

        draw([row for outcome in outcomes for row in outcome.rows], options.chart)
    return int(any(outcome.failed for outcome in outcomes))


def _run(name: str, settings: Settings) -> Outcome:
    outcome, start = Outcome(name), time.perf_counter()
    try:
        for row in SUITES[name](settings):
            outcome.rows.append(row)
            print(f"[{name}] {report.line(row)}", file=sys.stderr)
    except UnavailableError as reason:
        outcome.skipped = str(reason)
    except WrongAnswerError as error:
        outcome.failed = f"a wrong answer to {error}"
    except Exception as error:  # The other suites' figures are still worth having.
        traceback.print_exc()
        outcome.failed = f"{type(error).__name__}: {error}"
    outcome.seconds = time.perf_counter() - start
    ending = outcome.failed or outcome.skipped or f"done in {outcome.seconds:.0f} s"
    print(f"[{name}] {ending}", file=sys.stderr)
    return outcome


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m benchmarks", description="Time boundpath and its peers, and check every answer."
    )
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help=f"by default all: {', '.join(SUITES)}")
    add("--list", action="store_true", help="say what each suite times and checks, and run none")
    add("--skip", action="append", default=[], choices=SUITES, metavar="SUITE", help="leave it out")
    add("--quick", action="store_true", help="small networks and few queries, to try things out")
    add("--sample", type=_count, metavar="N", help="at most N queries on each network")
    add("--no-peers", action="store_true", help="leave out the other solvers")
    add(
        "--external",
        action="append",
        default=[],
        type=_external,
        metavar="NAME=COMMAND",
        help="time another solver too; benchmarks/README.md gives the protocol",
    )
    add("--cap", type=_count, metavar="SECONDS", help="for a peer's query (default 10)")
    add("--json", type=_output, metavar="FILE", help="write the results there too")
    add("--chart", type=_output, metavar="FILE", help="draw the query times, as .svg or .png")
    add("--allow-debug", action="store_true", help="accept a debug build, to check answers only")
    return parser


def _count(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above zero")
    return int(text)


def _output(text: str) -> Path:
    if not Path(text).parent.is_dir() or Path(text).is_dir():
        raise argparse.ArgumentTypeError(f"{text!r} does not name a file in a folder that exists")
    return Path(text)


def _external(text: str) -> Peer:
    name, _, command = text.partition("=")
    words = shlex.split(command)
    if not name or not words:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=COMMAND")
    if not shutil.which(words[0]):
        raise argparse.ArgumentTypeError(f"there is no program {words[0]!r}")
    return Peer(name, [words])
