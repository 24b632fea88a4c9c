"""The commonest query, with as few Python calls as it can take.

It has a delay bound and nothing else, on costs and delays whose units are exact. On a small network
the general way, through `Constraints` and `Request`, takes three times as long as the search.
"""

from __future__ import annotations

import math
from collections.abc import Hashable

from .. import _native
from .._base.budget import Budget
from .._network import Network
from .._results import Figures, Path
from .constraints import Constraints, Options
from .explain import path_or_failure
from .request import Request


def plain_path(
    network: Network, source: Hashable, target: Hashable, max_delay: object, budget: Budget
) -> Path | None:
    """What `solve` answers. None, before any search, if the query is not of that kind."""
    scaled, index = network._built, network._index
    if max_delay is None:
        max_delay = math.inf
    if not (type(max_delay) is int or type(max_delay) is float) or not max_delay >= 0:
        return None
    if scaled is None or not scaled.plain:
        return None
    cost, delay, ends = scaled.metrics["cost"], scaled.metrics["delay"], index.ends(source, target)
    answer = _native.csp(scaled.graph, (*ends, delay.bound(max_delay)), 0.0, budget.left())
    if answer.stopped or not (routes := answer.routes):
        request = Request("exact", network, ends, Constraints(max_delay), Options(), budget)
        return path_or_failure(request, scaled, answer)
    nodes, edges, cost_units, delay_units = routes[0]
    path, spent, taken = object.__new__(Path), cost.value(cost_units), delay.value(delay_units)
    vars(path).update(
        nodes=index.names_of(nodes),
        edges=tuple(edges),
        cost=spent,
        delay=taken,
        totals=Figures({"delay": taken}),
        lower_bound=spent,
        optimal=True,
        stats=Figures({"labels": answer.labels, "sweeps": 0, "seconds": budget.elapsed}),
        _units=scaled.parts.units or None,
    )
    return path
