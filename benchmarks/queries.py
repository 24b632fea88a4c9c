"""Queries, and the ways to draw them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import numpy as np

import boundpath as bp

T = TypeVar("T")


@dataclass(frozen=True)
class Query:
    source: int
    target: int
    max_delay: int
    limits: Mapping[str, int] = field(default_factory=dict)

    @classmethod
    def of(cls, source: Any, target: Any, max_delay: Any, **limits: Any) -> Query:
        """From whole numbers of any type, or their text."""
        whole = {metric: int(limit) for metric, limit in limits.items()}
        return cls(int(source), int(target), int(max_delay), whole)


def calls(
    function: Callable[..., T], network: bp.Network, queries: Iterable[Query], **options: Any
) -> list[Callable[[], T | None]]:
    """For each query, a call of `function` that gives None where there is no path."""

    def answer(source: int, target: int, arguments: dict[str, Any]) -> T | None:
        try:
            return function(network, source, target, **arguments)
        except bp.NoPathError:
            return None

    def arguments(query: Query) -> dict[str, Any]:
        limits = {"limits": query.limits} if query.limits else {}
        return {"max_delay": query.max_delay, **limits, **options}

    return [partial(answer, query.source, query.target, arguments(query)) for query in queries]


def batch_call(
    network: bp.Network, queries: Sequence[Query], **options: Any
) -> Callable[[], bp.Batch]:
    sources, targets, bounds = np.array([(q.source, q.target, q.max_delay) for q in queries]).T
    return partial(bp.solve_many, network, sources, targets, max_delay=bounds, **options)


def sample(items: Sequence[T], count: int | None) -> list[T]:
    """At most `count` of the items, in their order, and the same ones on every run."""
    if count is None or count >= len(items):
        return list(items)
    chosen = np.random.default_rng(0).choice(len(items), count, replace=False)
    return [items[at] for at in sorted(chosen)]


def random_pairs(network: bp.Network, count: int) -> list[tuple[int, int]]:
    """Pairs of different nodes. A longer list starts with the shorter one."""
    nodes: Sequence[Any] = network.nodes
    size = len(nodes)
    draws = np.random.default_rng(1).integers((0, 1), size, (count, 2)).tolist()
    return [(nodes[first], nodes[(first + step) % size]) for first, step in draws]


def between(network: bp.Network, source: int, target: int, share: float = 0.5) -> Query:
    """The query whose bound lies `share` of the way from the least delay to the cheapest path's."""
    try:
        least = bp.solve(network, source, target, max_delay=0).delay
    except bp.NoPathError as error:
        if error.least_delay is None:
            raise
        least = error.least_delay
    most = bp.solve(network, source, target).delay
    return Query(source, target, int(least + share * (most - least)))
