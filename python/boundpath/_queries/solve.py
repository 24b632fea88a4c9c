"""The cheapest path between two nodes."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

from .._base.budget import Budget
from .._base.checks import non_negative, one_of, positive_count
from .._errors import InputError
from .._network import Network
from .._results import Path
from .explain import failure
from .methods import METHODS, Options
from .request import Request, as_network, checked_limits


def solve(
    network: Network | Any,
    source: Hashable,
    target: Hashable,
    max_delay: float | None = None,
    *,
    method: str = "exact",
    k: int | None = None,
    limits: Mapping[str, float] | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    cost: str | None = None,
    delay: str | None = None,
) -> Path:
    """The cheapest path from `source` to `target` whose delay is at most `max_delay`.

    Args:
        network: A `Network`, or a networkx graph.
        max_delay: The inclusive bound. None and infinity mean no bound.
        method: The algorithm. "exact" proves its answer, and is usually the fastest too.
        k: The labels that "kbfm" and "guided-kbfm" keep at each node.
        limits: Further bounds by the name of an attribute, such as `{"hops": 8}`.
        gap: Stop once the path is proven to cost at most `1 + gap` times the optimum.
        time_limit: In seconds. When it runs out, the best path known is returned.
        memory_limit: In bytes, likewise. By default a third of what the process may still take.
        cost: The attribute to take as the cost, as `delay` is for the delay.

    Raises:
        NoPathError: No path meets the limits.
        LimitError: Time or memory ran out before any path was known.
        UnknownNodeError, InputError: A bad argument, or one that the method cannot honour.
    """
    budget = Budget(time_limit, memory_limit)
    bounds = checked_limits(max_delay, limits)
    options = checked_options(method, k, gap, time_limit, len(bounds) > 1)
    request = Request(as_network(network, cost, delay), source, target, bounds, budget)
    return answer_request(request, method, options)


def checked_options(
    method: str, k: Any, gap: Any, time_limit: float | None, limited: bool
) -> Options:
    honours = METHODS[one_of(method, METHODS, "method")].honours
    for option, given in (("k", k is not None), ("gap", gap is not None), ("limits", limited)):
        if given and option not in honours:
            able = ", ".join(repr(name) for name in METHODS if option in METHODS[name].honours)
            raise InputError(f"the method {method!r} cannot honour {option}; these can: {able}")
    return Options(
        None if k is None else positive_count(k, "k"),
        None if gap is None else non_negative(gap, "gap"),
        time_limit,
    )


def answer_request(request: Request, method: str, options: Options) -> Path:
    run = METHODS[method].run
    engine, answer = request.run(lambda engine: run(engine, request, options))
    if not answer.routes:
        raise failure(request, answer)
    request.budget.warn_if_unasked(answer.stopped, "this path may not be the best")
    return request.path(engine, answer, answer.routes[0], answer.lower_bound)
