"""`boundpath reproduce`: the thesis's tables and figures, computed afresh."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import Any

from .arguments import add_command

_EXAMPLES = """\
  boundpath reproduce
  boundpath reproduce -o results
"""


def add_to(commands: Any) -> None:
    summary = "compute the tables of the thesis afresh"
    parser = add_command(commands, "reproduce", run, summary, None, _EXAMPLES)
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FOLDER", help="also write CSV files and the figures"
    )


def run(arguments: argparse.Namespace) -> None:
    from .._experiments.report import reproduce

    reproduce(arguments.output, sys.stdout)
