"""Every solver, the constraints and options that it honours, and the choice among them."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from .. import _native
from .._errors import InputError, LimitError
from .constraints import Constraints, Instance, Options

DEFAULT_K = 5
_DEFAULT_FOR_HASSIN = Options(gap=0.1)
PULSES_FIRST = True
"""Tests turn this off, so that the general solver treats small queries as it does large ones."""
DECLARED = ("k", "gap", *Constraints._fields[1:])
"""What a solver must declare before it is given it."""
_NOTHING = (None,) * len(DECLARED)


class Solver(NamedTuple):
    honours: set[str]
    """Of `DECLARED`."""
    run: Callable[..., Any]
    """From an `Instance`, and any arguments of its own call, to the core's answer."""
    needs: str | None = None
    """What must be asked for, if it is of no use otherwise."""


def choose(name: str, constraints: Constraints, options: Options) -> Solver:
    """The first solver of a method or a call that honours all that was asked."""
    if options[:2] + constraints[1:] == _NOTHING:
        return SOLVERS[name][0]
    wanted = asked(constraints, options)
    if solver := first_to_honour(name, wanted):
        return solver
    refused = [one for one in wanted if not first_to_honour(name, [one])][:1] or wanted
    cause = f"{name!r} cannot honour {' with '.join(refused)}"
    if "negative_cycles" in refused:
        cause += " (the costs around some cycle add up to less than zero)"
    able = ", ".join(repr(one) for one in METHODS if first_to_honour(one, refused)) or "none"
    raise InputError(f"the method {cause}; these can: {able}" if name in METHODS else cause)


def asked(constraints: Constraints, options: Options) -> list[str]:
    given = zip(DECLARED, options[:2] + constraints[1:], strict=True)
    return [name for name, value in given if value is not None]


def first_to_honour(name: str, wanted: list[str]) -> Solver | None:
    for solver in SOLVERS[name]:
        if solver.honours.issuperset(wanted) and (not solver.needs or solver.needs in wanted):
            return solver
    return None


def _kbfm(q: Instance) -> _native.Answer:
    return _native.kbfm(q.graph, q.query, q.options.k or DEFAULT_K, q.allowance)


def _guided_kbfm(q: Instance) -> _native.Answer:
    gap = None if q.options.gap is None and q.options.time_limit is None else q.gap
    return _native.guided_kbfm(q.graph, q.query, q.options.k or DEFAULT_K, gap, q.allowance)


def _hassin(q: Instance) -> _native.Answer:
    gap = _DEFAULT_FOR_HASSIN.gap_for(q.scaled) if q.options.gap is None else q.gap
    return _native.hassin(q.graph, q.query, gap, q.allowance)


def _plain(name: str, q: Instance) -> _native.Answer:
    return _native.plain_method(q.graph, q.query, name, q.allowance)


def _dynamic_program(metric: str, q: Instance) -> _native.Answer:
    name, scaled = f"dp-{metric}", q.scaled
    answer, refused = _native.dynamic_program(q.graph, q.query, name, q.allowance)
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


def _csp(q: Instance) -> _native.Answer:
    return _native.csp(q.graph, q.query, q.gap, q.allowance)


def _rcsp(q: Instance) -> _native.Answer:
    return _native.rcsp(q.graph, q.query, q.resources, q.gap, q.allowance)


def _loop_free(q: Instance) -> _native.Elementary:
    return _native.Elementary(q.graph, q.query, q.resources, q.windows, q.allowance)


def _elementary(q: Instance) -> _native.Answer:
    if q.query[0] == q.query[1]:  # The path has no edge, where this solver would look for a tour.
        return _general(q)
    cost, start = q.scaled.metrics["cost"], time.perf_counter()
    assert cost.signed is not None
    model = _loop_free(q)
    left = q.allowance._replace(seconds=max(q.allowance.seconds - (time.perf_counter() - start), 0))
    return model.solve((cost.signed, None, not cost.exact), (2**62, 1, True, q.gap), left)


def _general_paths(q: Instance, count: int) -> _native.Listing:
    signed = q.scaled.metric("cost").signed if q.scaled.negative_cycles else None
    further = q.min_delay, q.lower_limits, q.via, q.revisit, q.windows, signed
    search = count, q.gap, PULSES_FIRST
    return _native.general_paths(q.graph, q.query, q.resources, further, search, q.allowance)


def _general(q: Instance) -> _native.Answer:
    return _general_paths(q, 1).part(0, 1)


def _pareto(q: Instance) -> _native.Listing:
    return _native.pareto_front(q.graph, q.query, q.resources, q.allowance)


def _k_shortest(q: Instance, count: int) -> _native.Listing:
    return _native.best_paths(q.graph, q.query, q.resources, count, q.allowance)


def _pair(
    q: Instance, unshared: tuple[bool, _native.Groups | None], second: tuple[int, int] | None
) -> _native.Answer:
    return _native.disjoint_pair(
        q.graph, q.query, q.resources, unshared, second, q.gap, q.allowance
    )


def _one_to_many(q: Instance) -> Any:
    return _native.one_to_many(q.graph, q.query[0], q.query[2], q.allowance)


_PLAIN = ("bfm", "bfm-async", "lhwhm", "larac", "full-bfm", "cbf")
_FURTHER = {"min_delay", "lower_limits", "via", "revisit", "windows"}
_EVERY_CONSTRAINT = {"limits", *_FURTHER, "negative_cycles"}

METHODS = {
    "exact": [
        Solver({"gap"}, _csp),
        Solver({"gap", "limits"}, _rcsp),
        Solver({"gap", "limits", "windows", "negative_cycles"}, _elementary, "negative_cycles"),
        Solver({"gap", *_EVERY_CONSTRAINT}, _general),
    ],
    "kbfm": [Solver({"k"}, _kbfm)],
    "guided-kbfm": [Solver({"k", "gap"}, _guided_kbfm)],
    **{name: [Solver(set(), partial(_plain, name))] for name in _PLAIN},
    "dp-delay": [Solver(set(), partial(_dynamic_program, "delay"))],
    "dp-cost": [Solver(set(), partial(_dynamic_program, "cost"))],
    "hassin": [Solver({"gap"}, _hassin)],
}
"""The methods of `solve` and `solve_many`, each with its solvers from the fastest on."""

SOLVERS = {
    **METHODS,
    "pareto_front": [Solver({"limits"}, _pareto)],
    "best_paths": [Solver({"limits"}, _k_shortest), Solver(_EVERY_CONSTRAINT, _general_paths)],
    "disjoint_pair": [Solver({"gap", "limits"}, _pair)],
    # Whole columns of "exact" queries. What this does not declare is solved query by query.
    "batch": [Solver({"gap"}, _native.batch)],
    # The steps of a placement, between which its linear programs are solved.
    "place": [Solver({"gap", "limits"}, _native.Placement)],
    "Pricer": [Solver({"limits", "windows", "negative_cycles"}, _loop_free)],
    "solve_from": [Solver(set(), _one_to_many)],
    # Its rounds run on a cluster, which this layer knows nothing of.
    "distributed.solve": [Solver({"k"}, lambda q, on_hosts: on_hosts(q, q.options.k))],
}
