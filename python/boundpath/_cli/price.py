"""`boundpath price`: the routes of least reduced cost under one set of duals."""

from __future__ import annotations

import argparse
import math
from collections.abc import Hashable
from typing import Any

import boundpath

from .._base.columns import as_number
from .._base.messages import listed
from .._data.roles import matching
from .._errors import InputError
from .._network import Network
from . import paths
from .arguments import add_command, count
from .console import print_json, say
from .filters import add_filters
from .further import add_window, typed_windows
from .query import Query, add_ends, add_limits, given
from .reading import NodeFinder, add_reading

_EXAMPLES = """\
  boundpath price arcs.csv --nodes-file duals.csv --duals dual --from depot --to depot
  boundpath price arcs.csv --from A --to Z --dual M=12.5 --dual N=-4 --limit load=30 --json
"""


def add_to(commands: Any) -> None:
    summary = "find loop-free routes of least reduced cost, for column generation"
    usage = "FILE --from A --to Z --duals NAME"
    parser = add_command(commands, "price", run, summary, usage, _EXAMPLES)
    query = parser.add_argument_group("the query (equal ends ask for tours)")
    add_ends(query)
    add_limits(query)
    add = query.add_argument
    add_window(add)
    add("--duals", metavar="NAME", help="the attribute of the nodes that holds their duals")
    add(
        "--dual",
        type=_named_number,
        action="append",
        default=[],
        metavar="NODE=VALUE",
        help="one node's dual, which overrides that attribute; may be repeated",
    )
    add("--count", type=count, metavar="N", help="the most routes to list (default: 10)")
    add("--below", type=_number, metavar="VALUE", help="the reduced cost to be under (default: 0)")
    add(
        "--prove",
        action=argparse.BooleanOptionalAction,
        help="whether to prove that the first route is the best (default: yes)",
    )
    paths.add_output(parser, "the network and the routes")
    add_filters(parser)
    add_reading(parser)


def run(arguments: argparse.Namespace) -> None:
    if arguments.duals is None and not arguments.dual:
        raise InputError("give the duals with --duals NAME or --dual NODE=VALUE")
    query = Query.of(arguments)
    paths.check_output(query)
    limits = query.max_delay, query.limits, typed_windows(query.whole, arguments)
    routes = boundpath.Pricer(query.network, query.source, query.target, *limits).routes(
        _duals(query.whole, arguments),
        **given(arguments, "count", "below", "prove", "time_limit", "memory_limit"),
    )
    if arguments.json:
        keys = "reduced_cost", "reduced_bound"
        found = [paths.as_json(query, r) | {key: getattr(r, key) for key in keys} for r in routes]
        print_json({"found": bool(routes), "paths": found})
    elif routes:
        paths.print_paths(query, routes, reduced_cost=[route.reduced_cost for route in routes])
        if not routes[0].optimal:
            say(f"not proven optimal; no reduced cost is under {routes[0].reduced_bound}")
    else:
        say(f"no route has a reduced cost under {arguments.below or 0}")
    paths.save_geojson(query, routes)
    if arguments.plot is not None:
        boundpath.plot(query.network, routes, file=arguments.plot)


def _duals(network: Network, arguments: argparse.Namespace) -> dict[Hashable, Any]:
    find, typed = NodeFinder(network), dict[Hashable, float]()
    for name, value in arguments.dual:
        if (node := find(name)) in typed:
            raise InputError(f"--dual is given twice for {name}")
        typed[node] = value
    if arguments.duals is None:
        return typed
    columns = network._parts.node_columns
    names = list(columns)
    found = [names[at] for at in matching(names, arguments.duals)]
    if arguments.duals not in columns and len(found) != 1:
        known = f"they have {listed(names)}" if names else "give a table of them with --nodes-file"
        raise InputError(f"the nodes have no attribute {arguments.duals!r}; {known}")
    column = columns[arguments.duals if arguments.duals in columns else found[0]]
    return dict(zip(network.nodes, column.tolist(), strict=True)) | typed


def _number(text: str) -> float:
    value = as_number(text)
    if value is None or (isinstance(value, float) and math.isnan(value)):
        raise argparse.ArgumentTypeError(f"expected a number, not {text!r}")
    return value


def _named_number(text: str) -> tuple[str, float]:
    name, _, value = text.rpartition("=")
    if not name:
        raise argparse.ArgumentTypeError(f"expected NODE=VALUE, such as Paris=2.5, not {text!r}")
    return name, _number(value)
