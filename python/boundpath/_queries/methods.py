"""The methods of `solve`, and the options that each honours."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from .. import _native
from .._errors import LimitError
from .._network.metric import PRECISION
from .._network.scaled_graph import Engine
from .constraints import further_limits
from .request import Request

DEFAULT_K = 5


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
    if len(request.limits) > 1:
        further = further_limits(request, engine)
        return _native.limited(engine.graph, query, further, options.gap_for(engine), allowance)
    return _native.exact(engine.graph, query, options.gap_for(engine), allowance)


def _kbfm(engine: Engine, request: Request, options: Options) -> _native.Answer:
    k = options.k or DEFAULT_K
    return _native.kbfm(engine.graph, request.query(engine), k, request.budget.left())


def _guided_kbfm(engine: Engine, request: Request, options: Options) -> _native.Answer:
    adaptive = options.gap is not None or options.time_limit is not None
    k, gap = options.k or DEFAULT_K, options.gap_for(engine) if adaptive else None
    return _native.guided_kbfm(engine.graph, request.query(engine), k, gap, request.budget.left())


def _plain(name: str, engine: Engine, request: Request, _: Options) -> _native.Answer:
    return _native.plain_method(engine.graph, request.query(engine), name, request.budget.left())


def _dynamic_program(metric: str, engine: Engine, request: Request, _: Options) -> _native.Answer:
    name, allowance = f"dp-{metric}", request.budget.left()
    answer, refused = _native.dynamic_program(engine.graph, request.query(engine), name, allowance)
    if refused:
        rows, size = refused
        raise LimitError(
            f"the table of {name!r} would take {_show_bytes(size)}, which does not fit in the "
            f"memory allowed: {request.network.node_count:,} nodes by {rows:,} rows, one for each "
            f'step of {engine.metric(metric).value(1):g} in {metric}. Use method="exact", which '
            "gives the same answer without a table"
        )
    return answer


def _show_bytes(size: int) -> str:
    power = min(max(size.bit_length() - 1, 0) // 10, 4)
    return f"{size / 1024**power:,.1f} {' KMGT'[power]}iB" if power else f"{size} bytes"


METHODS = {
    "exact": Method(_exact, frozenset({"gap", "limits"})),
    "kbfm": Method(_kbfm, frozenset({"k"})),
    "guided-kbfm": Method(_guided_kbfm, frozenset({"k", "gap"})),
    "bfm": Method(partial(_plain, "bfm")),
    "bfm-async": Method(partial(_plain, "bfm-async")),
    "lhwhm": Method(partial(_plain, "lhwhm")),
    "larac": Method(partial(_plain, "larac")),
    "full-bfm": Method(partial(_plain, "full-bfm")),
    "dp-delay": Method(partial(_dynamic_program, "delay")),
    "dp-cost": Method(partial(_dynamic_program, "cost")),
}
