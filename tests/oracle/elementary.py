"""Loop-free paths and tours whose costs may be negative, by trying them all."""

import math

from .graph import Route
from .labelling import TooHard


def priced_routes(
    graph, source, target, max_delay=math.inf, limits=(), windows=None, duals=None, steps=math.inf
):
    """Every route that meets the limits, by cost and then delay. Equal ends ask for tours.

    `limits` has pairs of a weight for each edge and a bound. A route's `cost` is less the dual of
    each distinct node, and its `delay` is the time at the target.
    """
    windows, leaving = windows or {}, graph.arcs_towards(target)

    def time_at(node, time):
        opens, closes = windows.get(node, (0, math.inf))
        return max(time, opens) if max(time, opens) <= min(closes, max_delay) else None

    routes, unfinished = [], [((source,), (), 0, time_at(source, 0))]
    while unfinished:
        nodes, edges, cost, time = unfinished.pop()
        if (steps := steps - 1) < 0:
            raise TooHard
        if time is None or any(sum(weights[e] for e in edges) > most for weights, most in limits):
            continue
        if edges and nodes[-1] == target:
            gain = sum(duals[node] for node in set(nodes)) if duals else 0
            routes.append(Route(cost - gain, time, edges, nodes))
            continue
        for arc in leaving[nodes[-1]]:
            if arc.head == target or arc.head not in nodes:
                later = time_at(arc.head, time + arc.delay)
                unfinished.append(((*nodes, arc.head), (*edges, arc.edge), cost + arc.cost, later))
    return sorted(routes)
