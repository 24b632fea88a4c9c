"""Every trade-off between cost and delay."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

from .._base.budget import Budget
from .._data.bounds import Bound
from .._interop.attributes import Weight
from .._network import Network
from .._results import Path
from .constraints import Constraints, Options
from .lister import Lister
from .request import Request, as_network
from .rounding import clearly_less


def pareto_front(
    network: Network | Any,
    source: Hashable,
    target: Hashable,
    max_delay: Bound | None = None,
    *,
    limits: Mapping[str, Bound] | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    cost: Weight = None,
    delay: Weight = None,
) -> list[Path]:
    """List one path for each pair of cost and delay that no path within the limits beats in both.

    The cheapest comes first and the fastest last. Each is the answer of `solve` with its own delay
    as the bound, which is what its `optimal` and `lower_bound` refer to. The arguments are those
    of `solve`.

    Raises:
        NoPathError: No path meets the limits.
        LimitError: Time or memory ran out. A part of the front is never returned.

    Examples:
        >>> import boundpath as bp
        >>> rows = [("a", "b", 1, 4), ("b", "z", 1, 4), ("a", "z", 9, 1)]
        >>> net = bp.Network.from_edges(rows)
        >>> [(path.cost, path.delay) for path in bp.pareto_front(net, "a", "z")]
        [(2, 8), (9, 1)]
    """
    budget, network = Budget(time_limit, memory_limit), as_network(network, cost, delay)
    constraints = Constraints.parse(network, max_delay, limits)
    ends = network._index.ends(source, target)
    request = Request("pareto_front", network, ends, constraints, Options(), budget)
    front: list[Path] = []
    # A path that was on the front in the core's units may be beaten in its true totals.
    for path in Lister(request, "the front was complete").paths():
        if not front or clearly_less(network._scaled.metric("delay"), path.delay, front[-1].delay):
            front.append(path)
    return front
