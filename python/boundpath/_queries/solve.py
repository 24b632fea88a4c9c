"""The cheapest path between two nodes."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from .._base.budget import Budget
from .._base.checks import one_of
from .._data.bounds import Bound
from .._interop.attributes import Weight
from .._network import Network
from .._results import Path
from .constraints import Constraints, Options
from .explain import path_or_failure
from .methods import METHODS
from .plain import plain_path
from .ranges import Range
from .request import Request, as_network


def solve(
    network: Network | Any,
    source: Hashable,
    target: Hashable,
    max_delay: Bound | None = None,
    *,
    method: str = "exact",
    k: int | None = None,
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
    """Find the cheapest path from `source` to `target` whose delay is at most `max_delay`.

    Args:
        network: A `Network` or a view, or a graph of networkx, igraph or rustworkx.
        max_delay: The inclusive bound, in the network's own unit. Where that unit is known, this
            and any other bound may be a duration, or text such as "5min".
        method: The algorithm. "exact" proves its answer, and is usually the fastest too. The others
            are "kbfm", "guided-kbfm", "bfm", "bfm-async", "full-bfm", "lhwhm", "larac", "cbf",
            "hassin", "dp-delay" and "dp-cost".
        k: The labels that "kbfm" and "guided-kbfm" keep at each node, 5 by default.
        limits: Bounds on the totals of other attributes, such as `{"hops": 8, "loss": 0.001}`.
            A pair such as `(3, 8)` gives the least and the most, with None for either.
        min_delay: The least delay, inclusive.
        via: Nodes to pass, in this order. The path still visits no node twice.
        revisit: Let a node recur, though not within one leg from a waypoint to the next.
        windows: For some nodes, when a path may be there if it goes there, as `{"x": (10, 15)}`.
            A path leaves at time 0, or when the source's window opens. It waits where it is early,
            and may not be late. Its `delay` is then the time at the target.
        gap: Stop once the path is proven to cost at most `1 + gap` times the optimum.
        time_limit: In seconds. When it runs out, the best path known is returned.
        memory_limit: In bytes, likewise. By default, a third of the memory available.
        cost, delay: The attributes, or functions, to use for this call. That builds the graph
            again, so for several calls use `Network.with_weights`.

    Raises:
        NoPathError: No path meets the limits.
        LimitError: Time or memory ran out before any path was known.
        UnknownNodeError: A node is not in the network.
        InputError: An argument is bad, or the method cannot honour it.

    Examples:
        >>> import boundpath as bp
        >>> rows = [("a", "b", 1, 4), ("b", "z", 1, 4), ("a", "z", 9, 1)]
        >>> net = bp.Network.from_edges(rows)
        >>> print(bp.solve(net, "a", "z"))
        a -> b -> z: cost 2, delay 8 (optimal)
        >>> print(bp.solve(net, "a", "z", max_delay=5))
        a -> z: cost 9, delay 1 (optimal)
    """
    budget, network = Budget(time_limit, memory_limit), as_network(network, cost, delay)
    bound_alone = limits is None and min_delay is None and via is None and windows is None
    defaults = k is None and gap is None and revisit is False and type(method) is str
    plain = bound_alone and defaults and method == "exact"
    if plain and (path := plain_path(network, source, target, max_delay, budget)) is not None:
        return path
    constraints = Constraints.parse(network, max_delay, limits, min_delay, via, revisit, windows)
    method, options = one_of(method, METHODS, "method"), Options.parse(k, gap, time_limit)
    ends = network._index.ends(source, target)
    return cheapest_path(Request(method, network, ends, constraints, options, budget))


def cheapest_path(request: Request, *arguments: Any) -> Path:
    """The answer to a request for one path, or the error that says why there is none."""
    return path_or_failure(request, *request.solve(*arguments))
