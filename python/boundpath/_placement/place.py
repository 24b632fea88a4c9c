"""A whole traffic matrix, placed within capacities and delay bounds."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from .._base.budget import Budget, thread_count
from .._base.checks import non_negative
from .._base.columns import as_column
from .._base.parts import Array
from .._base.progress import reporter
from .._batch.local import Job, Queries, Rows
from .._batch.result import Batch
from .._batch.solve_many import _checked_queries
from .._errors import InputError
from .._network import Network
from .._network.metric import CLOSED, Metric
from .._queries.constraints import Constraints, Options
from .._queries.methods import choose
from .._queries.request import as_network
from .plan import Plan
from .price_and_dive import STEPS
from .problem import INTERRUPTED, MEMORY_LIMIT, PLACED, STATUSES, Problem, Solution
from .program import import_highs
from .volumes import Volumes, checked_capacities, checked_volumes

_NOISE_IN_A_SUM = 2.0**-46


def place(
    network: Network | Any,
    sources: Any,
    targets: Any,
    volumes: Any,
    max_delay: Any = None,
    capacity: Any = "bandwidth",
    limits: Mapping[str, float] | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    *,
    delay_factor: float | None = None,
    max_utilization: float = 1,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[int, int], object] = False,
    cost: str | None = None,
    delay: str | None = None,
) -> Plan:
    """Give each demand one path, within its limits and the capacities of the links.

    It rejects as little volume as it can, and then makes the sum of volume times cost small. The
    problem is NP-hard, so the plan comes with `rejected_bound`, which no placement can beat. A
    capacity is never exceeded. Unless a limit runs out, the same call gives the same plan.

    It needs the `highs` extra. Another release of HiGHS may give another plan.

    Args:
        network: A network or a view. Each direction of an undirected edge has the whole capacity.
        sources: A node for each demand, or one for all. `read_demands` reads these and the next
            three arguments from a table.
        targets: A node for each demand, or one for all.
        volumes: A number for each demand, or one for all, in the unit of the capacities.
        max_delay: An inclusive bound for each demand, or one for all.
        capacity: The name of an attribute, a number for each edge, or one for all. It may be
            infinite.
        limits: Upper bounds on every path's totals, as in `solve`.
        gap: Stop once the volume rejected is proven to be within this share *of the total volume*
            of the least possible. The cost is then not improved further. The search may also end
            without reaching it, so see the plan's own `gap`.
        time_limit: Seconds. When it or `memory_limit` runs out, the best plan so far is returned.
        delay_factor: Bounds each demand's delay by this many times the least between its ends,
            and by `max_delay` too.
        max_utilization: The share of each capacity that may be used. The rest is left for
            `failures`.
        memory_limit: Bytes. HiGHS's part of them is estimated.
        threads: By default, one for each core that the process may use.
        progress: True draws a bar on standard error. A function is called with the steps done and
            their total.
        cost: The attribute to use as the cost, for this call.
        delay: The attribute to use as the delay, for this call.

    Returns:
        A `Plan`. A demand that cannot be placed is rejected there, and is no error.

    Raises:
        InputError: A volume, capacity, bound or option is not valid.
        UnknownNodeError: A source or target is not in the network.
        KeyboardInterrupt: On Ctrl-C. Its attribute `plan` is the best plan so far, or None.

    Examples:
        Taken one at a time, the first demand would use the link that the second needs.

        >>> import boundpath as bp
        >>> links = [("a", "b", 1, 1), ("a", "c", 2, 5), ("c", "b", 2, 5)]
        >>> net = bp.Network.from_edges(links, bandwidth=[10, 10, 10])
        >>> plan = bp.place(net, "a", "b", volumes=[9, 6], max_delay=[20, 5])
        >>> [path.nodes for path in plan]
        [('a', 'c', 'b'), ('a', 'b')]
        >>> plan.rejected, plan.cost
        (0, 42)
    """
    try:
        budget, network = Budget(time_limit, memory_limit), as_network(network, cost, delay)
        constraints, options = (
            Constraints.parse(network, None, limits),
            Options.parse(None, gap, None),
        )
        choose("place", constraints, options)
        threads = thread_count(threads)
        queries = _checked_queries(network, sources, targets, max_delay, constraints.max_delay)
        single = not any(_is_column(network, one) for one in (sources, targets, max_delay))
        queries, amounts = _with_volumes(queries, checked_volumes(volumes), single)
        capacities = checked_capacities(network._parts, capacity)
        if (usable := non_negative(max_utilization, "max_utilization")) > 1:
            raise InputError(f"max_utilization is a share from 0 to 1 (60% is 0.6), not {usable}")
        import_highs()
        with reporter(progress, "steps") as report:
            if report:
                report(0, STEPS)
            queries, stop = _within_factor(network, queries, delay_factor, threads, budget)
            room = np.repeat(amounts.in_units(capacities, usable), 1 if network.directed else 2)
            problem = Problem(network, queries, constraints, amounts.units, room, amounts.slack)
            if stop:
                solution = problem.unsolved(stop)
            else:
                solution = problem.solve(options.gap, budget, threads, report)
            if report and solution.stopped != INTERRUPTED:
                report(STEPS, STEPS)
    except KeyboardInterrupt as interrupt:
        interrupt.plan = None  # type: ignore[attr-defined]
        raise
    facts = {
        "bound": solution.bound,
        "stopped": None if solution.stopped is None else STATUSES[solution.stopped],
        "limits": constraints.limits,
        "cost": cost,
        "delay": delay,
    }
    paths = Batch(
        network, queries, _rows(network, solution), tuple(constraints.upper_bounds), budget.elapsed
    )
    plan = Plan(paths, solution.routing, amounts, capacities, facts)
    if solution.stopped == INTERRUPTED:
        with_plan = KeyboardInterrupt()
        with_plan.plan = plan  # type: ignore[attr-defined]
        raise with_plan
    if solution.stopped == MEMORY_LIMIT:
        budget.warn_if_unasked("memory", "the plan may reject more than it need")
    return plan


def _is_column(network: Network, given: Any) -> bool:
    return bool(np.iterable(given)) and not isinstance(given, str) and given not in network


def _with_volumes(queries: Queries, volumes: Array, single: bool) -> tuple[Queries, Volumes]:
    """Both of one length. With `single`, the one query stands for every demand."""
    if not volumes.ndim:
        volumes = np.repeat(volumes, len(queries))
    elif single:
        queries = queries.take(np.zeros(len(volumes), np.intp))
    if len(volumes) != len(queries):
        raise InputError(f"there are {len(queries)} demands but {len(volumes)} volumes")
    return queries, Volumes.of(volumes)


def _within_factor(
    network: Network, queries: Queries, factor: Any, threads: int, budget: Budget
) -> tuple[Queries, int]:
    """With the new bounds, or else with the position in `STOPS` of what ran out first."""
    factor = math.inf if factor is None else non_negative(factor, "delay_factor")
    if factor < 1:
        raise InputError(f"delay_factor must be 1 or more, since no path is faster, not {factor}")
    if factor == math.inf:
        return queries, 0
    scaled = network._scaled
    by_delay = network.with_weights(cost="delay").where(scaled.metric("cost").units != CLOSED)
    unbounded = replace(queries, max_delay=np.full(len(queries), np.inf))
    least = Job("exact", Options(), Constraints(), False).solve(
        by_delay, unbounded, threads, budget
    )
    if least.stopped.any():
        return queries, int(least.stopped.max())
    if scaled.metric("delay").integer:
        # As written: in floats, 1.15 times 100 is less than 115.
        up, down = Fraction(repr(factor)).as_integer_ratio()
        bounds = [one if one == math.inf else int(one) * up // down for one in least.cost.tolist()]
    else:
        bounds = (least.cost * (factor * (1 + 2.0**-51))).tolist()
    tighter = as_column(list(map(min, bounds, queries.max_delay.tolist())))
    return replace(queries, max_delay=tighter), 0


def _rows(network: Network, solution: Solution) -> Rows:
    """The paths as a batch holds them."""
    routing, alone = solution.routing, solution.alone
    edges, found = routing.edges(network), routing.status == PLACED
    cost, delay = (
        _totals(network._scaled.metric(name), edges, routing.offsets) for name in ("cost", "delay")
    )
    # In the type of `cost`, so that large integers stay exact.
    least = np.minimum(np.where(found, alone.lower_bound, 0).astype(cost.dtype), cost)
    optimal = found & (cost <= least)
    if not network._scaled.metric("cost").exact:
        optimal |= found & (cost <= least + abs(least) * _NOISE_IN_A_SUM)
    columns = [cost, delay, least, np.zeros(len(found)), alone.labels, routing.hops]
    return Rows.of(found, optimal, columns, edges)


def _totals(metric: Metric, edges: Array, offsets: Array) -> Array:
    if not metric.exact:
        return metric.totals(edges, offsets)
    units = metric.units.view(np.int64) if metric.signed is None else metric.signed
    # The running sum may wrap, and the differences are still right.
    return metric.value_array(np.diff(np.concatenate([[0], np.cumsum(units[edges])])[offsets]))
