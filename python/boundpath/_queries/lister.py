"""What the queries that answer with a list of paths share."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from typing import Any, NamedTuple

from .. import _native
from .._errors import InputError
from .._network.metric import NARROW_THEM
from .._network.scaled_graph import ScaledGraph
from .._results import Path
from .explain import no_path
from .request import Request
from .rounding import by_cost_and_delay, horizon, misjudged, out_of_range

_NODES_IN_A_CHUNK = 4000
_BYTES_FOR_A_PATH = 1000
_BYTES_FOR_A_NODE = 80
# Giving up frees the paths made so far, which takes about this share of the time to make them.
_FREEING_SHARE = 0.15


class _Cap(NamedTuple):
    """The largest total that a scale is for, and whether the edges far beyond it are left out."""

    most: float
    closes: bool


class Lister:
    """Turns a listing into paths within the budget, since that can take longer than the search."""

    def __init__(self, request: Request, goal: str, *arguments: Any) -> None:
        """`goal` is what a limit would run out before, and `arguments` are for the solver."""
        self._request, self._goal, self._arguments = request, goal, arguments

    def paths(self) -> list[Path]:
        """Every path that belongs in the list and perhaps others, by cost and then by delay.

        No one scale suits totals of every size. But a path can only be hidden by a listed one that
        rounding flattered, and is then smaller than that one in the flattered metric. So the search
        is repeated without the edges that are far larger, on the finer scale that this allows.

        It ends: each repeat lowers a cap to a limit or a power of two, and none is made twice.
        """
        coarse = self._request.network._scaled
        found: dict[tuple[int, ...], Path] = {}
        constraints = self._request.constraints
        if constraints.is_general and (clipped := coarse.with_penalties_clipped):
            paths, doubts = self._judged(constraints.fitted(clipped))
            if paths and not doubts:
                return by_cost_and_delay(paths, coarse.metric("cost"))
        searches: list[dict[str, _Cap]] = [{}]
        for caps in searches:
            scaled = constraints.fitted(coarse)
            if caps:
                finer = {name: scaled.zoomed_metric(name, *cap) for name, cap in caps.items()}
                scaled = scaled.rescaled(finer)
                scaled = constraints.fitted(scaled, horizon(scaled))
            paths, doubts = self._judged(scaled)
            if not caps and not doubts:
                break
            found.update((path.edges, path) for path in paths)
            for name, cap in doubts.items():
                if name in caps and cap.most >= caps[name].most:
                    if paths and not caps[name].closes:
                        continue
                    raise InputError(
                        f"rounding hides which paths belong in the list: the values of {name} span "
                        f"too many orders of magnitude; {NARROW_THEM}"
                    )
                if {**caps, name: cap} not in searches:
                    searches.append({**caps, name: cap})
        paths = list(found.values()) or paths
        if not paths:
            raise no_path(self._request)
        if (
            found
            or constraints.windows
            or not (coarse.metric("cost").integer and coarse.metric("delay").integer)
        ):
            return by_cost_and_delay(paths, coarse.metric("cost"))
        return paths

    def _judged(self, scaled: ScaledGraph) -> tuple[list[Path], dict[str, _Cap]]:
        """The listed paths that meet the limits, and a cap for each metric that rounding hid."""
        request, paths = self._request, []
        bounds = request.constraints.upper_bounds
        rounded = not all(scaled.metric(name).exact for name in ("cost", *bounds))
        caps: dict[str, float] = {}
        for chunk in self._chunks(self._solve(scaled)):
            for route in chunk.routes:
                paths.append(path := request.path(scaled, chunk, route, lower_bound=route[2]))
                if not rounded:
                    continue
                totals = {"cost": path.cost, **path.totals}
                objectives = {"cost": route[2], "delay": route[3]}
                for name, most in out_of_range(scaled, request.constraints, route).items():
                    return [], {name: _Cap(most, closes=most >= bounds[name])}
                _, blurred = misjudged(scaled, request.constraints, totals, objectives)
                sizes = {name: totals[name] for name in blurred}
                if size := scaled.metrics["cost"].blurred(route[1]):
                    sizes["cost"] = size
                for name, size in sizes.items():
                    power_above = 2 * 2.0 ** (math.frexp(size)[1] - 1)
                    caps[name] = max(caps.get(name, 0), power_above)
        return paths, {name: _Cap(most, closes=True) for name, most in caps.items()}

    def _solve(self, scaled: ScaledGraph) -> _native.Listing:
        listing: _native.Listing = self._request.run(scaled, *self._arguments)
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
