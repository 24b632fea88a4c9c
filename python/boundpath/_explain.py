"""Why a query has no path, and what would give it one."""

from __future__ import annotations

from dataclasses import replace

from . import _native
from ._engine import Engine
from ._errors import BoundpathError, NoPathError
from ._request import Request
from ._results import show_number


def failure(request: Request, answer: _native.Answer) -> BoundpathError:
    """The error for an answer without routes."""
    if answer.stopped:
        return request.budget.error(answer.stopped, "any path was found")
    return no_path(request)


def no_path(request: Request) -> NoPathError:
    """The error for a query that is proven to have no path."""
    source, target = request.network._index.names_of((request.source, request.target))
    between = f"from {source!r} to {target!r}"
    least_delay = _least(request, request.engine, "delay")
    if least_delay is None:
        return NoPathError(f"there is no path {between}{_what_cut_it(request)}")
    least = {}
    for name, limit in request.limits.items():
        value = least_delay if name == "delay" else _least(request, request.engine, name)
        metric = request.engine.metric(name)
        if value is None or metric.bound(value) > metric.bound(limit) or len(request.limits) == 1:
            least[name] = float("inf") if value is None else value
    if least:
        why = "; ".join(
            f"the least {name} is {show_number(value)}, so raise "
            f"{'max_delay' if name == 'delay' else 'its limit'} "
            f"from {show_number(request.limits[name])} to that"
            for name, value in least.items()
        )
    else:
        why = f"those on {' and '.join(request.limits)} can each be met, but not together"
    message = f"no path {between} meets the limits: {why}"
    return NoPathError(message, reason="limits", least_delay=least_delay, least=least)


def _least(request: Request, engine: Engine, name: str) -> float | None:
    def solver(engine: Engine) -> _native.Answer:
        units = engine.metric(name).units
        return _native.least(
            engine.graph, request.source, request.target, units, request.budget.left()
        )

    engine, answer = engine.precisely(solver, {}, objective=name)
    if answer.stopped:
        raise request.budget.error(answer.stopped, "any path was found")
    return engine.metric(name).total(answer.routes[0][1]) if answer.routes else None


def _what_cut_it(request: Request) -> str:
    parts = request.engine.parts
    if parts.excluded_edges is None and parts.no_transit is None:
        return ""
    whole = request.engine.filtered(replace(parts, excluded_edges=None, no_transit=None))
    if _least(request, whole, "delay") is None:
        return ", even without the view's filter"
    return ": the view's filter cuts the target off, and without it there is one"
