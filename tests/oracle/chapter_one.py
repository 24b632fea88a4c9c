"""Widyono's constrained Bellman-Ford, Hassin's approximation scheme, and the widest path."""

import heapq
import math
from fractions import Fraction
from itertools import count

from .brute_force import all_paths
from .dynamic_programs import rows_of_table
from .graph import Label


def constrained_bellman_ford(graph, source, target, max_delay):
    """Paths in order of rising delay. Each node records those that are cheaper than all before."""
    leaving, cheapest, order = graph.arcs_towards(target), {}, count()
    waiting = [(0, 0, next(order), source, Label())]
    while waiting and waiting[0][0] <= max_delay:
        *_, node, label = heapq.heappop(waiting)
        if node not in cheapest or label.cost < cheapest[node].cost:
            cheapest[node] = label
            for arc in leaving[node] if node != target else ():
                new = label.extended(arc)
                heapq.heappush(waiting, (new.delay, new.cost, next(order), arc.head, new))
    return cheapest[target].route(source) if target in cheapest else None


def hassin_with_bound(graph, source, target, max_delay, gap=Fraction(1, 10)):
    """The path and the lower bound, from whole tables. Costs must be integers."""
    arcs = [arc for leaving in graph.arcs_towards(target) for arc in leaving]
    hops, found, lower = max(graph.node_count - 1, 1), [], 0

    def solve_rounded(step, most):
        nonlocal lower
        rows = rows_of_table(
            arcs, source, lambda arc: arc.cost // step, lambda at: (at.delay, at.cost), most // step
        )
        for rounded, row in enumerate(rows):
            if target in row and row[target].delay <= max_delay:
                found.append(row[target].route(source))
                lower = max(lower, rounded * step)
                return
        lower = max(lower, (most // step + 1) * step)

    solve_rounded(1 + sum(arc.cost for arc in arcs), 0)
    if not found:
        return None, None
    solve_rounded(1, 0)
    while min(found).cost > 4 * lower:
        mean = math.isqrt(lower * min(found).cost)
        solve_rounded(1 + mean // 2 // hops, mean)
    if lower < min(found).cost:
        solve_rounded(1 + max(math.ceil(gap * lower) - 1, 0) // hops, min(found).cost)
    return min(found), lower


def hassin(graph, source, target, max_delay):
    return hassin_with_bound(graph, source, target, max_delay)[0]


def widest_paths(graph, source, target, max_delay, widths):
    """Every path within the bound with its width: the widest first, then by cost and delay."""
    routes = all_paths(graph, source, target, max_delay)
    pairs = [(min((widths[e] for e in route.edges), default=math.inf), route) for route in routes]
    return sorted(pairs, key=lambda pair: -pair[0])
