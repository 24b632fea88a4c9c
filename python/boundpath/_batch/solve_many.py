"""Many queries in one call."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.budget import Budget, thread_count
from .._base.checks import flag, non_negative
from .._base.columns import NARROW, as_column, as_objects, as_sequence, with_rounding
from .._base.parts import Array, Parts
from .._base.progress import reporter
from .._data.bounds import Bound, bound_on, in_unit_of
from .._errors import InputError
from .._interop.attributes import Weight
from .._network import Network
from .._queries.constraints import Constraints, Options
from .._queries.ranges import Range, lower_limit
from .._queries.request import as_network
from .local import STOPS, Job, Queries, Rows
from .result import Batch
from .scheduler import Chunk, pool_for, sends_network, solve_in_chunks


def solve_many(
    network: Network | Any,
    sources: Any,
    targets: Any,
    max_delay: Any = None,
    *,
    threads: int | None = None,
    executor: Any = None,
    progress: bool | Callable[[int, int], object] = False,
    method: str = "exact",
    k: int | None = None,
    limits: Mapping[str, Bound | Range] | None = None,
    min_delay: Any = None,
    via: Sequence[Hashable] | None = None,
    revisit: bool = False,
    windows: Mapping[Any, Range] | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    paths: bool = True,
    cost: Weight = None,
    delay: Weight = None,
) -> Batch:
    """Answer many queries, on all cores or on a cluster, and return a `Batch`.

    A query with no path does not fail the others. An unknown node or a bad bound fails the call
    before any is solved. With the exact method and no constraint but `max_delay`, queries that have
    the same source or target share work. A batch that is large enough to gain from
    `Network.prepare` builds that index for itself.

    The arguments that are not listed here are those of `solve`, and hold for every query.

    Args:
        sources, targets, max_delay, min_delay: Each is a sequence, or one value for all the
            queries. In a sequence, a `max_delay` of `math.inf` is no bound.
        threads: By default, one for each core that the process may use, or one for each task of
            an `executor`.
        executor: A Dask `Client` or a `concurrent.futures.Executor` to run on. The result is the
            same, and `memory_limit` then holds for each task.
        progress: True draws a bar, on standard error or in a notebook. A function is called with
            the number of queries done and their total.
        time_limit, memory_limit: For the whole batch. `Batch.status` tells which queries they cut
            short.
        paths: False keeps only the totals, which saves memory.

    Examples:
        >>> import boundpath as bp
        >>> rows = [("a", "b", 1, 4), ("b", "z", 1, 4), ("a", "z", 9, 1)]
        >>> net = bp.Network.from_edges(rows)
        >>> bp.solve_many(net, ["a", "b"], "z", max_delay=5).cost.tolist()
        [9.0, 1.0]
    """
    budget, network = Budget(time_limit, memory_limit), as_network(network, cost, delay)
    shared = None if _is_sequence(min_delay) else min_delay
    constraints = Constraints.parse(network, None, limits, shared, via, revisit, windows)
    least = None
    if _is_sequence(min_delay):
        least = _lower_bounds(network._parts, min_delay, constraints.min_delay or 0)
        constraints = constraints._replace(min_delay=max(least.tolist(), default=0) or None)
    job = Job(method, Options.parse(k, gap, time_limit), constraints, flag(paths, "paths"))
    threads = thread_count(threads, executor is not None)
    queries = _checked_queries(network, sources, targets, max_delay, constraints.max_delay, least)
    with reporter(progress) as report:
        defer = sends_network(executor) and time_limit is None and memory_limit is None
        searched = job.indexed(network, queries, threads, budget, defer)
        if executor is None and report is None:
            rows = job.solve(searched, queries, threads, budget)
        else:
            whole = Chunk(job, queries, threads, time_limit, memory_limit)
            pool = pool_for(executor, searched, threads)
            rows = solve_in_chunks(pool, searched, whole, budget, report)
    _warn_of_stops(rows, budget)
    limited = tuple(constraints.upper_bounds) if paths else None
    return Batch(network, queries, rows, limited, budget.elapsed, constraints.windows)


def _checked_queries(
    network: Network,
    sources: Any,
    targets: Any,
    max_delay: Any,
    at_most: float,
    min_delay: Array | None = None,
) -> Queries:
    columns = {
        "sources": _indices(network, sources, "sources"),
        "targets": _indices(network, targets, "targets"),
        "bounds": _bounds(network._parts, max_delay, at_most),
    }
    lengths = {name: len(column) for name, column in columns.items() if column.ndim}
    if min_delay is not None:
        lengths["values of min_delay"] = len(min_delay)
    if len(set(lengths.values())) > 1:
        raise InputError(
            "there are " + " but ".join(f"{count} {name}" for name, count in lengths.items())
        )
    count = max(lengths.values(), default=1)
    whole = [np.broadcast_to(column, count).copy() for column in columns.values()]
    return replace(Queries.grouped(*whole), min_delay=min_delay)


def _is_sequence(bound: Any) -> bool:
    return np.iterable(bound) and not isinstance(bound, str)


def _indices(network: Network, nodes: Any, name: str) -> Array:
    """With no dimension for a single node."""
    if nodes in network or isinstance(nodes, str) or not np.iterable(nodes):
        return np.array(network._index.find(nodes), dtype=np.uint32)
    return network._index.find_all(nodes, name)


def _bounds(parts: Parts, max_delay: Any, at_most: float) -> Array:
    """With no dimension for a single bound."""
    if not _is_sequence(max_delay):
        bound = math.inf if max_delay is None else bound_on(parts, "delay", max_delay, "max_delay")
        return as_column([min(bound, at_most)]).reshape(())
    given = as_sequence(max_delay, "max_delay")
    if isinstance(given, list) or given.dtype == object:
        if not set(map(type, given)).isdisjoint(NARROW):
            given = [with_rounding(one) if isinstance(one, NARROW) else one for one in given]
    elif given.dtype.type in NARROW:
        given = with_rounding(given)
    bounds = as_column(given, "max_delay")
    if bounds.dtype == object:
        bounds = as_column([in_unit_of(parts, "delay", one, "max_delay") for one in bounds])
    if bounds.dtype == object or not (bounds >= 0).all() or at_most < math.inf:
        checked = (
            non_negative(bound, f"the max_delay of query {at}")
            for at, bound in enumerate(bounds.tolist())
        )
        return as_column([min(bound, at_most) for bound in checked])
    return bounds


def _lower_bounds(parts: Parts, min_delay: Any, at_least: float) -> Array:
    bounds = []
    for at, given in enumerate(as_sequence(min_delay, "min_delay")):
        name = f"the min_delay of query {at}"
        bounds.append(max(lower_limit(in_unit_of(parts, "delay", given, name), name), at_least))
    return as_objects(bounds)


def _warn_of_stops(rows: Rows, budget: Budget) -> None:
    if unknown := int(((rows.stopped > 0) & ~rows.found).sum()):
        message = f"a limit ran out before {unknown:,} of the queries had an answer; see `status`"
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    elif (rows.stopped == STOPS.index("memory")).any():
        budget.warn_if_unasked("memory", "some paths may not be the best")
