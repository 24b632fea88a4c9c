"""The network and the paths that a caller asks to see."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .._base.parts import Array, Parts
from .._data.nodes import NodeIndex
from .._errors import InputError
from .._interop.graphs import graph_outline, library_of
from .._network import Network
from .._queries.request import as_network
from .._results import Path
from .canvas import number_text, with_unit


def parts_of(net: Network | Any) -> Parts:
    """Another library's graph needs no weights to be drawn."""
    return graph_outline(net) if library_of(net) else as_network(net)._parts


def as_paths(given: object, name: str) -> list[Path]:
    """One path, or those of a list, a batch or a mapping. A query that found none is skipped."""
    if isinstance(given, Mapping):
        given = given.values()
    several = isinstance(given, Iterable) and not isinstance(given, Path)
    paths = []
    for item in given if several else [given]:  # type: ignore[attr-defined]
        if isinstance(item, Path):
            paths.append(item)
        elif item is not None:
            raise InputError(f"{name} must be what a query returned, not {type(item).__name__}")
    return paths


def routes_of(parts: Parts, paths: Sequence[Path]) -> list[Array]:
    """The node indices along each path."""
    index = NodeIndex(parts.nodes)
    routes = [index.find_all(list(path.nodes)) for path in paths]
    for path, route in zip(paths, routes, strict=True):
        edges = np.array(path.edges, dtype=np.int64)
        if edges.max(initial=-1) >= len(parts.tails) or not np.array_equal(
            np.sort([parts.tails[edges], parts.heads[edges]], axis=0),
            np.sort([route[:-1], route[1:]], axis=0),
        ):
            raise InputError("the path was found in another network: its edges are not these")
    return routes


def describe(path: Path, hops: bool = False) -> str:
    cost = with_unit(number_text(path.cost), path.units.get("cost"))
    delay = with_unit(number_text(path.delay), path.units.get("delay"))
    count = len(path.edges)
    return f"cost {cost}, delay {delay}" + f", {count:,} hop{'s' * (count != 1)}" * hops
