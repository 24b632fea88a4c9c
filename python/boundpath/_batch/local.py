"""Solve a batch of queries, or any chunk of one, into arrays. All that is here pickles."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, cast

import numpy as np

from .. import _native
from .._base.budget import Budget, threads_that_fit
from .._base.checks import one_of
from .._base.columns import as_objects
from .._base.parts import Array, aligned
from .._base.threads import share_work
from .._errors import LimitError
from .._network import Network
from .._network.scaled_graph import ScaledGraph
from .._network.signed import SignedMetric
from .._queries.constraints import Constraints, Options
from .._queries.methods import METHODS, asked, choose, first_to_honour
from .._queries.request import Request
from .._queries.rounding import misjudged

STOPS = (None, "time", "memory")
COUNTS = ("found", "stopped", "cost", "delay", "lower_bound", "labels", "hops")
"""The columns that the core returns. `stopped` is a position in STOPS."""
_NO_EDGES = np.zeros(0, np.uint32)
# Of a time limit. More finishes an index more often, and leaves less for the queries if it fails.
_SHARE_FOR_AN_INDEX = 0.5


@dataclass(frozen=True)
class Queries:
    """Sources and targets are indices."""

    sources: Array
    targets: Array
    max_delay: Array
    by_target: Array
    """Whether a query shares work with the others of its target, and not of its source."""
    min_delay: Array | None = None
    """None where they all have that of the job."""

    @classmethod
    def grouped(cls, sources: Array, targets: Array, max_delay: Array) -> Queries:
        """Each query joins the larger of its two groups."""
        return cls(sources, targets, max_delay, _frequency(targets) > _frequency(sources))

    def __len__(self) -> int:
        return len(self.sources)

    @property
    def groups(self) -> Array:
        """A number for each query. A chunk that keeps equal ones together loses no sharing."""
        ends = np.where(self.by_target, self.targets, self.sources).astype(np.int64)
        groups: Array = 2 * ends + self.by_target
        return groups

    def in_units(self, scaled: ScaledGraph) -> tuple[Array, Array, Array, Array]:
        """The columns as the core takes them."""
        bounds = scaled.metric("delay").bounds(self.max_delay)
        return aligned(self.sources), aligned(self.targets), bounds, self.by_target

    def take(self, positions: Array) -> Queries:
        columns = {name: column for name, column in vars(self).items() if column is not None}
        return Queries(**{name: column[positions] for name, column in columns.items()})


def _frequency(nodes: Array) -> Array:
    if nodes.max(initial=0) <= 16 * len(nodes):
        return np.bincount(nodes)[nodes]
    _, inverse, counts = np.unique(nodes, return_inverse=True, return_counts=True)
    return counts[inverse]


@dataclass(frozen=True)
class Rows:
    """An entry for each query. Totals are float64, or objects where that would round integers."""

    found: Array
    stopped: Array
    cost: Array
    delay: Array
    lower_bound: Array
    optimal: Array
    labels: Array
    starts: Array
    hops: Array
    edges: Array
    """Query i has the path `edges[starts[i]:][:hops[i]]`, if paths were kept."""

    @classmethod
    def of(cls, found: Array, optimal: Array, columns: list[Array], edges: Array) -> Rows:
        """`columns` are the cost, delay, lower bound, stop, labels and hops."""
        cost, delay, lower_bound, *counts = columns
        stopped, labels, hops = map(np.ndarray.astype, counts, (np.uint8, np.int64, np.int64))
        bounded = found | (stopped > 0)
        totals = _totals(cost, found), _totals(delay, found), _totals(lower_bound, bounded)
        return cls(found, stopped, *totals, optimal, labels, np.cumsum(hops) - hops, hops, edges)

    @classmethod
    def merge(cls, chunks: Sequence[tuple[Array, Rows]], count: int) -> Rows:
        """From one or more chunks, each with the positions of its queries. A later one wins."""
        columns = {}
        for name in (field.name for field in fields(cls) if field.name != "edges"):
            kind = np.result_type(*{getattr(rows, name).dtype for _, rows in chunks})
            columns[name] = np.empty(count, dtype=kind)
            for positions, rows in chunks:
                columns[name][positions] = getattr(rows, name)
        before = 0
        for positions, rows in chunks:
            columns["starts"][positions] = rows.starts + before
            before += len(rows.edges)
        return cls(**columns, edges=np.concatenate([rows.edges for _, rows in chunks]))


@dataclass(frozen=True)
class Job:
    """What all the queries of a batch have in common."""

    method: str
    options: Options
    constraints: Constraints
    """Each query has a `max_delay` of its own, and perhaps a `min_delay`, at most these."""
    keep_paths: bool

    def __post_init__(self) -> None:
        choose(one_of(self.method, METHODS, "method"), self.constraints, self.options)

    @property
    def shares_work(self) -> bool:
        """Whether queries gain from being solved with the others of their group."""
        wanted = asked(self.constraints, self.options)
        return self.method == "exact" and first_to_honour("batch", wanted) is not None

    def indexed(
        self, network: Network, queries: Queries, threads: int, budget: Budget, defer: bool
    ) -> Network:
        """`network`, prepared if that saves work on the whole batch.

        The choice goes by counted work and is made once, so threads and workers do not change it.
        With `defer`, the index is left to the workers that load the network, where no limit holds.
        """
        scaled = network._scaled
        if not self.shares_work or scaled.graph.has_own_index or scaled.negative_cycles:
            return network
        part = budget.at_most(budget.left().seconds * _SHARE_FOR_AN_INDEX)
        gap = self.options.gap_for(scaled)
        if not _native.pays_for_an_index(scaled.graph, queries.in_units(scaled), gap, part.left()):
            return network
        scaled = (
            replace(scaled, prepare_on_load=True) if defer else scaled.prepared(threads, part)[0]
        )
        return network._assemble(network._parts, network._index, scaled)

    def solve(self, network: Network, queries: Queries, threads: int, budget: Budget) -> Rows:
        threads = threads_that_fit(threads)
        if not self.shares_work:
            return self._one_by_one(network, queries, threads, budget)
        rows, doubtful = self._together(network, queries, threads, budget)
        if not len(doubtful):
            return rows
        again = self._one_by_one(network, queries.take(doubtful), threads, budget)
        return Rows.merge([(np.arange(len(queries)), rows), (doubtful, again)], len(queries))

    def _together(
        self, network: Network, queries: Queries, threads: int, budget: Budget
    ) -> tuple[Rows, Array]:
        """The rows, and the positions of those that rounding may have spoilt."""
        scaled = network._scaled
        cost, delay = scaled.metric("cost"), scaled.metric("delay")
        keep_edges = self.keep_paths or not scaled.exact
        gap = self.options.gap_for(scaled)
        flat, edges = choose("batch", self.constraints, self.options).run(
            scaled.graph, queries.in_units(scaled), gap, keep_edges, threads, budget.left()
        )
        counts = dict(zip(COUNTS, flat.reshape(-1, len(COUNTS)).T, strict=True))
        found, hops = counts["found"] == 1, counts["hops"].astype(np.int64)
        offsets = np.concatenate([[0], np.cumsum(hops)])
        optimal = found & (counts["lower_bound"] >= counts["cost"])
        if cost.signed is not None:
            offset = cost.offset(queries.sources, queries.targets)
            for name in ("cost", "lower_bound"):
                counts[name] = counts[name].astype(np.int64) - offset
        costs, delays = (
            metric.value_array(counts[name]) if metric.exact else metric.totals(edges, offsets)
            for name, metric in (("cost", cost), ("delay", delay))
        )
        constraints = self.constraints._replace(max_delay=cast(float, queries.max_delay))
        totals = {"cost": costs, "delay": delays}
        objectives = {name: counts[name] for name in totals}
        broken, blurred = misjudged(scaled, constraints, totals, objectives)
        if isinstance(cost, SignedMetric) and not cost.exact:
            blurred["cost"] = found & cost.blurred_paths(edges, offsets, counts["cost"])
        doubtful = np.any([*broken.values(), *blurred.values()], axis=0)
        lower_bound = costs.copy()
        lower_bound[~optimal] = cost.value_array(counts["lower_bound"][~optimal])
        work = (counts[name] for name in ("stopped", "labels", "hops"))
        kept = edges if self.keep_paths else _NO_EDGES
        rows = Rows.of(found, optimal, [costs, delays, lower_bound, *work], kept)
        return rows, np.flatnonzero(doubtful)

    def _one_by_one(self, network: Network, queries: Queries, threads: int, budget: Budget) -> Rows:
        ends = zip(queries.sources.tolist(), queries.targets.tolist(), strict=True)
        least = [self.constraints.min_delay] * len(queries)
        if queries.min_delay is not None:
            least = [bound or None for bound in queries.min_delay.tolist()]
        pending = enumerate(zip(ends, least, queries.max_delay.tolist(), strict=True))
        answers: list[Any] = [None] * len(queries)
        threads, lock = max(min(threads, len(queries)), 1), threading.Lock()

        def work(check: Callable[[], None]) -> None:
            share = budget.share(threads, check)
            while True:
                share.poll()
                with lock:
                    query = next(pending, None)
                if query is None:
                    return
                position, (pair, min_delay, max_delay) = query
                constraints = self.constraints._replace(min_delay=min_delay, max_delay=max_delay)
                request = Request(self.method, network, pair, constraints, self.options, share)
                answers[position] = self._answer(request)

        share_work(work, threads)
        found, stopped, cost, delay, lower_bound, optimal, labels, paths = (
            [answer[at] for answer in answers] for at in range(8)
        )
        counts = (np.array(column, np.int64) for column in (stopped, labels, list(map(len, paths))))
        totals = map(np.array, (cost, delay, lower_bound))
        edges = np.concatenate([_NO_EDGES, *paths])
        return Rows.of(np.array(found, bool), np.array(optimal, bool), [*totals, *counts], edges)

    def _answer(self, request: Request) -> tuple[Any, ...]:
        """The first seven columns of `Rows` for one query, and then its edges."""
        least = request.network._scaled.metric("cost").least
        try:
            if not request.budget.left().seconds:
                raise request.budget.error("time", "this query began")
            scaled, answer = request.solve()
        except LimitError as error:
            return False, STOPS.index(error.resource), 0, 0, least, False, 0, _NO_EDGES
        stopped = STOPS.index(answer.stopped)
        if not answer.routes:
            return False, stopped, 0, 0, least, False, answer.labels, _NO_EDGES
        path = request.checked_path(scaled, answer, answer.routes[0], answer.lower_bound)
        edges = np.array(path.edges, np.uint32) if self.keep_paths else _NO_EDGES
        figures = path.cost, path.delay, path.lower_bound, path.optimal
        return True, stopped, *figures, answer.labels, edges


def _totals(values: Array, known: Array) -> Array:
    """With infinity where not `known`."""
    if values.dtype.kind == "i" and np.abs(values).max(initial=0) > 2**53:
        values = as_objects(values.tolist())
    else:
        values = values.astype(np.float64)
    values[~known] = np.inf
    return values
