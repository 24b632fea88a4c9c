"""The oracle's graphs, labels and answers."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple


class Arc(NamedTuple):
    """One direction of the edge at position `edge`."""

    tail: int
    head: int
    cost: float
    delay: float
    edge: int


class Route(NamedTuple):
    """A loop-free path. Routes sort by cost and then delay, which is the tie rule."""

    cost: float
    delay: float
    edges: tuple[int, ...]
    nodes: tuple[int, ...]

    @classmethod
    def along(cls, source, arcs):
        return cls(
            sum(arc.cost for arc in arcs),
            sum(arc.delay for arc in arcs),
            tuple(arc.edge for arc in arcs),
            (source, *(arc.head for arc in arcs)),
        )


@dataclass(frozen=True)
class Graph:
    """A multigraph on the nodes `range(node_count)`, with `(tail, head, cost, delay)` edges.

    Sums are compared exactly, so weights should be integers or fractions. `closed` holds edge
    positions, and `no_transit` the nodes that may only start or end a path.
    """

    node_count: int
    edges: list[tuple]
    directed: bool = True
    closed: frozenset[int] = frozenset()
    no_transit: frozenset[int] = frozenset()

    def arcs(self):
        """Each direction of each open edge that is not a loop, in input order."""
        for edge, (tail, head, cost, delay) in enumerate(self.edges):
            if tail == head or edge in self.closed or math.inf in (cost, delay):
                continue
            yield Arc(tail, head, cost, delay, edge)
            if not self.directed:
                yield Arc(head, tail, cost, delay, edge)

    def arcs_towards(self, target):
        """For each node, the arcs that a path to `target` may leave it by, in input order."""
        leaving = [[] for _ in range(self.node_count)]
        for arc in self.arcs():
            if arc.head == target or arc.head not in self.no_transit:
                leaving[arc.tail].append(arc)
        return leaving


@dataclass(frozen=True, eq=False)
class Label:
    """A cost-delay label (Definition 2.1) that remembers the label and the arc it came by."""

    cost: float = 0
    delay: float = 0
    before: Label | None = None
    arc: Arc | None = None

    def extended(self, arc):
        return Label(self.cost + arc.cost, self.delay + arc.delay, self, arc)

    def route(self, source):
        """The label's walk from `source`, with each loop cut out as it closes."""
        walk, label = [], self
        while label.arc is not None:
            walk.append(label.arc)
            label = label.before
        nodes, arcs = [source], []
        for arc in reversed(walk):
            if arc.head in nodes:
                position = nodes.index(arc.head)
                del nodes[position + 1 :], arcs[position:]
            else:
                nodes.append(arc.head)
                arcs.append(arc)
        return Route.along(source, arcs)


def can_arrive(label, least_delay_left, max_delay):
    """The thesis's test d + D(v) <= T, which a dead end fails even when T is infinite."""
    return least_delay_left < math.inf and label.delay + least_delay_left <= max_delay
