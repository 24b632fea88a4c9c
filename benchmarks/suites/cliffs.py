"""The share of New York's hardest kinds of query that are proven within a fixed time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra

import boundpath as bp

from ..checks import check_path, require
from ..queries import Query, calls
from ..reference import Reference
from ..rows import Row, number
from ..settings import Settings
from ..timing import median, once
from .new_york import published_case

_ALLOWED = 100
"""In units of D, for each query."""
_PERCENT_PROVEN = 95


def more_limits(settings: Settings) -> Iterator[Row]:
    """New York's published queries with 5% more delay, and three more limits.

    They are on hops, the mean degree of an arc's ends and a random metric. Each lies halfway
    between its least and its total on the answer without them. A query has 100 D, unprepared and
    prepared, and the two must agree.
    """
    case = published_case(settings)
    reference = Reference(_with_three_metrics(case.network))
    queries = _halfway(reference, [_relaxed(query, 5) for query in case.queries])
    yield from _rows("three more limits", reference, queries, _solve)


def pairs(settings: Settings) -> Iterator[Row]:
    """An edge-disjoint pair for New York's published queries, with 10% more delay.

    A query has 100 D, unprepared and prepared, and the two must agree.
    """
    case = published_case(settings)
    queries = [_relaxed(query, 10) for query in case.queries]
    yield from _rows("an edge-disjoint pair", case.reference, queries, bp.disjoint_pair)


def _solve(*query: Any, **options: Any) -> tuple[bp.Path]:
    return (bp.solve(*query, **options),)


def _relaxed(query: Query, percent: int) -> Query:
    return replace(query, max_delay=query.max_delay * (100 + percent) // 100)


def _with_three_metrics(network: bp.Network) -> bp.Network:
    """`degree` is twice the mean of the two ends', which keeps it whole."""
    degrees = np.bincount(network.tails, minlength=network.heads.max() + 1)
    return network.with_weights(
        steps=np.ones(network.edge_count, dtype=np.int64),
        degree=degrees[network.tails] + degrees[network.heads],
        random=np.random.default_rng(1).integers(1, 10_000, network.edge_count),
    )


def _halfway(reference: Reference, queries: Sequence[Query]) -> list[Query]:
    """Each limit is halfway between its least and its total on the answer without limits."""
    network, names = reference.network, ("steps", "degree", "random")
    matrices = {name: reference.matrix(reference.weights(name)) for name in names}
    least: dict[tuple[int, int], dict[str, int]] = {}
    limited = []
    for query in queries:
        ends = source, target = query.source, query.target
        if ends not in least:
            least[ends] = {
                name: int(
                    dijkstra(arcs, indices=source - reference.first)[target - reference.first]
                )
                for name, arcs in matrices.items()
            }
        edges = list(bp.solve(network, source, target, query.max_delay).edges)
        limits = {
            name: (least[ends][name] + int(network[name][edges].sum())) // 2 for name in names
        }
        limited.append(replace(query, limits=limits))
    return limited


def _rows(
    name: str,
    reference: Reference,
    queries: Sequence[Query],
    search: Callable[..., Sequence[bp.Path]],
) -> Iterator[Row]:
    """Unprepared and prepared. Where both prove an answer, the two must agree."""
    plain, proven = reference.network, dict[int, Any]()
    for kind, network in (("New York", plain), ("New York prepared", plain.prepare())):
        unit = median([once(call) for call in reference.dijkstras()])
        times, without = [], 0
        for at, call in enumerate(calls(search, network, queries, time_limit=_ALLOWED * unit)):
            try:
                timed = once(call)
            except bp.LimitError:
                continue
            paths = timed.result
            totals = None if paths is None else _checked(plain, queries[at], paths)
            if paths is None or paths[0].optimal:
                agree = proven.setdefault(at, totals) == totals
                require(agree, queries[at], "the prepared and the plain network disagree")
                times.append(timed.seconds / unit)
                without += totals is None
        share = 100 * sum(time <= _ALLOWED for time in times) / len(queries)
        times += [np.inf] * (len(queries) - len(times))
        note = f"{without} of {len(queries)} have none; median {number(float(np.median(times)))} D"
        title = f"{kind}, {name}, proven within {_ALLOWED} D"
        yield Row(title, share, "%", at_least=_PERCENT_PROVEN, note=note)


def _checked(network: bp.Network, query: Query, paths: Sequence[bp.Path]) -> tuple[float, float]:
    """The total cost and delay."""
    edges = [edge for path in paths for edge in check_path(network, query, path).edges]
    require(len(set(edges)) == len(edges), query, "the paths share an edge")
    return sum(path.cost for path in paths), sum(path.delay for path in paths)
