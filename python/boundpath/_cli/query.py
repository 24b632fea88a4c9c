"""The options that state a query, which `solve`, `front` and `batch` share."""

from __future__ import annotations

import argparse
import math
from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any

from .._data.bounds import in_unit_of
from .._errors import BoundpathError, InputError, NoPathError
from .._network import Network
from .._queries.methods import METHODS
from .._queries.solve import solve
from .arguments import bound as bound_type
from .arguments import count, named_amount, seconds, share, size
from .console import in_command_terms, print_json
from .filters import filtered
from .further import typed_further
from .points import Point, point
from .reading import NodeFinder, attribute_named, read_network

_SECONDS_FOR_A_HINT = 2


def add_ends(group: Any) -> None:
    for option, end in (("--from", "start"), ("--to", "end")):
        add = group.add_mutually_exclusive_group().add_argument
        add(option, dest=end, metavar="NODE", help="a name, an id or a label")
        add(f"{option}-point", dest=end, type=point, metavar="LAT,LON", help="the nearest node")


def add_limits(group: Any, bound: str = "the inclusive bound", scope: str = "") -> None:
    add = group.add_argument
    add(
        "--max-delay",
        type=bound_type,
        metavar="BOUND",
        help=f"{bound}, as in 25 or 5min (default: none)",
    )
    add(
        "--limit",
        type=named_amount,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a further bound on a path's total, as in hops=8 or loss=0.1%%; may be repeated",
    )
    add("--time-limit", type=seconds, metavar="TIME", help=f"{scope}such as 30, 500ms or 2min")
    add("--memory-limit", type=size, metavar="SIZE", help="such as 512MiB or 2GB")


def add_method(group: Any) -> None:
    add = group.add_argument
    add("--method", metavar="NAME", help=f"{', '.join(METHODS)} (default: exact)")
    add("-k", "--k", type=count, help="the labels that kbfm and guided-kbfm keep at each node")
    add("--gap", type=share, help="stop once proven this close to the optimum, as in 0.01 or 1%%")


def given(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Those of the named options that the command line has."""
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def typed_limits(network: Network, arguments: argparse.Namespace) -> dict[str, float]:
    limits: dict[str, float] = {}
    for typed, value in arguments.limit:
        name = attribute_named(network, typed)
        # A delay that is itself a share, as after `--delay loss`, is limited as its edges are.
        what = f"the limit on {name}"
        value = in_unit_of(network._parts, name, value, what, total=name != "delay")
        limits[name] = min(value, limits.get(name, math.inf))
    return limits


def typed_delay(network: Network, typed: float | str | None, name: str = "max_delay") -> Any:
    """A bound from the command line, in the unit of the network's delay."""
    if isinstance(typed, str):
        network._scaled  # noqa: B018 (A missing delay is the first thing to put right.)
    return in_unit_of(network._parts, "delay", typed, name)


def direction_was_assumed(network: Network, format: str, arguments: argparse.Namespace) -> bool:
    tables = ("csv", "tsv", "workbook", "parquet", "feather", "edgelist")
    listed = format in (*tables, "geopackage", "geojson", "shapefile")
    return (
        network.directed
        and listed
        and "row" not in network.attributes
        and arguments.directed is None
    )


@dataclass(frozen=True)
class Query:
    """What the command line asks. A file's own query fills in what it leaves out."""

    arguments: argparse.Namespace
    whole: Network
    format: str
    network: Network
    """What the filters leave of `whole`."""
    source: Hashable
    target: Hashable
    max_delay: float | None
    limits: dict[str, float]

    @classmethod
    def of(cls, arguments: argparse.Namespace) -> Query:
        if None in (arguments.start, arguments.end) and given(arguments, "source", "target"):
            raise InputError(
                "give the nodes with --from and --to; --source and --target are columns"
            )
        whole, format = read_network(arguments)
        stored, network = whole.query, filtered(whole, arguments)

        def find(end: str | Point) -> Hashable:
            return end.node_in(network) if isinstance(end, Point) else NodeFinder(whole)(end)

        if stored is None and None in (arguments.start, arguments.end):
            raise InputError(f"give --from and --to, since {arguments.file} holds no query")
        source, target, max_delay, limits = stored or (None, None, None, {})
        return cls(
            arguments,
            whole,
            format,
            network,
            source if arguments.start is None else find(arguments.start),
            target if arguments.end is None else find(arguments.end),
            max_delay if arguments.max_delay is None else typed_delay(whole, arguments.max_delay),
            {**limits, **typed_limits(whole, arguments)},
        )

    def ask(self, function: Any, **options: Any) -> Any:
        """Call one of the library's queries."""
        options = {
            "max_delay": self.max_delay,
            **typed_further(self.whole, self.arguments, self.limits),
            **given(self.arguments, "time_limit", "memory_limit"),
            **options,
        }
        return function(self.network, self.source, self.target, **options)

    @contextmanager
    def explaining_failure(self, *empty: str) -> Iterator[None]:
        """Add a hint where there is no path, and print it as JSON with the `empty` keys null."""
        try:
            yield
        except NoPathError as error:
            if self._only_direction_prevents_it():
                hint = "Each row was read as one direction; with --undirected there is a path"
                error.args = (f"{error}. {hint}",)
            if self.arguments.json:
                why = {name: getattr(error, name) for name in ("reason", "least_delay", "least")}
                message = in_command_terms(error)
                print_json({"found": False, **dict.fromkeys(empty), **why, "message": message})
            raise

    def _only_direction_prevents_it(self) -> bool:
        if not direction_was_assumed(self.whole, self.format, self.arguments):
            return False
        with suppress(BoundpathError):
            both_ways = Network._from_parts(replace(self.whole._parts, directed=False))
            other = replace(self, network=filtered(both_ways, self.arguments))
            # A missing backup path is no sign that the table was misread.
            return other._has_path() and not self._has_path()
        return False

    def _has_path(self) -> bool:
        try:
            self.ask(solve, gap=math.inf, time_limit=_SECONDS_FOR_A_HINT)
        except NoPathError:
            return False
        return True
