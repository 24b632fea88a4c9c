"""`boundpath front`: every trade-off between cost and delay."""

from __future__ import annotations

import argparse
from contextlib import suppress
from typing import Any

import boundpath

from .._errors import LimitError
from . import paths
from .arguments import add_command
from .console import print_json
from .filters import add_filters
from .query import Query, add_ends, add_limits
from .reading import add_reading

_EXAMPLES = """\
  boundpath front links.csv --from Lisbon --to Warsaw --undirected
  boundpath front links.csv --from A --to Z --max-delay 25 --plot front.png
  boundpath front links.csv --from A --to Z --plot front.html     (with a slider for the bound)
"""


def add_to(commands: Any) -> None:
    summary = "list the paths that no other beats on both cost and delay"
    parser = add_command(commands, "front", run, summary, "FILE --from A --to Z", _EXAMPLES)
    query = parser.add_argument_group("the query")
    add_ends(query)
    add_limits(query)
    paths.add_output(parser, "cost against delay")
    add_filters(parser)
    add_reading(parser)


def run(arguments: argparse.Namespace) -> None:
    query = Query.of(arguments)
    paths.check_output(query)
    with query.explaining_failure("paths"):
        front = query.ask(boundpath.pareto_front)
    if arguments.json:
        print_json({"found": True, "paths": [paths.as_json(query, path) for path in front]})
    else:
        paths.print_paths(query, front)
    paths.save_geojson(query, front)
    if arguments.plot is None:
        return
    if query.max_delay is not None:
        # The picture also shows what a looser bound would save, if the budget allows.
        with suppress(LimitError):
            front = query.ask(boundpath.pareto_front, max_delay=None)
    boundpath.plot_front(front, query.max_delay, file=arguments.plot, network=query.network)
