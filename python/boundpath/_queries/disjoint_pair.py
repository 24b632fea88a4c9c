"""A working path and a backup that cannot fail together."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any, Literal

from .. import _native
from .._base.budget import Budget
from .._base.checks import one_of
from .._data.bounds import Bound
from .._data.srlg import risk_groups
from .._interop.attributes import Weight
from .._network import Network
from .._network.scaled_graph import ScaledGraph
from .._results import Path
from .constraints import Constraints, Options
from .explain import no_pair
from .request import Request, as_network
from .rounding import by_cost_and_delay


def disjoint_pair(
    network: Network | Any,
    source: Hashable,
    target: Hashable,
    max_delay: Bound | None = None,
    disjoint: Literal["edge", "node", "srlg"] = "edge",
    *,
    limits: Mapping[str, Bound] | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    cost: Weight = None,
    delay: Weight = None,
) -> tuple[Path, Path]:
    """Two disjoint paths, each within the limits, of least total cost. The cheaper comes first.

    Of equally cheap pairs it has the least total delay. `optimal` and `gap` on either path are
    those of the pair, and the two `lower_bound`s add up to a bound on any pair's total cost. When
    time or memory runs out, the best pair known is returned.

    Args:
        disjoint: What the paths may not share besides an edge: nothing more ("edge"), a node other
            than the ends ("node"), or a group of the attribute "srlg" ("srlg"). The other
            arguments are those of `solve`.

    Raises:
        NoPathError: No such pair meets the limits.
        LimitError: Time or memory ran out before any pair was known.
    """
    budget, network = Budget(time_limit, memory_limit), as_network(network, cost, delay)
    constraints = Constraints.parse(network, max_delay, limits)
    one_of(disjoint, ("edge", "node", "srlg"), "disjoint")
    options, ends = Options.parse(None, gap, time_limit), network._index.ends(source, target)
    request = Request("disjoint_pair", network, ends, constraints, options, budget)
    groups = risk_groups(network._parts, budget).native if disjoint == "srlg" else None
    scaled, answer = request.solve(disjoint == "node", groups)
    if answer.routes:
        budget.warn_if_unasked(answer.stopped, "this pair may not be the best")
        return _paths(request, scaled, answer)
    if answer.stopped:
        raise budget.error(answer.stopped, "any pair of paths was found")
    raise no_pair(request, disjoint, groups)


def _paths(request: Request, scaled: ScaledGraph, answer: _native.Answer) -> tuple[Path, Path]:
    """The pair's lower bound is shared out in proportion to the costs."""
    total = sum(route[2] for route in answer.routes)
    share = answer.lower_bound * answer.routes[0][2] // max(total, 1)
    paths = [
        request.path(scaled, answer, route, lower_bound)
        for route, lower_bound in zip(
            answer.routes, (share, answer.lower_bound - share), strict=True
        )
    ]
    if answer.lower_bound < total:
        paths = [replace(path, optimal=False) for path in paths]
    first, second = by_cost_and_delay(paths, scaled.metric("cost"))
    return first, second
