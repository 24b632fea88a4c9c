"""Segment lists from their definition. The graph's filter and its delays play no part."""

import heapq
import math
from functools import cache

from .brute_force import all_paths
from .graph import Graph


def _whole(graph):
    return Graph(graph.node_count, [(*edge[:3], 0) for edge in graph.edges], graph.directed)


def best_segment_lists(graph, nodes, edges):
    """All the shortest lists that pin a path and, among those, have the most node segments."""
    whole = _whole(graph)

    def is_the_only_shortest(start, end):
        if nodes[start] == nodes[end]:
            return False
        routes = list(all_paths(whole, nodes[start], nodes[end]))
        least = min((route.cost for route in routes), default=None)
        return [route.edges for route in routes if route.cost == least] == [tuple(edges[start:end])]

    @cache
    def lists_from(start):
        if start == len(edges):
            return [[]]
        steps = [(("edge", edges[start]), start + 1)]
        ends = range(start + 1, len(nodes))
        steps += [(("node", nodes[end]), end) for end in ends if is_the_only_shortest(start, end)]
        return [[segment, *rest] for segment, end in steps for rest in lists_from(end)]

    def rank(segments):
        return len(segments), sum(kind == "edge" for kind, _ in segments)

    best = min(map(rank, lists_from(0)))
    return [segments for segments in lists_from(0) if rank(segments) == best]


def least_cost_without(graph, source, target, edge):
    """By Dijkstra's algorithm, for graphs too large to list their paths."""
    leaving = [[] for _ in range(graph.node_count)]
    for arc in _whole(graph).arcs():
        if arc.edge != edge:
            leaving[arc.tail].append(arc)
    waiting, settled = [(0, source)], set()
    while waiting:
        cost, node = heapq.heappop(waiting)
        if node == target:
            return cost
        if node not in settled:
            settled.add(node)
            for arc in leaving[node]:
                heapq.heappush(waiting, (cost + arc.cost, arc.head))
    return math.inf
