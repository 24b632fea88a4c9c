"""Every solver, the constraints and options that it honours, and the choice among them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from .. import _native
from .._base.budget import Budget
from .._base.checks import non_negative, one_of, positive_count
from .._errors import InputError, LimitError
from .._network.metric import PRECISION
from .._network.scaled_graph import ScaledGraph
from .constraints import Constraints, Instance

DEFAULT_K = 5


class Options(NamedTuple):
    """How to search. Each is checked, and None where the caller gave none."""

    k: int | None = None
    gap: float | None = None
    time_limit: float | None = None

    @classmethod
    def parse(cls, k: Any, gap: Any, time_limit: float | None) -> Options:
        k = None if k is None else positive_count(k, "k")
        return cls(k, None if gap is None else non_negative(gap, "gap"), time_limit)

    def gap_for(self, scaled: ScaledGraph) -> float:
        """The gap to prove in units, so that the caller's holds for the true costs."""
        if not self.gap:
            return 0.0
        margin = 0 if scaled.metric("cost").exact else 2 * PRECISION
        return max(min(self.gap, 1e300) - margin, 0.0)


class Solver(NamedTuple):
    run: Callable[..., Any]
    """From an `Instance`, the `Options`, a `Budget` and any arguments of its own to an answer."""
    honours: frozenset[str]
    """Fields of `Constraints`, and of the options "k" and "gap"."""


def choose(name: str, constraints: Constraints, options: Options) -> Solver:
    """The first solver of a method or a call that honours all that was asked."""
    wanted = asked(constraints, options)
    for solver in SOLVERS[name]:
        if solver.honours.issuperset(wanted):
            return solver
    refused = [one for one in wanted if not honours(name, [one])][:1] or wanted
    what = " with ".join(refused)
    if name not in METHODS:
        raise InputError(f"{name} cannot honour {what}")
    able = ", ".join(repr(method) for method in METHODS if honours(method, refused))
    raise InputError(f"the method {name!r} cannot honour {what}; these can: {able or 'none'}")


def asked(constraints: Constraints, options: Options) -> list[str]:
    """The names of what a solver must declare to be chosen."""
    given = (options.k, options.gap, *constraints[1:])
    if given == _NOTHING:
        return []
    return [name for name, value in zip(DECLARED, given, strict=True) if value is not None]


def honours(name: str, wanted: list[str]) -> bool:
    return any(solver.honours.issuperset(wanted) for solver in SOLVERS[name])


def checked_method(method: object) -> str:
    return one_of(method, METHODS, "method")


def _csp(instance: Instance, options: Options, budget: Budget) -> _native.Answer:
    scaled = instance.scaled
    return _native.exact(scaled.graph, instance.query, options.gap_for(scaled), budget.left())


def _rcsp(instance: Instance, options: Options, budget: Budget) -> _native.Answer:
    graph, gap = instance.scaled.graph, options.gap_for(instance.scaled)
    return _native.limited(graph, instance.query, instance.resources, gap, budget.left())


def _kbfm(instance: Instance, options: Options, budget: Budget) -> _native.Answer:
    k = options.k or DEFAULT_K
    return _native.kbfm(instance.scaled.graph, instance.query, k, budget.left())


def _guided_kbfm(instance: Instance, options: Options, budget: Budget) -> _native.Answer:
    adaptive = options.gap is not None or options.time_limit is not None
    k, gap = options.k or DEFAULT_K, options.gap_for(instance.scaled) if adaptive else None
    return _native.guided_kbfm(instance.scaled.graph, instance.query, k, gap, budget.left())


def _plain(name: str, instance: Instance, _: Options, budget: Budget) -> _native.Answer:
    return _native.plain_method(instance.scaled.graph, instance.query, name, budget.left())


def _dynamic_program(metric: str, instance: Instance, _: Options, budget: Budget) -> _native.Answer:
    name, scaled = f"dp-{metric}", instance.scaled
    answer, refused = _native.dynamic_program(scaled.graph, instance.query, name, budget.left())
    if refused:
        rows, size = refused
        raise LimitError(
            f"the table of {name!r} would take {_show_bytes(size)}, which does not fit in the "
            f"memory allowed: {len(scaled.parts.nodes):,} nodes by {rows:,} rows, one for each "
            f'step of {scaled.metric(metric).value(1):g} in {metric}. Use method="exact", which '
            "gives the same answer without a table"
        )
    return answer


def _show_bytes(size: int) -> str:
    power = min(max(size.bit_length() - 1, 0) // 10, 4)
    return f"{size / 1024**power:,.1f} {' KMGT'[power]}iB" if power else f"{size} bytes"


def _pareto(instance: Instance, _: Options, budget: Budget) -> _native.Listing:
    graph = instance.scaled.graph
    return _native.pareto_front(graph, instance.query, instance.resources, budget.left())


def _k_shortest(instance: Instance, _: Options, budget: Budget, count: int) -> _native.Listing:
    graph = instance.scaled.graph
    return _native.best_paths(graph, instance.query, instance.resources, count, budget.left())


def _disjoint_pair(
    instance: Instance, options: Options, budget: Budget, disjoint: str, groups: Any
) -> _native.Answer:
    graph, gap = instance.scaled.graph, options.gap_for(instance.scaled)
    return _native.disjoint_pair(
        graph, instance.query, instance.resources, disjoint == "node", groups, gap, budget.left()
    )


def _one_to_many(instance: Instance, _: Options, budget: Budget) -> Any:
    source, _target, max_delay = instance.query
    return _native.fan(instance.scaled.graph, source, max_delay, budget.left())


def _partitioned(instance: Instance, options: Options, _: Budget, on_hosts: Any) -> Any:
    """The rounds run on a cluster, which this layer knows nothing of."""
    return on_hosts(instance, options.k or DEFAULT_K)


def _solver(run: Callable[..., Any], *honoured: str) -> Solver:
    return Solver(run, frozenset(honoured))


DECLARED = ("k", "gap", *Constraints._fields[1:])
_NOTHING = (None,) * len(DECLARED)

METHODS = {
    "exact": [_solver(_csp, "gap"), _solver(_rcsp, "gap", "limits")],
    "kbfm": [_solver(_kbfm, "k")],
    "guided-kbfm": [_solver(_guided_kbfm, "k", "gap")],
    **{
        name: [_solver(partial(_plain, name))]
        for name in ("bfm", "bfm-async", "lhwhm", "larac", "full-bfm")
    },
    "dp-delay": [_solver(partial(_dynamic_program, "delay"))],
    "dp-cost": [_solver(partial(_dynamic_program, "cost"))],
}
"""The methods of `solve` and `solve_many`, each with its solvers from the fastest on."""

SOLVERS = {
    **METHODS,
    "pareto_front": [_solver(_pareto, "limits")],
    "best_paths": [_solver(_k_shortest, "limits")],
    "disjoint_pair": [_solver(_disjoint_pair, "gap", "limits")],
    "solve_from": [_solver(_one_to_many)],
    "distributed.solve": [_solver(_partitioned, "k")],
}

SHARED_BATCH = _solver(_native.batch, "gap")
"""Takes whole columns of "exact" queries. What it does not declare is solved query by query."""
