"""The limits of a query besides its delay bound, as the core takes them."""

from __future__ import annotations

from .._base.parts import Array
from .._network.scaled_graph import Engine
from .request import Request


def further_limits(request: Request, engine: Engine) -> list[tuple[Array, int]]:
    """The weights of each limited metric and its bound, in the units of `engine`."""
    return [
        (engine.metric(name).units, engine.metric(name).bound(limit))
        for name, limit in request.limits.items()
        if name != "delay"
    ]
