"""Paths as text and as JSON."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from .._network import Network
from .._results import Path, show_number
from .console import print_table
from .query import Query

KEYS = ("nodes", "edges", "cost", "delay", "optimal", "lower_bound", "gap", "totals", "stats")


def as_json(network: Network, path: Path) -> dict[str, Any]:
    labels = _labels(network, path)
    return {key: getattr(path, key) for key in KEYS} | ({"labels": labels} if labels else {})


def print_path(query: Query, path: Path) -> None:
    verdict = path._verdict()
    if not path.optimal and path.lower_bound:
        verdict += f"; lower bound {show_number(path.lower_bound)}"
    limits = {"delay": query.max_delay, **query.limits}
    rows = [
        ("path", _route(query.network, path)),
        ("cost", f"{show_number(path.cost)} ({verdict})"),
    ]
    for name, total in _totals(path).items():
        limit = limits.get(name)
        bound = "" if limit is None or limit == math.inf else f" (limit {show_number(limit)})"
        rows.append((name, show_number(total) + bound))
    print_table(rows)


def print_paths(network: Network, paths: Sequence[Path]) -> None:
    header = ["cost", *_totals(paths[0]), "path"]
    rows = [
        [*map(show_number, [path.cost, *_totals(path).values()]), _route(network, path)]
        for path in paths
    ]
    print_table([header, *rows], right=range(len(header) - 1))


def _totals(path: Path) -> dict[str, float]:
    return {"delay": path.delay, "hops": len(path.edges), **path.totals}


def _route(network: Network, path: Path) -> str:
    labels = _labels(network, path) or [None] * len(path.nodes)
    return " -> ".join(
        str(node) if label in (None, "", str(node)) else f"{label} ({node})"
        for node, label in zip(path.nodes, labels, strict=True)
    )


def _labels(network: Network, path: Path) -> list[str | None] | None:
    labels = network._parts.node_columns.get("label")
    if labels is None:
        return None
    found = labels[list(map(network._index.find, path.nodes))].tolist()
    return [None if label is None or label != label else str(label) for label in found]
