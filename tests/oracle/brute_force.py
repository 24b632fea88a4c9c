"""Answers by enumerating every loop-free path."""

import math

from .graph import Route


def all_paths(graph, source, target, max_delay=math.inf):
    """Every loop-free path within the bound, by cost and then delay."""
    leaving = graph.arcs_towards(target)

    def continuations(nodes, arcs):
        if nodes[-1] == target:
            yield Route.along(source, arcs)
            return
        for arc in leaving[nodes[-1]]:
            if arc.head not in nodes:
                yield from continuations([*nodes, arc.head], [*arcs, arc])

    return sorted(route for route in continuations([source], []) if route.delay <= max_delay)


def cheapest_path(graph, source, target, max_delay=math.inf):
    """The fastest of the cheapest paths within the bound."""
    return min(all_paths(graph, source, target, max_delay), default=None)


def pareto_front(graph, source, target, max_delay=math.inf):
    """One path for each non-dominated (cost, delay), cheapest first."""
    front = []
    for route in all_paths(graph, source, target, max_delay):
        if not front or route.delay < front[-1].delay:
            front.append(route)
    return front
