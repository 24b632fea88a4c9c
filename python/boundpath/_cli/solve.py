"""`boundpath solve`: the cheapest path, the few cheapest, the widest, or a disjoint pair."""

from __future__ import annotations

import argparse
from typing import Any

import boundpath

from .._errors import InputError
from .._queries.methods import first_to_honour
from .._results import Path, show_amount
from . import paths
from .arguments import add_command, count
from .console import print_json
from .filters import add_filters
from .further import add_further, further_given
from .query import Query, add_ends, add_limits, add_method, given
from .reading import NodeFinder, add_reading, attribute_named

_EXAMPLES = """\
  boundpath solve links.csv --from Lisbon --to Warsaw --max-delay 25 --undirected
  boundpath solve links.csv --from A --to Z --limit hops=6 --floor bandwidth=100 --json
  boundpath solve links.csv --from A --to Z --max-delay 40 --disjoint srlg --plot pair.png
  boundpath solve links.csv --from A --to Z --via M --window M 10 15 --min-delay 20
  boundpath solve roads-d.gr.gz --delay-file roads-t.gr.gz --from 1 --to 9000 --max-delay 5e5
  boundpath solve zoo.graphml --cost hops --delay geo --from Oslo --to Rome --max-delay 15
  boundpath solve town.graphml --from-point 48.9,2.07 --to-point 48.9,2.08 --geojson walk.geojson
  boundpath solve rcsp1.txt          (an OR-Library file holds its own query)
"""


def add_to(commands: Any) -> None:
    summary = "find the cheapest path within a bound on its delay"
    usage = "FILE --from A --to Z --max-delay BOUND"
    parser = add_command(commands, "solve", run, summary, usage, _EXAMPLES)
    query = parser.add_argument_group("the query")
    add_ends(query)
    add_limits(query)
    add_method(query)
    several = query.add_mutually_exclusive_group().add_argument
    several("--best", type=count, metavar="N", help="list the N cheapest loop-free paths")
    several(
        "--disjoint",
        type=_kinds,
        metavar="KINDS",
        help="find two paths of least total cost that share no edge, node or srlg, as in node,srlg",
    )
    several(
        "--widest",
        metavar="NAME",
        help="find the path whose least value of this attribute is largest, and then the cheapest",
    )
    query.add_argument(
        "--second", nargs=2, metavar=("FROM", "TO"), help="the second disjoint path's own ends"
    )
    add_further(parser)
    paths.add_output(parser, "the network and the path")
    add_filters(parser)
    add_reading(parser)


def _kinds(text: str) -> list[str]:
    kinds = [kind.strip() for kind in text.split(",")]
    if not {"edge", "node", "srlg"}.issuperset(kinds):
        raise argparse.ArgumentTypeError(f"choose from edge, node and srlg, not {text!r}")
    return kinds


def run(arguments: argparse.Namespace) -> None:
    if arguments.second and not arguments.disjoint:
        raise InputError("--second gives the ends of a disjoint path, so add --disjoint")
    options = given(arguments, "method", "k", "gap")
    several = arguments.best or arguments.disjoint
    call, which = ("best_paths", "--best") if arguments.best else ("disjoint_pair", "--disjoint")
    for name, value in options.items() if several else ():
        if value != "exact" and not first_to_honour(call, [name]):
            raise InputError(f"{which} has a method of its own, and cannot honour --{name}")
    if arguments.widest is not None:
        for name, value in given(arguments, "method", "k").items():
            if value != "exact":
                raise InputError(f"--widest has a method of its own, and cannot honour --{name}")
    for option in further_given(arguments) if arguments.disjoint else ():
        raise InputError(f"--disjoint cannot honour {option}")
    query = Query.of(arguments)
    paths.check_output(query)
    found = _several(query) if several else [_cheapest(query, options)]
    paths.save_geojson(query, found)
    if arguments.plot is not None:
        boundpath.plot(query.network, found, file=arguments.plot)


def _cheapest(query: Query, options: dict[str, Any]) -> Path:
    call: Any = boundpath.solve
    if query.arguments.widest is not None:
        width = attribute_named(query.network, query.arguments.widest)
        call, options = boundpath.widest_path, {"width": width, **given(query.arguments, "gap")}
    with query.explaining_failure(*paths.KEYS):
        path: Path = query.ask(call, **options)
    if query.arguments.json:
        print_json({"found": True, **paths.as_json(query, path)})
    else:
        paths.print_path(query, path)
    return path


def _several(query: Query) -> list[Path]:
    arguments = query.arguments
    with query.explaining_failure("paths"):
        if arguments.best:
            found = list(query.ask(boundpath.best_paths, count=arguments.best))
        else:
            options = given(arguments, "disjoint", "gap")
            if arguments.second:
                options["second"] = tuple(map(NodeFinder(query.whole), arguments.second))
            found = list(query.ask(boundpath.disjoint_pair, **options))
    total = sum(path.cost for path in found)
    if arguments.json:
        listed = [paths.as_json(query, path) for path in found]
        print_json({"found": True, "paths": listed} | ({} if arguments.best else {"cost": total}))
    else:
        paths.print_paths(query, found)
        if arguments.disjoint:
            cost = show_amount(total, found[0].units.get("cost"))
            print(f"total cost {cost} ({found[0]._verdict()})")
    return found
