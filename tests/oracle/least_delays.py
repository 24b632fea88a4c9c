"""D(v), the least delay from each node to the target: infinite where there is no path."""

import math


def _reversed_network(graph, target):
    """N*: for each node, the (neighbour, delay) of the arcs that enter it."""
    entering = [[] for _ in range(graph.node_count)]
    for arcs in graph.arcs_towards(target):
        for arc in arcs:
            entering[arc.head].append((arc.tail, arc.delay))
    return entering


def dijkstra(graph, target):
    """Figure 2-2."""
    neighbours = _reversed_network(graph, target)
    delays = [math.inf] * graph.node_count
    delays[target] = 0
    temporary = set(range(graph.node_count))
    while temporary:
        u = min(temporary, key=delays.__getitem__)
        temporary.remove(u)
        for v, delay in neighbours[u]:
            delays[v] = min(delays[v], delays[u] + delay)
    return delays


def bellman_ford_moore(graph, target, synchronous=True):
    """Figure 2-13, in both of its versions."""
    neighbours = _reversed_network(graph, target)
    delays = [math.inf] * graph.node_count
    delays[target] = 0
    while True:
        previous = list(delays)
        read = previous if synchronous else delays
        for u in range(graph.node_count):
            for v, delay in neighbours[u]:
                delays[v] = min(delays[v], read[u] + delay)
        if delays == previous:
            return delays
