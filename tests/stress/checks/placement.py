"""`place`, whose demands compete for a few narrow links."""

import math
from dataclasses import replace

import boundpath as bp
import oracle
from oracle.placement import link_loads

from ..verdicts import check_lower_bound, measured, optimum
from . import STEPS, check


@check
def placement(case):
    """Each demand counts as a query. Routing them one at a time gives a rival to the bound."""
    rng, graph = case.rng, case.graph
    for size in 6, 40:
        if not (queries := [case.query() for _ in range(case.scaled(size))]):
            continue
        volumes = [rng.randint(0, 20) for _ in queries]
        widest = rng.choice([30, sum(volumes) // 2, sum(volumes)])
        capacities = [rng.choice([math.inf, *[rng.randint(0, widest)] * 7]) for _ in graph.edges]
        sources, targets, bounds, *_ = map(list, zip(*queries, strict=True))
        case.note(f"a placement of {len(queries)} from {case.hub}")
        plan = bp.place(case.net, sources, targets, volumes, bounds, capacities, threads=1)
        for (edge, _), load in link_loads(plan, volumes).items():
            assert load <= capacities[edge], f"edge {edge} carries {load} of {capacities[edge]}"
        for query, path, status in zip(queries, plan, plan.status, strict=True):
            best = optimum(query)
            assert status != "no path" or best is None, f"{query}: no path, but there is one"
            if path is not None:
                measured(case, query, path)
                if best:
                    check_lower_bound(case, query, path.lower_bound, best[0])
        rejected = sum(volume for volume, path in zip(volumes, plan, strict=True) if path is None)
        assert plan.rejected == rejected, f"it rejects {rejected}, and says {plan.rejected}"
        least = min(rejected, _one_at_a_time(case, queries[:6], volumes, capacities))
        assert plan.rejected_bound <= least, f"a bound of {plan.rejected_bound} beyond {least}"
        yield len(queries)


def _one_at_a_time(case, queries, volumes, capacities):
    """The volume that the oracle rejects, if it routes `queries` in turn and no others."""
    rejected, room = sum(volumes), list(capacities)
    for query, volume in zip(queries, volumes, strict=False):
        full = frozenset(edge for edge, left in enumerate(room) if left < volume)
        graph = replace(case.graph, closed=case.graph.closed | full)
        try:
            route = oracle.Towards(graph, query.target, STEPS).cheapest(
                query.source, query.units, ()
            )
        except oracle.TooHard:
            continue
        rejected -= volume if route else 0
        for edge in route.edges if route else ():
            room[edge] -= volume
    return rejected
