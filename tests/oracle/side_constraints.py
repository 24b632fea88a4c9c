"""Lower limits, waypoints and windows, by enumerating every path that could meet them."""

import math
from typing import NamedTuple

from .graph import Route
from .labelling import TooHard, Towards


class Asked(NamedTuple):
    """`ranges` holds the weights, the least and the most of each further metric."""

    min_delay: float = 0
    max_delay: float = math.inf
    ranges: tuple = ()
    via: tuple = ()
    revisit: bool = False
    windows: dict = {}  # noqa: RUF012 (It is never changed.)

    def leaving(self, node, time):
        """When a path that comes to `node` at `time` is there. Infinite if it is late."""
        opens, closes = self.windows.get(node, (0, math.inf))
        return max(time, opens) if time <= closes else math.inf


def arrivals(graph, asked, nodes, edges):
    times = [asked.leaving(nodes[0], 0)]
    for node, edge in zip(nodes[1:], edges, strict=True):
        times.append(asked.leaving(node, times[-1] + graph.edges[edge][3]))
    return times


def constrained_paths(graph, source, target, asked, most_cost=math.inf, steps=math.inf):
    """Every path that meets what is `asked`, by cost and then by the time at the target.

    With `most_cost`, no cost may be negative. It is `TooHard` if that takes over so many `steps`.
    """
    stops = [source, *asked.via, target]
    leaving = [[] for _ in range(graph.node_count)]
    for arc in graph.arcs():
        leaving[arc.tail].append(arc)
    pruned = most_cost < math.inf
    costs, delays = (_to_go(graph, stops, column) if pruned else None for column in (2, 3))
    found, stack = [], [((source,), (), {source}, 0, 0, asked.leaving(source, 0))]
    while stack:
        nodes, edges, seen, passed, cost, time = stack.pop()
        node = nodes[-1]
        if (steps := steps - 1) < 0:
            raise TooHard
        while passed < len(stops) and stops[passed] == node:
            passed, seen = passed + 1, {node} if asked.revisit else seen
        if time == math.inf or time > asked.max_delay:
            continue
        if passed == len(stops):
            totals = [(sum(weights[e] for e in edges), *ends) for weights, *ends in asked.ranges]
            if time >= asked.min_delay and all(low <= at <= high for at, low, high in totals):
                found.append(Route(cost, time, edges, nodes))
            continue
        if edges and node in graph.no_transit:
            continue
        if pruned and (
            cost + costs[passed][node] > most_cost or time + delays[passed][node] > asked.max_delay
        ):
            continue
        for arc in leaving[node]:
            if arc.head not in seen:
                route = (*nodes, arc.head), (*edges, arc.edge), seen | {arc.head}, passed
                stack.append((*route, cost + arc.cost, asked.leaving(arc.head, time + arc.delay)))
    return sorted(route for route in found if route.cost <= most_cost)


def _to_go(graph, stops, column):
    """By the next stop and the node, the least of one column of the edges to the target."""
    weights, tables, rest = [edge[column] for edge in graph.edges], {}, 0
    for at in range(len(stops) - 1, 0, -1):
        least = Towards(graph, stops[at]).least(weights)
        tables[at] = [least.get(node, math.inf) + rest for node in range(graph.node_count)]
        rest = tables[at][stops[at - 1]]
    return tables
