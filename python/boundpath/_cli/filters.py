"""The options that keep paths off some nodes and edges."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import Any

import numpy as np

from .._data.conditions import Condition, bit_mask, meeting, with_affinity
from .._data.srlg import groups_in
from .._errors import InputError
from .._network import Network
from .arguments import named_amount
from .reading import NodeFinder


def add_filters(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("filters, each of which may be repeated")

    def add(name: str, metavar: Any, help: str, **settings: Any) -> None:
        group.add_argument(
            name, metavar=metavar, help=help, action="append", default=[], **settings
        )

    add("--floor", "NAME=VALUE", "keep edges with at least this, as in bandwidth=100", type=_floor)
    add("--where", "CONDITION", "keep edges that meet it, as in 'loss<0.001'", type=_condition)
    add("--include-any", "MASK", "keep edges whose affinity has one of these bits", type=_mask)
    add("--include-all", "MASK", "keep edges whose affinity has all of these bits", type=_mask)
    add("--exclude-any", "MASK", "drop edges whose affinity has one of these bits", type=_mask)
    add("--exclude-node", "NODE", "drop a node")
    add("--exclude-link", ("A", "B"), "drop every edge from A to B", nargs=2)
    add("--exclude-edge", "POSITION", "drop an edge by its position in the file, from 0", type=int)
    add("--exclude-srlg", "GROUP", "drop the edges of a shared-risk group")
    add("--no-transit", "NODE", "let a node start or end a path, but not lie inside one")
    group.add_argument(
        "--affinity",
        metavar="NAME",
        default="affinity",
        help="the attribute that holds the bits (default: affinity)",
    )


def filtered(network: Network, arguments: argparse.Namespace) -> Network:
    parts, name = network._parts, arguments.affinity
    masks = [meeting(parts, condition) for condition in arguments.floor + arguments.where]
    masks += [with_affinity(parts, name, bits, None, None) for bits in arguments.include_any]
    masks += [with_affinity(parts, name, None, bits, None) for bits in arguments.include_all]
    masks += [with_affinity(parts, name, None, None, bits) for bits in arguments.exclude_any]
    if masks:
        network = network.where(np.logical_and.reduce(masks).astype(bool))
    find = NodeFinder(network)
    excluded: dict[str, list[Any]] = {
        "nodes": list(map(find, arguments.exclude_node)),
        "edges": [(find(a), find(b)) for a, b in arguments.exclude_link] + arguments.exclude_edge,
        "srlgs": [group for text in arguments.exclude_srlg for group in groups_in(text)],
        "transit": list(map(find, arguments.no_transit)),
    }
    return network.without(**excluded) if any(excluded.values()) else network


def _floor(text: str) -> Condition:
    name, value = named_amount(text)
    return Condition(name, ">=", value)


def _as_option(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    def parsed(text: str) -> Any:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return parsed


_condition, _mask = _as_option(Condition.parse), _as_option(bit_mask)
