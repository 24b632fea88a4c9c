"""The widest path: the largest bottleneck within the limits, and among those the cheapest.

This is the link-optimization routing of the thesis's chapter 1. A path at least w wide exists
exactly if one meets the limits without the edges that are narrower than w. That can only stop being
so as w rises, so a binary search over the distinct widths finds the largest. It takes O(log m)
searches for any path within the limits, and then one for the cheapest.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.budget import Budget
from .._base.columns import as_number, as_objects
from .._base.messages import shown
from .._base.parts import Array
from .._data.bounds import Bound
from .._data.weights import column_named, describe_edge, loosely_spelt, unit_of
from .._errors import InputError
from .._interop.attributes import Weight
from .._network import Network
from .._results import Figures, Path
from .constraints import Constraints, Options
from .explain import failure
from .ranges import Range
from .request import Request, as_network

_ANY_COST = Options(gap=math.inf)


def widest_path(
    network: Network | Any,
    source: Hashable,
    target: Hashable,
    max_delay: Bound | None = None,
    *,
    width: str = "bandwidth",
    limits: Mapping[str, Bound | Range] | None = None,
    min_delay: Bound | None = None,
    via: Sequence[Hashable] | None = None,
    revisit: bool = False,
    windows: Mapping[Any, Range] | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    cost: Weight = None,
    delay: Weight = None,
) -> Path:
    """The path within the limits whose narrowest edge is widest, and among those the cheapest.

    The other arguments are those of `solve`.

    Args:
        width: The attribute that gives each edge's width. It may be infinite, but not missing.
        gap: Applies to the cost alone: the width is still the largest.

    Returns:
        A path whose `width` is that of its narrowest edge, or infinite if it has no edge. It is
        `optimal` if it is proven both widest and cheapest, and its `lower_bound` holds for the
        paths that are as wide. When time or memory runs out, it is the widest found so far.

    Raises:
        NoPathError: No path meets the limits.
        LimitError: Time or memory ran out before any path was known.

    Examples:
        >>> import boundpath as bp
        >>> rows = [("a", "z", 1, 5), ("a", "z", 2, 5), ("a", "z", 3, 60)]
        >>> net = bp.Network.from_edges(rows, bandwidth=[10, 40, 100])
        >>> print(bp.widest_path(net, "a", "z", 50))
        a -> z: width 40, cost 2, delay 5 (optimal)
    """
    budget, network = Budget(time_limit, memory_limit), as_network(network, cost, delay)
    constraints = Constraints.parse(network, max_delay, limits, min_delay, via, revisit, windows)
    options, ends = Options.parse(None, gap, time_limit), network._index.ends(source, target)
    width = loosely_spelt(network._parts, width)
    search = _Search(Request("exact", network, ends, constraints, options, budget), width)
    path = search.run()
    budget.warn_if_unasked(search.stopped, "this path may not be the best")
    unit = unit_of(network._parts, width)
    return replace(
        path,
        width=min(search.widths[list(path.edges)].tolist(), default=math.inf),
        stats=Figures({**search.work, "seconds": budget.elapsed}),
        _units={**path.units, **({"width": unit} if unit else {})},
    )


class _Search:
    def __init__(self, request: Request, width: str) -> None:
        self._request, self.widths = request, _widths(request.network, width)
        self.work = {"labels": 0, "sweeps": 0}
        self.stopped: Any = None

    def run(self) -> Path:
        best = self._path(None, _ANY_COST)
        assert best is not None
        if not best.edges:
            return best
        levels = np.unique(self.widths[self._request.network.open_edges])
        # A path reaches the level `low`, and none reaches `high`.
        low, high = self._level(best, levels), len(levels)
        while low + 1 < high and not self.stopped:
            middle = (low + high) // 2
            if found := self._path(levels[middle], _ANY_COST):
                best, low = found, self._level(found, levels)
            elif not self.stopped:
                high = middle
        if low + 1 < high:
            # A wider path may exist, so no share of the cost says how good this one is.
            signed = self._request.network._scaled.metrics["cost"].signed is not None
            return replace(best, optimal=False, lower_bound=-math.inf if signed else 0)
        last = self._path(levels[low], self._request.options)
        return last if last and (last.optimal or last.cost <= best.cost) else _bounded(best, last)

    def _level(self, path: Path, levels: Array) -> int:
        return int(np.searchsorted(levels, self.widths[list(path.edges)]).min())

    def _path(self, floor: Any, options: Options) -> Path | None:
        """One whose edges are at least `floor` wide. Without a floor, finding none is an error."""
        request = replace(self._request, options=options)
        if floor is not None:
            view = request.network.where(self.widths >= floor)
            cycles = view._scaled.negative_cycles or None
            constraints = request.constraints._replace(negative_cycles=cycles)
            request = replace(request, network=view, constraints=constraints)
        scaled, answer = request.solve()
        self.work["labels"] += answer.labels
        self.work["sweeps"] += answer.sweeps
        self.stopped = self.stopped or answer.stopped
        if not request.budget.left().seconds:
            self.stopped = self.stopped or "time"
        if answer.routes:
            return request.checked_path(scaled, answer, answer.routes[0], answer.lower_bound)
        if floor is None:
            raise failure(request, answer)
        return None


def _bounded(path: Path, other: Path | None) -> Path:
    """`path`, with the lower bound that the search for `other` proved if that is the higher."""
    if other is None:
        return path
    return replace(path, lower_bound=max(path.lower_bound, other.lower_bound))


def _widths(network: Network, name: str) -> Array:
    """A number for each edge. Only those that the view keeps must have one."""
    column, kept = column_named(network._parts, name), network.open_edges
    widths = column
    if column.dtype == object:
        widths = as_objects(math.nan if n is None else n for n in map(as_number, column))
    missing = widths != widths
    if (missing & kept).any():
        edge = int(np.argmax(missing & kept))
        raise InputError(
            f"the {name} of {describe_edge(network._parts, edge)} is "
            f"{shown(column[edge : edge + 1].tolist()[0])}, and a width must be a number",
            edge=edge,
        )
    return np.where(missing, 0, widths) if missing.any() else widths
