"""The few cheapest loop-free paths."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from .._base.budget import Budget
from .._base.checks import positive_count
from .._data.bounds import Bound
from .._interop.attributes import Weight
from .._network import Network
from .._results import Path
from .constraints import Constraints, Options
from .lister import Lister
from .ranges import Range
from .request import Request, as_network


def best_paths(
    network: Network | Any,
    source: Hashable,
    target: Hashable,
    max_delay: Bound | None = None,
    count: int = 10,
    *,
    limits: Mapping[str, Bound | Range] | None = None,
    min_delay: Bound | None = None,
    via: Sequence[Hashable] | None = None,
    revisit: bool = False,
    windows: Mapping[Any, Range] | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    cost: Weight = None,
    delay: Weight = None,
) -> list[Path]:
    """List the `count` cheapest loop-free paths within the limits, by cost and then by delay.

    There are fewer only if no more exist. Paths that differ in a parallel edge are distinct. Each
    is the cheapest of those not listed before it, which is what its `optimal` and `lower_bound`
    refer to. The other arguments are those of `solve`.

    Raises:
        NoPathError: No path meets the limits.
        LimitError: Time or memory ran out. A list that was cut short is never returned.

    Examples:
        >>> import boundpath as bp
        >>> rows = [("a", "b", 1, 4), ("b", "z", 1, 4), ("a", "z", 9, 1)]
        >>> net = bp.Network.from_edges(rows)
        >>> [path.nodes for path in bp.best_paths(net, "a", "z", max_delay=10, count=3)]
        [('a', 'b', 'z'), ('a', 'z')]
    """
    budget, network = Budget(time_limit, memory_limit), as_network(network, cost, delay)
    constraints = Constraints.parse(network, max_delay, limits, min_delay, via, revisit, windows)
    count, ends = positive_count(count, "count"), network._index.ends(source, target)
    request = Request("best_paths", network, ends, constraints, Options(), budget)
    return Lister(request, "the list of paths was complete", count).paths()[:count]
