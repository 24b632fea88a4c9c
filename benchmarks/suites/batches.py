"""Batches of random New York queries on two threads and on two Dask workers."""

from __future__ import annotations

import importlib
import importlib.util
from collections.abc import Iterator, Sequence

import numpy as np

import boundpath as bp

from .. import machine
from ..checks import check_agreement, check_cost, check_path
from ..queries import Query, batch_call, calls, random_pairs, sample
from ..reference import Reference
from ..rows import Row, duration
from ..settings import Settings, UnavailableError
from ..timing import in_turns, once
from .new_york import roads, tolls


def threads(settings: Settings) -> Iterator[Row]:
    """300 random New York queries at 1.1 times the least delay, on one thread and on two.

    Checked against each other, against `solve` on 30, and against Lagrangian bounds on 3.
    """
    reference = _roads_on_two_cores(settings)
    queries = _random_queries(reference.network, settings.count(300))
    sides = ([batch_call(reference.network, queries, threads=count)] for count in (1, 2))
    (one,), (two,) = in_turns(*sides, seconds=settings.size(6, 0))
    _check(reference, queries, one.result, two.result, "one thread and two")
    note = f"{len(queries)} queries in {duration(one.seconds)} and {duration(two.seconds)}"
    name = "New York batch, two threads against one"
    yield Row(name, one.seconds / two.seconds, "x as fast", at_least=1.7, note=note)


def dask(settings: Settings) -> Iterator[Row]:
    """A minute of New York queries with tolls, on one thread and on two Dask workers.

    The workers have one thread each, on loopback. Sending the network and building the batch's
    index count, and starting the cluster does not. Checked as in `threads`.
    """
    if not importlib.util.find_spec("distributed"):
        raise UnavailableError("Dask is not installed")
    distributed = importlib.import_module("distributed")
    # So large a batch builds an index. With lengths as costs, a minute's paths would be gigabytes.
    plain = _roads_on_two_cores(settings).network
    reference = Reference(network := plain.with_weights(cost=tolls(plain)))
    trial = _random_queries(network, settings.count(200))
    each = once(batch_call(network.prepare(), trial, threads=1)).seconds / len(trial)
    queries = _random_queries(network, settings.count(max(2, round(60 / each))))
    local = once(batch_call(network, queries, threads=1))
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        remote = once(batch_call(network, queries, threads=1, executor=client))
    _check(reference, queries, local.result, remote.result, "the local batch and Dask's")
    note = f"{len(queries):,} queries in {duration(local.seconds)} and {duration(remote.seconds)}"
    name = "New York batch with tolls, two Dask workers against one thread"
    yield Row(name, local.seconds / remote.seconds, "x as fast", at_least=1.6, note=note)


def _roads_on_two_cores(settings: Settings) -> Reference:
    if machine.cores() < 2:
        raise UnavailableError("it needs two cores")
    return roads(settings)


def _random_queries(network: bp.Network, count: int) -> list[Query]:
    """With a bound a tenth above the least delay, which the cheapest path seldom meets."""
    pairs = random_pairs(network, count)
    sources, targets = np.array(pairs).T
    quickest = bp.solve_many(network.with_weights(cost=network["delay"]), sources, targets)
    return [
        Query(source, target, 11 * int(least) // 10)
        for (source, target), least in zip(pairs, quickest.delay, strict=True)
    ]


def _check(
    reference: Reference, queries: Sequence[Query], one: bp.Batch, other: bp.Batch, sides: str
) -> None:
    network = reference.network
    check_agreement(queries, one, other, sides)
    for query, path in zip(queries, other, strict=True):
        check_path(network, query, path)
    chosen = sample(range(len(queries)), 30)
    some = [queries[at] for at in chosen]
    singles = [call() for call in calls(bp.solve, network, some)]
    check_agreement(some, singles, (one[at] for at in chosen), "solve and solve_many")
    for query, path in zip(some[:3], singles, strict=False):
        check_cost(network, query, path, *reference.cost_range(query))
