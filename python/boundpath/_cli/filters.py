"""The options that keep paths off some nodes and edges."""

from __future__ import annotations

import argparse
import operator
import re
from typing import Any, NamedTuple

import numpy as np

from .._base.columns import as_number, as_objects
from .._base.parts import Array, Mask
from .._data.srlg import groups_in
from .._data.weights import describe_edge
from .._errors import InputError
from .._network import Network
from .arguments import named_amount
from .reading import NodeFinder, attribute_named

_COMPARISONS = {
    ">=": operator.ge,
    "<=": operator.le,
    "!=": operator.ne,
    "==": operator.eq,
    "=": operator.eq,
    ">": operator.gt,
    "<": operator.lt,
}
_CONDITION = re.compile(f"([^<>=!]+)({'|'.join(_COMPARISONS)})([^<>=!].*)")


class Condition(NamedTuple):
    attribute: str
    comparison: str
    value: int | float | str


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
    masks = [_meeting(network, condition) for condition in arguments.floor + arguments.where]
    if arguments.include_any or arguments.include_all or arguments.exclude_any:
        bits = _bits(network, arguments.affinity)
        # As in RSVP-TE, an empty include-any mask admits every edge.
        masks += [bits & mask != 0 for mask in arguments.include_any if mask]
        masks += [bits & mask == mask for mask in arguments.include_all]
        masks += [bits & mask == 0 for mask in arguments.exclude_any]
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


def _condition(text: str) -> Condition:
    found = _CONDITION.fullmatch(text.strip())
    if not found:
        raise argparse.ArgumentTypeError(
            f"expected a condition in quotes, such as 'bandwidth>=100', not {text!r}"
        )
    number = as_number(found[3])
    return Condition(found[1].strip(), found[2], found[3].strip() if number is None else number)


def _mask(text: str) -> int:
    mask = _whole(text)
    if mask is None:
        raise argparse.ArgumentTypeError(f"expected bits such as 5, 0x5 or 0b101, not {text!r}")
    return mask


def _whole(value: object) -> int | None:
    if isinstance(value, str) and re.fullmatch("0x[0-9a-f]+|0b[01]+", value.strip().lower()):
        return int(value, 0)
    number = as_number(value)
    return int(number) if number is not None and number >= 0 and number % 1 == 0 else None


def _meeting(network: Network, condition: Condition) -> Mask:
    """An edge that lacks the attribute meets only a condition with "!="."""
    name, value = attribute_named(network, condition.attribute), condition.value
    values, compare = network[name], _COMPARISONS[condition.comparison]
    if values.dtype == object and compare in (operator.eq, operator.ne):
        cells = map(str if isinstance(value, str) else as_number, values.tolist())
        return np.array([compare(cell, value) for cell in cells], dtype=bool)
    if isinstance(value, str) or value != value:
        raise InputError(f"{name} {condition.comparison} needs a number, not {value!r}")
    if values.dtype == object:
        for edge, cell in enumerate(values.tolist()):
            if cell is not None and as_number(cell) is None:
                raise _bad_value(network, name, edge, "a number")
        values = as_objects(np.nan if cell is None else as_number(cell) for cell in values.tolist())
    return np.asarray(compare(values if abs(value) < 2**63 else values.astype(object), value), bool)


def _bits(network: Network, attribute: str) -> Array:
    """As Python's integers, since extended administrative groups may have any number of bits."""
    name = attribute_named(network, attribute)
    bits = [0 if cell is None or cell != cell else _whole(cell) for cell in network[name].tolist()]
    if None in bits:
        raise _bad_value(network, name, bits.index(None), "a bit mask")
    return as_objects(bits)


def _bad_value(network: Network, name: str, edge: int, expected: str) -> InputError:
    value = network[name].tolist()[edge]
    where = describe_edge(network._parts, edge)
    return InputError(f"{where} has {value!r} for its {name}, which is not {expected}", edge=edge)
