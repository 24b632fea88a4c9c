"""The options for lower limits, waypoints and windows, which `solve` and `batch` share."""

from __future__ import annotations

import argparse
from collections.abc import Mapping
from typing import Any

from .._data.bounds import in_unit_of
from .._errors import InputError
from .._network import Network
from .arguments import bound, named_amount
from .reading import NodeFinder, attribute_named

NAMES = ("min_delay", "min_limit", "via", "revisit", "window")


def add_further(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("lower limits, waypoints and windows").add_argument
    add("--min-delay", type=bound, metavar="BOUND", help="the least delay, inclusive")
    add(
        "--min-limit",
        type=named_amount,
        action="append",
        metavar="NAME=VALUE",
        help="the least of another total, as in hops=3; may be repeated",
    )
    add("--via", action="append", metavar="NODE", help="a waypoint; repeat it for more, in order")
    add("--revisit", action="store_true", help="let a node recur, though not within one leg")
    add_window(add)


def add_window(add: Any) -> None:
    add(
        "--window",
        nargs=3,
        action="append",
        metavar=("NODE", "OPENS", "CLOSES"),
        help="when a path may be at a node, as in Paris 10 15 or Paris 5min inf; may be repeated",
    )


def further_given(arguments: argparse.Namespace) -> list[str]:
    """Those of these options that the command line has."""
    values = {name: getattr(arguments, name, None) for name in NAMES}
    given = (name for name, value in values.items() if value is not None and value is not False)
    return [f"--{name.replace('_', '-')}" for name in given]


def typed_further(
    network: Network, arguments: argparse.Namespace, limits: Mapping[str, float]
) -> dict[str, Any]:
    """As arguments of `solve`. `limits` are the upper ones, which the lower ones join."""
    if not further_given(arguments):
        return {"limits": limits or None}
    find, least = NodeFinder(network), dict[str, float]()
    for typed, value in arguments.min_limit or ():
        name = attribute_named(network, typed)
        value = in_unit_of(network._parts, name, value, f"the lower limit on {name}")
        least[name] = max(value, least.get(name, 0))
    return {
        "limits": {**limits, **{name: (at, limits.get(name)) for name, at in least.items()}},
        "min_delay": arguments.min_delay,
        "via": list(map(find, arguments.via or ())),
        "revisit": arguments.revisit,
        "windows": typed_windows(network, arguments),
    }


def typed_windows(network: Network, arguments: argparse.Namespace) -> dict[Any, Any] | None:
    find, windows = NodeFinder(network), {}
    for typed, *times in arguments.window or ():
        if (node := find(typed)) in windows:
            raise InputError(f"--window is given twice for {typed}")
        try:
            windows[node] = tuple(map(bound, times))
        except argparse.ArgumentTypeError as error:
            raise InputError(f"--window {typed}: {error}") from None
    return windows or None
