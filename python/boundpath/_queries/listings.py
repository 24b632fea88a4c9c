"""Queries that answer with a list of paths: the Pareto front, and the best few."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any, cast

from .. import _native
from .._base.budget import Budget
from .._base.checks import positive_count
from .._errors import InputError
from .._network import Network
from .._network.metric import PRECISION
from .._network.scaled_graph import Engine
from .._results import Path
from .constraints import further_limits
from .explain import no_path
from .request import Request, as_network, checked_limits

_NODES_IN_A_CHUNK = 4000
_BYTES_FOR_A_PATH = 1000
_BYTES_FOR_A_NODE = 80
# Giving up frees the paths made so far, which takes about this share of the time to make them.
_FREEING_SHARE = 0.15


def pareto_front(
    network: Network | Any,
    source: Hashable,
    target: Hashable,
    max_delay: float | None = None,
    *,
    limits: Mapping[str, float] | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    cost: str | None = None,
    delay: str | None = None,
) -> list[Path]:
    """One path for each pair of cost and delay that no path within the limits beats in both.

    The cheapest comes first and the fastest last. Each is the answer of `solve` with its own delay
    as the bound, which is what its `optimal` and `lower_bound` refer to. The arguments are those
    of `solve`.

    Raises:
        NoPathError: No path meets the limits.
        LimitError: Time or memory ran out. A part of the front is never returned.
    """
    budget = Budget(time_limit, memory_limit)
    bounds = checked_limits(max_delay, limits)
    request = Request(as_network(network, cost, delay), source, target, bounds, budget)

    def solver(engine: Engine) -> _native.Listing:
        further = further_limits(request, engine)
        return _native.pareto_front(engine.graph, request.query(engine), further, budget.left())

    front: list[Path] = []
    # A path that was on the front in the core's units may be beaten in its true totals.
    for path in _Lister(request, solver, "the front was complete").paths():
        if not front or path.delay < front[-1].delay:
            front.append(path)
    return front


def best_paths(
    network: Network | Any,
    source: Hashable,
    target: Hashable,
    max_delay: float | None = None,
    count: int = 10,
    *,
    limits: Mapping[str, float] | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    cost: str | None = None,
    delay: str | None = None,
) -> list[Path]:
    """The `count` cheapest loop-free paths within the limits, by cost and then by delay.

    There are fewer only if no more exist. Paths that differ in a parallel edge are distinct. Each
    is the cheapest of those not listed before it, which is what its `optimal` and `lower_bound`
    refer to. The other arguments are those of `solve`.

    Raises:
        NoPathError: No path meets the limits.
        LimitError: Time or memory ran out. A list that was cut short is never returned.
    """
    budget = Budget(time_limit, memory_limit)
    bounds, count = checked_limits(max_delay, limits), positive_count(count, "count")
    request = Request(as_network(network, cost, delay), source, target, bounds, budget)

    def solver(engine: Engine) -> _native.Listing:
        query, further = request.query(engine), further_limits(request, engine)
        return _native.best_paths(engine.graph, query, further, count, budget.left())

    return _Lister(request, solver, "the list of paths was complete").paths()[:count]


class _Lister:
    """Turns a listing into paths within the budget, since that can take longer than the search."""

    def __init__(
        self, request: Request, solver: Callable[[Engine], _native.Listing], goal: str
    ) -> None:
        self._request = request
        self._solver = solver
        self._goal = goal

    def paths(self) -> list[Path]:
        """Every path that belongs in the list and perhaps others, by cost and then by delay.

        No one scale suits totals of every size. But a path can only be hidden by a listed one that
        rounding flattered, and is then smaller than that one in the flattered metric. So the search
        is repeated without the edges that are far larger, on the finer scale that this allows.

        It ends: each repeat lowers a cap to a limit or a power of two, and none is made twice.
        """
        coarse = self._request.engine
        found: dict[tuple[int, ...], Path] = {}
        searches: list[dict[str, float]] = [{}]
        for caps in searches:
            finer = {
                name: coarse.metric(name).zoomed(cap, close=True) for name, cap in caps.items()
            }
            engine = Engine.build(coarse.parts, {**coarse.metrics, **finer}) if caps else coarse
            paths, doubts = self._judged(engine)
            if not caps and not doubts:
                break
            found.update((path.edges, path) for path in paths)
            for name, cap in doubts.items():
                if cap >= caps.get(name, math.inf):
                    raise InputError(
                        f"rounding hides which paths belong in the list: the values of {name} span "
                        "too many orders of magnitude; round them, or close the largest edges"
                    )
                if {**caps, name: cap} not in searches:
                    searches.append({**caps, name: cap})
        paths = list(found.values()) or paths
        if not paths:
            raise no_path(self._request)
        if found or not (coarse.metric("cost").integer and coarse.metric("delay").integer):
            paths.sort(key=lambda path: (path.cost, path.delay))
        return paths

    def _judged(self, engine: Engine) -> tuple[list[Path], dict[str, float]]:
        """The listed paths that meet the limits, and a cap for each metric that rounding hid."""
        request, paths = self._request, []
        limits = {name: at for name, at in request.limits.items() if not engine.metric(name).exact}
        rounded = [(n, at) for n, at in (("cost", 2), ("delay", 3)) if not engine.metric(n).exact]
        blurred: dict[str, float] = {}
        for chunk in self._chunks(self._solve(engine)):
            for route in chunk.routes:
                path = request.path(engine, chunk, route, lower_bound=route[2])
                for name, limit in limits.items():
                    if path.totals[name] / (1 + PRECISION) > limit:
                        return [], {name: limit}
                for name, at in rounded:
                    total = getattr(path, name)
                    if engine.metric(name).value(cast(int, route[at])) < total * (1 - PRECISION):
                        power_above = 2 * 2.0 ** (math.frexp(total)[1] - 1)
                        blurred[name] = max(blurred.get(name, 0), power_above)
                paths.append(path)
        return paths, blurred

    def _solve(self, engine: Engine) -> _native.Listing:
        listing = self._solver(engine)
        if listing.stopped:
            raise self._request.budget.error(listing.stopped, self._goal)
        count, nodes = listing.size()
        size = count * _BYTES_FOR_A_PATH + nodes * _BYTES_FOR_A_NODE
        if size > self._request.budget.left().memory:
            raise self._request.budget.error("memory", self._goal)
        return listing

    def _chunks(self, listing: _native.Listing) -> Iterator[_native.Answer]:
        """The routes, a few milliseconds' work at a time."""
        count, nodes = listing.size()
        step = max(_NODES_IN_A_CHUNK * count // (nodes + 20 * count + 1), 1)
        start = time.perf_counter()
        for first in range(0, count, step):
            to_free = _FREEING_SHARE * (time.perf_counter() - start)
            if first and self._request.budget.left().seconds <= to_free:
                raise self._request.budget.error("time", self._goal)
            yield listing.part(first, step)
