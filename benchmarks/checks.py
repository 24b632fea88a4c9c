"""The checks that every answer must pass. None is an `assert`, which `python -O` would drop."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

import boundpath as bp

from .queries import Query


class WrongAnswerError(Exception):
    """Fails the run."""


def require(holds: object, query: object, fault: str) -> None:
    if not holds:
        raise WrongAnswerError(f"{query}: {fault}")


def _adds_up(weights: NDArray[Any], total: float) -> bool:
    if weights.dtype.kind == "f":
        return math.isclose(weights.sum(), total, rel_tol=1e-12)
    return bool(weights.sum() == total)


def check_path(network: bp.Network, query: Query, path: bp.Path | None) -> bp.Path:
    """The path, once it is known to follow the network's edges and to meet the query's limits."""
    if path is None:
        raise WrongAnswerError(f"{query}: no path was found")
    nodes, edges = np.array(path.nodes), np.array(path.edges, dtype=np.int64)
    require((nodes[0], nodes[-1]) == (query.source, query.target), query, "the ends are wrong")
    require(len(set(path.nodes)) == len(nodes), query, "the path visits a node twice")
    require(len(edges) == len(nodes) - 1, query, "the path has not one edge for each step")
    tails, heads = network.tails[edges], network.heads[edges]
    joined = (tails == nodes[:-1]) & (heads == nodes[1:])
    if not network.directed:
        joined |= (heads == nodes[:-1]) & (tails == nodes[1:])
    require(joined.all(), query, "an edge does not join its nodes")
    for metric, total in ("cost", path.cost), ("delay", path.delay):
        require(
            _adds_up(network[metric][edges], total),
            query,
            "the totals are not the sums over the edges",
        )
    for metric, limit in {"delay": query.max_delay, **query.limits}.items():
        require(network[metric][edges].sum() <= limit, query, f"the path exceeds the {metric}")
    return path


def check_cost(
    network: bp.Network, query: Query, path: bp.Path | None, least: float, most: float
) -> None:
    """That the path is sound and proven optimal, at a cost within these bounds."""
    path = check_path(network, query, path)
    require(path.optimal, query, f"the cost {path.cost} is not proven, at a gap of {path.gap:.2%}")
    expected = least if least == most else f"between {least} and {most}"
    require(least <= path.cost <= most, query, f"the cost is {path.cost}, not {expected}")


def check_optima(
    network: bp.Network,
    queries: Sequence[Query],
    paths: Iterable[bp.Path | None],
    optima: Iterable[float | None],
) -> None:
    """An optimum of None says that no path meets the limits."""
    for query, path, optimum in zip(queries, paths, optima, strict=True):
        if optimum is None:
            require(path is None, query, "a path was found where there is none")
        else:
            check_cost(network, query, path, optimum, optimum)


def check_agreement(
    queries: Sequence[Query],
    paths: Iterable[bp.Path | None],
    others: Iterable[bp.Path | None],
    sides: str,
) -> None:
    for query, *pair in zip(queries, paths, others, strict=True):
        one, other = (None if path is None else (path.cost, path.delay) for path in pair)
        require(one == other, query, f"{sides} disagree: {one} and {other}")
