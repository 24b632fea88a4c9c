"""A working path and a backup that cannot fail together."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping
from dataclasses import replace
from typing import Any, Literal

from .. import _native
from .._base.budget import Budget
from .._base.checks import one_of
from .._data.bounds import Bound
from .._data.srlg import risk_groups
from .._errors import InputError
from .._interop.attributes import Weight
from .._network import Network
from .._network.scaled_graph import ScaledGraph
from .._results import Path
from .constraints import Constraints, Options
from .explain import no_pair
from .ranges import is_pair
from .request import Request, as_network
from .rounding import by_cost_and_delay

_Kind = Literal["edge", "node", "srlg"]


def disjoint_pair(
    network: Network | Any,
    source: Hashable,
    target: Hashable,
    max_delay: Bound | None = None,
    disjoint: _Kind | Collection[_Kind] = "edge",
    *,
    second: tuple[Hashable, Hashable] | None = None,
    limits: Mapping[str, Bound] | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    cost: Weight = None,
    delay: Weight = None,
) -> tuple[Path, Path]:
    """Two disjoint paths, each within the limits, of least total cost. The cheaper comes first.

    Of equally cheap pairs it has the least total delay. `optimal` and `gap` on either path are
    those of the pair, and their two lower bounds add up to a bound on any pair's total cost. When
    time or memory runs out, the best pair known is returned.

    The two are chosen together, since the best single path may block every partner. The other
    arguments are those of `solve`, and each limit holds for either path alone.

    Args:
        disjoint: What the paths may not share besides an edge: nothing more ("edge"), a node other
            than the ends ("node"), or a group of the attribute "srlg" ("srlg"). Several, such as
            `("node", "srlg")`, all hold at once.
        second: The second path's own source and target. The paths then come in the order asked.
            With "node", an end of one path may be shared only as an end of the other.

    Returns:
        The two paths.

    Raises:
        NoPathError: No such pair meets the limits. The message says what is in the way.
        LimitError: Time or memory ran out before any pair was known.
        InputError: `disjoint` names another kind, or "srlg" on a network without that attribute.

    Examples:
        >>> import boundpath as bp
        >>> links = [("a", "x", 1, 1), ("b", "x", 1, 1), ("x", "z", 1, 1), ("x", "z", 2, 1)]
        >>> net = bp.Network.from_edges([*links, ("b", "z", 9, 1)])
        >>> [path.nodes for path in bp.disjoint_pair(net, "b", "z")]
        [('b', 'x', 'z'), ('b', 'z')]
        >>> [path.nodes for path in bp.disjoint_pair(net, "a", "z", second=("b", "z"))]
        [('a', 'x', 'z'), ('b', 'x', 'z')]
        >>> [path.nodes for path in bp.disjoint_pair(net, "a", "z", 5, "node", second=("b", "z"))]
        [('a', 'x', 'z'), ('b', 'z')]
    """
    budget, network = Budget(time_limit, memory_limit), as_network(network, cost, delay)
    constraints = Constraints.parse(network, max_delay, limits)
    kinds, own_ends = _kinds(disjoint), _second_ends(network, second)
    options, ends = Options.parse(None, gap, time_limit), network._index.ends(source, target)
    request = Request("disjoint_pair", network, ends, constraints, options, budget)
    groups = risk_groups(network._parts, budget).native if "srlg" in kinds else None
    scaled, answer = request.solve(("node" in kinds, groups), own_ends)
    if answer.routes:
        budget.warn_if_unasked(answer.stopped, "this pair may not be the best")
        paths = _paths(request, scaled, answer)
        one, other = paths if own_ends else by_cost_and_delay(paths, scaled.metric("cost"))
        return one, other
    if answer.stopped:
        raise budget.error(answer.stopped, "any pair of paths was found")
    raise no_pair(request, ("node" in kinds, groups), own_ends)


def _kinds(disjoint: Any) -> set[str]:
    is_several = isinstance(disjoint, tuple | list | set | frozenset) and len(disjoint) > 0
    listed = disjoint if is_several else [disjoint]
    return {one_of(kind, ("edge", "node", "srlg"), "disjoint") for kind in listed}


def _second_ends(network: Network, second: Any) -> tuple[int, int] | None:
    if second is None:
        return None
    if not is_pair(second) or len(second) != 2:
        raise InputError(f"second must be a pair (source, target), not {second!r}")
    return network._index.ends(*second)


def _paths(request: Request, scaled: ScaledGraph, answer: _native.Answer) -> list[Path]:
    """The pair's lower bound is shared out in proportion to the costs."""
    total = sum(route[2] for route in answer.routes)
    share = answer.lower_bound * answer.routes[0][2] // max(total, 1)
    paths = [
        request.checked_path(scaled, answer, route, lower_bound)
        for route, lower_bound in zip(
            answer.routes, (share, answer.lower_bound - share), strict=True
        )
    ]
    if answer.lower_bound < total:
        paths = [replace(path, optimal=False) for path in paths]
    return paths
