"""Answers on networks too large to enumerate, by label setting (Hansen 1980, Martins 1984).

Labels leave a heap by cost and then delay, so one is final unless an earlier one dominates it.
Weights must be integers. The work can be exponential, so each search raises `TooHard` beyond
`steps`.
"""

import math
from heapq import heappop, heappush

from .graph import Route


class TooHard(Exception):
    """The search has used all its steps."""


def fronts_from(graph, source, steps=math.inf):
    """For each node, the non-dominated (cost, delay) of the paths to it, cheapest first."""
    leaving = [[] for _ in range(graph.node_count)]
    for arc in graph.arcs():
        leaving[arc.tail].append((arc.head, arc.cost, arc.delay))
    fronts = [[] for _ in leaving]
    fastest = [math.inf] * len(leaving)
    heap = [(0, 0, source)]
    while heap:
        cost, delay, node = heappop(heap)
        if delay >= fastest[node]:
            continue
        if (steps := steps - 1) < 0:
            raise TooHard
        fastest[node] = delay
        fronts[node].append((cost, delay))
        if node == source or node not in graph.no_transit:
            for head, more_cost, more_delay in leaving[node]:
                if delay + more_delay < fastest[head]:
                    heappush(heap, (cost + more_cost, delay + more_delay, head))
    return fronts


class Towards:
    """Searches for one target, which share the least cost and delay from each node to it."""

    def __init__(self, graph, target, steps=math.inf):
        self.target, self.steps = target, steps
        self.leaving = graph.arcs_towards(target)
        self.entering = [[] for _ in self.leaving]
        for arcs in self.leaving:
            for arc in arcs:
                self.entering[arc.head].append(arc)
        self.cost_left = self.least([edge[2] for edge in graph.edges])
        self.delay_left = self.least([edge[3] for edge in graph.edges])

    def least(self, weights):
        """The least total of `weights` from each node that has a path to the target."""
        least, heap = {}, [(0, self.target)]
        while heap:
            total, node = heappop(heap)
            if node not in least:
                least[node] = total
                for arc in self.entering[node]:
                    if arc.tail not in least:
                        heappush(heap, (total + weights[arc.edge], arc.tail))
        return least

    def _in_order(self, source, max_delay, keep):
        """Paths by cost and then delay, of which `keep(node, delay, arcs)` passed every prefix."""
        heap = [(0, 0, 0, 0, source, ())]
        while heap:
            _, _, cost, delay, node, arcs = heappop(heap)
            if (steps := self.steps - 1) < 0:
                raise TooHard
            self.steps = steps
            if not keep(node, delay, arcs):
                continue
            if node == self.target:
                yield Route.along(source, arcs)
                continue
            for arc in self.leaving[node]:
                head, c, d = arc.head, cost + arc.cost, delay + arc.delay
                if head in self.delay_left and d + self.delay_left[head] <= max_delay:
                    rank = c + self.cost_left[head], d + self.delay_left[head]
                    heappush(heap, (*rank, c, d, head, (*arcs, arc)))

    def paths(self, source, max_delay):
        """Every loop-free path within the bound, by cost and then delay."""
        return self._in_order(
            source, max_delay, lambda node, _, arcs: all(arc.tail != node for arc in arcs)
        )

    def cheapest(self, source, max_delay, closed):
        """The best path that avoids the edges `closed`, or None."""
        fastest = {}

        def keep(node, delay, arcs):
            if (arcs and arcs[-1].edge in closed) or delay >= fastest.get(node, math.inf):
                return False
            fastest[node] = delay
            return True

        return next(self._in_order(source, max_delay, keep), None)

    def limited_front(self, source, max_delay, weights, limit):
        """The non-dominated (cost, delay) of the paths with at most `limit` of `weights`."""
        left, kept, front = self.least(weights), {}, []

        def keep(node, delay, arcs):
            used = sum(weights[arc.edge] for arc in arcs)
            if node not in left or used + left[node] > limit:
                return False
            if front and delay + self.delay_left[node] >= front[-1][1]:
                return False
            if any(d <= delay and u <= used for d, u in kept.setdefault(node, [])):
                return False
            kept[node].append((delay, used))
            return True

        for route in self._in_order(source, max_delay, keep):
            front.append(route[:2])
        return front

    def cheapest_pair(self, source, max_delay, conflicts):
        """The least (cost, delay) of two paths, the second off `conflicts(first)`, or None."""
        best = None
        for first in self.paths(source, max_delay):
            if best and (2 * first.cost, 2 * first.delay) >= best:
                break
            if second := self.cheapest(source, max_delay, conflicts(first)):
                total = first.cost + second.cost, first.delay + second.delay
                best = min(best or total, total)
        return best
