"""The methods of `solve`, and the options that each honours."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from . import _native
from ._engine import Engine
from ._metric import PRECISION
from ._request import Request


class Options(NamedTuple):
    """Checked, and None where the caller gave none."""

    k: int | None
    gap: float | None
    time_limit: float | None

    def gap_for(self, engine: Engine) -> float:
        """The gap to prove in units, so that the caller's holds for the true costs."""
        margin = 0 if engine.metric("cost").exact else 2 * PRECISION
        return max(min(self.gap or 0, 1e300) - margin, 0.0)


class Method(NamedTuple):
    run: Callable[[Engine, Request, Options], _native.Answer]
    honours: frozenset[str] = frozenset()
    """Of "k", "gap" and "limits"."""


def _exact(engine: Engine, request: Request, options: Options) -> _native.Answer:
    query, allowance = request.query(engine), request.budget.left()
    return _native.exact(engine.graph, query, options.gap_for(engine), allowance)


METHODS = {
    "exact": Method(_exact, frozenset({"gap"})),
}
