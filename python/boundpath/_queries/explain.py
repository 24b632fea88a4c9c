"""Why a query has no answer, and what would give it one."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace

from .. import _native
from .._data.weights import unit_of_total
from .._errors import BoundpathError, NoPathError
from .._network.scaled_graph import Route, ScaledGraph
from .._results import Path, show_amount, show_number
from .blame import Conflict
from .constraints import Constraints, Options
from .request import Request
from .rounding import solve_precisely

_ANY_COST = Options(gap=math.inf)
_MOST_SECONDS_ON_A_HINT = 1.0


def path_or_failure(request: Request, scaled: ScaledGraph, answer: _native.Answer) -> Path:
    """The answer's path, or the error that says why it has none."""
    routes = answer.routes
    if not routes:
        raise failure(request, answer)
    if answer.stopped:
        request.budget.warn_if_unasked(answer.stopped, "this path may not be the best")
    return request.checked_path(scaled, answer, routes[0], answer.lower_bound)


def failure(request: Request, answer: _native.Answer) -> BoundpathError:
    """The error for an answer without routes."""
    if answer.stopped:
        return request.budget.error(answer.stopped, "any path was found")
    return no_path(request)


def no_path(request: Request) -> NoPathError:
    """The error for a query that is proven to have no path."""
    between = _between(request)
    fastest = _lightest(request, request.network._scaled, "delay")
    if fastest is None:
        return NoPathError(f"there is no path {between}{_what_cut_it(request)}")
    least_delay, route = fastest
    conflict = Conflict(request, least_delay, route) if request.constraints.is_general else None
    if conflict is not None and not conflict.is_plain:
        message = f"no path {between} meets the limits: {conflict}"
        return NoPathError(message, reason="limits", least_delay=least_delay)
    in_force = _limits_in_force(request)
    least = {}
    for name in in_force:
        value = least_delay if name == "delay" else _least(request, request.network._scaled, name)
        metric = request.network._scaled.metric(name)
        if value is None:
            least[name] = float(metric.certain) if metric.probability else math.inf
        elif len(in_force) == 1 or _breaks(request, name, value):
            least[name] = value
    why = "; ".join(_advice(request, name, value) for name, value in least.items())
    why = why or f"those on {_listed(in_force)} can each be met, but not together"
    message = f"no path {between} meets the limits: {why}"
    return NoPathError(message, reason="limits", least_delay=least_delay, least=least)


def no_pair(
    request: Request, unshared: tuple[bool, _native.Groups | None], second: tuple[int, int] | None
) -> NoPathError:
    """The error for a query that is proven to have no disjoint pair.

    `unshared` says whether nodes may not be shared, and which groups. `second` has the second
    path's own ends.
    """
    scaled, (by_node, groups) = request.network._scaled, unshared
    sides = [replace(request, ends=ends) for ends in dict.fromkeys([request.ends, second]) if ends]
    least_delays, each_has_a_path = [], True
    for side in sides:
        least = _least(side, scaled, "delay")
        if least is None:
            return no_path(side)
        single = replace(side, method="exact", options=_ANY_COST).run(scaled)
        if not single.routes and not single.stopped:
            return no_path(side)
        least_delays.append(least)
        each_has_a_path &= bool(single.routes)
    least_delay, same_ends = max(least_delays), len(sides) == 1

    def has_pair_without_limits(scaled: ScaledGraph) -> bool | None:
        """None if that takes long to tell, as it can unless a flow settles it."""
        is_flow = same_ends and groups is None
        budget = request.budget.at_most(math.inf if is_flow else _MOST_SECONDS_ON_A_HINT)
        unconstrained = replace(
            request, constraints=Constraints(), options=_ANY_COST, budget=budget
        )
        answer = unconstrained.run(scaled, unshared, second)
        return None if answer.stopped and not answer.routes else bool(answer.routes)

    kinds = ["node"] * by_node + ["SRLG"] * (groups is not None) or ["edge"]
    between = " and ".join(map(_between, sides))
    message = f"there are no two {'- and '.join(kinds)}-disjoint paths {between}"
    in_force = _limits_in_force(request)
    unlimited = has_pair_without_limits(scaled) if in_force else False
    if unlimited is False:
        shared = ["a node"] * by_node + ["a group"] * (groups is not None) + ["an edge"]
        why = "there is a path, but no second one, since" if same_ends else "each has a path, but"
        message += f": {why} any two share {_listed(shared, 'or')}"
        whole = _unfiltered(scaled)
        if whole is not None and has_pair_without_limits(whole):
            message += "; without the view's filter there is a pair"
        return NoPathError(message, least_delay=least_delay)
    message += " within the limits"
    if each_has_a_path and same_ends:
        message += ": a path meets them, but there is no second one"
    elif each_has_a_path:
        message += ": each has a path that meets them, but no two are disjoint"
    if unlimited:
        options = ["max_delay" if name == "delay" else f"the limit on {name}" for name in in_force]
        message += f"; without them there is a pair, so raise {_listed(options, 'or')}"
    return NoPathError(message, reason="limits", least_delay=least_delay)


def _between(request: Request) -> str:
    source, target = request.network._index.names_of(request.ends)
    return f"from {source!r} to {target!r}"


def _listed(names: Iterable[str], conjunction: str = "and") -> str:
    *others, last = names
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def _limits_in_force(request: Request) -> list[str]:
    """An infinite limit on a resource still closes the edges where that resource is infinite."""
    bounds = request.constraints.upper_bounds
    return [name for name, limit in bounds.items() if name != "delay" or limit < math.inf]


def _breaks(request: Request, name: str, value: float) -> bool:
    limit = request.constraints.upper_bounds[name]
    return value > limit * (1 + request.network._scaled.metric(name).slack) if limit else value > 0


def _advice(request: Request, name: str, least: float) -> str:
    metric = request.network._scaled.metric(name)
    if least == (metric.certain if metric.probability else math.inf):
        return f"every path has an edge whose {name} is {show_number(least)}, which closes it"
    unit = unit_of_total(request.network._parts, name)
    unit = f" {unit}" if unit else ""
    return (
        f"the least {name} is {_enough(request, name, least)}{unit}, so raise "
        f"{'max_delay' if name == 'delay' else 'its limit'} "
        f"from {show_number(request.constraints.upper_bounds[name])}{unit} to that"
    )


def _enough(request: Request, name: str, least: float) -> str:
    """Short if that is no less, since the reader will type it in as the limit."""
    short = show_amount(least, up=True)
    metric = request.network._scaled.metric(name)
    return short if metric.integer or float(short) >= least * (1 - 2.0**-52) else repr(least)


def _least(request: Request, scaled: ScaledGraph, name: str) -> float | None:
    lightest = _lightest(request, scaled, name)
    return None if lightest is None else lightest[0]


def _lightest(request: Request, scaled: ScaledGraph, name: str) -> tuple[float, Route] | None:
    def solver(scaled: ScaledGraph) -> _native.Answer:
        units = scaled.metric(name).units
        return _native.least(scaled.graph, request.ends, units, request.budget.left())

    scaled, answer = solve_precisely(scaled, solver, Constraints(), objective=name)
    if answer.stopped:
        raise request.budget.error(answer.stopped, "any path was found")
    routes = answer.routes
    return (scaled.metric(name).total(routes[0][1]), routes[0]) if routes else None


def _unfiltered(scaled: ScaledGraph) -> ScaledGraph | None:
    """None if there is no filter."""
    parts = scaled.parts
    if parts.excluded_edges is None and parts.no_transit is None:
        return None
    return scaled.filtered(replace(parts, excluded_edges=None, no_transit=None))


def _what_cut_it(request: Request) -> str:
    parts = request.network._scaled.parts
    if parts.excluded_nodes is not None:
        ends = zip(("source", "target"), request.ends, strict=True)
        if gone := [f"the {role}" for role, node in ends if parts.excluded_nodes[node]]:
            return f": the view's filter excludes {_listed(gone)}"
    whole = _unfiltered(request.network._scaled)
    if whole is None:
        return ""
    if _least(request, whole, "delay") is None:
        return ", even without the view's filter"
    return ": the view's filter cuts the target off, and without it there is one"
